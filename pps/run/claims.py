"""A ledger for questions of yes or no: a bound needs no more work once all that is claimed of it is decided."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from affine.floats import bracket
from pps.run.ledger import Ledger

PROVED, BROKEN, UNDECIDED = "proved", "broken", "undecided"

# Turns that a bound gets once it is closed to the tolerance and still undecided: about a second. An extreme at a point
# reaches rounding level in far fewer, and one along a ridge never does.
_PATIENCE = 20


class Claim(NamedTuple):
    """The minimum of a bound is at least the limit; if `strict`, it is above it."""

    bound: int
    limit: Fraction
    strict: bool

    def holds_at(self, value: Fraction | float) -> bool:
        """Python compares a float with a Fraction exactly."""
        return value > self.limit if self.strict else value >= self.limit

    @property
    def enough(self) -> float:
        """The least float at which it holds."""
        above = bracket(self.limit)[1]
        return above if self.holds_at(above) else math.nextafter(above, math.inf)


class Claims(Ledger):
    """`exact` has the verdicts that exact arithmetic has given where floating point could not."""

    by_tolerance = False

    def __init__(self, names: Iterable[str], tol: float, claims: Iterable[Claim]) -> None:
        super().__init__(names, tol)
        self.claims = tuple(claims)
        self.exact: dict[Claim, str] = {}
        self._on: list[list[Claim]] = [[] for _ in self.lower]
        self._overtime = [0] * len(self.lower)  # turns since the tolerance was met
        for claim in self.claims:
            self._on[claim.bound].append(claim)

    def prove(self, lower: Sequence[float]) -> None:
        super().prove(lower)
        for b in self.open_bounds():
            self._overtime[b] += self.is_near(b)

    def is_near(self, b: int) -> bool:
        """Whether an undecided bound has only a few more turns."""
        return super().is_closed(b)

    def verdict(self, claim: Claim) -> str:
        """By lower <= the minimum <= reached. Nothing is proved of a family that is singular or has no solution."""
        if self.evidence is not None or self.empty:
            return UNDECIDED
        if not claim.holds_at(self.reached[claim.bound]):
            return BROKEN
        return PROVED if claim.holds_at(self.lower[claim.bound]) else self.exact.get(claim, UNDECIDED)

    def undecided(self, b: int) -> list[Claim]:
        return [claim for claim in self._on[b] if self.verdict(claim) == UNDECIDED]

    def is_closed(self, b: int) -> bool:
        """Whether its claims are decided, or too close to tell."""
        at_floor = self.reached[b] - self.lower[b] <= self.floor[b]
        return not self.undecided(b) or at_floor or self._overtime[b] > _PATIENCE

    def enough(self, b: int) -> float:
        return -math.inf if self.is_closed(b) else max(claim.enough for claim in self.undecided(b))
