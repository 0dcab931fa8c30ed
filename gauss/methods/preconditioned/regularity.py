"""Decides whether every matrix of a square family is regular, by splitting its box."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from gauss.common.budget import GRACE, Budget
from gauss.exact.family import Box
from gauss.exact.points import Evidence, Point
from gauss.exact.rational.determinant import exact_sign
from gauss.methods.preconditioned import cover
from gauss.methods.preconditioned.work import new_work
from gauss.rounded.prepared import Prepared

_MOST_STUCK = 64  # parts that cannot be split further, after which the look for a singular point ends
_MOST_STACK = 2**29  # bytes
_SLICE = 0.01  # seconds between returns from the kernel


class Regularity:
    """The state of the decision. `verdict` is None, "regular", "singular" (see `evidence`) or "undecided"."""

    def __init__(self, prepared: Prepared) -> None:
        self.prepared = prepared
        self.verdict: str | None = None
        self.evidence: Evidence | None = None
        scaled, parameters = prepared.scaled, prepared.parameters
        self._atoms, self._work = scaled.new_atoms(), new_work(scaled.model)
        count, strains = len(parameters), np.full((2, len(self._work.centre.xi0)), math.inf)
        stack, strains[1] = np.empty((8, 2, count)), -math.inf
        stack[0] = parameters["lo"], parameters["hi"]
        point, thin, slopes = np.empty(count), np.empty((2, count)), np.empty((len(self._atoms.lo), 2))
        self._cover = cover.Cover(stack, np.array([1, 0, 0, 0, 0]), strains, point, thin, slopes, np.empty(count))
        self._known: dict[int, list[Fraction]] = {}  # a point for each sign of the determinant that has been seen
        self._tried: set[tuple[Fraction, ...]] = set()
        self._step = 1

    @property
    def nodes(self) -> int:
        return int(self._cover.counts[cover.NODES])

    @property
    def strains(self) -> Box:
        """Once the verdict is "regular": an enclosure of the strains, in the kernels' units."""
        return Box(*self._cover.strains)

    def run(self, budget: Budget, nodes: float = math.inf, seconds: float = math.inf) -> None:
        """Go on until there is a verdict, or the budget is spent, or so many nodes are done in all.

        After so many seconds it returns too, but not in the middle of an exact determinant.
        """
        turn = budget.share(most=seconds)
        model, parameters = self.prepared.scaled.model, self.prepared.parameters
        while self.verdict is None:
            brief = Budget(_SLICE / 4)
            outcome = cover.extend_cover(model, parameters, self._atoms, self._work, self._cover, self._step)
            counts, stack = self._cover.counts, self._cover.stack
            if outcome == cover.SUSPECT:
                with budget.share(least=GRACE):
                    self._examine()
            elif outcome == cover.PAUSED and brief.left:
                self._step *= 4
            elif outcome == cover.NO_ROOM and stack.nbytes < _MOST_STACK:
                self._cover = self._cover._replace(stack=np.concatenate([stack, stack]))
            elif outcome != cover.PAUSED:
                self.verdict = "regular" if outcome == cover.COVERED and not counts[cover.STUCK] else "undecided"
            if self.verdict is None and counts[cover.STUCK] >= _MOST_STUCK:
                self.verdict = "undecided"
            if turn.late() or self.nodes >= nodes:
                break

    def _examine(self) -> None:
        counts = self._cover.counts
        values = self.prepared.merged_values(self._cover.point)
        if counts[cover.PROBED]:
            self._record(int(counts[cover.PROBED]), values)
            counts[cover.SIGN] = counts[cover.SIGN] or counts[cover.PROBED]
            return
        for candidate in self._near(values):
            if self.verdict is None and tuple(candidate) not in self._tried:
                self._tried.add(tuple(candidate))
                sign = exact_sign(self.prepared.merged.family, candidate)
                if sign is not None:
                    self._record(sign, candidate)

    def _near(self, values: list[Fraction]) -> Iterator[list[Fraction]]:
        """The point, then simpler ones beside it: a determinant that only touches zero may do so at 1/3."""
        yield values
        family = self.prepared.merged.family
        for digits in (2, 4, 7):
            simple = (value.limit_denominator(10**digits) for value in values)
            ranges = zip(values, simple, family.lo.tolist(), family.hi.tolist(), strict=True)
            yield [new if lo < old < hi and lo <= new <= hi else old for old, new, lo, hi in ranges]

    def _record(self, sign: int, values: list[Fraction]) -> None:
        self._known.setdefault(sign, values)
        signs = [0] if 0 in self._known else [1, -1]
        if all(sign in self._known for sign in signs):
            merged = self.prepared.merged
            points = (Point(merged.family.names, merged.original(self._known[sign])) for sign in signs)
            self.verdict, self.evidence = "singular", Evidence(tuple(points))
