import math
import random
from fractions import Fraction

import numpy as np
import pytest

from affine.floats import bracket
from gauss import System
from gauss.exact.family import Box, Family, Terms
from gauss.exact.system import family_of
from gauss.rounded.build import scale, to_true
from gauss.rounded.prepared import prepare
from gauss.rounded.scaling import shifted_number

TWO = Fraction(2)


def number(rng, span, dtype):
    """Zero, a short number, a float, or one that no float holds, by much or by very little."""
    power = TWO ** rng.randint(-span, span)
    value = rng.choice([0, rng.randint(-9, 9), Fraction(rng.uniform(-1, 1)), Fraction(rng.randint(-99, 99), 7)])
    if dtype is float:
        return float(value * power)
    return (value + rng.choice([0, 0, TWO**-230, -(TWO**-1200)])) * power


def random_family(seed, span, dtype):
    rng = random.Random(seed)
    n, count = rng.randint(1, 4), rng.randint(1, 4)

    def numbers(size):
        return np.array([number(rng, span, dtype) for _ in range(size)], dtype=dtype)

    places = np.array([(k, i, j) for k in range(count) for i in range(n) for j in range(n + 1) if rng.random() < 0.5])
    coefficients = numbers(len(places))
    kept = coefficients != 0
    terms = Terms(*places.reshape(-1, 3)[kept].T.astype(np.int64), coefficients[kept])
    lo, hi = np.sort(numbers(2 * count).reshape(2, count), axis=0)
    return Family(numbers(n * (n + 1)).reshape(n, n + 1), terms, (), [f"p{k}" for k in range(count)], lo, hi)


def balls(vectors, v):
    items = vectors.items[vectors.start[v] : vectors.start[v + 1]].tolist()
    return [(index, Fraction(value), Fraction(error)) for index, value, error in items]


@pytest.mark.parametrize("span, dtype", [(3, object), (150, object), (1200, object), (3, float), (1000, float)])
def test_the_model_holds_the_scaled_family(span, dtype):
    checked = 0
    for seed in range(60):
        family = random_family(seed, span, dtype)
        scaled, n = scale(family), family.shape[1]
        model, shifts = scaled.model, scaled.parameter_shifts.tolist()
        columns = [*scaled.column_shifts.tolist(), int(scaled.column_shifts[0] - scaled.unknown_shifts[0])]
        units = np.array([[TWO ** (r + c) for c in columns] for r in scaled.row_shifts.tolist()]) * ([1] * n + [-1])
        for (i, j), value in np.ndenumerate(family.constant):
            first, second, rest = map(Fraction, model.constant[:, i, j])
            assert abs(Fraction(value) * units[i, j] - first - second) <= rest <= 2.0**-100
        for k, shift in enumerate(shifts):
            assert (scaled.outer.lo[k], scaled.inner.lo[k]) == bracket(Fraction(family.lo[k]) / TWO**shift)
            assert (scaled.inner.hi[k], scaled.outer.hi[k]) == bracket(Fraction(family.hi[k]) / TWO**shift)
            pieces = model.pieces[model.start[k] : model.start[k + 1]]
            if np.isinf(pieces["error"]).any():
                continue
            miss, room = np.zeros((2, n, n + 1), dtype=object)
            for atom, i, j, coefficient in zip(*family.terms, strict=True):
                miss[i, j] += (atom == k).item() * Fraction(coefficient) * units[i, j] * TWO**shift
            for left, right, *ball in pieces.tolist():
                c, c_error = map(Fraction, ball)
                for i, l, l_error in balls(model.left, left):
                    for j, u, u_error in balls(model.right, right):
                        miss[i, j] -= c * l * u
                        room[i, j] += (abs(c) + c_error) * (abs(l) + l_error) * (abs(u) + u_error) - abs(c * l * u)
            assert (abs(miss) <= room).all()
            checked += 1
    assert checked > 60


@pytest.mark.parametrize("shift", [0, 7, -899, 899, -1070, 1023, -5000, 2**33])
def test_a_shift_rounds_outward_to_the_nearest_floats(shift):
    values = [0.0, 1.0, -0.1, 0.1, 5e-324, -1e-300, 1e308, 2.0**-99, -(2.0**99)]
    box = to_true(Box(np.array(values), np.array(values)), np.full(len(values), shift))
    shift = min(shift, 5000)
    for value, lo, hi in zip(values, *box, strict=True):
        assert (lo, hi) == bracket(Fraction(value) * TWO**shift)
        assert (lo, hi) == (shifted_number(value, shift, False), shifted_number(value, shift, True))
    assert shifted_number(-math.inf, shift, True) == -math.inf


def test_each_parameter_is_described():
    A = [["4 + row", "skew + pair + row", "near"], ["pair - skew", "4 + 1/inverse", 0], ["-1.000001 * near", 0, 4]]
    names = ["row", "skew", "pair", "near", "inverse"]
    family = family_of(System(A, [1, 1, 1], parameters=dict.fromkeys(names, (0.5, 1))))
    found = dict(zip(family.names, prepare(family).parameters[["two_ends", "row"]].tolist(), strict=True))
    assert [found[name] for name in names] == [(1, -1), (0, 0), (0, -1), (0, -1), (1, -1)]


@pytest.mark.parametrize("corner, pieces", [("-10/7", 1), ("10/7", 2), ("0", 2)])
def test_a_matrix_is_one_piece_only_if_it_has_rank_one(corner, pieces):
    A = [["9 - 3*p/5", "2*p"], ["3*p/7", f"9 + ({corner})*p"]]
    assert len(scale(family_of(System(A, [1, 1], parameters={"p": (0, 1)}))).model.pieces) == pieces
