"""How long a first `./run demo` takes until its plan is searched, and until all is compiled.

Run it as `.venv/bin/python benchmarks/first_start.py`. It starts with no compiled code and no data.
"""

import argparse
import os
import re
import subprocess
import tempfile
import time
from pathlib import Path

import httpx

from solvers.parts import PARTS

ROOT = Path(__file__).parents[1]
PLAN = "/api/v1/operations/demo/plan"


def measure(checkout: Path, scratch: Path) -> dict[str, float]:
    """The seconds until each stage."""
    folders = {"TURNOUT_CACHE_DIR": scratch / "cache", "TURNOUT_DATA_DIR": scratch / "data"}
    command, began, stages = [checkout / "run", "demo", "--port", "0"], time.monotonic(), {}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, env=os.environ | folders, text=True, **pipes) as demo:
        try:
            link, address = re.search(r"((http://[^/]+)\S+)", demo.stdout.readline()).groups()
            stages["link"] = time.monotonic() - began
            client = httpx.Client(timeout=60, trust_env=False)
            client.get(link)
            while len(stages) < 4:
                plan = client.get(address + PLAN).raise_for_status().json()
                reached = {
                    "rescue plan searched": plan["rescue"]["method"] == "auto",
                    "both plans searched": plan["method"] == "auto",
                    "all compiled": len(list(scratch.rglob("*.ready"))) == len(PARTS),
                }
                for stage in filter(reached.get, reached):
                    stages.setdefault(stage, time.monotonic() - began)
                time.sleep(0.3)
        finally:
            demo.terminate()
    return stages


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clone", action="store_true", help="use a fresh clone, with its set-up")
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()
    for _ in range(options.runs):
        with tempfile.TemporaryDirectory() as folder:
            checkout = Path(folder, "clone") if options.clone else ROOT
            if options.clone:
                subprocess.run(["git", "clone", "--quiet", ROOT, checkout], check=True)
            stages = measure(checkout, Path(folder, "scratch"))
        print(", ".join(f"{stage} {seconds:.1f} s" for stage, seconds in stages.items()))


if __name__ == "__main__":
    main()
