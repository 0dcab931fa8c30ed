"""Notices when numba compiles or loads a kernel, so that time limits can leave that out."""

from collections.abc import Callable
from typing import Any

from numba.core import event

import affine.clock


class _Loading(event.Listener):
    """Stops the clock while a thread holds the compiler's lock, under which kernels are loaded as well."""

    def on_start(self, _: Any) -> None:
        affine.clock.CLOCK.stop()

    def on_end(self, _: Any) -> None:
        affine.clock.CLOCK.resume()


class _FirstCompile(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self.callbacks = [callback]

    def on_start(self, _: Any) -> None:
        if self.callbacks:
            self.callbacks.pop()()

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compiler_lock", _Loading())


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back once, when a kernel is not in the cache and starts to compile."""
    event.register("numba:compile", _FirstCompile(callback))
