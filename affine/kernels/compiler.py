"""The decorators that make a function a kernel. They hold the only compiler flags in tiehull."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numba.extending
from llvmlite import ir

import affine.errors
import affine.kernels.watch  # starts to watch the compiler
from affine.kernels.cache import cache_for
from affine.kernels.linking import CalleePipeline, WholePipeline

_F = TypeVar("_F", bound=Callable[..., Any])
_CALLEE: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": CalleePipeline}
_ADDRESSED: list[Any] = []  # keeps their machine code alive


def _compiled(function: _F, cache: bool, **options: Any) -> _F:
    if numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        # Not imported by name, which would make the errors' text part of every kernel's key in the cache.
        raise affine.errors.TiehullError(
            "NUMBA_DISABLE_JIT is set, but tiehull's proofs run only as compiled code; unset it, or set it to 0"
        )
    # Explicit, because a callee with no setting inherits its caller's flags, and TwoSum then returns 0.
    options = {"fastmath": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    dispatcher = numba.njit(**options)(function)
    if cache:
        dispatcher._cache = cache_for(function)
    return cast(_F, dispatcher)


def kernel(function: _F) -> _F:
    """A kernel that Python or another kernel may call. It may allocate."""
    return _compiled(function, cache=True)


def lean_kernel(function: _F) -> _F:
    """A kernel that Python or another kernel may call. It cannot allocate, and so counts no references."""
    return _compiled(function, cache=True, _nrt=False, pipeline_class=WholePipeline)


def subkernel(function: _F) -> _F:
    """A kernel that only other kernels may call, which halves its compile time. It cannot allocate."""
    return _compiled(function, cache=False, **_CALLEE)


def summing_subkernel(function: _F) -> _F:
    """A subkernel whose sums may be reordered and fused. Only for a leaf with an a priori error bound."""
    return _compiled(function, cache=False, **_CALLEE, fastmath={"reassoc", "contract"})


def address_of(function: Callable[..., None], signature: Any) -> int:
    """Compiles a kernel as a C function. It cannot allocate, and a caller does not have to compile it."""
    dispatcher: Any = _compiled(function, cache=True, _nrt=False, pipeline_class=WholePipeline, no_cfunc_wrapper=False)
    _ADDRESSED.append(dispatcher)
    return int(numba.types.CompileResultWAP(dispatcher.get_compile_result(signature)).__wrapper_address__())


def intrinsic(definition: Callable[..., Any]) -> Callable[..., Any]:
    """A few LLVM instructions that kernels call as a function."""
    return cast(Callable[..., Any], numba.extending.intrinsic(definition))


@intrinsic
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call the C function at an address. It takes a tuple's integers, of the size of a pointer, and returns nothing."""

    def generate(context: Any, build: Any, _signature: Any, args: Any) -> Any:
        values = [build.extract_value(args[1], i) for i in range(len(arguments))]
        function = ir.FunctionType(ir.VoidType(), [value.type for value in values])
        build.call(build.inttoptr(args[0], function.as_pointer()), values)
        return context.get_dummy_value()

    return numba.types.none(numba.types.int64, arguments), generate
