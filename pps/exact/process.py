"""A second process for the algebra. Long integer arithmetic heeds no clock or signal, but a process can be ended."""

import os
import pickle
import queue
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any

from affine.errors import TiehullError
from gauss.common.budget import Budget

_START = "import sys; sys.path[:] = sys.argv[1:]; from pps.exact.process import serve; serve()"
_GREETING = b"tiehull's replies follow\n"  # what comes before it, such as a sitecustomize's text, is not ours
_START_SECONDS = 120
_READY, _RESULT, _DONE, _RAISED, _GONE = range(5)


class AlgebraError(TiehullError):
    """The exact algebra gave no answer: it was too large, it ran out of time, or its process failed."""


class Algebra:
    """Runs generator functions, each with `context` for its first argument. Leaving the `with` ends the process."""

    def __init__(self) -> None:
        self.context: Any = None
        self._process: subprocess.Popen[bytes] | None = None

    def __enter__(self) -> "Algebra":
        self._start()
        return self

    def __exit__(self, *_: object) -> None:
        if process := self._process:
            self._process = None
            process.kill()
            process.wait()
            with suppress(OSError):
                self._requests.close()

    def _start(self) -> None:
        # In a session of its own, Ctrl-C does not reach it. It ends by itself if this process dies.
        command, pipe = [sys.executable or "", "-c", _START, *map(str, sys.path)], subprocess.PIPE
        try:
            self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, start_new_session=True)
        except OSError as error:
            raise AlgebraError(f"cannot start a second Python process for the exact algebra: {error}") from None
        self._requests: Any = self._process.stdin
        self._replies = queue.SimpleQueue[tuple[int, Any]]()
        self._ready, self._sent = False, None
        threading.Thread(target=_listen, args=(self._process.stdout, self._replies.put), daemon=True).start()

    def prepare(self) -> None:
        """Wait until the process has loaded SymPy."""
        if self._process is None:
            self._start()
        if not self._ready and self._reply(Budget(_START_SECONDS))[0] != _READY:
            raise AlgebraError("the second Python process, for the exact algebra, did not start")
        self._ready = True

    def _reply(self, budget: Budget) -> tuple[int, Any]:
        while left := budget.left:
            with suppress(queue.Empty):
                return self._replies.get(timeout=min(left, 0.5))
        return _GONE, None

    def run(self, seconds: float, function: Callable[..., Iterator[Any]], *arguments: Any) -> tuple[Any, bool]:
        """The last thing that the function yields in this time, or None; and whether it came to its end."""
        self.prepare()
        budget, last = Budget(seconds), None
        with suppress(OSError):  # a process that has died is noticed below
            _send(self._requests, (function, arguments, [] if self._sent is self.context else [self.context]))
        self._sent = self.context
        while (reply := self._reply(budget))[0] == _RESULT:
            last = reply[1]
        if reply[0] == _RAISED:
            raise reply[1]
        if reply[0] == _GONE:
            self.__exit__()
        return last, reply[0] == _DONE


def _send(stream: IO[bytes], message: Any) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


def _forward(stream: IO[bytes], deliver: Callable[[Any], None]) -> None:
    try:
        with stream, suppress(EOFError, pickle.UnpicklingError):
            while True:
                deliver(pickle.load(stream))
    finally:
        deliver((_GONE, None))


def _listen(stream: IO[bytes], deliver: Callable[[Any], None]) -> None:
    for line in stream:
        if line.endswith(_GREETING):
            break
    _forward(stream, deliver)


def _take_output() -> IO[bytes]:
    """Standard output, for the replies alone. Whatever else is printed from now on goes nowhere."""
    nowhere = os.open(os.devnull, os.O_WRONLY)  # first, so that it fills the place of a closed standard error
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(nowhere, 1)
    replies.write(_GREETING)
    return replies


def serve() -> None:
    """The second process."""
    import pps.exact.algebra.settle  # noqa: F401

    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    replies = _take_output()
    requests, context = queue.SimpleQueue[Any](), None

    def deliver(request: Any) -> None:
        if request == (_GONE, None):
            os._exit(0)
        requests.put(request)

    threading.Thread(target=_forward, args=(sys.stdin.buffer, deliver), daemon=True).start()
    _send(replies, (_READY, None))
    while True:
        function, arguments, new = requests.get()
        context = new[0] if new else context
        try:
            for result in function(context, *arguments):
                _send(replies, (_RESULT, result))
            _send(replies, (_DONE, None))
        except (MemoryError, RecursionError):
            _send(replies, (_GONE, None))
        except Exception as error:
            _send(replies, (_RAISED, _explained(error)))


def _explained(error: Exception) -> Exception:
    """What fails inside SymPy or mpmath is an AlgebraError. A fault of our own stays what it is."""
    # SymPy 1.14 fails to factor, and so to take the root of, some long integers near a square, such as 4e600 + 1.
    if isinstance(error, ValueError) and "is not a prime factor of" in str(error):
        return AlgebraError("SymPy fails on the root of a long number here; round the data, or use hull")
    modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
    if modules[-1].partition(".")[0] in ("sympy", "mpmath"):
        return AlgebraError(f"SymPy fails on these formulas, with {type(error).__name__}; a search still bounds them")
    return error
