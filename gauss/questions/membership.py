"""Whether a point solves a system for some parameter values, in rational arithmetic.

With the point put in, the equations are linear in the atoms. So for linear ties the simplex method decides. Otherwise
the parameters of the monomials are split: the atoms' ranges rule parts out, and simple points of a part are tried.
"""

import math
from collections import deque
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

from affine.errors import InputError
from gauss.common.budget import GRACE, Budget, BudgetSpentError, check, checked
from gauss.common.messages import at, count
from gauss.exact.assembly.labels import by_unknown
from gauss.exact.at_point import completed, nonlinear_parameters, shared_atoms
from gauss.exact.family import Family
from gauss.exact.members import LONGEST
from gauss.exact.points import Point
from gauss.exact.rational.feasibility import Constraint, feasible_point
from gauss.exact.system import System, is_linearised
from gauss.questions.answer import Answer, check_time_limit
from gauss.questions.parts import without_outputs
from gauss.rounded.merging import merge
from gauss.written.expressions.algebra import parameters_of
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span
from gauss.written.values.containers import is_list
from gauss.written.values.entries import read_range

_FINEST = Fraction(1, 2**80)  # of a parameter's range, past which it is not split


def is_solution(system: System, x: Sequence[Any] | Mapping[str, Any], *, time_limit: float = 60.0) -> Answer:
    """Whether some parameter values make x satisfy all equations exactly. With "yes", `witness` has such values.

    `x` lists the unknowns' values, or maps their names to them. Text is an exact decimal and a float is its binary
    value. Linear ties are always decided, given time. A nonlinear tie can leave the answer "undecided"; and where a
    root or a function makes the values irrational, a "yes" has no witness.
    """
    check_time_limit(time_limit)
    merged = merge(without_outputs(system))
    point = _read_point(system, x)
    try:
        with Budget(max(time_limit, GRACE)):
            status, shared = _Question(merged.family, point).decide()
    except BudgetSpentError:
        return Answer("undecided")
    if status == "yes" and is_linearised(system):  # no inputs need give the member that was found
        return Answer("undecided")
    if shared is None:
        return Answer(status)
    values = merged.original(completed(merged.family, [*point, Fraction(1)], shared))
    return Answer(status, witness=Point(merged.family.names, values))


def _read_point(system: System, x: Any) -> list[Fraction]:
    names = system.unknowns
    with at("x"):
        x = by_unknown(x, names)
        if not is_list(x) or len(x) != len(names):
            raise InputError(f"give a list of {count(len(names), 'number')}, one for each unknown")
        point = []
        for name, value in zip(names, x, strict=True):
            with at(name):
                lo, hi = read_range(value, prefixes=False)
                if lo != hi:
                    raise InputError("give one number, not an interval")
                point.append(lo)
    return point


