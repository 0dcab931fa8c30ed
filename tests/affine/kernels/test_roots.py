import math
import random
import sys
from fractions import Fraction

from affine.kernels import roots


def anywhere(rng):
    return rng.choice([-1, 1]) * math.ldexp(rng.uniform(1, 2), rng.randint(-1074, 1022))


def test_cube_roots():
    rng = random.Random(0)
    for t in [sys.float_info.max, 5e-324, *(anywhere(rng) for _ in range(1000))]:
        lo, hi = roots.cbrt((t, t))
        assert Fraction(lo) ** 3 <= t <= Fraction(hi) ** 3
        assert hi - lo <= 4 * math.ulp(hi)
    for k in range(-500, 500):
        assert roots.cbrt((k**3 / 8, k**3 / 8)) == (k / 2, k / 2)


def test_hypot():
    rng = random.Random(1)
    for _ in range(1000):
        a = anywhere(rng)
        b = rng.choice([anywhere(rng), a * rng.random()])
        lo, hi = roots.hypot((a, a), (b, b))
        assert Fraction(lo) ** 2 <= Fraction(a) ** 2 + Fraction(b) ** 2 <= Fraction(hi) ** 2
        assert hi - lo <= 4 * math.ulp(hi)


def test_real_powers_from_zero():
    lo, hi = roots.real_power((0.0, 16.0), (0.25, 0.25))
    assert lo == 0.0
    assert 2.0 <= hi < 2.0 + 1e-14
    assert roots.real_power((0.0, 0.0), (0.25, 3.0)) == (0.0, 0.0)
    assert roots.real_power((0.0, 1.0), (0.0, 1.0)) == (0.0, 1.0)
    assert roots.real_power((0.0, 1.0), (-1.0, -0.5)) == (1.0, math.inf)
