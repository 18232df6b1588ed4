from typing import Annotated

from pydantic import Field

from app.core.schemas import (
    Input,
    Latitude,
    Line,
    Longitude,
    Minutes,
    Name,
    Number,
    Specialities,
    omitted,
)


class HospitalChange(Input):
    name: Name = omitted()
    lat: Latitude = omitted()
    lon: Longitude = omitted()
    beds: Annotated[int, Field(ge=0, le=100_000), Number] | None = Field(
        default=None, description="Empty beds when last reported. Null is unknown"
    )
    address: Line = ""
    specialities: Specialities = Field(default=[], examples=[["burns", "trauma", "children"]])
    handover_minutes: Minutes = 10
    diverting: bool = Field(default=False, description="Takes no new patients for now")
    closed: bool = Field(default=False, description="Is never a destination")
    external_ref: Name | None = None


class NewHospital(HospitalChange):
    name: Name
    lat: Latitude
    lon: Longitude
