import math
import random

import mpmath
import pytest

from affine.kernels import hyperbolic


@pytest.mark.parametrize("name", ["sinh", "cosh", "tanh"])
def test_points_are_enclosed_closely(name):
    rng = random.Random(name)
    with mpmath.workprec(2300):
        for _ in range(300):
            for size in (
                math.ldexp(rng.uniform(1, 2), rng.randint(-1074, 8)),
                rng.uniform(0, 3),
                rng.uniform(708, 710.4),
            ):
                t = rng.choice([-1, 1]) * size
                lo, hi = getattr(hyperbolic, name)((t, t))
                assert lo <= getattr(mpmath, name)(t) <= hi, t
                assert hi - lo <= 16 * math.ulp(hi), t


def test_unbounded_ranges():
    line = (-math.inf, math.inf)
    assert (hyperbolic.sinh(line), hyperbolic.cosh(line), hyperbolic.tanh(line)) == (line, (1, math.inf), (-1, 1))
