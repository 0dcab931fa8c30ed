"""What a search leaves for the algebra to settle."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import brackets
from gauss.written.expressions.ranges import Span
from pps.strategies.parameters.strategy import ParameterSplitting

_MOST_FACES = 2_000
_NEAR = Fraction(1, 100)  # of a range


class Remains(NamedTuple):
    """Boxes in the parameters of the search's merged family. If `complete`, one of them holds a minimiser."""

    boxes: list[list[Span]]
    complete: bool

    @property
    def effort(self) -> tuple[int, int]:
        """Grows with the likely cost of settling them."""
        return max((sum(lo < hi for lo, hi in box) for box in self.boxes), default=0), len(self.boxes)


def remains(search: ParameterSplitting, b: int, witness: tuple[Fraction, ...], budget: Budget) -> Remains:
    """One box around all of the bound's nodes on each face, those nearest the witness first."""
    family = search.prepared.merged.family
    lo, hi = search.remaining(b, budget)
    (least, inner_least), (inner_most, most) = brackets(family.lo), brackets(family.hi)
    unrounded = (
        (least == inner_least).all() and (most == inner_most).all() and (least <= lo).all() and (hi <= most).all()
    )
    places = np.where(hi == least, 0, np.where(lo == most, 1, 2)).astype(np.int8)
    faces: dict[bytes, list[int]] = {}
    for node, place in enumerate(places):
        faces.setdefault(place.tobytes(), []).append(node)
    if not unrounded or not 0 < len(faces) <= _MOST_FACES:
        ranges = zip(map(Fraction, family.lo.tolist()), map(Fraction, family.hi.tolist()), strict=True)
        return Remains([[_around(p, *ends) for p, ends in zip(witness, ranges, strict=True)]], False)
    point = np.array(witness, dtype=np.float64)
    corners = [(lo[nodes].min(axis=0), hi[nodes].max(axis=0)) for nodes in faces.values()]
    corners.sort(key=lambda box: (((point < box[0]) | (box[1] < point)).sum(), (box[0] < box[1]).sum()))
    return Remains([[(Fraction(x), Fraction(y)) for x, y in zip(*box, strict=True)] for box in corners], True)


def _around(p: Fraction, lo: Fraction, hi: Fraction) -> Span:
    step = 0 if p in (lo, hi) else _NEAR * (hi - lo)
    return max(lo, p - step), min(hi, p + step)
