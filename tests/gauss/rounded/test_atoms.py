import random
from dataclasses import replace
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from affine import Quantity
from affine.kernels.compiler import lean_kernel
from gauss import System
from gauss.exact.system import family_of
from gauss.rounded.atoms import atom_ranges, chain_rule, new_atoms
from gauss.rounded.tape import record
from gauss.written.expressions.parser import FREE, parse
from pps.estimates.atoms import pull_back, run
from tests.gauss.formulas import random_formula, random_point, real
from tests.gauss.written.expressions.test_derivatives import SCOPE

_pull_back = lean_kernel(lambda atoms, slopes: chain_rule(atoms, slopes))


def tape_of(text):
    family = family_of(System([["p*q"]], [1], parameters={"p": (1, 2), "q": (1, 2)}))
    return record(replace(family, monomials=(frozenset([(parse(text, SCOPE)[FREE], 1)]),)))


def bounds(tape, lo, hi):
    """On the formula, and on its derivative by p."""
    atoms, slopes = new_atoms(tape, 2), np.array([[0.0, 0.0], [0.0, 0.0], [1.0, 1.0]])
    atom_ranges(atoms, np.array(lo, dtype=float), np.array(hi, dtype=float))
    _pull_back(atoms, slopes)
    return (float(atoms.lo[2]), float(atoms.hi[2])), tuple(slopes[0].tolist())


@mpmath.workdps(80)
def test_ranges_hold_the_values_and_derivatives_hold_the_slopes():
    draw, finite = random.Random(2), 0
    for _ in range(200):
        text, f, ranges = random_formula(draw)
        tape = tape_of(text)
        for _ in range(4):
            (a, q), (b, _) = random_point(draw, ranges), random_point(draw, ranges)
            b = a + (b - a) / draw.choice([1, 1024])
            (lo, hi), (least, most) = bounds(tape, [min(a, b), q], [max(a, b), q])
            values = [f(real(p), real(q)) for p in (a, b)]
            assert all(lo - mpmath.mpf(1e-60) <= value <= hi + mpmath.mpf(1e-60) for value in values), text
            if a != b:
                slope = (values[1] - values[0]) / real(b - a)
                assert least - mpmath.mpf(1e-60) <= slope <= most + mpmath.mpf(1e-60), text
                finite += most - least < np.inf
    assert finite > 400


@pytest.mark.parametrize("text", ["abs(p)", "max(p, -p)", "-min(-p, p)", "hypot(p, q)", "cbrt(p^2)"])
@pytest.mark.parametrize("ends", [(0, 1), (-1, 0)])
def test_a_kink_on_a_face_of_the_box_shows_both_its_sides(text, ends):
    least, most = bounds(tape_of(text), [ends[0], 0], [ends[1], 0])[1]
    assert least <= -1 < 1 <= most


def test_a_rational_tape_needs_no_elementary_function():
    assert new_atoms(tape_of("abs(p)/max(q, 1)^2 + sqrt(p)"), 2).functions == 0


@mpmath.workdps(40)
def test_the_tape_runs_on_floats_and_on_quantities_too():
    draw = random.Random(3)
    for _ in range(150):
        text, f, ranges = random_formula(draw)
        p, q = (float(lo + (hi - lo) * F(draw.uniform(0.1, 0.9))) for lo, hi in ranges.values())
        tape, true = tape_of(text), f(real(p), real(q))
        with np.errstate(all="ignore"):
            steps = run(tape, np.array([[p], [q]]), lambda lo, _: np.array([lo]))
            slope = pull_back(tape, steps, np.array([[0.0], [0.0], [1.0]]))[0, 0]
        assert steps[tape.result[0]][0] == pytest.approx(float(true)), text
        assert np.isnan(slope) or slope == pytest.approx(float(mpmath.diff(f, (p, q), (1, 0))), abs=1e-9), text
        if any(step[0] == 0 for step in steps):
            continue  # a power of zero may go through its logarithm, which is empty for a quantity
        value = run(tape, [Quantity(p), Quantity(q)], Quantity)[tape.result[0]].range
        assert value.lo - mpmath.mpf(1e-30) <= true <= value.hi + mpmath.mpf(1e-30), text
