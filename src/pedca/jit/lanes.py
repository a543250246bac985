"""The one vector operation that numba does not find by itself."""

from typing import Any

from llvmlite import ir
from numba.core import types
from numba.extending import intrinsic

LANES = 16


@intrinsic
def _lower_to_row(_typing: Any, least: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        # A generic vector: LLVM splits it to suit whatever processor it compiles for.
        vector = ir.VectorType(ir.IntType(16), LANES).as_pointer()
        ours, rows = (
            builder.bitcast(context.make_array(kind)(context, builder, array).data, vector)
            for kind, array in zip(signature.args[:2], arguments, strict=False)
        )
        old, new = builder.load(ours, align=2), builder.load(builder.gep(rows, [arguments[2]]), align=2)
        builder.store(builder.select(builder.icmp_signed("<", new, old), new, old), ours, align=2)

    return types.void(types.int16[::1], types.int16[:, ::1], types.intp), generate


lower_to_row: Any = _lower_to_row
"""`least[:] = minimum(least, table[row])`, for rows of sixteen 16-bit numbers."""
