"""Numba's compiler, less the steps that kernels do not need. A first start waits for the rest."""

from typing import Any, ClassVar

import llvmlite.binding as llvm
from numba.core import codegen, compiler, typed_passes, types, untyped_passes

from solvers.jit.lowering import Lowering, is_min_or_max

# These serve `with`, closures, comprehensions, `literally` and arithmetic on whole arrays.
UNUSED_PASSES = (
    untyped_passes.WithLifting,
    untyped_passes.InlineClosureLikes,
    untyped_passes.MakeFunctionToJitFunction,
    untyped_passes.InlineInlinables,
    untyped_passes.FindLiterallyCalls,
    untyped_passes.LiteralUnroll,
    untyped_passes.LiteralPropagationSubPipelinePass,
    typed_passes.InlineOverloads,
    typed_passes.NopythonRewrites,
)


class _Library(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, ll_module: Any) -> None:
        """Only shrinks the code, since all of it is optimised when the kernel is complete."""
        ll_module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_simplify_cfg_pass()
        passes.add_instruction_combine_pass()
        passes.run(ll_module, self._codegen._pass_builder())


class _KernelLibrary(_Library):
    def _optimize_final_module(self) -> None:
        """One run, where Numba makes two. Level 3 makes no kernel faster."""
        passes, builder = self._codegen._module_pass_manager(opt=2)
        passes.run(self._final_module, builder)


class HelperLibrary(_Library):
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


class _Typing:
    """Remembers the types of calls such as `int + int`, for which Numba tries dozens of rules."""

    _signatures: ClassVar[dict[Any, Any]] = {}

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, func: Any, args: Any, kws: Any) -> Any:
        if kws or not isinstance(func, types.Function):
            return self._context.resolve_function_type(func, args, kws)
        if is_min_or_max(func, args):
            return self._context.unify_types(*map(types.unliteral, args))(*args)
        if (call := (func, *args)) not in self._signatures:
            self._signatures[call] = self._context.resolve_function_type(func, args, kws)
        return self._signatures[call]


class KernelCompiler(compiler.Compiler):  # type: ignore[misc]
    library: type[_Library] = _KernelLibrary

    def compile_extra(self, func: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), func.__qualname__)
        self.state.library.enable_object_caching()
        self.state.typingctx = _Typing(self.state.typingctx)
        return super().compile_extra(func)

    def define_pipelines(self) -> list[Any]:
        [pipeline] = super().define_pipelines()
        pipeline.passes = [
            (Lowering if step is typed_passes.NativeLowering else step, description)
            for step, description in pipeline.passes
            if step not in UNUSED_PASSES
        ]
        pipeline.finalize()
        return [pipeline]


class HelperCompiler(KernelCompiler):
    library = HelperLibrary
