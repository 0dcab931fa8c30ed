"""Ctrl-C as a request to stop, so that it never finds the search's tables half updated."""

import signal
import threading
from typing import Any


class Interrupt:
    """While entered, the first Ctrl-C sets `seen` and a second one raises. A handler of the program's own stays."""

    def __init__(self) -> None:
        self.seen = self._installed = False

    def _handle(self, *_: Any) -> None:
        if self.seen:
            raise KeyboardInterrupt
        self.seen = True

    def __enter__(self) -> "Interrupt":
        main = threading.current_thread() is threading.main_thread()
        self._installed = main and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        if self._installed:
            signal.signal(signal.SIGINT, self._handle)
        return self

    def __exit__(self, *_: Any) -> None:
        if self._installed:
            signal.signal(signal.SIGINT, signal.default_int_handler)
