import math
import random
from fractions import Fraction

import mpmath
import pytest

from affine import Interval
from affine.kernels import elementary


@pytest.fixture(autouse=True)
def high_precision():
    with mpmath.workprec(1400):
        yield


def test_constants():
    assert int(elementary.TWO_OVER_PI, 16) == int(2 / mpmath.pi * 16 ** len(elementary.TWO_OVER_PI))
    assert elementary.LN2_TAIL[0] < mpmath.log(2) - elementary.LN2_HEAD < elementary.LN2_TAIL[1]
    assert (elementary.LN2_HEAD * 2**40).is_integer()
    assert Interval.pi().lo < mpmath.pi < Interval.pi().hi == math.nextafter(Interval.pi().lo, 4)


def arguments(name, rng):
    for _ in range(600):
        anywhere = math.ldexp(rng.uniform(1, 2), rng.randint(-1074, 1022))
        if name == "exp":
            yield from (rng.uniform(-745, 709), rng.uniform(-1, 1), min(anywhere, 700.0))
        elif name == "log":
            yield from (anywhere, rng.uniform(0.5, 2), 1 + rng.randint(-99, 99) * 2.0**-52)
        else:
            yield from (-anywhere, rng.uniform(-9, 9), float(rng.randrange(2 ** rng.randint(1, 50)) * mpmath.pi / 2))
    if name in ("sin", "cos"):
        yield math.ldexp(6381956970095103, 797)  # the float nearest to a multiple of pi/2


@pytest.mark.parametrize("name", ["exp", "log", "sin", "cos"])
def test_points_are_enclosed_closely(name):
    for t in arguments(name, random.Random(name)):
        lo, hi = getattr(elementary, name)((t, t))
        assert lo <= getattr(mpmath, name)(t) <= hi, t
        assert hi - lo <= 16 * math.ulp(hi), t


@pytest.mark.parametrize(("name", "phase"), [("sin", 1), ("cos", 0)])
def test_waves_reach_exactly_their_extremes(name, phase):
    rng = random.Random(name)
    for _ in range(500):
        # The count of quarter turns wraps round at 2^23.
        a = rng.choice([0, 2**22 * math.pi, -(2**22) * math.pi, 1e15]) + rng.uniform(-8, 8)
        b = a + rng.uniform(0, 8)
        turns = range(int(mpmath.ceil(2 * a / mpmath.pi)), int(mpmath.floor(2 * b / mpmath.pi)) + 1)
        values = [getattr(mpmath, name)(t) for t in (a, b)] + [(1, 0, -1, 0)[(k - phase) % 4] for k in turns]
        lo, hi = getattr(elementary, name)((a, b))
        assert min(values) - 1e-15 <= lo <= min(values)
        assert max(values) <= hi <= max(values) + 1e-15


def test_exact_values():
    assert (Interval(0).exp(), Interval(1).log(), Interval(0).sin(), Interval(0).cos()) == (1, 0, 0, 1)
    assert Interval(-1, 1).log() == Interval(-math.inf, 0)


def test_real_and_huge_powers():
    assert 2 in Interval(8) ** Fraction(1, 3)
    assert 8 in 2 ** Interval(3)
    assert Interval(-4, 9) ** 0.5 == Interval(0, 3)
    assert Interval(-2) ** 3.0 == -8
    assert Interval(-1, 0.5) ** (10**30 + 1) == Interval(-1, 5e-324)
    assert Interval(-1, 0.5) ** 10**30 == Interval(0, 1)
