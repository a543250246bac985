"""A compiler pass that makes a field of an argument the constant False where it is None.

numba then drops the branches under `if state.field`, and never compiles what they call. So one source gives a lean
kernel for the usual runs and a full one for the rest. numba does this itself only for whole arguments.
"""

from typing import Any

from numba.core import ir, types
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.ir_utils import build_definitions

from pedca.jit.references import TupleReference


def _absent(kind: Any) -> set[str]:
    fields = kind.fields if isinstance(kind, TupleReference) else {}
    return {name for name, own in fields.items() if isinstance(own, types.NoneType)}


@register_pass(mutates_CFG=False, analysis_only=False)
class AbsentFields(FunctionPass):
    _name = "pedca_absent_fields"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        absent = {name: _absent(kind) for name, kind in zip(state.func_ir.arg_names, state.args, strict=True)}
        for block in state.func_ir.blocks.values():
            for statement in block.find_insts(ir.Assign):
                read = statement.value
                if isinstance(read, ir.Expr) and read.op == "getattr" and read.attr in absent.get(read.value.name, ()):
                    # Not None: numba inlines `bool(None)`, and then drops stores to arrays within tuples as dead.
                    statement.value = ir.Const(False, read.loc)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        return True
