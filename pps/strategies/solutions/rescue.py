"""Splitting solutions at any condition number: where rounding is in the way, on an exact change of the family."""

from collections.abc import Sequence

from gauss.common.budget import GRACE
from gauss.exact.system import System, family_of, system_of
from gauss.rounded.conditioning import Changed, approx_is_hard_tall, conditioned_tall
from pps.run.run import Run
from pps.strategies.solutions.strategy import SolutionSplitting


def search_rescued(run: Run, system: System, places: Sequence[int]) -> None:
    """For a system that is not square. The changed family goes first if the system seems hard, and else second."""
    if system.shape[0] > system.shape[1] and approx_is_hard_tall(family_of(system)):
        first, second = _search_changed, _search
    else:
        first, second = _search, _search_changed
    first(run, system, places)
    if not run.ledger.settled and run.stopped in (None, "rounding"):
        second(run, system, places)


def _search(run: Run, system: System, places: Sequence[int]) -> None:
    run.drive(SolutionSplitting(run, system, places))


def _search_changed(run: Run, system: System, places: Sequence[int]) -> None:
    with run.budget.share(3 / 4, least=GRACE):
        changed = conditioned_tall(family_of(system))
    if changed:
        run.drive(_ChangedSplitting(run, changed, places))


class _ChangedSplitting(SolutionSplitting):
    """Reports its witnesses and its evidence in the original parameters."""

    def __init__(self, run: Run, changed: Changed, places: Sequence[int]) -> None:
        names = [f"x{j}" for j in range(changed.family.shape[1])]
        super().__init__(run, system_of(changed.family, names), places)
        self._changed = changed
        self._defined = len(names) // 2

    def _begin(self) -> None:
        super()._begin()
        self._run.ledger.evidence = self._changed.evidence(self._run.ledger.evidence)

    def report(self) -> Sequence[float]:
        ledger = self._run.ledger
        witnesses = list(ledger.witnesses)
        lower = super().report()
        for b, witness in enumerate(ledger.witnesses):
            if witness is not None and witness is not witnesses[b]:
                ledger.witnesses[b] = self._changed.point(witness)
        return lower
