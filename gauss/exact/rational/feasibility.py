"""A rational point that satisfies linear inequalities, or the proof that there is none."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gauss.common.budget import check, checked

End = Fraction | float  # a float only where it is infinite
_GREEDY_PIVOTS = 4  # for each variable; Bland's rule, which cannot cycle, then takes over


class Constraint(NamedTuple):
    """lo <= the sum of coefficients[j] * z[j] <= hi."""

    coefficients: Mapping[int, Fraction]
    lo: End
    hi: End


def feasible_point(
    constraints: Sequence[Constraint],
    bounds: Mapping[int, tuple[Fraction, Fraction]],
    start: Mapping[int, Fraction],
) -> dict[int, Fraction] | None:
    """Values within the bounds that meet every constraint. None proves that there are none.

    The simplex method repairs `start`, which lies within the bounds, one violated constraint at a time, so a start that
    is nearly feasible moves little and costs little.
    """
    tableau = _Tableau(bounds, start)
    below = min(bounds, default=0) - 1  # each constraint's slack gets a number that no variable has
    waiting = dict(enumerate(constraints))
    while True:
        broken = [j for j in tableau.rows if not tableau.holds(j)]
        if broken:
            if not tableau.repair(min(broken)):
                return None
            continue
        i = next((i for i, c in checked(waiting.items()) if not c.lo <= tableau.value_of(c) <= c.hi), None)
        if i is None:
            return {j: tableau.values[j] for j in bounds}
        tableau.add(below - i, waiting.pop(i))


class _Tableau:
    """Each basic variable as a combination of the others, which stay within their bounds."""

    def __init__(self, bounds: Mapping[int, tuple[Fraction, Fraction]], start: Mapping[int, Fraction]) -> None:
        self.bounds: dict[int, tuple[End, End]] = dict(bounds)
        self.reach = {j: hi - lo for j, (lo, hi) in bounds.items()}
        self.values = {j: start[j] for j in bounds}
        self.rows: dict[int, dict[int, Fraction]] = {}
        self.greedy = _GREEDY_PIVOTS * len(bounds)

    def holds(self, j: int) -> bool:
        return self.bounds[j][0] <= self.values[j] <= self.bounds[j][1]

    def value_of(self, constraint: Constraint) -> Fraction:
        return sum((a * self.values[j] for j, a in constraint.coefficients.items()), Fraction(0))

    def add(self, slack: int, constraint: Constraint) -> None:
        row: dict[int, Fraction] = {}
        for j, a in constraint.coefficients.items():
            _add_multiple(row, a, self.rows.get(j, {j: Fraction(1)}))
        self.rows[slack], self.values[slack] = row, self.value_of(constraint)
        self.bounds[slack] = constraint.lo, constraint.hi
        self.reach[slack] = sum((abs(a) * self.reach[j] for j, a in constraint.coefficients.items()), Fraction(0))

    def repair(self, basic: int) -> bool:
        """Move a basic variable to the bound that it breaks. False if no variable can move it that way."""
        rises, row = self.values[basic] < self.bounds[basic][0], self.rows.pop(basic)
        pull = {}
        for j, a in row.items():
            end = self.bounds[j][(a > 0) == rises]
            room = self.reach[j] if isinstance(end, float) else abs(end - self.values[j])
            if end != self.values[j]:
                pull[j] = abs(a) * room
        if not pull:
            return False
        self.greedy -= 1
        entering = max(pull, key=pull.__getitem__) if self.greedy >= 0 else min(pull)
        pivot, target = row.pop(entering), Fraction(self.bounds[basic][not rises])
        step = (target - self.values[basic]) / pivot
        solved = {j: -a / pivot for j, a in row.items()} | {basic: 1 / pivot}
        self.values[basic] = target
        self.values[entering] += step
        for other, other_row in self.rows.items():
            if a := other_row.pop(entering, Fraction(0)):
                self.values[other] += a * step
                _add_multiple(other_row, a, solved)
        self.rows[entering] = solved
        return True


def _add_multiple(row: dict[int, Fraction], factor: Fraction, other: Mapping[int, Fraction]) -> None:
    for j, a in other.items():
        check()
        if total := row.get(j, 0) + factor * a:
            row[j] = total
        else:
            row.pop(j, None)
