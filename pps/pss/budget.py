"""What a search may spend, and has spent."""

from collections.abc import Callable

from affine.kernels.watch import now
from pps.options import Settings
from pps.search.interrupt import Interrupt

_REPORT = 0.1  # seconds between reports of progress
_GRACE = 0.25  # seconds that a step gets without which there is no answer, however near the deadline


class Budget:
    """`stopped` is None, or the reason that `Hull.stopped` gives."""

    def __init__(self, settings: Settings) -> None:
        self.settings, self.start, self.interrupt = settings, now(), Interrupt()
        self.deadline, self._next_report = self.start + settings.time_limit, self.start + _REPORT
        self.nodes = 0
        self.stopped: str | None = None
        self.report: Callable[[], None] | None = None

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - now(), _GRACE)

    def goes_on(self, held: float = 0.0, vital: bool = False) -> bool:
        """Whether to take another step, with so many bytes held. Reports progress when that is due."""
        time = now()
        if self.interrupt.seen:
            self.stopped = "interrupt"
        elif time >= (max(self.deadline, self.start + _GRACE) if vital else self.deadline):
            self.stopped = "time"
        elif held > self.settings.memory_limit:
            self.stopped = "memory"
        elif self.report and time >= self._next_report:
            self._next_report = time + _REPORT
            try:
                self.report()
            except KeyboardInterrupt:
                self.stopped = "interrupt"
        return self.stopped is None
