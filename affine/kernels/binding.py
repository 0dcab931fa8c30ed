"""A kernel together with its state, as two integers by which another kernel calls it and need not compile it."""

import hashlib
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from numba import types

from affine.kernels.compiler import address_of, intrinsic, lean_kernel

_WORDS = 1024  # of room for a state. An array takes five, and two for each dimension.
_ADDRESSES: dict[tuple[Callable[..., None], int], int] = {}


@intrinsic
def _store(_: Any, value: Any, address: Any) -> Any:
    """Write a value to memory as kernels hold it. Returns a digest of its type."""
    digest = int.from_bytes(hashlib.sha256(str(value).encode()).digest()[:7], "little")

    def generate(context: Any, build: Any, _signature: Any, args: Any) -> Any:
        layout = context.get_data_type(value)
        if context.get_abi_sizeof(layout) > 8 * _WORDS:
            raise TypeError(f"no room for {value}")
        context.pack_value(build, value, args[0], build.inttoptr(args[1], layout.as_pointer()))
        return context.get_constant(types.int64, digest)

    return types.int64(value, address), generate


@intrinsic
def state_at(_: Any, pointer: Any) -> Any:
    """The state of a bound kernel, from its first argument."""

    def generate(context: Any, build: Any, _signature: Any, args: Any) -> Any:
        return context.unpack_value(build, pointer.dtype, args[0])

    return pointer.dtype(pointer), generate


@lean_kernel
def _write(state: Any, memory: Any) -> int:
    return _store(state, memory.ctypes.data)  # type: ignore[no-any-return]


class Binding:
    """`call(address, (pointer, ...))` runs the function, which takes a pointer to the state and then only integers.

    The state is a tuple of arrays and numbers. Its arrays are shared, not copied, and live as long as this object.
    """

    def __init__(self, function: Callable[..., None], state: tuple[Any, ...]) -> None:
        self._state = state
        self._memory = np.empty(_WORDS, dtype=np.int64)
        key = function, _write(state, self._memory)
        if key not in _ADDRESSES:
            integers = [types.intp] * (function.__code__.co_argcount - 1)
            _ADDRESSES[key] = address_of(function, types.void(types.CPointer(numba.typeof(state)), *integers))
        self.address = _ADDRESSES[key]
        self.pointer: int = self._memory.ctypes.data
