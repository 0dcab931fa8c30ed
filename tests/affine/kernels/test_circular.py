import math
import random

import mpmath
import pytest

from affine.kernels import circular


def arguments(name, rng):
    for _ in range(400):
        sign = rng.choice([-1, 1])
        if name in ("asin", "acos"):
            small = math.ldexp(rng.uniform(1, 2), rng.randint(-1074, -2))
            yield from (sign * small, rng.uniform(-1, 1), sign * (1 - rng.random() * 2.0 ** -rng.randint(0, 55)))
        else:
            yield from (sign * math.ldexp(rng.uniform(1, 2), rng.randint(-1074, 1022)), rng.uniform(-4, 4))
            yield float(rng.randrange(2 ** rng.randint(1, 50)) * mpmath.pi / 2)


@pytest.mark.parametrize("name", ["tan", "atan", "asin", "acos"])
def test_points_are_enclosed_closely(name):
    with mpmath.workprec(2300):
        for t in arguments(name, random.Random(name)):
            lo, hi = getattr(circular, name)((t, t))
            assert lo <= getattr(mpmath, name)(t) <= hi, t
            assert hi - lo <= 32 * math.ulp(hi), t


def test_tan_is_the_whole_line_just_where_there_is_a_pole():
    rng = random.Random(0)
    with mpmath.workprec(200):
        for _ in range(500):
            a = rng.choice([0, 1e7, -1e15]) + rng.uniform(-8, 8)
            b = a + rng.uniform(0, 4)
            lo, hi = circular.tan((a, b))
            if mpmath.floor(a / mpmath.pi + 0.5) != mpmath.floor(b / mpmath.pi + 0.5):
                assert (lo, hi) == (-math.inf, math.inf)
            else:
                assert -math.inf < lo <= mpmath.tan(a) <= mpmath.tan(b) <= hi < math.inf


def test_arguments_are_clipped():
    assert circular.asin((-3.0, math.inf)) == circular.asin((-1.0, 1.0)) == circular.atan((-math.inf, math.inf))
    assert circular.acos((2.0, 3.0)) == (0.0, 0.0)
