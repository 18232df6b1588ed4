from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from app.core.schemas import Input, Key, Latitude, Longitude, Name, Number, Output, Time
from app.exercise.scenarios import scenario_key
from app.operations.schemas import OperationOut

FASTEST = 60
USUAL_ESTIMATE_ERROR = 0.3


def _paused_or_forwards(speed: float) -> float:
    if 0 < speed < 1:
        raise ValueError(f"must be 0, which pauses, or from 1 to {FASTEST}")
    return speed


Speed = Annotated[
    float,
    Field(ge=0, le=FASTEST, description="Times as fast as real time. 0 pauses"),
    Number,
    AfterValidator(_paused_or_forwards),
]
ScenarioKey = Annotated[
    Literal["earthquake", "flood", "train-crash"],
    BeforeValidator(lambda name: scenario_key(name) if isinstance(name, str) else name),
]


class NewExercise(Input):
    scenario: ScenarioKey = "earthquake"
    seed: Annotated[int, Field(ge=0, le=2**31 - 1), Number] = Field(
        default=1, description="The same seed gives the same calls and the same true durations"
    )
    slug: Key | None = Field(default=None, description="Null makes one from the scenario")
    name: Name | None = None
    map: Literal["demo", "imported"] | None = Field(
        default=None, description="Null is the demo town, or the map of `fleet_from`"
    )
    lat: Latitude | None = Field(default=None, description="Where it happens, on an imported map")
    lon: Longitude | None = None
    fleet_from: Key | None = Field(
        default=None, description="The operation whose units, hospitals and settings are copied"
    )
    estimate_error: Annotated[float, Field(ge=0, le=1), Number] = Field(
        default=USUAL_ESTIMATE_ERROR,
        description="How far true durations are from their estimates on average: 0.3 is 30 %",
    )
    auto_dispatch: bool = False
    speed: Speed = 0
    call_types: bool = Field(
        default=False, description="Draw the calls from the installation's call types"
    )


class StartedExercise(OperationOut):
    scenario: str
    seed: int
    estimate_error: float


class ScenarioOut(Output):
    key: str
    name: str
    summary: str


class ClockChange(Input):
    speed: Speed


class ClockOut(Output):
    now: Time
    speed: float
