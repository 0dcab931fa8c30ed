"""The time that a task may take, and Ctrl-C as a request to stop it. Nothing here loads the compiler.

`with budget:` makes a budget current on this thread. Exact arithmetic calls `check()` between its operations, and
whoever entered the budget catches `BudgetSpentError`. One operation cannot be stopped, so numbers are kept short too:
see `LONGEST` in `gauss.exact.members`.
"""

import _signal  # type: ignore[import-not-found]  # `signal` wraps these in enums, at a tenth of a small search's time
import contextlib
import math
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

from affine.clock import now

GRACE = 0.25  # seconds for a step without which there is no answer, however near the deadline
_STRIDE = 256  # cheap steps between looks at the clock

T = TypeVar("T")


class BudgetSpentError(Exception):
    """The current budget has run out, which proves nothing. `Budget.reason` says why."""


class _Thread(threading.local):
    def __init__(self) -> None:
        self.entered: list[Budget | None] = [None]  # the last is current


_THREAD = _Thread()


class Budget:
    """So many seconds from now.

    With `catch_interrupt`, and while it is entered, a first Ctrl-C spends the budget and only a second one raises, so
    that a search is never found with its tables half updated. A handler of the program's own stays.
    """

    def __init__(self, seconds: float = math.inf, *, catch_interrupt: bool = False) -> None:
        self.start = now()
        self.deadline = self.start + float(min(seconds, sys.float_info.max))
        self._catch_interrupt = catch_interrupt
        outer = _THREAD.entered[-1]
        self._seen: list[bool] = outer._seen if outer else [False]  # one Ctrl-C ends a task and all its parts
        self._installed: list[bool] = []  # for each entry, whether it installed the handler

    @property
    def elapsed(self) -> float:
        return now() - self.start

    @property
    def left(self) -> float:
        return max(self.deadline - now(), 0.0)

    @property
    def interrupted(self) -> bool:
        return self._seen[0]

    @property
    def reason(self) -> str | None:
        """Why the budget is spent: "interrupt" or "time". None if it is not."""
        if self._seen[0]:
            return "interrupt"
        return "time" if now() >= self.deadline else None

    def late(self) -> bool:
        return self.reason is not None

    def interrupt(self) -> None:
        """Do what Ctrl-C does. Any thread may call this."""
        self._seen[0] = True

    def share(self, fraction: float = 1.0, *, most: float = math.inf, least: float = 0.0) -> "Budget":
        """For a part of the task: that fraction of the time left, kept between `least` and `most` seconds."""
        part = Budget(max(min(fraction * self.left, most), least))
        part._seen = self._seen
        return part

    def report(self, callback: Callable[[], object]) -> None:
        """Call the user's code, outside the budget. Its KeyboardInterrupt counts as Ctrl-C."""
        try:
            with unlimited():
                callback()
        except KeyboardInterrupt:
            self.interrupt()

    def _handle(self, *_: Any) -> None:
        if self.interrupted:
            raise KeyboardInterrupt
        self.interrupt()

    def __enter__(self) -> "Budget":
        install = (
            self._catch_interrupt
            and threading.current_thread() is threading.main_thread()
            and _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler
        )
        if install:
            _signal.signal(_signal.SIGINT, self._handle)
        self._installed.append(install)
        _THREAD.entered.append(self)
        return self

    def __exit__(self, *_: Any) -> None:
        _THREAD.entered.pop()
        if self._installed.pop():
            _signal.signal(_signal.SIGINT, _signal.default_int_handler)


def current() -> Budget:
    """The budget entered last on this thread, or else one without a deadline."""
    return _THREAD.entered[-1] or Budget()


def check() -> None:
    """Raise BudgetSpentError if there is a current budget, and it is spent."""
    budget = _THREAD.entered[-1]
    if budget is not None and budget.late():
        raise BudgetSpentError


def checked(items: Iterable[T]) -> Iterator[T]:
    """The items of a long loop of cheap steps, with a `check` now and then. A short loop always ends."""
    for count, item in enumerate(items, 1):
        if count % _STRIDE == 0:
            check()
        yield item


@contextlib.contextmanager
def unlimited() -> Iterator[None]:
    """No budget is current here. For writing out what has been proved already."""
    _THREAD.entered.append(None)
    try:
        yield
    finally:
        _THREAD.entered.pop()
