"""Splitting parameters at any condition number: where rounding is in the way, on an exact change of the family."""

from collections.abc import Sequence

import numpy as np

from gauss.common.budget import GRACE, Budget
from gauss.exact.family import Family
from gauss.exact.rational.modular import approx_zero_unknowns
from gauss.methods.preconditioned.hardness import approx_is_hard
from gauss.rounded.conditioning import Changed, conditioned
from gauss.written.expressions.algebra import Expression
from pps.run.run import Run
from pps.run.strategy import Strategy, Task, Vacancy
from pps.strategies.parameters.forest import Batch
from pps.strategies.parameters.strategy import ParameterSplitting

_OWN_FLOOR = 2.0**-40  # of an objective's own magnitude. A wider floor stems from other unknowns, or from cancellation.
_BLURS = 16  # so many widths of a witness's enclosure must fit into the allowed gap
_SECOND_AT = 100  # unknowns at which the change takes about a second. A search that is under way first gets that long.
# A result that is closed, but only by wide floors, is sharpened up to so many unknowns, and for so many seconds more
# than it has taken.
_SHARPEN_UP_TO, _SHARPEN_SECONDS = 60, 1.0


class _ChangedSplitting(ParameterSplitting):
    """Reports its witnesses and its evidence in the original parameters."""

    def __init__(self, run: Run, changed: Changed, objectives: Sequence[int | Expression]) -> None:
        super().__init__(run, changed.family, objectives)
        self._changed = changed

    def report(self) -> Sequence[float]:
        ledger = self.run.ledger
        witnesses, evidence = list(ledger.witnesses), ledger.evidence
        lower = super().report()
        for b, witness in enumerate(ledger.witnesses):
            if witness is not None and witness is not witnesses[b]:
                ledger.witnesses[b] = self._changed.point(witness)
        ledger.evidence = evidence or self._changed.evidence(ledger.evidence)
        return lower


class RescuedSplitting(Strategy):
    """As `ParameterSplitting`, which it starts with. It turns to the conditioned family at most once.

    The run's own family may have been changed already.
    """

    def __init__(self, run: Run, family: Family | Changed, objectives: Sequence[int | Expression]) -> None:
        self._run = run
        self._objectives = objectives
        self._given = family if isinstance(family, Changed) else Changed(family, ())
        self._first = self._search = (
            _ChangedSplitting(run, family, objectives)
            if isinstance(family, Changed)
            else ParameterSplitting(run, family, objectives)
        )
        self.slow = self._first.slow
        self._dealers: dict[Task, ParameterSplitting] = {}
        self._may_change = run.settings.basic == "auto" and not self.slow
        self._is_due = False  # the change is the next step
        self._ended: str | None = None  # why the first search can do no more
        self._is_hard: bool | None = None
        self._floors: list[float] = []  # that closed the first search, and are held back while it is sharpened
        self._sharpening = Budget()

    def work(self, turn: Budget) -> str | None:
        if self._is_due:
            self._change()
        if self._search is self._first:
            self._ended = self._ended or self._first.work(turn)
            return None if self._ended == "rounding" and self._may_change else self._ended
        ended = self._search.work(turn)
        if ended and not self._search.regular and not self._ended and not self._floors:
            self._search = self._first  # which may yet find evidence
            return None
        if ended:
            self._sharpening = Budget(0.0)
        return ended

    def _change(self) -> None:
        self._is_due = self._may_change = False
        budget = self._sharpening if self._floors else self._run.budget.share(3 / 4, least=GRACE)
        with budget:
            changed = conditioned(self._first.prepared.merged)
        if changed:
            changed = Changed(changed.family, changed.steps + self._given.steps)
            self._search = _ChangedSplitting(self._run, changed, self._objectives)
            self.slow = self._search.slow
            self._run.ledger.floor[:] = map(min, self._run.ledger.floor, self._own_floors())
        else:
            self._sharpening = Budget(0.0)
            self._ended = self._ended and (budget.reason or self._ended)  # more time would have helped

    def report(self) -> Sequence[float]:
        ledger, lower = self._run.ledger, self._search.report()
        self.nodes = self._first.nodes + (self._search is not self._first) * self._search.nodes
        if self._may_change and not self._is_due and ledger.evidence is None:
            ledger.prove(lower)
            self._is_due = self._holds_floors_back() if ledger.settled else self._is_held_up()
        self.alone = self._is_due or self._search is not self._first  # a partner works on the family as it was
        if self._floors and (self._sharpening.late() or self._run.budget.late()):
            ledger.floor[:] = map(max, ledger.floor, self._floors)
        return lower

    def _own_floors(self) -> list[float]:
        reached = self._run.ledger.reached
        return [_OWN_FLOOR * max(abs(value), abs(reached[b ^ 1])) for b, value in enumerate(reached)]

    def _holds_floors_back(self) -> bool:
        """Opens the bounds that only a wide floor has closed, unless all are of unknowns that are always zero."""
        ledger, budget = self._run.ledger, self._run.budget
        floors = list(ledger.floor)
        narrow = list(map(min, floors, self._own_floors()))
        if narrow == floors or self._given.family.shape[1] > _SHARPEN_UP_TO or budget.late():
            return False
        ledger.floor[:] = narrow
        opened = {self._objectives[b // 2] for b in ledger.open_bounds()}
        if not opened or opened <= approx_zero_unknowns(self._given.family):
            ledger.floor[:] = floors
            return False
        self._floors = floors
        self._sharpening = budget.share(1 / 2, most=_SHARPEN_SECONDS + budget.elapsed)
        return True

    def _is_held_up(self) -> bool:
        """Whether rounding keeps the first search from closing."""
        first, ledger = self._first, self._run.ledger
        if self._ended:
            return self._ended == "rounding"
        if self._is_hard is None:
            self._is_hard = approx_is_hard(first.prepared)
        if not first.regular:
            return self._is_hard
        if self._run.budget.elapsed < (self._given.family.shape[1] / _SECOND_AT) ** 3:
            return False
        bounds = first.store.forest.bounds
        if not np.isfinite(bounds["best"]).all():
            return self._is_hard
        widths = -(bounds["best"][::2] + bounds["best"][1::2]).repeat(2)
        allowed = ledger.tol * widths.clip(0.0) + bounds["floor"] + _OWN_FLOOR * abs(bounds["best"])
        return self._is_hard or bool(((_BLURS * bounds["blur"] > allowed) & (bounds["visits"] > _BLURS**2)).any())

    def most_threads(self) -> float:
        return 1 if self._is_due else self._search.most_threads()

    def deal(self, vacancy: Vacancy) -> Task | None:
        task = None if self._is_due else self._search.deal(vacancy)
        if task is not None:
            self._dealers[task] = self._search
        return task

    def collect(self, task: Task, outcome: tuple[Batch, int] | None) -> None:
        self._dealers.pop(task).collect(task, outcome)
