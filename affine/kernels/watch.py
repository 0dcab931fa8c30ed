"""Notices when numba compiles or loads a kernel, so that time limits can leave that out."""

import gc
import threading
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


class _Uncollected(event.Listener):
    """Pauses the garbage collector while kernels compile or load: it would search numba's many objects in vain."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self._was_enabled = False

    def on_start(self, _: Any) -> None:
        with self._lock:
            self._holders += 1
            if self._holders == 1:
                self._was_enabled = gc.isenabled()
                gc.disable()

    def on_end(self, _: Any) -> None:
        with self._lock:
            if self._holders == 1 and self._was_enabled:
                gc.enable()
            self._holders = max(self._holders - 1, 0)


class _FirstCompile(event.Listener):
    callback: Callable[[], None] | None = None

    def on_start(self, _: Any) -> None:
        callback, self.callback = self.callback, None
        if callback:
            callback()

    def on_end(self, _: Any) -> None:
        pass


_FIRST_COMPILE = _FirstCompile()
event.register("numba:compiler_lock", _Loading())
event.register("numba:compiler_lock", _Uncollected())
event.register("numba:compile", _FIRST_COMPILE)


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back once, when a kernel is not in the cache and starts to compile. It replaces any earlier callback."""
    _FIRST_COMPILE.callback = callback
