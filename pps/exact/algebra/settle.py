"""The exact least value of an unknown, from boxes one of which is known to hold a point where it is least.

The family is regular on its whole box, so each denominator below keeps one sign there. Each step turns a box that holds
such a minimiser into boxes one of which holds a minimiser too, or shows that the best point so far is one, or lists
all values that the minimum can then have.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from gauss.exact.family import Family
from gauss.written.expressions.algebra import Call, Expression, parameters_of
from gauss.written.expressions.ranges import NoBoundError, Ranges, Span
from pps.exact.algebra.cramer import lowest_terms, solve
from pps.exact.algebra.faces import Polynomial, face_of, rational
from pps.exact.algebra.points import Reached, constant, reach
from pps.exact.algebra.reals import Real, UnsettledError, bounds, compare
from pps.exact.algebra.signs import signs
from pps.exact.algebra.stationary import stationary

Box = dict[int, Span]  # by generator
_BITS = 128


class Goal(NamedTuple):
    """To minimise sense * x[unknown], which is proved to be `floor` or more."""

    unknown: int
    sense: int
    floor: Fraction


def settle(family: Family, goal: Goal, start: Reached, boxes: list[list[Span]], complete: bool) -> Iterator[Reached]:
    """Ever better points. The last is proved if the boxes are `complete`, and the algebra settles each of them."""
    settler = _Settler(family, goal, start)
    with suppress(UnsettledError, NoBoundError):
        settler.tidy()
        yield (told := settler.best)
        for box in boxes:
            try:
                settler.settle(box)
            finally:
                if settler.best is not told:
                    yield (told := settler.best)
        yield settler.best._replace(proved=complete and not settler.in_doubt())


class _Settler:
    def __init__(self, family: Family, goal: Goal, start: Reached) -> None:
        self.family, self.goal, self.best = family, goal, start
        self.ranges = [(Fraction(a), Fraction(b)) for a, b in zip(family.lo.tolist(), family.hi.tolist(), strict=True)]
        self.values: list[Real] = []  # of stationary points that could not be listed

    def tidy(self) -> None:
        """Try simpler points beside the search's witness, which stops anywhere in a flat direction."""
        pairs = [(p, ends) for p, ends in zip(self.best.point, self.ranges, strict=True) if isinstance(p, Fraction)]
        if len(pairs) < len(self.ranges):
            return  # an earlier try has found this point, exactly
        for cells in (1000, 12, 1):
            point = tuple(
                a if a == b else a + (b - a) * round(cells * (p - a) / (b - a)) / cells for p, (a, b) in pairs
            )
            if list(point) != list(self.best.point):
                self._offer(next(reach(self.family, self.goal.unknown, point)).value, point, ties=True)

    def in_doubt(self) -> bool:
        """Whether a stationary point that was not listed might do better than the best."""
        floor, sense = self.goal.floor * self.goal.sense, self.goal.sense
        return any(sense * compare(v, floor) >= 0 > sense * compare(v, self.best.value) for v in self.values)

    def _offer(self, value: Real, point: Sequence[Real], ties: bool = False) -> None:
        if self.goal.sense * compare(value, self.best.value) < ties:
            self.best = Reached(value, tuple(point))

    def settle(self, spans: list[Span]) -> None:
        fixed = {k: lo for k, (lo, hi) in enumerate(spans) if lo == hi}
        if len(fixed) == len(spans):
            return self._offer(*next(reach(self.family, self.goal.unknown, tuple(fixed.values())))[:2])
        face = face_of(self.family, fixed)
        calls = {g: leaf for g, leaf in enumerate(face.leaves) if isinstance(leaf, Call)}
        (above,), below = solve(face.ring, face.rows, [self.goal.unknown])
        above, below = lowest_terms(above, below)
        calls = {g: leaf for g, leaf in calls.items() if above.degree(g) > 0 or below.degree(g) > 0}
        if any(map(parameters_of, calls.values())):
            raise UnsettledError
        self._face, self._calls, self._seen = face, calls, set[object]()
        self._constants = {g: Ranges({}, _BITS).expression(Expression.of(leaf)) for g, leaf in calls.items()}
        self._parameter = {g: leaf for g, leaf in enumerate(face.leaves) if isinstance(leaf, int)}
        point = [fixed.get(k, ends[0]) for k, ends in enumerate(self.ranges)]
        return self._descend(above, below, {g: spans[k] for g, k in self._parameter.items()}, point)

    def _descend(self, above: Polynomial, below: Polynomial, box: Box, point: list[Fraction]) -> None:
        """Settle x = above / below on the box. `point` has the values of the parameters that are gone."""
        above, below = lowest_terms(above, below)
        degrees = {g: max(above.degree(g), below.degree(g)) for g in box}
        box = {g: span for g, span in box.items() if degrees[g] > 0}
        if not box:
            return self._offer(constant(self._face, above, below), point)
        key = (above, below, tuple(box.items()))
        if key in self._seen or self._no_better(above, below, box):
            return None
        self._seen.add(key)
        for g in sorted(box, key=below.degree):
            slope = above.diff(g) if below.degree(g) <= 0 else above.diff(g) * below - above * below.diff(g)
            least, most = signs(slope, box | self._constants)
            if least >= 0 or most <= 0:
                # With x over a denominator free of g, the slope's sign has to take in that denominator's.
                side = self._side(below, box) if below.degree(g) <= 0 else 1
                if side:
                    end = box[g][(least >= 0) != (side * self.goal.sense > 0)]
                    if least * most > 0 and end not in self._range(g):
                        return None  # a step out of the box does strictly better
                    return self._fix(above, below, box, point, g, [end])
        # A quotient of linear functions is monotone, and constant if it is least inside its range.
        if (linear := next((g for g in box if degrees[g] == 1), None)) is not None:
            return self._fix(above, below, box, point, linear, self._ends(box, linear) or self._range(linear)[:1])
        for g in box:
            self._fix(above, below, box, point, g, self._ends(box, g))
        return None if self._no_better(above, below, box) else self._inside(above, below, box, point)

    def _range(self, g: int) -> Span:
        return self.ranges[self._parameter[g]]

    def _ends(self, box: Box, g: int) -> list[Fraction]:
        return [end for end in box[g] if end in self._range(g)]

    def _fix(
        self, above: Polynomial, below: Polynomial, box: Box, point: list[Fraction], g: int, values: Sequence[Fraction]
    ) -> None:
        generator, k = above.ring.gens[g], self._parameter[g]
        for value in values:
            top, bottom = (polynomial.subs(generator, rational(value)) for polynomial in (above, below))
            self._descend(top, bottom, box, [*point[:k], value, *point[k + 1 :]])

    def _side(self, below: Polynomial, box: Box) -> int:
        """The sign of the denominator, which is that at any corner; 0 if that was not found."""
        corner = below.subs([(below.ring.gens[g], rational(span[0])) for g, span in box.items()])
        least, most = signs(corner, self._constants)
        return least if least == most else 0

    def _no_better(self, above: Polynomial, below: Polynomial, box: Box) -> bool:
        """Whether sense * (x - level) >= 0 on the box, for a rational level that is no better than the best."""
        level = bounds(self.best.value, _BITS)[self.goal.sense > 0]
        side = self._side(below, box) * self.goal.sense
        return side != 0 and signs((above - below * rational(level)) * side, box | self._constants)[0] >= 0

    def _inside(self, above: Polynomial, below: Polynomial, box: Box, point: list[Fraction]) -> None:
        """A minimiser whose free parameters are all inside their ranges is a stationary point."""
        squares = {g: call.argument.value for g, call in self._calls.items() if call.function == "sqrt"}
        constants = {g: rational(square) for g, square in squares.items() if square}
        if len(constants) < len(self._calls):
            raise UnsettledError
        found = stationary(above, below, list(box), constants)
        for *coordinates, value in found.points:
            free = dict(zip(box, coordinates, strict=False))
            roots_positive = all(compare(root, Fraction(0)) > 0 for root in coordinates[len(box) :])
            if roots_positive and all(_within(t, self._range(g)) for g, t in free.items()):
                moved = {self._parameter[g]: t for g, t in free.items()}
                self._offer(value, [moved.get(k, p) for k, p in enumerate(point)])
        self.values += found.values
        for g, (lo, hi) in box.items() if found.values else ():
            if self.in_doubt():  # look for a point of the curve or surface where a plane cuts it
                guess = bounds(self.best.point[self._parameter[g]], _BITS)[0]
                cuts = [cut for cut in (guess.limit_denominator(100), guess, (lo + hi) / 2) if lo <= cut <= hi]
                self._fix(above, below, {h: self._range(h) for h in box}, point, g, cuts)


def _within(number: Real, span: Span) -> bool:
    return compare(number, span[0]) >= 0 >= compare(number, span[1])
