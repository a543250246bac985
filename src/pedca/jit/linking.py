"""Optimising a kernel once, together with all that it calls.

numba optimises each function and makes machine code of it, and does both again within each of its callers.
"""

from typing import Any

import llvmlite.binding as llvm
from numba.core.codegen import JITCodeLibrary


class SubkernelLibrary(JITCodeLibrary):
    """The code of a function that only kernels call. It waits as it is, for them to link it."""

    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True


def _called_by(library: Any, found: dict[Any, None]) -> dict[Any, None]:
    for callee in library._linking_libraries:
        if callee not in found:
            found[callee] = None
            if isinstance(callee, SubkernelLibrary):
                _called_by(callee, found)
    return found


class KernelLibrary(JITCodeLibrary):
    _optimize_functions = SubkernelLibrary._optimize_functions

    def finalize(self) -> None:
        module = self._final_module
        own = {function.name for function in module.functions if not function.is_declaration}
        for library in _called_by(self, {}):
            is_as_it_was = isinstance(library, SubkernelLibrary)
            module.link_in(library._final_module if is_as_it_was else library._get_module_for_linking(), preserve=True)
        for function in module.functions:
            if not function.is_declaration and function.name not in own:
                # Dropped once inlined, but not inlined just for having one caller: huge functions are slow to compile.
                function.linkage = llvm.Linkage.linkonce_odr
        passes, builder = self._codegen._module_pass_manager(loop_vectorize=False)  # their loops are short
        passes.run(module, builder)
        module.verify()
        self._finalize_final_module()
