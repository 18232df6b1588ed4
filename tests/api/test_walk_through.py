import os
import re
import shutil
import subprocess
from pathlib import Path

from tests.support.databases import sqlite_only
from tests.support.requirements import unavailable
from tests.support.service import TURNOUT, environment

PAGE = Path(__file__).parents[2] / "docs" / "api.md"


@sqlite_only
def test_the_documented_commands_lead_from_token_to_a_closed_incident(settings, server):
    if not shutil.which("curl"):
        unavailable("curl")
    script = "\n".join(re.findall(r"```sh\n(.*?)```", PAGE.read_text(), re.DOTALL))
    path = f"{Path(TURNOUT).parent}{os.pathsep}{os.environ['PATH']}"
    env = environment(settings, TURNOUT_URL=server.url, PATH=path)

    done = subprocess.run(
        ["bash", "-eo", "pipefail", "-c", script], env=env, capture_output=True, timeout=120
    )

    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith(b"closed\n")
