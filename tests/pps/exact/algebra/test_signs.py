import itertools
import random
from fractions import Fraction

from sympy import QQ, ring

from pps.exact.algebra.signs import signs

R, x, y = ring("x, y", QQ)


def test_signs_hold_at_sampled_points():
    rng, decided = random.Random(0), 0
    for _ in range(150):
        polynomial = sum(QQ(rng.randint(-9, 9), 7) * x ** rng.randint(0, 3) * y ** rng.randint(0, 2) for _ in range(4))
        box = {g: tuple(sorted(Fraction(rng.randint(-9, 9), 5) for _ in range(2))) for g in range(2)}
        least, most = signs(polynomial, box)
        decided += least == most
        grid = ([QQ(*(lo + (hi - lo) * k / 4).as_integer_ratio()) for k in range(5)] for lo, hi in box.values())
        for value in itertools.starmap(polynomial, itertools.product(*grid)):
            assert least <= (value > 0) - (value < 0) <= most
    assert decided > 20


def test_zero_on_a_face_is_seen():
    box = dict.fromkeys(range(2), (Fraction(0), Fraction(1)))
    assert (signs(x * (1 + y), box), signs(R.zero, box), signs(-R.one, box)) == ((0, 1), (0, 0), (-1, -1))
