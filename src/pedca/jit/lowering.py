"""Reading and writing the items of arrays, with every index taken as non-negative.

numba tests the sign of each index, so that `a[-1]` counts from the end. Those tests take a tenth of a kernel's time.
With NUMBA_BOUNDSCHECK=1, an index past either end raises an IndexError.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.lowering import Lower

DATA, SHAPE, STRIDES = range(4, 7)  # These are places in numba's description of an array.


class KernelLower(Lower):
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

    def _address(self, array_variable: Any, index: Any) -> Any:
        kind, array, builder = self.typeof(array_variable.name), self.loadvar(array_variable.name), self.builder
        data, indices = builder.extract_value(array, DATA), self._indices(index)
        for axis, place in enumerate(indices if self.context.enable_boundscheck else ()):
            is_outside = builder.icmp_unsigned(">=", place, builder.extract_value(array, [SHAPE, axis]))
            with cgutils.if_unlikely(builder, is_outside):
                self.return_exception(IndexError, ("index is out of bounds",), loc=self.loc)
        if kind.layout == "C":
            items = indices[0]
            for axis, place in enumerate(indices[1:], 1):
                items = builder.add(builder.mul(items, builder.extract_value(array, [SHAPE, axis])), place)
            return builder.gep(data, [items])
        address = builder.bitcast(data, cgutils.voidptr_t)
        for axis, place in enumerate(indices):
            address = builder.gep(address, [builder.mul(place, builder.extract_value(array, [STRIDES, axis]))])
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
        kind, value_type = self.typeof(target_var.name), self.typeof(value_var.name)
        item = self.context.cast(self.builder, self.loadvar(value_var.name), value_type, kind.dtype)
        address = self._address(target_var, index_var)
        return self.context.pack_value(self.builder, kind.dtype, item, address, None if kind.aligned else 1)
