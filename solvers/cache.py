"""Where compiled kernels are kept.

Numba notices a change only in a kernel's own file, not in the helpers that it calls. So each
kind of problem has a folder named after a hash of all of its sources that use `solvers.jit`, of
the compiler and of the processor. A folder that is marked ready then never needs compiling.
"""

import atexit
import functools
import hashlib
import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import platformdirs

SOURCES = Path(__file__).parent


def cache_root() -> Path:
    folder = os.environ.get("TURNOUT_CACHE_DIR") or platformdirs.user_cache_dir("turnout")
    return Path(folder).expanduser()


@functools.cache
def kernel_folder(kind: str) -> Path:
    """The folder for this version of the kernels; a temporary one if the cache is not writable."""
    folder = cache_root() / "kernels" / f"{kind}-{_fingerprint(kind)}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        temporary = Path(tempfile.mkdtemp(prefix="turnout-kernels-"))
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        return temporary
    return folder


def _fingerprint(kind: str) -> str:
    toolchain = (version("numba"), sys.version_info[:2], _processor())
    digest = hashlib.sha256(repr(toolchain).encode())
    for path in [*sorted((SOURCES / "jit").glob("*.py")), SOURCES / "rng.py"]:
        digest.update(path.read_bytes())
    for path in sorted((SOURCES / kind).rglob("*.py")):
        source = path.read_bytes()
        if b"solvers.jit" in source or path.parent.name == "kernels":
            digest.update(source)
    return digest.hexdigest()[:16]


def _processor() -> list[str | None]:
    """What Numba compiles for. It compiles again if any of this differs from the cached code's."""
    import llvmlite.binding as llvm  # far quicker to import than Numba

    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # LLVM cannot tell on every platform
        features = ""
    overrides = ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX", "NUMBA_BOUNDSCHECK")
    host = [llvm.get_process_triple(), llvm.get_host_cpu_name(), features]
    return [*host, *map(os.environ.get, overrides)]
