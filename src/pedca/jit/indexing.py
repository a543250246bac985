"""A compiler pass that takes every array index in a kernel as non-negative.

numba tests each signed index, to let `a[-1]` count from the end. Kernels never do that, and the tests take about a
third of their time. Casting by hand at every subscript would bury the rules.
"""

from typing import Any

from numba.core import ir, types
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import FunctionPass, register_pass
from numba.core.untyped_passes import IRProcessing, LiteralPropagationSubPipelinePass
from numba.extending import intrinsic

from pedca.jit.absent_fields import AbsentFields


@intrinsic
def _unsigned(_typing: Any, index: Any) -> Any:
    result: Any = index
    if isinstance(index, types.Integer):
        result = types.uintp
    elif isinstance(index, types.BaseTuple) and all(isinstance(axis, types.Integer) for axis in result):
        result = types.UniTuple(types.uintp, len(result))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, arguments[0], signature.args[0], result)

    return result(index), generate


@register_pass(mutates_CFG=False, analysis_only=False)
class UnsignedIndices(FunctionPass):
    _name = "pedca_unsigned_indices"

    def __init__(self) -> None:
        FunctionPass.__init__(self)

    def run_pass(self, state: Any) -> bool:
        for block in state.func_ir.blocks.values():
            body = []
            for statement in block.body:
                access = statement.value if isinstance(statement, ir.Assign) else statement
                if isinstance(access, ir.SetItem) or (isinstance(access, ir.Expr) and access.op == "getitem"):
                    place = statement.loc
                    cast, index = (block.scope.redefine(name, place) for name in ("$cast", "$index"))
                    body.append(ir.Assign(ir.Global("_unsigned", _unsigned, place), cast, place))
                    body.append(ir.Assign(ir.Expr.call(cast, [access.index], (), place), index, place))
                    access.index = index
                body.append(statement)
            block.body = body
        return True


class KernelCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        passes = DefaultPassBuilder.define_nopython_pipeline(self.state)
        passes.add_pass_after(UnsignedIndices, LiteralPropagationSubPipelinePass)
        passes.add_pass_after(AbsentFields, IRProcessing)
        passes.finalize()
        return [passes]
