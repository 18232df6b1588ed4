import os

import pytest


def unavailable(what):
    """A laptop may lack a browser or PostgreSQL. CI may not."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is required in CI")
    pytest.skip(f"{what} is not to be had here")
