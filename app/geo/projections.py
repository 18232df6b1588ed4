"""Turns the coordinates of a projected grid into latitude and longitude, with no network."""

import math
import re
from functools import lru_cache

from app.geo.point import Point

# A grid is used somewhat beyond the region that it was made for.
_MARGIN_DEGREES = 2
_CODE_OR_WKT = re.compile(
    r"\d+|\w+:[\w:.]+|https?://www\.opengis\.net/[\w/.]+|[A-Z_]+ ?\[.*", re.DOTALL
)
_NAMES_A_FILE = re.compile(
    r"PROJ4_GRIDS|PARAMETERFILE|(grids|file|init) ?= ?(?!@null)", re.IGNORECASE
)


class Projection:
    """Raises ValueError for a name that is not known. pyproj is slow to import, so that waits."""

    def __init__(self, name: str) -> None:
        from pyproj import CRS, Transformer, network
        from pyproj.exceptions import ProjError

        network.set_network_enabled(False)  # type: ignore[attr-defined]
        # PROJ would take a bare word for some system of a similar name, and open files by name.
        if not _CODE_OR_WKT.fullmatch(name) or _NAMES_A_FILE.search(name):
            raise ValueError("give its EPSG code, such as EPSG:27700")
        try:
            if name.isdecimal():  # Esri's own codes have six digits
                name = f"{'EPSG' if len(name) < 6 else 'ESRI'}:{name}"
            crs = CRS.from_user_input(name)
            if not (crs.is_projected or crs.is_geographic):
                raise ValueError("it does not give positions on a map")
            self._transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
        except ProjError:
            raise ValueError("no such coordinate system is known; give an EPSG code") from None
        self.name: str = crs.name
        self.is_projected: bool = crs.is_projected
        self._region = crs.area_of_use

    def point(self, easting: float, northing: float) -> Point | None:
        """None if the numbers lie outside the region that the grid is made for."""
        lon, lat = self._transformer.transform(easting, northing)
        if not (math.isfinite(lon) and abs(lat) <= 90):
            return None
        if self.is_projected and (region := self._region):
            width = (region.east - region.west) % 360 or 360
            is_beside = (lon - region.west + _MARGIN_DEGREES) % 360 > width + 2 * _MARGIN_DEGREES
            if (
                is_beside
                or not region.south - _MARGIN_DEGREES <= lat <= region.north + _MARGIN_DEGREES
            ):
                return None
        return Point(round(lat, 7), round(lon, 7))


@lru_cache(16)
def projection(name: str) -> Projection:
    """By an EPSG code, a URN, or the WKT of a .prj file."""
    return Projection(name.strip())
