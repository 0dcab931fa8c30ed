"""The clock of all time limits. It stands still while kernels compile or load. Nothing here loads the compiler."""

import threading
import time


class _Clock:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._holders = 0
        self.state: tuple[float, float | None] = 0.0, None  # the seconds left out, and since when it has stood still

    def stop(self) -> None:
        with self._lock:
            self._holders += 1
            if self._holders == 1:
                self.state = self.state[0], time.perf_counter()

    def resume(self) -> None:
        with self._lock:
            self._holders = max(self._holders - 1, 0)
            left_out, since = self.state
            if not self._holders and since is not None:
                self.state = left_out + time.perf_counter() - since, None

    def __enter__(self) -> None:
        self.stop()

    def __exit__(self, *_: object) -> None:
        self.resume()


CLOCK = _Clock()


def now() -> float:
    """Seconds, the same on every thread."""
    left_out, since = CLOCK.state
    return (time.perf_counter() if since is None else since) - left_out


def loading() -> _Clock:
    """A context that stops the clock, for an import that waited for its first use."""
    return CLOCK
