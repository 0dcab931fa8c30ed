"""Bounds for outputs that may be undefined: the search takes those that are defined, and the others get a reason."""

import math
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction

from affine.interval import Interval
from gauss.exact.family import fractions_of
from gauss.exact.objectives import Formula, Objective
from gauss.written.expressions.algebra import Call, Expression, Factor, parameters_of
from gauss.written.expressions.domain import Need
from gauss.written.expressions.imaginary import angle
from gauss.written.expressions.operations import PI
from gauss.written.expressions.ranges import NoBoundError, Ranges
from pps.findings import Unknown
from pps.proofs.domains import Defect, defects_of, falls_to_infinity, subjects
from pps.proofs.points import Solutions
from pps.proofs.prover import Prover
from pps.proofs.shapes import is_never_negative, lone_factor
from pps.run.ledger import Ledger

_ANGLE = -1  # and the places below it stand for values of atan


def bound_where_defined(prover: Prover, wanted: Mapping[str, Objective]) -> None:
    """Drive the prover's run for these objectives."""
    run = prover.run
    defects = defects_of(prover, wanted)
    if run.ledger.evidence is not None:
        return
    if defects:
        run.ledger = _WithDefects(prover, wanted, defects)
    if run.ledger.names:
        prover.search(run, prover.system, {name: wanted[name] for name in run.ledger.names})
    run.stopped = prover.stopped or run.stopped


class _WithDefects(Ledger):
    """Its names are those that are searched. Of a logarithm that falls to infinity, that is one bound."""

    def __init__(self, prover: Prover, wanted: Mapping[str, Objective], defects: Mapping[str, Defect]) -> None:
        self._order = tuple(wanted)
        self._notes = {name: reason(defect) for name, defect in defects.items()}
        self._is_cut_short = prover.stopped is not None and not all(each.is_proved for each in defects.values())
        self._unsearched: dict[str, Unknown] = {}
        sides = {}
        for name, defect in defects.items():
            formula = wanted[name]
            assert isinstance(formula, Formula)
            if (
                falls_to_infinity(formula, defect.condition)
                and (side := _infinite_side(formula.expression)) is not None
            ):
                sides[name] = side
            elif defect.condition.need is Need.OFF_CUT and prover.is_regular:
                self._unsearched[name] = _across_the_cut(prover, name, formula.expression, defect)
            else:
                self._is_cut_short |= defect.condition.need is Need.OFF_CUT
                self._unsearched[name] = Unknown(name, Interval.entire(), Interval.entire())
        super().__init__([name for name in wanted if name not in self._unsearched], prover.run.ledger.tol)
        self._infinite = {2 * self.names.index(name) + side for name, side in sides.items()}
        self.by_tolerance = not sides
        self._is_loose = any(
            not defects[name].is_proved or each.gap > self.tol for name, each in self._unsearched.items()
        )

    def allowance(self, b: int) -> float:
        """Beside an infinite extreme, `tol` is a share of the value's own size, or of one."""
        if b ^ 1 not in self._infinite:
            return super().allowance(b)
        return min(super().allowance(b), self.tol * max(abs(self.reached[b]), 1.0) + self.floor[b])

    def is_closed(self, b: int) -> bool:
        return b in self._infinite or super().is_closed(b)

    @property
    def status(self) -> str:
        if self.evidence is not None or self.empty:
            return super().status
        if self._is_cut_short or any(end == -math.inf for b, end in enumerate(self.lower) if b not in self._infinite):
            return "undecided"
        if self._infinite or not all(each.outer.is_bounded for each in self._unsearched.values()):
            return "unbounded"
        return "limit" if self._is_loose or self.open_bounds() else "optimal"

    def unknowns(self) -> tuple[Unknown, ...]:
        found = self._unsearched | {unknown.name: unknown for unknown in super().unknowns()}
        return tuple(replace(found[name], note=self._notes.get(name)) for name in self._order)


def reason(defect: Defect) -> str:
    """For people: what keeps a formula from having the usual bounds."""
    need, f, subject = defect.condition
    if need is Need.OFF_CUT:
        verb = "crosses" if defect.is_proved else "was not proved to stay off"
        return (
            f"{subject} {verb} the negative real axis, where arg jumps from pi to -pi, so arg has its whole range; "
            f"{_turned(subject)} measures the angle from that axis"
        )
    if need is Need.REAL_POWER:
        subject, fault = (
            f"the base {subject} of a real power",
            "negative, or zero with an exponent that is not positive",
        )
    elif need is Need.POSITIVE and is_never_negative(f):
        fault = "zero"
    else:
        fault = "at a pole" if need is Need.NO_POLE else need.value
    if not defect.is_proved:
        return f"it could not be proved that {subject} is never {fault}"
    return f"{'it has a pole: ' * (need is Need.NOT_ZERO)}{subject} is {fault} for some parameter values"


def _turned(subject: str) -> str:
    """arg(-z), from a subject that quotes z."""
    z = subject.split('"')[1] if subject.count('"') == 2 else "z"
    return f"arg(-{z})" if z.isidentifier() else f"arg(-({z}))"


def _infinite_side(f: Expression) -> int | None:
    """Of a log(u) + c: 0 if a > 0, and 1 if a < 0."""
    parts = lone_factor(f)
    a = _range(parts[1], {}) if parts else Interval.entire()
    return None if 0 in a else int(a.hi < 0)


def _across_the_cut(prover: Prover, name: str, f: Expression, defect: Defect) -> Unknown:
    """arg is twice an atan. Where it crosses its cut, that atan comes as near to pi/2 and to -pi/2 as one likes."""
    u, a, c = lone_factor(f) or (None, f, f)
    own = lone_factor(angle(*subjects(defect.condition))) if defect.is_proved else None
    if own and u == own[0]:  # any other atan need not come near those ends
        ends = (_range(c + a * PI * Expression.number(Fraction(k, 2)), {}) for k in (-1, 1))
        least, greatest = sorted(ends, key=lambda end: end.lo)
        return Unknown(name, least, greatest)
    values = range_at_any_angle(prover, f)
    return Unknown(name, values, values)


def range_at_any_angle(prover: Prover, f: Expression) -> Interval:
    """Holds f, whatever value in [-pi/2, pi/2] each atan in it has."""
    angles: dict[Call, int] = {}

    def freed(factor: Factor) -> Factor:
        if isinstance(factor, int):
            return factor
        if isinstance(factor, Expression):
            return inside(factor)
        if factor.function == "atan":
            return angles.setdefault(factor, _ANGLE - len(angles))
        return Call(factor.function, tuple(map(inside, factor.arguments)))

    def inside(g: Expression) -> Expression:
        return Expression((frozenset((freed(u), k) for u, k in monomial), c) for monomial, c in g.terms.items())

    f = inside(f)
    quarter_turn = Ranges({}).expression(PI)[1] / 2
    box = dict.fromkeys(angles.values(), (-quarter_turn, quarter_turn))
    if (family := prover.family) is not None and parameters_of(f) - box.keys():
        box |= Solutions(family, list(fractions_of(family.lo)), list(fractions_of(family.hi))).spans
    return _range(f, box) if parameters_of(f) <= box.keys() else Interval.entire()


def _range(f: Expression, box: Mapping[int, tuple[Fraction, Fraction]]) -> Interval:
    try:
        return Interval(*Ranges(box).expression(f))
    except NoBoundError:
        return Interval.entire()
