"""Turns Numba's typed code into less LLVM code than Numba does, and in less time."""

import operator
from functools import reduce
from typing import Any

from numba.core import cgutils, ir, lowering, typed_passes, types
from numba.core.compiler_machinery import register_pass
from numba.cpython.builtins import do_minmax
from numba.np import arrayobj

_COMPARISONS = {min: operator.lt, max: operator.gt}


def is_min_or_max(function: Any, arguments: Any) -> bool:
    """Of plain numbers. Numba would compile a function of its own for each mix of types."""
    numbers = len(arguments) > 1 and all(isinstance(each, types.Number) for each in arguments)
    return numbers and isinstance(function, types.Function) and function.typing_key in _COMPARISONS


class _Lower(lowering.Lower):  # type: ignore[misc]
    def delvar(self, name: str) -> None:
        if self.context.enable_nrt:  # without reference counts there is nothing to release
            super().delvar(name)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        power = getattr(self.typeof(expr.rhs.name), "literal_value", None)
        if op is operator.pow and power in (2, 3):  # Numba would compile a loop for any power
            multiply = self.builder.fmul if isinstance(resty, types.Float) else self.builder.mul
            return reduce(multiply, [self._cast_var(expr.lhs, resty)] * power)
        # Numba searches long for special code for each constant operand, and finds none.
        expr.static_lhs = expr.static_rhs = ir.UNDEFINED
        return super().lower_binop(resty, expr, op)

    def lower_call(self, resty: Any, expr: Any) -> Any:
        function, kinds = self.typeof(expr.func.name), [self.typeof(it.name) for it in expr.args]
        if not is_min_or_max(function, kinds):
            return super().lower_call(resty, expr)
        common = self.fndesc.calltypes[expr].return_type
        values = [self._cast_var(each, common) for each in expr.args]
        better = _COMPARISONS[function.typing_key]
        chosen = do_minmax(self.context, self.builder, [common] * len(values), values, better)
        return self.context.cast(self.builder, chosen, common, resty)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if not self._is_element(value, index):
            return super().lower_getitem(resty, expr, value, index, signature)
        array = self.typeof(value.name)
        item = arrayobj.load_item(self.context, self.builder, array, self._address(value, index))
        return self.context.cast(self.builder, item, array.dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        if not self._is_element(target_var, index_var):
            return super().lower_setitem(target_var, index_var, value_var, signature)
        array, address = self.typeof(target_var.name), self._address(target_var, index_var)
        item = self._cast_var(value_var, array.dtype)
        return arrayobj.store_item(self.context, self.builder, array, item, address)

    def _is_element(self, array: Any, index: Any) -> bool:
        """Whether the index picks one element of a contiguous array, and is no constant below 0."""
        kind = self.typeof(array.name)
        if index is None or not isinstance(kind, types.Array) or kind.layout != "C":
            return False
        axes = self._axes(index)
        return len(axes) == kind.ndim and all(
            isinstance(axis, types.Integer) and getattr(axis, "literal_value", 0) >= 0
            for axis in axes
        )

    def _axes(self, index: Any) -> list[Any]:
        kind = self.typeof(index.name)
        return list(kind) if isinstance(kind, types.BaseTuple) else [kind]

    def _address(self, array: Any, index: Any) -> Any:
        """Leaves out the test for a negative index, which takes a tenth of a search's time."""
        context, builder = self.context, self.builder
        fields, value = (
            context.data_model_manager[self.typeof(array.name)],
            self.loadvar(array.name),
        )
        shape, indices = fields.get(builder, value, "shape"), [self.loadvar(index.name)]
        if isinstance(self.typeof(index.name), types.BaseTuple):
            indices = cgutils.unpack_tuple(builder, indices[0], len(self._axes(index)))
        offset = None
        for axis, (each, kind) in enumerate(zip(indices, self._axes(index), strict=True)):
            at = context.cast(builder, each, kind, types.intp)
            length = builder.extract_value(shape, axis)
            if context.enable_boundscheck:
                cgutils.do_boundscheck(context, builder, at, length, axis)
            offset = builder.add(builder.mul(offset, length), at) if axis else at
        return builder.gep(fields.get(builder, value, "data"), [offset], inbounds=True)


@register_pass(mutates_CFG=True, analysis_only=False)
class Lowering(typed_passes.BaseNativeLowering):  # type: ignore[misc]
    _name = "turnout_lowering"
    lowering_class = _Lower