class _Question:
    """Each row is a constraint on the shared atoms, whose ends take in the parameters that are one entry's own."""

    def __init__(self, family: Family, x: list[Fraction]) -> None:
        self.family = family
        shared, columns = shared_atoms(family), [*x, Fraction(-1)]
        ends = zip(family.lo.tolist(), family.hi.tolist(), strict=True)
        spans = [(Fraction(lo), Fraction(hi)) for lo, hi in checked(ends)]
        self.box = {k: spans[k] for k in sorted(shared) if k < len(spans)}
        self.nonlinear = sorted(nonlinear_parameters(family))
        constants = checked(family.constant.tolist())
        lo = [-sum(Fraction(c) * v for c, v in zip(row, columns, strict=True) if c) for row in constants]
        hi, slopes = lo.copy(), [dict[int, Fraction]() for _ in lo]
        for atom, i, j, coefficient in checked(zip(*(column.tolist() for column in family.terms), strict=True)):
            slope = Fraction(coefficient) * columns[j]
            if atom in shared:
                slopes[i][atom] = slopes[i].get(atom, 0) + slope
            else:
                least, most = sorted(slope * end for end in spans[atom])
                lo[i], hi[i] = lo[i] - most, hi[i] - least
        self.rows = [(row, Fraction(a), Fraction(b)) for row, a, b in checked(zip(slopes, lo, hi, strict=True))]

    def decide(self) -> tuple[str, dict[int, Fraction] | None]:
        """The status, and with "yes" the values of the shared parameters, if all entries are rational there."""
        queue = deque([self.box])
        while queue:
            check()
            box = queue.popleft()
            if self.family.monomials and self._is_ruled_out(box):
                continue
            found, rational = self._try(box)
            if found is not None:
                return "yes", found if rational else None
            if not self.family.monomials:
                return "no", None
            share, k = max(((self._share(box, k), k) for k in self.nonlinear), default=(Fraction(0), 0))
            if share <= _FINEST:
                return "undecided", None
            lo, hi = box[k]
            queue += [box | {k: (lo, (lo + hi) / 2)}, box | {k: ((lo + hi) / 2, hi)}]
        return "no", None

    def _share(self, box: dict[int, Span], k: int) -> Fraction:
        return (box[k][1] - box[k][0]) / (self.box[k][1] - self.box[k][0] or 1)

    def _solve(self, constraints: list[Constraint], bounds: dict[int, Span]) -> dict[int, Fraction] | None:
        if any(constraint.lo > constraint.hi for constraint in constraints):
            return None
        start = {k: (lo + hi) / 2 for k, (lo, hi) in bounds.items()}
        return feasible_point(constraints, bounds, start)

    def _is_ruled_out(self, box: dict[int, Span]) -> bool:
        ranges, first = Ranges(box, longest=LONGEST), len(self.family.lo)
        try:
            atoms = {first + j: ranges.monomial(monomial) for j, monomial in enumerate(self.family.monomials)}
        except NoBoundError:
            return False
        return self._solve([Constraint(*row) for row in self.rows], box | atoms) is None

    def _try(self, box: dict[int, Span]) -> tuple[dict[int, Fraction] | None, bool]:
        """Fix enough parameters, at simple values, for the rest to enter linearly; and whether all is rational."""
        free = self._linear_parameters()
        fixed = {k: _simplest(*box[k]) for k in box if k not in free}
        ranges = Ranges({k: (fixed.get(k, Fraction(1)),) * 2 for k in box}, longest=LONGEST)
        # Each atom is a free parameter, or -1 for the number one, times a factor that lies in a narrow range.
        atoms = {k: (-1, fixed[k], fixed[k]) if k in fixed else (k, Fraction(1), Fraction(1)) for k in box}
        for atom, monomial in enumerate(self.family.monomials, len(self.family.lo)):
            try:
                atoms[atom] = (next((k for k in free if (k, 1) in monomial), -1), *ranges.monomial(monomial))
            except NoBoundError:
                return None, False
        bounds, constraints = {k: self.box[k] for k in free} | {-1: (Fraction(1), Fraction(1))}, []
        for slopes, lo, hi in checked(self.rows):
            coefficients: dict[int, Fraction] = {}
            for atom, slope in slopes.items():
                k, least, most = atoms[atom]
                coefficients[k] = coefficients.get(k, 0) + slope * least
                if least != most:
                    error = abs(slope) * (most - least) * max(map(abs, bounds[k]))
                    lo, hi = lo + error, hi - error
            constraints.append(Constraint(coefficients, lo, hi))
        found = self._solve(constraints, bounds)
        rational = all(least == most for _, least, most in atoms.values())
        return None if found is None else fixed | {k: found[k] for k in free}, rational

    def _linear_parameters(self) -> list[int]:
        """Shared parameters of which each monomial has at most one, as a plain factor."""
        free, barred = [], set[int]()
        for monomial in self.family.monomials:
            barred.update(k for factor, power in monomial for k in parameters_of(factor) if (factor, power) != (k, 1))
        for k in self.box:
            if k not in barred:
                free.append(k)
                barred.update(j for m in self.family.monomials if (k, 1) in m for j, _ in m if isinstance(j, int))
        return free


def _simplest(lo: Fraction, hi: Fraction) -> Fraction:
    """A fraction of the least denominator in the range: the ends' common continued fraction, and one more term."""
    if lo == hi:
        return lo
    wholes = []
    while math.ceil(lo) > hi:
        check()
        wholes.append(math.floor(lo))
        lo, hi = 1 / (hi - wholes[-1]), 1 / (lo - wholes[-1])
    above, below = min(max(round((lo + hi) / 2), math.ceil(lo)), math.floor(hi)), 1
    for whole in reversed(wholes):
        above, below = whole * above + below, above
    return Fraction(above, below)
