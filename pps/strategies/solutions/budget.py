"""What a search in the space of the unknowns may spend, and has spent."""

from collections.abc import Callable

from gauss.common.budget import GRACE, Budget
from pps.options import Settings

_REPORT = 0.1  # seconds between reports of progress


class SearchBudget(Budget):
    """Counts nodes and memory too. `stopped` is None, or the reason that `Hull.stopped` gives."""

    def __init__(self, settings: Settings) -> None:
        super().__init__(settings.time_limit, catch_interrupt=True)
        self.settings = settings
        self.vital = self.share(least=GRACE)  # for the steps that lead to a first box
        self.nodes = 0
        self.stopped: str | None = None
        self.progress: Callable[[], None] | None = None
        self._quiet = Budget(_REPORT)

    def goes_on(self, held: float = 0.0, vital: bool = False) -> bool:
        """Whether to take another step, with so many bytes held. Reports progress when that is due."""
        if self.progress and self._quiet.late() and not self.late():
            self._quiet = Budget(_REPORT)
            self.report(self.progress)
        if reason := (self.vital if vital else self).reason:
            self.stopped = reason
        elif held > self.settings.memory_limit:
            self.stopped = "memory"
        return self.stopped is None
