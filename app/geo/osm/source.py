"""Opens an extract in whichever form it was saved."""

from collections.abc import Iterable
from pathlib import Path

import osmium
from osmium.osm import Node, Relation, Way

from app.geo.errors import MapError

# Editors give new objects negative ids, which osmium cannot index. Real ids stay far below this.
NEW_IDS_FROM = 2**40


def open_source(path: Path) -> osmium.io.File:
    """Tell the format from the content, since uploads and downloads lose their endings."""
    try:
        with path.open("rb") as file:
            start = file.read(512)
    except OSError as error:
        raise MapError(f"cannot be read: {error.strerror}") from error
    if not start:
        raise MapError("the file is empty")
    # An absolute path, because osmium fetches any name that starts like a URL.
    return osmium.io.File(str(path.resolve()), _format(start))


def _format(start: bytes) -> str:
    if b"OSMHeader" in start[:32]:
        return "pbf"
    if start.startswith(b"\x1f\x8b"):
        return "osm.gz"
    if start.startswith(b"BZh"):
        return "osm.bz2"
    if start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"<"):
        return "osm"
    if start.startswith(b"PK"):
        raise MapError("this is a ZIP archive: unpack it and import the .osm.pbf or .osm file")
    if start.startswith(b"version https://git-lfs"):
        raise MapError("this is a Git LFS pointer, not the extract itself")
    raise MapError("not an OpenStreetMap extract (.osm.pbf, .osm, .osm.gz or .osm.bz2)")


def tidied(source: osmium.io.File, folder: Path) -> osmium.io.File:
    """A copy in the order and with the ids that reading needs.

    Overpass may list ways before their nodes, and JOSM saves new and deleted objects.
    """
    renumbered, ordered = folder / "renumbered.osm.pbf", folder / "ordered.osm.pbf"
    with osmium.SimpleWriter(renumbered) as writer:
        _renumber(osmium.FileProcessor(source), writer)
    merger = osmium.MergeInputReader()
    merger.add_file(str(renumbered))
    with osmium.SimpleWriter(ordered) as writer:
        merger.apply(writer, simplify=True)
    return osmium.io.File(str(ordered))


def _renumber(objects: Iterable[object], writer: osmium.SimpleWriter) -> None:
    def positive(osm_id: int) -> int:
        return osm_id if osm_id >= 0 else NEW_IDS_FROM - osm_id

    for each in objects:
        if isinstance(each, Node) and each.visible:
            writer.add_node(each.replace(id=positive(each.id)))
        elif isinstance(each, Way) and each.visible:
            nodes = [positive(node.ref) for node in each.nodes]
            writer.add_way(each.replace(id=positive(each.id), nodes=nodes))
        elif isinstance(each, Relation) and each.visible:
            members = [(part.type, positive(part.ref), part.role) for part in each.members]
            writer.add_relation(each.replace(id=positive(each.id), members=members))
