"""One bound at a time, from any centre, against exact members. A search would hide a fault behind its other bounds."""

import itertools
import random
from fractions import Fraction as F

import numpy as np
import pytest

from gauss.exact.system import names_of, sparse_family_of
from gauss.rounded.springs.build import springs_of
from pps.strategies.energy.bound import Trial
from pps.strategies.energy.footing import footing_of
from pps.strategies.energy.objectives import objectives_of
from tests.pps.strategies.energy.test_strategy import solved
from tiehull import System


def members(seed, percent):
    """Three members on two unknowns: one with a strain at rest, one whose stiffness is a load too, and a free load."""
    rng = random.Random(seed)
    directions = [(1, 0), *((F(rng.randint(1, 9), 7), F(rng.randint(1, 9), 7) * sign) for sign in (1, -1))]
    factors = ["k0", "(1/k1)", "k2^2"]
    A = [
        [" + ".join(f"({u[i] * u[j]})*{k}" for u, k in zip(directions, factors, strict=True)) for j in (0, 1)]
        for i in (0, 1)
    ]
    b = [f"({directions[1][0]})/k1/3 + 0.1 + w", f"({directions[1][1]})/k1/3 + {seed % 2}*k0"]
    parameters = {f"k{e}": f"{rng.randint(5, 30) / 10} ± {percent}%" for e in range(3)} | {"w": f"0.2 ± {percent}%"}
    outputs = {
        f"force{e}": f"{k}*(({u[0]})*x1 + ({u[1]})*x2 - {rng.randint(0, 2)}/3)"
        for e, (u, k) in enumerate(zip(directions, factors, strict=True))
    }
    return System(A, b, parameters=parameters, outputs=outputs)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("percent", ["1e-13", "0.1", "40"])
@pytest.mark.parametrize("together", [False, True])
def test_every_bound_holds_every_corner(seed, percent, together, monkeypatch):
    if together:
        monkeypatch.setattr("pps.strategies.energy.footing._MOST_SOLVES", 0)
    system = members(seed, percent)
    family = sparse_family_of(system)
    springs = springs_of(family, 2)
    footing, box = footing_of(springs), springs.ranges(*springs.outer)
    corners = [solved(system, p) for p in itertools.product(*zip(family.lo, family.hi, strict=True))]
    places = {name: place for place, name in enumerate(names_of(system))}
    for name, objective in zip(places, objectives_of(family, springs, places), strict=True):
        least, greatest = (extreme(corner[name] for corner in corners) for extreme in (min, max))
        centre = np.clip(np.random.default_rng(seed).uniform(*box), *box)
        lower = Trial(springs, footing, objective, centre).lower(box).lower
        upper = -Trial(springs, footing, objective.negated(), centre).lower(box).lower
        assert lower <= least and greatest <= upper
        assert percent == "40" or upper - lower < 1.5 * (greatest - least) + 1e-4
