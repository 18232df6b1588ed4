import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from app.core.schemas import Input, Line, Name, Number, Output, Time
from app.geo.search.fit import Doubt, Sureness
from app.maps.models import ImportState, Slot

# Strict, because the origin goes into the content security policy of pages.
TILE_URL = re.compile(r"https?://(\{s\}\.)?[a-z0-9]([a-z0-9.-]*)(:\d{1,5})?/[!-~]*", re.IGNORECASE)


def _tile_url(url: str) -> str:
    placeholders = set(re.findall(r"\{([^}]*)\}", url.replace("{-y}", "{y}")))
    if not TILE_URL.fullmatch(url) or placeholders - {"s", "r"} != {"z", "x", "y"}:
        raise ValueError("must look like https://tiles.example.org/{z}/{x}/{y}.png")
    if re.search(r"\.(pbf|mvt)($|\?)", url):
        raise ValueError("must give images; import vector tiles as a .pmtiles file instead")
    return url


class OnlineTiles(Input):
    url: Annotated[Line, AfterValidator(_tile_url)] = Field(
        examples=["https://tiles.example.org/{z}/{x}/{y}.png"]
    )
    attribution: Name = "© OpenStreetMap contributors"
    max_zoom: Annotated[int, Field(ge=1, le=22), Number] = 19


class MapOut(Output):
    slot: Slot
    name: str
    details: dict[str, Any]
    installed_at: Time


class ImportOut(Output):
    id: int
    name: str
    state: ImportState
    message: str
    progress: float = Field(description="From 0 to 1")


class Basemap(Output):
    kind: Literal["vector", "raster"]
    url: str
    max_zoom: int
    attribution: str
    layers: list[str] = Field(default=[])
    beneath: "Basemap | None" = Field(default=None, description="Shows where images are missing")


class OperationMap(Output):
    name: str | None = Field(description="Of the map that gives roads; null for straight lines")
    bounds: tuple[float, float, float, float] | None = Field(description="West, south, east, north")
    basemap: Basemap | None


class Location(Output):
    name: str
    kind: str = Field(description="`coordinates`, `street`, `junction`, `address`, `hospital`...")
    locality: str = ""
    lat: float
    lon: float
    sureness: Sureness = Field(
        default=Sureness.SURE, description="Unless it is sure, mark the place as unverified"
    )
    doubts: list[Doubt] = Field(default=[], description="Why it is not sure; the gravest first")
    reason: str = Field(default="", description="The gravest doubt, in words")
    found_as: str = Field(default="", description="The road number or other name that found it")
    detail: str = Field(default="", description="Typed words for the crew, such as `flat 3`")


class Locations(Output):
    items: list[Location]
    next: None = None
    problem: str | None = Field(default=None, description="Why nothing was found")


class Surroundings(Output):
    """What a person needs to see that a point is where they meant it to be."""

    nearest: Location | None
    mgrs: str
    warning: str | None
    swapped: Location | None = Field(description="Where it would be with lat and lon exchanged")


class Facility(Output):
    ref: str
    kind: Literal["hospital", "fire_station"]
    name: str
    locality: str
    lat: float
    lon: float
    added: bool = Field(description="Whether the operation already has a record from it")
    has_namesake: bool = Field(
        default=False, description="A hospital of this name was entered in another way"
    )
    emergency: bool | None = Field(
        default=None, description="Whether a hospital takes emergencies; null if not stated"
    )
    suggested: bool = Field(default=True, description="Ticked on the page, and added by --add-to")


class ChosenFacilities(Input):
    refs: list[Name] = Field(min_length=1, max_length=5000)


class AddedFacilities(Output):
    hospital_ids: list[int]
    unit_ids: list[int]
