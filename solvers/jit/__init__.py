"""The decorators for compiled code. Importing this module imports numba.

`kernel` is for functions that Python calls. `helper` and `inline` are for functions that only
compiled code calls; they compile faster for having no Python entry point. Helpers do no
reference counting, which would otherwise dominate calls that pass tuples of arrays, and so they
can neither allocate nor return arrays. Division by zero follows NumPy and never raises.

Compiled code is plain loops over numbers, tuples and arrays, with no closures, comprehensions or
`:=`. An element's index must not be negative unless it is a constant. Nothing checks that, or any
other bound, unless NUMBA_BOUNDSCHECK=1 is set.
"""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

from numba.core import caching, config, registry, types

from solvers.cache import kernel_folder
from solvers.jit.pipeline import HelperCompiler, KernelCompiler
from solvers.jit.pipeline import HelperLibrary as HelperLibrary  # released under this name
from solvers.jit.references import by_reference

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL = {**_COMMON, "no_cpython_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL while running."""
    if config.DISABLE_JIT:
        return function
    chosen = {"nopython": True, "nogil": True, **_COMMON}
    compiled = Kernel(function, targetoptions=chosen, pipeline_class=KernelCompiler)
    usual = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{FingerprintLocator.__name__}"
    try:
        compiled.enable_caching()
    finally:
        config.CACHE_LOCATOR_CLASSES = usual
    return cast(Function, compiled)


def helper(function: Function) -> Function:
    return _internal(function)


def inline(function: Function) -> Function:
    """A helper that LLVM copies into each caller: for small functions in hot loops."""
    return _internal(function, forceinline=True)


def _internal(function: Function, **options: bool) -> Function:
    if config.DISABLE_JIT:
        return function
    chosen = {"nopython": True, **_INTERNAL, **options}
    return cast(Function, Helper(function, targetoptions=chosen, pipeline_class=HelperCompiler))


class Kernel(registry.CPUDispatcher):  # type: ignore[misc]
    """Takes named tuples of arrays by reference."""

    def typeof_pyval(self, val: Any) -> Any:
        kind = by_reference(super().typeof_pyval(val))
        self._types_active_call.add(kind)  # Numba keeps only the type's number
        return kind


class Helper(registry.CPUDispatcher):  # type: ignore[misc]
    """Is compiled once, where Numba would do so for each constant and each width of integer."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template([_plain(each) for each in args], kws)


def _plain(kind: Any) -> Any:
    if type(kind) in (types.Tuple, types.UniTuple):
        return types.BaseTuple.from_types([_plain(each) for each in kind])
    kind = types.unliteral(kind)
    return types.int64 if kind == types.int32 else kind


class FingerprintLocator(caching._CacheLocator):  # type: ignore[misc]
    """Finds cached code by the content of the sources, wherever they were installed."""

    def __init__(self, function: Any, path: str) -> None:
        self._py_file = path
        self._kind: str = function.__module__.split(".")[1]
        self._module: str = function.__module__

    def get_cache_path(self) -> str:
        return str(kernel_folder(self._kind) / self._module)

    def get_source_stamp(self) -> str:
        return kernel_folder(self._kind).name

    def get_disambiguator(self) -> str:
        return self._kind

    @classmethod
    def from_function(cls, function: Any, path: str) -> Self:
        return cls(function, path)
