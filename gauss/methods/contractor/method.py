"""`contractor`: Hladík's Algorithm 1. It uses the ties a_ij = a_ji, wherever they hold, and forgets all others."""

from collections.abc import Iterator

import numpy as np

from affine.errors import InputError
from gauss.exact.family import Box, Family, whole_box
from gauss.methods import parametric
from gauss.methods.classical import gauss_seidel, hbr
from gauss.methods.classical.entries import Entries
from gauss.methods.classical.products import down, finite, magnitude, up
from gauss.methods.contractor.inequalities import LARGEST, Data, Relaxation, data_of, tied_pairs
from gauss.methods.contractor.programs import polytope_hull
from gauss.methods.contractor.selection import BestSigns, blind_signs, greedy_signs
from gauss.methods.method import Options, Solver

_MOST_UNKNOWNS = 100
_MOST_ROUNDS = 100
_STALLED = 0.99  # a round that leaves this share of every side is the last


def _rounds(data: Data, box: Box, rules: frozenset[str]) -> Iterator[Box | None]:
    """Ever smaller boxes that hold the solutions which lie in the first. None proves that there are none."""
    n, random = len(data.b), np.random.default_rng(0)
    best_signs = BestSigns(data) if "S5" in rules else None
    x = aimed = targets = np.empty((0, n))
    for count in range(_MOST_ROUNDS):
        relaxation = Relaxation(data, box)
        blind = blind_signs(rules, n, random)
        spots = random.uniform(-1, 1, blind.shape)
        aims = relaxation.coordinates(random.choice(x, len(blind))) if count else -spots
        signs = np.vstack([blind, blind, -blind, -blind, aimed])
        points = np.vstack([spots, aims, spots, aims, relaxation.coordinates(targets)])
        t, optima = polytope_hull(np.vstack([relaxation.oettli_prager(), relaxation.symmetric(signs, points)]))
        c, r, before = relaxation.c, relaxation.r, box
        box = Box(np.maximum(box.lo, down(c + down(r * t.lo))), np.minimum(box.hi, up(c + up(r * t.hi))))
        if (t.lo > t.hi).any() or (box.lo > box.hi).any():
            yield None
            return
        yield box
        if count and (box.hi - box.lo >= _STALLED * (before.hi - before.lo)).all():
            return
        x = c + r * optima
        found = [greedy_signs(data, x)] * ("S4" in rules) + ([best_signs(x)] if best_signs else [])
        aimed, targets = np.vstack([aimed, *found]), np.vstack([targets, *[x] * len(found)])


class Contractor:
    """The contraction of any box of unknowns, on any part of the family's box."""

    def __init__(self, family: Family, options: Options) -> None:
        if family.shape[1] > _MOST_UNKNOWNS:
            raise InputError(
                f"the contractor takes up to {_MOST_UNKNOWNS} unknowns, and here are {family.shape[1]}; "
                "the method parametric also keeps the ties"
            )
        self._entries, self._tied, self._rules = Entries(family), tied_pairs(family), options.rules

    def __call__(self, parameters: Box, start: Box) -> Box | None:
        return self.boxes(parameters, start)[-1]

    def boxes(self, parameters: Box, start: Box) -> list[Box | None]:
        """The first box, and that after each round. Numbers too large for the error bounds get no round."""
        system = self._entries.ranges(parameters)
        if not max(magnitude(system).max(), magnitude(start).max()) < LARGEST:
            return [start]
        with np.errstate(under="ignore", over="ignore"):
            return [start, *_rounds(data_of(system, self._tied), start, self._rules)]


def prepare(family: Family, options: Options) -> Solver:
    """It starts from the box of `hbr`, or where that fails from the box of `parametric`."""
    contract = Contractor(family, options)
    first, second = hbr.prepare(family, options), parametric.prepare(family, options)

    def solve(parameters: Box) -> Box | None:
        start = first(parameters) or second(parameters)
        return start and finite(start) and contract(parameters, start)

    return solve


def narrow(family: Family, options: Options, start: Box) -> Box | None:
    contract = Contractor(family, options)
    box = finite(start) or gauss_seidel.narrow(family, Options(precondition=False), start)
    return box and contract(whole_box(family), box)
