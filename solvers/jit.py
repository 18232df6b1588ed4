"""The decorators for compiled code. Importing this module imports numba.

`kernel` is for functions that Python calls. `helper` and `inline` are for functions that only
compiled code calls; they compile faster for having no Python entry point. Helpers do no
reference counting, which would otherwise dominate calls that pass tuples of arrays, and so they
can neither allocate nor return arrays. Division by zero follows NumPy and never raises.
"""

from collections.abc import Callable
from typing import Any, Self, TypeVar, cast

import numba
from numba.core import caching, codegen, compiler, config, registry, types

from solvers.cache import kernel_folder

Function = TypeVar("Function", bound=Callable[..., Any])

_COMMON = {"error_model": "numpy", "no_cfunc_wrapper": True}
_INTERNAL = {**_COMMON, "no_cpython_wrapper": True, "_nrt": False}


def kernel(function: Function) -> Function:
    """Compile on first use, cache on disk, and release the GIL while running."""
    usual = config.CACHE_LOCATOR_CLASSES
    config.CACHE_LOCATOR_CLASSES = f"{__name__}.{FingerprintLocator.__name__}"
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, **_COMMON)(function))
    finally:
        config.CACHE_LOCATOR_CLASSES = usual


def helper(function: Function) -> Function:
    return _internal(function)


def inline(function: Function) -> Function:
    """A helper that LLVM copies into each caller: for small functions in hot loops."""
    return _internal(function, forceinline=True)


def _internal(function: Function, **options: bool) -> Function:
    chosen = {"nopython": True, **_INTERNAL, **options}
    return cast(Function, Helper(function, targetoptions=chosen, pipeline_class=HelperCompiler))


class Helper(registry.CPUDispatcher):  # type: ignore[misc]
    """Is compiled once, where Numba would do so for each constant and each width of integer."""

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template([_plain(each) for each in args], kws)


def _plain(kind: Any) -> Any:
    if type(kind) in (types.Tuple, types.UniTuple):
        return types.BaseTuple.from_types([_plain(each) for each in kind])
    kind = types.unliteral(kind)
    return types.int64 if kind == types.int32 else kind


class HelperLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """A helper's code, which only runs as part of a kernel.

    Numba would optimise it and emit machine code for it, and do so again in every caller up the
    chain. Leaving both to the kernel nearly halves the time to compile.
    """

    def _optimize_final_module(self) -> None:
        self._shared_module = self._final_module.clone()
        for module, linkage in (
            (self._shared_module, "linkonce_odr"),
            (self._final_module, "available_externally"),
        ):
            for function in module.functions:
                if not function.is_declaration:
                    function.linkage = linkage


class HelperCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, func: Any) -> Any:
        self.state.library = HelperLibrary(self.state.targetctx.codegen(), func.__qualname__)
        return super().compile_extra(func)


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
