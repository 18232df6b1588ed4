from typing import Annotated

from pydantic import Field

from app.core.schemas import Input, Latitude, Longitude, Number, Output, Time
from app.tracking.fixes import Verdict


class NewFix(Input):
    lat: Latitude
    lon: Longitude
    accuracy_m: Annotated[float, Field(ge=0), Number] | None = None
    at: Time | None = Field(default=None, description="Real time, also in an exercise. Null is now")


class FixOut(Output):
    verdict: Verdict = Field(description="Only `taken` moves the unit")


class TrackerOut(Output):
    unit_id: int
    key_created_at: Time | None = Field(description="Null if the unit has no key in force")
    fixed_at: Time | None = Field(description="The last fix that was taken, from any device")
    accuracy_m: float | None
    ignored: Verdict | None = Field(description="Why the latest fix was ignored, if it was")


class TrackerKey(Output):
    unit_id: int
    key: str | None = Field(description="Shown once, like `url` and `qr`: a replay has null")
    url: str | None = Field(description="Where the tracker reports, with the key")
    qr: str | None = Field(description="`url` as an SVG image in a data URL")
