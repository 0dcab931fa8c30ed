"""Keeps BLAS to one thread while a search runs: the search has its own threads."""

import contextlib
import functools
import threading
from collections.abc import Iterator
from typing import Any

from affine.clock import loading
from gauss.methods.preconditioned.dense import LARGE, new_library

_lock = threading.Lock()
_holders: list[Any] = []  # the limiter, once for each search that needs it


@functools.cache
def controller() -> Any:
    with loading():
        from threadpoolctl import ThreadpoolController

        new_library(LARGE, 1)  # the controller sees only the libraries that are loaded
        return ThreadpoolController()


def one_blas_thread(order: int = LARGE) -> contextlib.AbstractContextManager[None]:
    """For work on matrices of this order. Small ones never reach BLAS."""
    return contextlib.nullcontext() if order < LARGE else _limited()


@contextlib.contextmanager
def _limited() -> Iterator[None]:
    with _lock:
        _holders.append(_holders[0] if _holders else controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            limiter = _holders.pop()
            if not _holders:
                limiter.restore_original_limits()
