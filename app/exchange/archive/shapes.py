"""What each row must be like. Types come from the tables, and rules from the API's schemas."""

from datetime import datetime
from functools import cache
from typing import Annotated, Any, Literal, Self, get_args, get_type_hints

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    TypeAdapter,
    ValidationError,
    create_model,
    model_validator,
)
from pydantic_core import to_json

from app.closures.schemas import ClosureOut, Path, Position, Rings
from app.core.models import Base
from app.core.schemas import MAX_ID, Id, Latitude, Longitude, Minutes, Output, Time
from app.dispatch.models import Status
from app.exchange.alerts.schemas import Reference
from app.exchange.archive.layout import column_names
from app.exchange.importing.schemas import ImportOptions
from app.hospitals.schemas import NewHospital
from app.incidents.merge_rules import COMBINED
from app.incidents.models import Incident
from app.incidents.schemas import Counts, NewIncident
from app.operations.schemas import NewOperation, StoredZone
from app.patients.schemas import PatientOut
from app.planning.schemas import PlanBody
from app.units.schemas import NewUnit

# Inside a JSON column, where a time stays the text that it came as.
IsoTime = Annotated[Time, BeforeValidator(lambda text: datetime.fromisoformat(str(text)))]
STORABLE: dict[Any, Any] = {
    int: Annotated[int, Field(ge=0, le=MAX_ID)],
    str: Annotated[str, StringConstraints(pattern=r"^[^\x00]*$")],
    datetime: Time,
    bytes: PlanBody,
}


@cache
def row_type(model: type[Base]) -> type[BaseModel]:
    hints, fields = get_type_hints(model), dict[str, Any]()
    for name in column_names(model):
        column, (kind,) = model.__table__.columns[name], get_args(hints[name])
        if column.nullable:
            kind = get_args(kind)[0]
            fields[name] = (STORABLE.get(kind, kind) | None, None)
        else:
            fields[name] = (STORABLE.get(kind, kind), _default(column.default))
    config = ConfigDict(extra="forbid", allow_inf_nan=False)
    return create_model(model.__name__, __config__=config, **fields)


def _default(default: Any) -> Any:
    if default is None:
        return ...
    return default.arg(None) if default.is_callable else default.arg


class OperationRules(NewOperation, Output):
    time_zone: StoredZone = "UTC"
    clock_speed: Annotated[float, Field(ge=0, le=10_000)]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for name in ("severity_weights", "triage_weights", "overdue_minutes"):
            if missing := NewOperation.model_fields[name].default.keys() - getattr(self, name):
                raise ValueError(f"{name} lacks {min(missing)}")
        return self


def _combined_field(name: str) -> str:
    if name not in COMBINED:
        raise ValueError("is not a field that a merge combines")
    return name


class MergeUndo(Output):
    fields: dict[Annotated[str, AfterValidator(_combined_field)], tuple[Any, Any]]
    patient_ids: list[Id]
    assignment_ids: list[Id]


class IncidentRules(NewIncident, Output):
    # A merge can unite more needs than one call may have.
    requires: Annotated[Counts, Field(min_length=1)]
    work_minutes: Minutes
    merge_undo: MergeUndo | None

    @model_validator(mode="after")
    def _can_be_unmerged(self) -> Self:
        """An unmerge stores the recorded values as they are, so they must be good as they are."""
        for name, pair in self.merge_undo.fields.items() if self.merge_undo else ():
            for value in pair:
                try:
                    _recorded_field(name).validate_json(to_json(value), strict=True)
                except ValidationError:
                    raise ValueError(f"merge_undo has an impossible value for {name}") from None
        return self


@cache
def _recorded_field(name: str) -> TypeAdapter[Any]:
    field = IncidentRules.model_fields.get(name) or row_type(Incident).model_fields[name]
    return TypeAdapter(field.rebuild_annotation())


class StepRules(Output):
    status: Status
    at: IsoTime
    origin: tuple[Latitude, Longitude] | None = None
    unit_was: tuple[Latitude, Longitude, IsoTime] | None = None


class AssignmentRules(Output):
    incident_id: int | None
    patient_id: int | None
    hospital_id: int | None
    status: Status
    steps: Annotated[list[StepRules], Field(min_length=1)]

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if bool(self.incident_id) == bool(self.patient_id) or (
            self.incident_id and self.hospital_id
        ):
            raise ValueError("must have either an incident, or a patient and perhaps a hospital")
        if self.status in (Status.TRANSPORTING, Status.AT_HOSPITAL) and not self.hospital_id:
            raise ValueError(f"is {self.status.words}, but has no hospital")
        first, last = self.steps[0].status, self.steps[-1].status
        if first not in (Status.QUEUED, Status.DISPATCHED) or last != self.status:
            raise ValueError("its steps must lead from its dispatch to its status")
        return self


class ClosureRules(ClosureOut):
    speed_factor: Annotated[float, Field(ge=0, lt=1)]
    reckoned_factor: Annotated[float, Field(ge=0, le=1)]


class DiversionRules(Output):
    lat: Latitude
    lon: Longitude


class TrailRules(Output):
    lat: Latitude
    lon: Longitude


class PointShape(Output):
    type: Literal["Point"]
    coordinates: Position


class LineShape(Output):
    type: Literal["MultiPoint", "LineString"]
    coordinates: Path


class LinesShape(Output):
    type: Literal["MultiLineString"]
    coordinates: Annotated[list[Path], Field(min_length=1)]


class PolygonShape(Output):
    type: Literal["Polygon"]
    coordinates: Rings


class PolygonsShape(Output):
    type: Literal["MultiPolygon"]
    coordinates: Annotated[list[Rings], Field(min_length=1)]


AreaPart = PointShape | LineShape | LinesShape | PolygonShape | PolygonsShape


class MixedShape(Output):
    type: Literal["GeometryCollection"]
    geometries: list[Annotated[AreaPart, Field(discriminator="type")]] = Field(min_length=1)


class AlertRules(Output):
    """An alert's area may be any GeoJSON geometry, with more points than a closure may have."""

    references: list[Reference]
    geometry: Annotated[AreaPart | MixedShape, Field(discriminator="type")] | None
    lat: Latitude | None
    lon: Longitude | None


class EntryRules(Output):
    changes: dict[str, tuple[Any, Any]]


class RecipeRules(Output):
    options: ImportOptions


RULES: dict[str, type[BaseModel]] = {
    "operation": OperationRules,
    "units": NewUnit,
    "hospitals": NewHospital,
    "incidents": IncidentRules,
    "patients": PatientOut,
    "assignments": AssignmentRules,
    "closures": ClosureRules,
    "diversions": DiversionRules,
    "trail_points": TrailRules,
    "alerts": AlertRules,
    "journal": EntryRules,
    "import_recipes": RecipeRules,
}
