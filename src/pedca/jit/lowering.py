"""Short code for the reading and writing of arrays, which is most of what a kernel does.

An index is taken as non-negative. numba tests each signed one, to let `a[-1]` count from the end, and the tests would
take about a third of a kernel's time. And a field of an array of records keeps its stride as a constant.
"""

import operator
from functools import cache
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.lowering import Lower
from numba.np.numpy_support import as_dtype

ITEMS, ITEM_SIZE, DATA, SHAPE, STRIDES = range(2, 7)  # places in numba's description of an array


@cache
def _item_size(array: Any) -> int:
    return int(as_dtype(array.dtype).itemsize)


@cache
def _typed(typing: Any, operation: Any, operands: tuple[Any, ...]) -> tuple[Any, Any]:
    function = typing.resolve_value_type(operation)
    return function, function.get_call_type(typing, operands, {})


class KernelLower(Lower):
    def delvar(self, name: str) -> None:
        """Kernels count no references, so there is nothing to let go."""

    def storevar(self, value: Any, name: str, argidx: int | None = None) -> None:
        # numba reads a variable's old value to let go of it, unless it is an argument.
        super().storevar(value, name, argidx if self.flags.debuginfo else 0)

    def alloca_lltype(self, name: str, lltype: Any, datamodel: Any = None) -> Any:
        # numba measures a variable for the debugger, unless its name marks it as a temporary.
        return super().alloca_lltype(name if self.flags.debuginfo else "$", lltype, datamodel)

    def _is_item(self, array: Any, index: Any) -> bool:
        kind, axes = self.typeof(array.name), self.typeof(index.name)
        axes = getattr(axes, "types", [axes])
        is_of_numbers = isinstance(kind, types.Array) and isinstance(kind.dtype, types.Number | types.Boolean)
        return is_of_numbers and len(axes) == kind.ndim and all(isinstance(each, types.Integer) for each in axes)

    def _indices(self, index: Any) -> list[Any]:
        kind, value = self.typeof(index.name), self.loadvar(index.name)
        if isinstance(kind, types.Integer):
            return [self.context.cast(self.builder, value, kind, types.intp)]
        return [
            self.context.cast(self.builder, self.builder.extract_value(value, axis), each, types.intp)
            for axis, each in enumerate(kind)
        ]

    def _by_axis(self, kind: Any, array: Any, part: int, axis: int) -> Any:
        """A length or a stride."""
        if part == STRIDES and kind.layout == "C":
            if axis == kind.ndim - 1:
                return cgutils.intp_t(_item_size(kind))
            return self.builder.mul(
                self._by_axis(kind, array, SHAPE, axis + 1), self._by_axis(kind, array, STRIDES, axis + 1)
            )
        return self.builder.extract_value(array, [part, axis])

    def _address(self, array_variable: Any, index: Any) -> Any:
        kind, array, builder = self.typeof(array_variable.name), self.loadvar(array_variable.name), self.builder
        data, indices = builder.extract_value(array, DATA), self._indices(index)
        for axis, place in enumerate(indices if self.context.enable_boundscheck else ()):
            is_outside = builder.icmp_unsigned(">=", place, self._by_axis(kind, array, SHAPE, axis))
            with cgutils.if_unlikely(builder, is_outside):
                self.return_exception(IndexError, ("index is out of bounds",), loc=self.loc)
        if kind.layout == "C":
            items = indices[0]
            for axis, place in enumerate(indices[1:], 1):
                items = builder.add(builder.mul(items, self._by_axis(kind, array, SHAPE, axis)), place)
            return builder.gep(data, [items])
        address = builder.bitcast(data, cgutils.voidptr_t)
        for axis, place in enumerate(indices):
            address = builder.gep(address, [builder.mul(place, self._by_axis(kind, array, STRIDES, axis))])
        return builder.bitcast(address, data.type)

    def lower_getitem(self, resty: Any, expr: Any, value: Any, index: Any, signature: Any) -> Any:
        if not self._is_item(value, index):
            return super().lower_getitem(resty, expr, value, index, signature)
        kind = self.typeof(value.name)
        item = self.context.unpack_value(
            self.builder, kind.dtype, self._address(value, index), None if kind.aligned else 1
        )
        return self.context.cast(self.builder, item, kind.dtype, resty)

    def lower_setitem(self, target_var: Any, index_var: Any, value_var: Any, signature: Any) -> Any:
        if not self._is_item(target_var, index_var):
            return super().lower_setitem(target_var, index_var, value_var, signature)
        kind, given = self.typeof(target_var.name), self.typeof(value_var.name)
        item = self.context.cast(self.builder, self.loadvar(value_var.name), given, kind.dtype)
        address = self._address(target_var, index_var)
        return self.context.pack_value(self.builder, kind.dtype, item, address, None if kind.aligned else 1)

    def lower_binop(self, resty: Any, expr: Any, op: Any) -> Any:
        """numba would work out the types again at each use."""
        if op is operator.pow:  # numba makes a product of a constant power
            return super().lower_binop(resty, expr, op)
        context, signature = self.context, self.fndesc.calltypes[expr]
        operands = [
            context.cast(self.builder, self.loadvar(each.name), self.typeof(each.name), kind)
            for each, kind in zip((expr.lhs, expr.rhs), signature.args, strict=True)
        ]
        result = context.get_function(*_typed(context.typing_context, op, signature.args))(self.builder, operands)
        return context.cast(self.builder, result, signature.return_type, resty)

    def lower_expr(self, resty: Any, expr: Any) -> Any:
        if expr.op == "getattr":
            kind = self.typeof(expr.value.name)
            if isinstance(kind, types.Array) and expr.attr in getattr(kind.dtype, "fields", ()):
                return self._field_of_records(kind, self.loadvar(expr.value.name), expr.attr, resty)
        return super().lower_expr(resty, expr)

    def _field_of_records(self, kind: Any, records: Any, name: str, result: Any) -> Any:
        builder, field_type = self.builder, self.context.get_value_type(result)
        first = builder.bitcast(builder.extract_value(records, DATA), cgutils.voidptr_t)
        first = builder.gep(first, [cgutils.intp_t(kind.dtype.offset(name))])
        field = ir.Constant(field_type, None)
        field = builder.insert_value(field, builder.bitcast(first, field_type.elements[DATA]), DATA)
        for part in (ITEMS, SHAPE):
            field = builder.insert_value(field, builder.extract_value(records, part), part)
        for axis in range(kind.ndim):
            field = builder.insert_value(field, self._by_axis(kind, records, STRIDES, axis), [STRIDES, axis])
        return builder.insert_value(field, cgutils.intp_t(_item_size(result)), ITEM_SIZE)
