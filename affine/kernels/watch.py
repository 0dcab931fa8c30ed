"""Notices when numba compiles or loads a kernel, so that time limits can leave that out."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator
from typing import Any

from numba.core import event


class _Loading(event.Listener):
    """Adds up the time that each thread holds the compiler's lock, under which kernels are loaded as well."""

    def __init__(self) -> None:
        self.state = threading.local()

    def on_start(self, _: Any) -> None:
        state = self.state.__dict__
        state["depth"] = state.get("depth", 0) + 1
        state.setdefault("since", time.perf_counter())

    def on_end(self, _: Any) -> None:
        state = self.state.__dict__
        state["depth"] = max(state.get("depth", 0) - 1, 0)
        if not state["depth"] and "since" in state:
            state["total"] = state.get("total", 0.0) + time.perf_counter() - state.pop("since")


class _FirstCompile(event.Listener):
    def __init__(self, callback: Callable[[], None]) -> None:
        self.callbacks = [callback]

    def on_start(self, _: Any) -> None:
        if self.callbacks:
            self.callbacks.pop()()

    def on_end(self, _: Any) -> None:
        pass


_LOADING = _Loading()
event.register("numba:compiler_lock", _LOADING)


def now() -> float:
    """Seconds on a clock that stands still while this thread compiles or loads kernels."""
    return time.perf_counter() - _LOADING.state.__dict__.get("total", 0.0)


@contextlib.contextmanager
def loading() -> Iterator[None]:
    """Stops `now` for an import that waited for its first use."""
    _LOADING.on_start(None)
    try:
        yield
    finally:
        _LOADING.on_end(None)


def on_first_compile(callback: Callable[[], None]) -> None:
    """Call back once, when a kernel is not in the cache and starts to compile."""
    event.register("numba:compile", _FirstCompile(callback))
