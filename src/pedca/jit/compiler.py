"""numba's compiler, with the changes that shorten the time to compile or to run."""

from collections.abc import Callable
from typing import Any

import numba
from numba import _dynfunc, types  # type: ignore[attr-defined]
from numba.core.compiler import CompilerBase, DefaultPassBuilder
from numba.core.compiler_machinery import register_pass
from numba.core.typed_passes import NativeLowering

from pedca.jit.caching import KernelCache
from pedca.jit.linking import KernelLibrary, SubkernelLibrary
from pedca.jit.lowering import KernelLower
from pedca.jit.references import pass_by_reference

_SIGNATURES: dict[tuple[Any, ...], Any] = {}


def _widened(kind: Any) -> Any:
    """Return int64 for an int32 or a constant. numba would compile a function again for each of them."""
    return types.int64 if types.unliteral(kind) == types.int32 else types.unliteral(kind)


class _TypingOnce:
    """Remembers what numba's typing context answers, which would try scores of templates at each `+` or `min`."""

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
class KernelLowering(NativeLowering):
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
        if is_subkernel:  # Callers look it up by its Python function, which has no machine code here.
            lowered = state.cr
            key = _dynfunc.make_function(
                lowered.fndesc.lookup_module(), state.func_id.func_name, "", 0, lowered.env, ()
            )
            context.insert_user_function(key, lowered.fndesc, [state.library])
            state.cr = lowered._replace(cfunc=key)
        return True


class KernelCompiler(CompilerBase):
    def define_pipelines(self) -> list[Any]:
        self.state.typingctx = _TypingOnce(self.state.typingctx)
        pipeline = DefaultPassBuilder.define_nopython_pipeline(self.state)
        pipeline.passes = [(KernelLowering if kind is NativeLowering else kind, name) for kind, name in pipeline.passes]
        pipeline.finalize()
        return [pipeline]


def compile_function(function: Callable[..., Any], **options: Any) -> Any:
    dispatcher = numba.njit(pipeline_class=KernelCompiler, **options)(function)
    if not options.get("no_cpython_wrapper"):
        pass_by_reference(function)
        dispatcher._cache = KernelCache(function)
    return dispatcher
