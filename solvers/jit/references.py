"""Lets compiled code pass a named tuple of arrays as one pointer.

Numba passes it field by field, seven words for each array. Most of the code for the compiler then
only moves those words about, and every call that is not inlined copies a kilobyte.
"""

import zlib
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.imputils import impl_ret_borrowed
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, register_model, unbox


class Reference(types.Type):  # type: ignore[misc]
    """Points to a kernel's argument for the length of the call. Only its fields can be read."""

    def __init__(self, target: Any) -> None:
        self.target = target
        # The name is part of every function's symbol, so it must be short and yet distinct.
        digest = zlib.crc32(str(target).encode())
        super().__init__(f"{target.instance_class.__name__}{digest:x}")

    @property
    def key(self) -> Any:
        return self.target


def by_reference(kind: Any) -> Any:
    """The type as which a kernel takes an argument of this type."""
    if isinstance(kind, types.BaseNamedTuple):
        return Reference(kind) if any(isinstance(each, types.Array) for each in kind) else kind
    if isinstance(kind, types.BaseTuple):
        return types.BaseTuple.from_types([by_reference(each) for each in kind])
    return kind


@register_model(Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())

    def from_argument(self, builder: Any, value: Any) -> Any:
        if isinstance(value, ir.Argument):
            value.add_attribute("noalias")  # or a write to any array would reload all fields
        return value


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, kind: Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target, strict=True)).get(name)


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: Reference, value: Any, name: str) -> Any:
    index = kind.target.fields.index(name)
    field = builder.load(cgutils.gep_inbounds(builder, value, 0, index))
    return impl_ret_borrowed(context, builder, kind.target[index], field)


@unbox(Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: Reference, value: Any, boxer: Any) -> Any:
    fields = boxer.unbox(kind.target, value)
    pointer = cgutils.alloca_once_value(boxer.builder, fields.value)

    def release() -> None:
        boxer.context.nrt.decref(boxer.builder, kind.target, boxer.builder.load(pointer))
        if fields.cleanup:
            fields.cleanup()

    return NativeValue(pointer, is_error=fields.is_error, cleanup=release)
