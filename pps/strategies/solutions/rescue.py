"""Splitting solutions at any condition number: where rounding ends the search, on an exact change of the family."""

from collections.abc import Sequence

from gauss.common.budget import GRACE
from gauss.exact.system import System, family_of, system_of
from gauss.rounded.conditioning import Changed, conditioned_tall
from pps.run.run import Run
from pps.strategies.solutions.strategy import SolutionSplitting


def search_changed(run: Run, system: System, places: Sequence[int]) -> None:
    """Drive the run on, for a system with more equations than unknowns, if it can be changed in time."""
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
