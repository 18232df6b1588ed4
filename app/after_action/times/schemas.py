from typing import Literal

from pydantic import Field

from app.core.schemas import Output


class ArrivalEstimate(Output):
    """A fixed time plus a multiple of the planned drive, fitted to order-to-scene times."""

    jobs: int
    turnout_minutes: float
    current_turnout_minutes: float
    speed_factor: float = Field(description="0.8: ground units drive at 80 % of their set speeds")
    minutes_to_en_route: float | None = Field(description="The median that crews reported")
    error_minutes: float = Field(description="The mean error of these arrivals with the estimate")
    current_error_minutes: float
    offered: bool = Field(description="There are enough jobs, and it differs from the setting")


class DurationEstimate(Output):
    what: Literal["work", "service", "handover"] = Field(
        description="At an incident, with a patient on scene, or at a hospital"
    )
    key: str = Field(description="A capability's key, a triage, or a hospital's id")
    name: str
    jobs: int
    minutes: float = Field(description="The mean")
    current_minutes: float
    lower_quartile: float
    upper_quartile: float
    offered: bool = Field(description="There are enough jobs, and it differs from the setting")


class TrueTimes(Output):
    arrival: ArrivalEstimate | None
    durations: list[DurationEstimate]

    @property
    def offers_any(self) -> bool:
        return any(each.offered for each in (self.arrival, *self.durations) if each)
