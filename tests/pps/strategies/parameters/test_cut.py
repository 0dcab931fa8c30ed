"""Narrowing by the witness: what it must keep, and what its narrowed strains are no good for."""

import random
from fractions import Fraction

import numpy as np
import pytest

import pps
from affine.floats import bracket
from gauss import System
from tests.oracle import KINDS, Case, eliminate, promising_points, random_case
from tests.pps.strategies.parameters.stepping import Stepper

TIED = [kind for kind in KINDS if kind != "point"]
# Here x1 = 2 (1 + p) / (1 + p^2). That is greatest at sqrt(2) - 1, and least at the upper end.
HUMP = System([[1, "p"], ["p", -1]], [2, 2], parameters={"p": "[0, 2]"})


def steppers(kind, seeds, change=lambda case, rng: case, **options):
    """The random cases that are regular, each with a search for one unknown."""
    for seed in seeds:
        rng = random.Random(seed)
        case = change(random_case(kind, seed), rng)
        search = Stepper(case.system(), rng.randrange(len(case.rows)), **options)
        if search.worker:
            yield case, search, rng


def nearly_singular(case, rng):
    """The last equation becomes a third of the first, plus a little of itself. The solutions stay."""
    little = Fraction(1, 10 ** rng.choice([3, 6, 9, 12]))
    last = [
        [(c / 3, ps) for c, ps in first] + [(c * little, ps) for c, ps in own]
        for first, own in zip(case.rows[0], case.rows[-1], strict=True)
    ]
    thin = little / 10 ** rng.choice([2, 5])
    return Case([*case.rows[:-1], last], {p: (lo, lo + (hi - lo) * thin) for p, (lo, hi) in case.ranges.items()})


def badly_scaled(case, rng):
    n = len(case.rows)
    return case.scaled(*([Fraction(10) ** rng.randint(-40, 40) for _ in range(k)] for k in (n, n + 1)))


@pytest.mark.parametrize("basic", ["parametric", "interval-affine"])
@pytest.mark.parametrize("kind", TIED)
def test_every_point_below_a_poor_witness_stays_in_some_node(kind, basic):
    visits = 0
    for _, search, rng in steppers(kind, range(10), keep=True, sign_test=False, basic=basic):
        samples = [(point, search.strains(point)) for point in (search.random_point(rng) for _ in range(16))]
        levels = [sorted(search.values(strains)[b] for _, strains in samples)[3] for b in (0, 1)]
        while search.store.visits < 60 and search.step(levels):
            visits += 1
            for b in np.flatnonzero(search.bounds["visits"]) if visits % 4 == 0 else ():
                assert all(search.has(b, *sample) for sample in samples if search.values(sample[1])[b] <= levels[b])
    assert visits > 50


@pytest.mark.parametrize(
    "change", [lambda case, rng: case, nearly_singular, badly_scaled], ids=["plain", "ill", "scaled"]
)
@pytest.mark.parametrize("kind", KINDS)
def test_a_point_exactly_at_the_witness_survives_rounding(kind, change):
    """The point is at a corner of its node, and its strains at their ends, so that only the error terms keep it."""
    count = 0
    for _, search, rng in steppers(kind, range(10), change, keep=True, sign_test=False):
        for _ in range(12):
            point, b = search.random_point(rng), rng.randrange(2)
            strains = search.strains(point)
            node = search.node(search.worker.root.row.copy())
            node.row[1] = b
            share, slack = rng.choice([0, 1e-14, 1e-7, 1]), rng.choice([0, 0, 1e-13, 1e-6])
            for k, other in enumerate(search.random_point(rng)):
                if not search.prepared.parameters[k]["two_ends"]:
                    other = min(max(point[k] + share * (other - point[k]), node.lo[k]), node.hi[k])
                node.lo[k], node.hi[k] = sorted([point[k], other])
                node.centre[k] = rng.choice([other, other, point[k], (point[k] + other) / 2])
            for u, strain in enumerate(strains):
                node.least[u], node.most[u] = bracket(strain)
                node.least[u] -= rng.choice([0, slack])
                node.most[u] += rng.choice([0, slack])
            node.mu[:] = [rng.choice([0, 1, 1e6]) for _ in node.mu]
            search.start_from(node)
            search.step(search.values(strains))
            assert search.has(b, point, strains)
            count += 1
    assert count


