from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator

from app.core.schemas import Input, Name, Number, Output, Time, omitted

MOST_VERTICES = 20_000


def _on_earth(position: list[float]) -> list[float]:
    if abs(position[0]) > 180 or abs(position[1]) > 90:
        raise ValueError("is not on the earth; GeoJSON gives the longitude first")
    return position[:2]


def _closed(ring: list[list[float]]) -> list[list[float]]:
    return ring if ring[0] == ring[-1] and len(ring) > 3 else [*ring, ring[0]]


Position = Annotated[
    list[Annotated[float, Number]], Field(min_length=2, max_length=3), AfterValidator(_on_earth)
]
Path = Annotated[list[Position], Field(min_length=2)]
Ring = Annotated[list[Position], Field(min_length=3), AfterValidator(_closed)]
Rings = Annotated[list[Ring], Field(min_length=1)]


def _vertices(coordinates: list[Any]) -> int:
    return sum(map(_vertices, coordinates)) if isinstance(coordinates[0], list) else 1


class Shape(BaseModel):
    """GeoJSON, whose further members such as `bbox` are ignored."""

    model_config = ConfigDict(allow_inf_nan=False)

    coordinates: list[Any]

    @model_validator(mode="after")
    def _small_enough(self) -> Self:
        if _vertices(self.coordinates) > MOST_VERTICES:
            raise ValueError(f"has more than {MOST_VERTICES:,} points; simplify it")
        return self


class LineString(Shape):
    type: Literal["LineString"]
    coordinates: Path


class MultiLineString(Shape):
    type: Literal["MultiLineString"]
    coordinates: Annotated[list[Path], Field(min_length=1)]


class Polygon(Shape):
    type: Literal["Polygon"]
    coordinates: Rings


class MultiPolygon(Shape):
    type: Literal["MultiPolygon"]
    coordinates: Annotated[list[Rings], Field(min_length=1)]


Geometry = Annotated[
    LineString | Polygon | MultiLineString | MultiPolygon, Field(discriminator="type")
]


def _not_a_crawl(factor: float) -> float:
    if 0 < factor < 0.01:
        raise ValueError("must be 0, which closes the road, or at least 0.01")
    return factor


class ClosureTerms(Input):
    name: Name = omitted()
    speed_factor: Annotated[float, Field(ge=0, lt=1), Number, AfterValidator(_not_a_crawl)] = Field(
        default=0, description="0 closes the roads; 0.5 halves the speed on them"
    )
    until: Time | None = Field(default=None, description="Reopens by itself at this time")


class ClosureChange(ClosureTerms):
    active: bool = Field(default=True, description="False reopens the roads")


class NewClosure(ClosureTerms):
    """Without a name, it is called after the roads that it covers."""

    geometry: Geometry


class RoadOut(Output):
    name: str
    geometry: LineString


class ClosureOut(Output):
    id: int
    name: str
    geometry: Geometry
    speed_factor: float
    until: Time | None
    active: bool
    created_at: Time


class Coverage(Output):
    roads: list[str] = Field(description="The names of the roads covered, most covered first")
    warning: str | None = Field(description="Why it would change no plan, if so")


class CreatedClosure(ClosureOut, Coverage):
    pass


class RouteWarning(Output):
    unit_id: int
    assignment_id: int
    closure_id: int
    message: str
    at: Time
