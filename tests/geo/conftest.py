import pytest

from app.geo.bundle import Bundle
from app.geo.importer import build_bundle


@pytest.fixture
def imported(tmp_path):
    """Import a `Sketch`, or the bytes of a file."""

    def load(source):
        folder = tmp_path / f"map{len(list(tmp_path.iterdir()))}"
        folder.mkdir()
        path = folder.with_suffix(".osm")
        path.write_bytes(source if isinstance(source, bytes) else source.xml().encode())
        build_bundle(path, folder)
        return Bundle(folder)

    return load
