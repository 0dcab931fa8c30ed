"""What is known of each bound, whichever strategy has found it, and the test of whether a bound is closed."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from affine.interval import Interval
from gauss.exact.points import Evidence
from pps.result import Unknown

Witness = Mapping[str, Fraction]

_UNDERFLOW = 1e-323  # what rounding both ends of a gap outward can add to it, where they are subnormal


class Ledger:
    """For each bound b, in the user's units: lower[b] <= the minimum <= reached[b].

    `reached[b]` is at or above the value at `witnesses[b]`. That is None where a solution is only known to exist.
    `floor[b]` is a gap that counts as rounding there.
    """

    by_tolerance = True  # whether `enough` is the tolerance's, so that a strategy can work it out for itself

    def __init__(self, names: Iterable[str], tol: float) -> None:
        self.names = tuple(names)
        self.tol = tol
        count = 2 * len(self.names)
        self.lower = [-math.inf] * count
        self.reached = [math.inf] * count
        self.floor = [0.0] * count
        self.witnesses: list[Witness | None] = [None] * count
        self.evidence: Evidence | None = None  # that the family is singular
        self.empty = False  # it is proved that there is no solution
        self.partial = False  # a start box may have left out solutions

    def prove(self, lower: Sequence[float]) -> None:
        """Take in a proved lower end for each bound."""
        self.lower = list(map(max, self.lower, lower))

    def reach(self, b: int, value: float, floor: float, witness: Witness | None) -> None:
        """Take in a witness, unless a better one is known."""
        if value <= self.reached[b]:
            self.reached[b] = value
            self.floor[b] = floor
            self.witnesses[b] = witness

    def upper(self, b: int) -> float:
        """At or above the minimum: no value of an objective passes its other extreme."""
        return min(self.reached[b], -self.lower[b ^ 1])

    def allowance(self, b: int) -> float:
        """The gap at which a bound is closed: `tol` times the width between the two witnesses, and the floor."""
        half_width = max(-self.reached[b] / 2 - self.reached[b ^ 1] / 2, 0.0)  # the whole may overflow
        return 2 * self.tol * half_width + self.floor[b] + _UNDERFLOW

    def is_closed(self, b: int) -> bool:
        if self.reached[b] == math.inf or self.lower[b] == -math.inf:
            return False
        # The first test is quick and implies the second. It settles a bound that is reached at a corner.
        return self.reached[b] - self.lower[b] <= self.floor[b] or self.upper(b) - self.lower[b] <= self.allowance(b)

    def enough(self, b: int) -> float:
        """A lower end that would close the bound. Better witnesses only ever make a lower one enough."""
        return -math.inf if self.is_closed(b) else self.reached[b] - 0.99 * self.allowance(b)

    def open_bounds(self) -> list[int]:
        return [b for b in range(len(self.lower)) if not self.is_closed(b)]

    @property
    def status(self) -> str:
        """As `Hull` has it."""
        if self.evidence is not None:
            return "singular"
        if self.empty:
            return "empty"
        if -math.inf in self.lower:
            return "undecided"
        return "optimal" if all(map(self.is_closed, range(len(self.lower)))) else "limit"

    @property
    def settled(self) -> bool:
        """Whether no more work is wanted."""
        return self.evidence is not None or self.empty or all(map(self.is_closed, range(len(self.lower))))

    def unknowns(self) -> tuple[Unknown, ...]:
        """The two bounds of each objective."""
        if self.evidence is not None or self.empty:
            side = Interval.empty() if self.empty else Interval.entire()
            return tuple(Unknown(name, side, side) for name in self.names)
        return tuple(self._unknown(name, 2 * k, 2 * k + 1) for k, name in enumerate(self.names))

    def _unknown(self, name: str, low: int, high: int) -> Unknown:
        least = self.lower[low], self.upper(low)
        greatest = -self.upper(high), -self.lower[high]
        if least[0] > least[1] or greatest[0] > greatest[1]:
            raise ArithmeticError("a witness lies outside the enclosures, so the basic method is not sound")
        floor = max(self.floor[low], self.floor[high])
        return Unknown(name, Interval(*least), Interval(*greatest), self.witnesses[low], self.witnesses[high], floor)
