"""numba's compiler, cut down to the passes that kernels need, with pedca's own among them."""

import gc
from typing import Any

from numba import _dynfunc  # type: ignore[attr-defined]
from numba.core import typed_passes, types, untyped_passes
from numba.core.compiler import CompilerBase
from numba.core.compiler_machinery import PassManager, register_pass

from pedca.jit.linking import KernelLibrary, SubkernelLibrary
from pedca.jit.lowering import KernelLower

_SIGNATURES: dict[tuple[Any, ...], Any] = {}


def _widened(kind: Any) -> Any:
    """numba would compile a function for each constant, and for int32 too, though it calculates with both in int64."""
    return types.int64 if types.unliteral(kind) == types.int32 else types.unliteral(kind)


class _TypingOnce:
    """numba's typing context, which would try scores of templates anew at each `+` and each `min`."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        if isinstance(function, types.Dispatcher):
            arguments = tuple(map(_widened, arguments))
        if keywords or isinstance(function, types.Dispatcher):
            return self._context.resolve_function_type(function, arguments, keywords)
        if (key := (function, *arguments)) not in _SIGNATURES:
            _SIGNATURES[key] = self._context.resolve_function_type(function, arguments, keywords)
        return _SIGNATURES[key]


@register_pass(mutates_CFG=True, analysis_only=False)
class KernelLowering(typed_passes.NativeLowering):
    _name = "pedca_lowering"

    @property
    def lowering_class(self) -> type:
        return KernelLower

    def run_pass(self, state: Any) -> bool:
        is_subkernel, context = state.flags.no_cpython_wrapper, state.targetctx
        kind = SubkernelLibrary if is_subkernel else KernelLibrary
        state.library = kind(context.codegen(), state.func_id.func_qualname)
        state.library.enable_object_caching()
        state.flags.no_compile = is_subkernel
        super().run_pass(state)
        if is_subkernel:  # callers look it up by its Python function, which has no machine code here
            lowered = state.cr
            key = _dynfunc.make_function(
                lowered.fndesc.lookup_module(), state.func_id.func_name, "", 0, lowered.env, ()
            )
            context.insert_user_function(key, lowered.fndesc, [state.library])
            state.cr = lowered._replace(cfunc=key)
        return True


# Left out: closures, `with`, `raise`, literal unrolling and array expressions.
PASSES = (
    untyped_passes.TranslateByteCode,
    untyped_passes.FixupArgs,
    untyped_passes.IRProcessing,
    untyped_passes.GenericRewrites,
    untyped_passes.InlineInlinables,
    untyped_passes.DeadBranchPrune,
    untyped_passes.ReconstructSSA,
    typed_passes.NopythonTypeInference,
    typed_passes.PreLowerStripPhis,
    typed_passes.InlineOverloads,
    KernelLowering,
    typed_passes.NoPythonBackend,
)


class KernelCompiler(CompilerBase):
    def compile_extra(self, func: Any) -> Any:
        was_collecting = gc.isenabled()
        gc.disable()  # searching numba's millions of objects for garbage would take a tenth of the time
        try:
            return super().compile_extra(func)
        finally:
            if was_collecting:
                gc.enable()

    def define_pipelines(self) -> list[Any]:
        self.state.typingctx, passes = _TypingOnce(self.state.typingctx), PassManager("kernel")
        for each in PASSES:
            passes.add_pass(each)
        passes.finalize()
        return [passes]
