import pickle
import random
from fractions import Fraction

import numpy as np
import pytest

from gauss.written.values.ratios import Ratios


@pytest.mark.parametrize("bits", [3, 30, 31, 61, 62, 63, 200])
@pytest.mark.parametrize("denominators", [[1], [1, 10, 1000], range(1, 10**9)])
def test_nothing_overflows(bits, denominators):
    rng = random.Random(bits)
    a, b = ([Fraction(rng.randint(-(2**bits), 2**bits), rng.choice(denominators)) for _ in range(30)] for _ in "ab")
    x, y, a, b = Ratios.of(a), Ratios.of(b), np.array(a), np.array(b)
    assert list(x.plus(y).plus(x).minus(y.magnitudes())) == list(2 * a + b - abs(b))
    assert list(x.times(y).plus(Ratios.number(Fraction(2**70, 3)))) == list(a * b + Fraction(2**70, 3))
    assert (x != y).tolist() == (a != b).tolist() and not (x != x.plus(y).minus(y)).any()


def test_it_stands_for_its_fractions():
    x = pickle.loads(pickle.dumps(Ratios.scaled(np.array([15, -2]), 10, np.array([-1, 20]))))
    assert x.tolist() == list(x / 1) == list(np.asarray(x)) == [Fraction(3, 2), -2 * 10**20]
