"""Pipelines that optimise each kernel once, together with all that it calls.

numba optimises a function and makes machine code for it, then does both again inside each caller, at every level of
calls. This reaches into numba, which is why setup.cfg has an upper limit on its version.
"""

from typing import Any

from llvmlite.binding import Linkage, create_pass_builder, create_pipeline_tuning_options, parse_assembly
from numba.core import codegen, compiler


class _Library(codegen.JITCodeLibrary):
    """Skips the passes over single functions, which the passes over the whole module repeat."""

    def _optimize_functions(self, ll_module: Any) -> None:
        ll_module.data_layout = self._codegen._data_layout


class _Unoptimised(_Library):
    """Only ever linked into other libraries."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        # The engine gets only the variables through which numba stores the function's environment.
        whole = self._final_module
        variables = "\n".join(str(variable) for variable in whole.global_variables if "NumbaEnv" in variable.name)
        self._final_module = parse_assembly(variables)
        super()._finalize_final_module()
        self._final_module = whole


class _Whole(_Library):
    """Keeps its callees private, which lets LLVM drop the many array fields that they take and do not read."""

    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == Linkage.linkonce_odr and not function.is_declaration:
                function.linkage = Linkage.internal
        # One round, where numba runs two and prunes reference counts, which these kernels do not keep.
        # Its own pass builder cannot turn off unrolling, which costs compile time and gains no speed here.
        options = create_pipeline_tuning_options(3)
        options.loop_vectorization, options.slp_vectorization, options.loop_unrolling = True, False, False
        builder = create_pass_builder(self._codegen._tm, options)
        builder.getModulePassManager().run(self._final_module, builder)


def _pipeline(library: type) -> type:
    class Pipeline(compiler.Compiler):
        def compile_extra(self, func: Any) -> Any:
            self.state.library = library(self.state.targetctx.codegen(), func.__qualname__)
            self.state.library.enable_object_caching()
            return super().compile_extra(func)

    return Pipeline


CalleePipeline, WholePipeline = _pipeline(_Unoptimised), _pipeline(_Whole)
