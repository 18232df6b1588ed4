"""The folium map that a page starts from.

It is only ever empty: folium evaluates template syntax in any text that it is given, so records
reach the map as JSON, through static/js/map.
"""

from functools import cache
from typing import NamedTuple

from markupsafe import Markup


class MapShell(NamedTuple):
    html: Markup
    script: Markup
    variable: str


@cache
def map_shell(name: str) -> MapShell:
    """One for each `name`, so that a page can have several."""
    import folium  # slow to load, and not every process shows a map

    shell = folium.Map(
        location=(20, 0),
        zoom_start=2,
        tiles=None,
        prefer_canvas=True,
        zoom_snap=0.25,
        world_copy_jump=True,
    )
    # Its header would load libraries from other hosts and restyle the page, so that is left out.
    figure = folium.Figure()
    figure.add_child(shell)
    figure.render()
    return MapShell(Markup(figure.html.render()), Markup(figure.script.render()), shell.get_name())
