"""What a release stored opens whole. Add two files for each release, and never change them.

VERSION.db.gz is a backup, and VERSION.json is what that release's API answered about it.
"""

import gzip
import json
from pathlib import Path

import pytest

from app.backup import restore
from tests.support.api import Api

RELEASES = Path(__file__).with_name("releases")


def assert_contains(now, then):
    """Later releases may add fields."""
    if isinstance(then, dict):
        for name, value in then.items():
            assert_contains(now[name], value)
    elif isinstance(then, list):
        for pair in zip(now, then, strict=True):
            assert_contains(*pair)
    else:
        assert now == then


@pytest.mark.parametrize("release", ["0.1.0"])
def test_the_api_says_of_old_data_what_it_said_then(http, database, tmp_path, release):
    backup = tmp_path / "backup.db"
    backup.write_bytes(gzip.decompress((RELEASES / f"{release}.db.gz").read_bytes()))
    answers = json.loads((RELEASES / f"{release}.json").read_text())

    restore(database, backup)

    api = Api(http, database)
    assert len(answers) > 10
    for path, then in answers.items():
        assert_contains(api.get(path), then)
    api.report(answers["assignments"]["items"][0], "done")