def check_extremes_are_kept(case, search, visits=200):
    """From no witness, from one halfway, and from one that leaves no room to spare."""
    values = [eliminate(case.at(point))[1][search.i] for point in promising_points(case)]
    reached = [min(values), -max(values)]
    halfway = (reached[0] - reached[1]) / 2
    for levels in (None, [halfway, -halfway], reached):
        search.restart()
        levels = levels and search.in_kernel_units(levels)
        while search.store.visits < visits and search.step(levels):
            pass
        assert all(lower <= value for lower, value in zip(search.lower(), reached, strict=True))


@pytest.mark.parametrize("kind", TIED)
def test_no_witness_cuts_off_the_extreme(kind):
    count = 0
    for case, search, _ in steppers(kind, range(14)):
        check_extremes_are_kept(case, search)
        count += 1
    assert count >= 5


def test_narrowed_strains_prove_no_regularity():
    """The cuts of both bounds of x1 drop the singular point, which lies between their minimisers."""
    system = System([[1, 0], [0, "3*p - 1"]], ["p", 1], parameters={"p": "[-1, 2]"})
    assert pps.hull(system, unknowns="x1", method="pps").status == "singular"


def test_narrowed_strains_give_no_mean_value_form():
    """At p = 4, x = 1/p has the derivative -1/16. Along the segment from the centre 1, that would give x >= 13/16."""
    search = Stepper(System([["p"]], [1], parameters={"p": "[1, 4]"}), keep=True, sign_test=False)
    strains = search.strains([4.0])
    node = search.node(search.worker.root.row.copy())
    node.centre[:], node.least[:], node.most[:] = 1.0, strains, strains
    search.start_from(node)
    search.step(search.values(strains))
    assert search.has(0, [4.0], strains)


def test_narrowed_strains_serve_no_other_bound():
    search = Stepper(HUMP, keep=True, sign_test=False)
    root, least, high = search.worker.root.row.copy(), search.strains([2.0]), search.strains([0.5])
    while search.store.visits < 200 and search.step([search.values(least)[0], search.values(high)[1]]):
        pass
    assert search.has(0, [2.0], least) and search.has(1, [0.5], high)
    assert not search.has(0, [0.5], high) and not search.has(1, [2.0], least)
    assert (search.worker.root.row == root).all()


@pytest.mark.parametrize("keep", [False, True])
@pytest.mark.parametrize("tol", [1e-2, 1e-3, 1e-6])
def test_a_witness_within_the_tolerance_hides_no_better_point(tol, keep):
    """A cut at the witness less the allowed gap would drop every node, and leave the witness's value as the bound."""
    search = Stepper(HUMP, keep=keep, tol=tol)
    top = search.strains([2**0.5 - 1])
    levels = search.in_kernel_units([Fraction(6, 5), -Fraction(2**0.5 + 1) + Fraction(tol) / 2])
    while search.step(levels):
        pass
    assert 2 <= (Fraction(-search.lower()[1]) - 1) ** 2 < 2.5
    assert not keep or any(node.lo[0] <= 2**0.5 - 1 <= node.hi[0] for node in search.nodes(1))
    assert search.store.lower_bounds()[1] <= search.values(top)[1]


def test_a_certificate_verifies_where_the_search_cuts(tmp_path):
    pps.certify(HUMP, tmp_path / "proof.json")
    verdict = pps.verify(HUMP, tmp_path / "proof.json")
    least, greatest = verdict.outer["x1"]
    assert verdict.failure is None
    assert 1.19 < least <= Fraction(6, 5) and 2 <= (greatest - 1) ** 2 < 2.01
