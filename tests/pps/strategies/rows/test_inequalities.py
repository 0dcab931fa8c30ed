"""Each inequality of the tall search on its own. In a whole search, a good witness can hide a bound that is too low."""

import numpy as np
import pytest

from gauss.exact.system import family_of
from pps.strategies.rows import blocks, cells, definite
from pps.strategies.rows.kernels import greatest
from pps.strategies.rows.narrowing import approx_solutions, first_ball, linear, shaved, tightened, upper_bound
from pps.strategies.rows.patch import Patch, all_offsets, approx_inverse
from pps.strategies.rows.rows import layout_of, rows_of
from pps.strategies.rows.witness import witness_at
from tests.pps.least_squares.tall_cases import random_tall

CASES = [(kind, seed) for kind in ("untied", "polynomial", "mixed") for seed in range(12)]


def whole(kind, seed):
    """The last case of each kind has more rows than one block of the kernels."""
    family = family_of(random_tall(kind, seed, more=300 * (seed == 11)).system())
    return Patch.whole(rows_of(family, layout_of(family)))


def points(patch, random, count):
    shares = np.clip(random.normal(size=(count, *patch.lo.shape)) * random.choice([0.7, 9], (count, 1, 1)), -1, 1)
    return [patch.point(each) for each in shares]


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_the_greatest_sum(kind, seed):
    patch, random = whole(kind, seed), np.random.default_rng(seed)
    n = len(patch.z) - 1
    pair, e = np.column_stack([random.normal(size=(2, n)), [0, 1]]), random.normal(size=n)
    rows = linear(patch, e)
    bound, best = greatest(rows, pair, True), patch.point(rows.shares)
    moved = [
        np.where(random.random(best.shape) < 2 / max(best.size, 1), new, best) for new in points(patch, random, 200)
    ]
    values = [e @ pair[1, :n] + pair[0] @ patch.gram_at(offsets) @ pair[1] for offsets in [best, *moved]]
    assert max(values) <= bound and (kind != "untied" or bound <= values[0] + 1e-9)


@pytest.mark.parametrize(("kind", "seed"), CASES)
def test_balls_and_cells_hold_every_point(kind, seed):
    patch, random = whole(kind, seed), np.random.default_rng(seed)
    n, least = len(patch.z) - 1, definite.by_norms(patch)
    e, grams = random.normal(size=n), [patch.gram_at(offsets) for offsets in points(patch, random, 40)]
    assert all(least <= np.linalg.eigvalsh(gram[:n, :n])[0] + 1e-12 for gram in grams)
    if not least:
        return
    ball = first_ball(patch, e[None], least).take([1, 0])
    for _ in range(8):
        ball = tightened(patch, ball)
    rows = linear(patch, e)
    for k, direction in enumerate(random.normal(size=(30, n))):  # points that push g or x far in one direction
        greatest(rows, np.array([[*direction, 0], ball.centre[k % 2]]), True)
        grams.append(patch.gram_at(patch.point(rows.shares)))
    pairs = np.array([approx_solutions(gram, approx_inverse(gram), ball) for gram in grams])
    assert (np.abs(pairs - ball.centre) <= ball.radius).all()
    assert (np.linalg.norm(pairs - ball.centre, axis=2) <= ball.length).all()
    assert (pairs[:, 1, :n] @ e <= upper_bound(patch, ball)[0]).all()

    grid = cells.first_cell(patch, ball, ball.centre, -np.inf)
    for axis in range(n):
        grid = cells.halved(grid, axis, patch, e, -np.inf)
    bounds = cells.upper_bounds(grid, cells.bulges(grid, patch))
    for g, x in pairs[:, :, :n]:
        y = (x - grid.weight * g) / 2
        inside = ((grid.ys[grid.corners[:, 0]] <= y) & (y <= grid.ys[grid.corners[:, -1]])).all(axis=1)
        assert inside.any() and (e @ x <= bounds[inside]).all()


@pytest.mark.parametrize("seed", range(12))
def test_the_walk_without_places_finds_the_same_sum(seed):
    patch, random = whole("untied", seed), np.random.default_rng(seed)
    n = len(patch.z) - 1
    rows = linear(patch, random.normal(size=n))
    for scale in (0.0, 0.01, 1.0, 100.0):
        pair = np.column_stack([random.normal(size=(2, n)) * [[1.0], [scale]], [0, 1]])
        bound = greatest(rows, pair, False)
        greatest(rows, pair, True)
        reached = rows.e @ pair[1, :n] + pair[0] @ patch.gram_at(patch.point(rows.shares)) @ pair[1]
        assert reached <= bound <= reached + 1e-9 * (1 + scale)


@pytest.mark.parametrize(("kind", "seed"), CASES[::3])
def test_a_corner_that_is_not_worked_out_is_at_least_as_high(kind, seed, monkeypatch):
    patch, random = whole(kind, seed), np.random.default_rng(seed)
    if not (least := definite.by_norms(patch)):
        return
    e = random.normal(size=len(patch.z) - 1)
    ball = first_ball(patch, e[None], least).take([1, 0])
    grid = cells.first_cell(patch, ball, ball.centre, np.inf)
    for axis in range(len(e)):
        monkeypatch.setattr(cells, "_MANY_ROWS", np.inf)
        worked = cells.halved(grid, axis, patch, e, np.inf)
        monkeypatch.setattr(cells, "_MANY_ROWS", 0)
        spared = cells.halved(grid, axis, patch, e, np.inf)
        assert (spared.values >= worked.values - 1e-9).all() and (spared.values != worked.values).any()


@pytest.mark.parametrize(("kind", "seed"), CASES[::2])
def test_blocks_of_rows_change_nothing_but_the_order_of_sums(kind, seed, monkeypatch):
    def narrowed():
        patch = whole(kind, seed)
        if not (least := definite.by_norms(patch)):
            return [patch.z]
        ball = first_ball(patch, np.ones((1, len(patch.z) - 1)), least).take([1, 0])
        for _ in range(3):
            patch = shaved(patch, ball, False)
            ball = tightened(patch, ball)
        bound, offsets = upper_bound(patch, ball)
        witness = witness_at(patch, offsets, ball, least)
        return [least, bound, ball.radius, ball.length, witness.value, all_offsets(patch.rows, witness.point)]

    monkeypatch.setattr("pps.strategies.rows.rounding._FEW", 0)  # or the two may scale a column by other powers of 2
    together = narrowed()
    monkeypatch.setattr(blocks, "ROWS", 2)
    monkeypatch.setattr("pps.strategies.rows.patch._PACKED_FROM", 0)
    for one, other in zip(together, narrowed(), strict=True):
        assert np.allclose(one, other, rtol=1e-7, atol=1e-9)
