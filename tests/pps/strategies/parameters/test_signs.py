"""The sign rule where it is most in doubt: on small integer data, whose strains are often exactly zero."""

import random
from fractions import Fraction

import pytest

from tests.oracle import Case
from tests.pps.strategies.parameters.stepping import Stepper
from tests.pps.strategies.parameters.test_cut import check_extremes_are_kept

TIES = ("untied", "symmetric", "skew", "toeplitz", "scattered", "monomials")


def degenerate_case(tie, seed):
    rng = random.Random(f"{tie} {seed}")
    n, ranges = rng.choice([2, 3, 3, 4]), {}
    rows = [[[(Fraction(rng.choice([0, 0, 0, 1, -1])), {})] for _ in range(n + 1)] for _ in range(n)]
    for i in range(n):
        rows[i][i].append((Fraction(rng.choice([2, 3, 4, -3])), {}))
    for i in range(n):
        for j in range(n + 1):
            name, sign, power = f"p{i}{j}", 1, 1
            if tie in ("scattered", "monomials"):
                name, sign = f"p{rng.randrange(4)}", rng.choice([1, -1])
                power = rng.choice([1, 1, 2]) if tie == "monomials" else 1
            elif j < n and tie == "toeplitz":
                name = f"t{n + i - j}"
            elif j < n and tie != "untied":
                name, sign = f"p{min(i, j)}{max(i, j)}", -1 if tie == "skew" and i > j else 1
            if name not in ranges:
                ranges[name] = rng.choice([None, None, (-1, 1), (-1, 1), (0, 1), (-1, 0)])
            if ranges[name]:
                rows[i][j].append((Fraction(sign), {name: power}))
    used = {name: tuple(map(Fraction, ends)) for name, ends in ranges.items() if ends}
    return Case(rows, used)


@pytest.mark.parametrize("tie", TIES)
def test_zero_strains_lose_no_extreme(tie):
    count = 0
    for seed in range(15):
        case = degenerate_case(tie, seed)
        search = Stepper(case.system(), seed % len(case.rows))
        if search.worker and case.ranges:
            check_extremes_are_kept(case, search)
            count += 1
    assert count >= 5
