"""Whether A has full rank all over the box: a bound that proves it, or a point at which it has not."""

import contextlib
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import chain

from affine.clock import loading
from gauss.common.budget import GRACE, Budget, BudgetSpentError
from gauss.exact.family import Floats
from gauss.exact.points import Evidence, Point
from gauss.written.expressions.ranges import NoBoundError
from pps.least_squares import singular
from pps.least_squares.data import Data
from pps.run.run import Run
from pps.strategies.rows.patch import Patch

Values = Sequence[Fraction]  # of the parameters

_TIES = 3.0  # seconds for the search for a point among tied rows
_MOST_DIRECTIONS = 12  # unknowns, up to which full rank is sought by splitting directions


def given_up() -> contextlib.suppress:
    """Ends exact work that outlasts its budget, or meets a number too large to hold. Neither proves anything."""
    return contextlib.suppress(BudgetSpentError, NoBoundError)


def prove_rank(run: Run, data: Data, suspects: Iterable[Values], trial: Callable[[], Budget]) -> float:
    """A positive bound on the eigenvalues of N in the working coordinates, or zero. Evidence goes to the ledger.

    `trial` gives the budget for splitting directions.
    """
    whole, is_proved = data.whole, run.ledger.status != "undecided"
    if whole is None:
        if not is_proved and not try_suspects(run, data, suspects):
            budget = run.budget.share(1 / 4, most=_TIES)
            _look(run, data, budget, lambda: singular.among_ties(data.merged.family, run.goes_on))
        return 0.0
    with loading():
        from pps.strategies.rows import definite

    if least := definite.by_norms(whole):
        return least
    if not is_proved and not try_suspects(run, data, suspects):
        _look_among_rows(run, data, whole, whole.rows.approx_whitener.T)
    if run.ledger.settled or data.system.shape[1] > _MOST_DIRECTIONS:
        return 0.0
    budget = trial()
    least, direction, nodes = definite.by_directions(whole, lambda: run.goes_on() and not budget.late())
    run.nodes += nodes
    if direction is not None:
        _look_among_rows(run, data, whole, direction[None])
    return least


def try_suspects(run: Run, data: Data, suspects: Iterable[Values]) -> bool:
    """Whether A lacks full rank at the middle of the box, or at a suspect."""
    with run.budget.share(least=GRACE), given_up():
        for values in chain([singular.middle_of(data.family)], suspects):
            if singular.dependence(data.family, values):
                run.ledger.evidence = Evidence((Point(data.family.names, values),))
                return True
    return False


def _look_among_rows(run: Run, data: Data, whole: Patch, starts: Floats) -> None:
    if len(whole.rows.taylor) == 1 and len(whole.index):
        _look(run, data, run.budget.share(1 / 4), lambda: singular.among_rows(whole.rows, starts, run.goes_on))


def _look(run: Run, data: Data, budget: Budget, look: Callable[[], Values | None]) -> None:
    """Keep the point of lower rank that `look` finds within the budget, if any."""
    values = None
    with budget, given_up():
        values = look()
    if values is not None:
        run.ledger.evidence = Evidence((Point(data.family.names, data.merged.original(values)),))
