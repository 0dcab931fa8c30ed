import math
import os
import random
import subprocess
import sys
from fractions import Fraction

import pytest

from affine.floats import bracket
from affine.kernels import rounding


def awkward_float(rng):
    exponent = rng.choice([rng.randint(-1074, 1023), rng.randint(-1074, -950), rng.randint(-540, -470), 1023, 0])
    digits = rng.choice([1, 3, 53])
    value = math.ldexp(rng.randrange(2 ** (digits - 1), 2**digits), exponent - digits + 1)
    return rng.choice([-1, 1]) * (value or 5e-324)


@pytest.mark.parametrize(
    ("name", "exact"), [("add", Fraction.__add__), ("mul", Fraction.__mul__), ("div", Fraction.__truediv__)]
)
def test_binary_operations_are_tightest(name, exact):
    rng = random.Random(name)
    down, up = getattr(rounding, f"{name}_down"), getattr(rounding, f"{name}_up")
    for _ in range(10_000):
        a, b = awkward_float(rng), awkward_float(rng)
        assert (down(a, b), up(a, b)) == bracket(exact(Fraction(a), Fraction(b))), (a, b)


def test_roots_are_tightest():
    rng = random.Random(1)
    for _ in range(5_000):
        a = abs(awkward_float(rng))
        lo, hi = rounding.sqrt_down(a), rounding.sqrt_up(a)
        assert Fraction(lo) ** 2 <= a <= Fraction(hi) ** 2
        assert hi == (lo if Fraction(lo) ** 2 == a else math.nextafter(lo, math.inf))


def test_a_processor_without_fused_multiply_add(tmp_path):
    """Code for a generic x86 calls the C library's fma, which must then round once."""
    code = (
        f"import runpy; runpy.run_path({__file__!r})['test_binary_operations_are_tightest']('mul', lambda a, b: a * b)"
    )
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": "", "NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-c", code], env=os.environ | generic, check=True)
