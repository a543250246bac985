"""The named tuples that Python gives a kernel, passed on by reference.

numba would copy them by value: over a thousand numbers at each call and each read of a field. That took most of the
time to compile a kernel. Here a tuple is laid out once, on the stack of the call from Python, and is only read.
"""

import inspect
from functools import cache
from itertools import takewhile
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

from pedca.files.digests import text_digest


class TupleReference(types.Type):
    def __init__(self, kind: type, fields: dict[str, Any]) -> None:
        self.fields = fields
        # numba hashes a type's name at each use, and puts it into the name of each function that takes it.
        super().__init__(f"{kind.__name__}_{text_digest(repr((kind.__module__, fields)))}")


@register_model(TupleReference)
class _Pointer(models.PrimitiveModel):  # type: ignore[name-defined]
    def __init__(self, manager: Any, kind: TupleReference) -> None:
        super().__init__(manager, kind, cgutils.voidptr_t)


@infer_getattr
class _Fields(AttributeTemplate):
    key = TupleReference

    def generic_resolve(self, kind: TupleReference, name: str) -> Any:  # type: ignore[override]
        return kind.fields.get(name)


def _type_of(value: Any, context: Any) -> TupleReference | None:
    fields = {name: typeof_impl(each, context) for name, each in zip(value._fields, value, strict=True)}
    return None if None in fields.values() else TupleReference(type(value), fields)


def pass_by_reference(annotated: Any) -> None:
    """Register the named tuples among a function's arguments, and those within them."""
    for kind in inspect.get_annotations(annotated).values():
        if isinstance(kind, type) and issubclass(kind, tuple) and kind not in typeof_impl.registry:
            typeof_impl.register(kind, _type_of)
            pass_by_reference(kind)


@cache
def _size(kind: Any) -> int:
    """Return the size in bytes. Each number takes 8, and a tuple within a tuple lies there whole."""
    if isinstance(kind, TupleReference):
        return sum(map(_size, kind.fields.values()))
    if isinstance(kind, types.Array):
        return 8 * (5 + 2 * kind.ndim)  # numba's description: five numbers, then the shape and the strides
    if isinstance(kind, types.UniTuple):
        return len(kind) * _size(kind.dtype)
    if isinstance(kind, types.Integer | types.Float | types.Boolean | types.NoneType):
        return 8
    raise TypeError(f"a kernel takes arrays, numbers and tuples of them, but not {kind}.")


def _field_address(builder: Any, kind: TupleReference, start: Any, name: str) -> Any:
    before = takewhile(lambda field: field != name, kind.fields)
    return builder.gep(start, [cgutils.intp_t(sum(_size(kind.fields[field]) for field in before))], inbounds=True)


def _read(builder: Any, address: Any, value_type: Any) -> Any:
    value = builder.load(builder.bitcast(address, value_type.as_pointer()), align=8)
    value.set_metadata("invariant.load", builder.module.add_metadata([]))  # No store to an array changes it.
    return value


def _array_reader(module: Any, array_type: Any) -> Any:
    """Return a function that reads an array's description number by number, so that LLVM knows it is invariant."""
    name = f"pedca.read.{text_digest(str(array_type))}"
    function = cgutils.get_or_insert_function(module, ir.FunctionType(array_type, [cgutils.voidptr_t]), name)
    if function.is_declaration:
        function.linkage = "linkonce_odr"
        function.attributes.add("alwaysinline")
        builder, array, word = ir.IRBuilder(function.append_basic_block()), array_type(ir.Undefined), 0
        for place, member in enumerate(array_type.elements):
            is_by_axis = isinstance(member, ir.ArrayType)
            for path in [[place, axis] for axis in range(member.count)] if is_by_axis else [[place]]:
                address, word = builder.gep(function.args[0], [cgutils.intp_t(8 * word)], inbounds=True), word + 1
                array = builder.insert_value(
                    array, _read(builder, address, member.element if is_by_axis else member), path
                )
        builder.ret(array)
    return function


@lower_getattr_generic(TupleReference)
def _field(context: Any, builder: Any, kind: TupleReference, start: Any, name: str) -> Any:
    address, field_type = _field_address(builder, kind, start, name), kind.fields[name]
    if isinstance(field_type, TupleReference):
        return address
    if isinstance(field_type, types.Array):
        return builder.call(_array_reader(builder.module, context.get_value_type(field_type)), [address])
    return _read(builder, address, context.get_value_type(field_type))


def _lay_out(call: Any, kind: TupleReference, python_tuple: Any, start: Any) -> None:
    for place, (name, field_type) in enumerate(kind.fields.items()):
        item, address = call.pyapi.tuple_getitem(python_tuple, place), _field_address(call.builder, kind, start, name)
        if isinstance(field_type, TupleReference):
            _lay_out(call, field_type, item, address)
        elif isinstance(field_type, types.Array):
            call.pyapi.numba_array_adaptor(item, address)
        else:
            value = call.unbox(field_type, item).value
            call.builder.store(value, call.builder.bitcast(address, value.type.as_pointer()))


@unbox(TupleReference)
def _from_python(kind: TupleReference, python_tuple: Any, call: Any) -> NativeValue:
    words = cgutils.alloca_once(call.builder, ir.IntType(64), size=_size(kind) // 8)
    _lay_out(call, kind, python_tuple, start := call.builder.bitcast(words, cgutils.voidptr_t))
    return NativeValue(start, is_error=call.pyapi.c_api_error())
