import random
from fractions import Fraction

import pytest

from pps.exact.certificates import inequalities
from pps.exact.certificates.formulas import Rejected
from pps.exact.certificates.hints import enclosed
from pps.exact.certificates.inequalities import derivative, invert
from pps.exact.certificates.problem import Problem
from pps.exact.certificates.verdict import SQUARE
from tests.oracle import eliminate, random_case

KINDS = ("untied", "symmetric", "skew", "toeplitz", "bars", "dense")


def test_the_inverse_and_the_sign_are_exact():
    rng = random.Random(0)
    for _ in range(300):
        n = rng.randint(1, 4)
        A = [[rng.choice([0, rng.randint(-9, 9), rng.randint(-2, 2)]) for _ in range(n)] for _ in range(n)]
        determinant, _ = eliminate([[*row, 0] for row in A])
        if not determinant:
            with pytest.raises(Rejected, match="singular"):
                invert(A, lambda: None)
            continue
        R, d, sign = invert(A, lambda: None)
        assert d > 0 and sign == (1 if determinant > 0 else -1)
        assert all(sum(R[i][k] * A[k][j] for k in range(n)) == d * (i == j) for i in range(n) for j in range(n))


@pytest.mark.parametrize("slopes", [64, 1])
@pytest.mark.parametrize("kind", KINDS)
def test_forms_bounds_and_derivatives_hold_at_exact_points(kind, slopes, monkeypatch):
    monkeypatch.setattr(inequalities, "MOST_SLOPES", slopes)
    rng, checked = random.Random(1), 0
    for seed in range(24):
        case = random_case(kind, seed)
        problem, n = Problem(case.system(), SQUARE), len(case.rows)
        try:
            part = problem.part(problem.root)
        except Rejected:
            continue
        i, unit = rng.randrange(n), part.d**2
        x, y = enclosed(part.x), enclosed(part.adjoint({i: 1}, {}))
        if not (x and y):
            continue
        x, y, checked = x[1], y[1], checked + 1
        least, most = part.least({i: 1}, x), -part.least({i: -1}, x)
        derivatives = [derivative(entries, x, y) for entries in part.pencil.terms(problem.of_both)]
        for _ in range(8):
            t = [rng.choice([-1, 1, -1, 1, Fraction(rng.randint(-9, 9), 10)]) for _ in part.pencil.free]
            shares = dict(zip(part.pencil.free, t, strict=True))
            ranges = enumerate(zip(problem.parameters, problem.root.box, strict=True))
            point = {name: (lo + hi + shares.get(k, 0) * (hi - lo)) / 2 for k, (name, (lo, hi)) in ranges}
            rows = case.at(point)
            solution = eliminate(rows)[1]
            assert least <= solution[i] <= most
            for form, value in zip(x, solution, strict=False):
                linear = sum(s * share for s, share in zip(form.slopes, t, strict=False))
                assert abs(value * unit - form.centre - linear) <= form.error
                assert abs(value * unit - form.centre) <= form.radius
            adjoint = eliminate([[*(row[j] for row in rows), j == i] for j in range(n)])[1]
            for k, (lo, hi) in list(zip(part.pencil.free, derivatives, strict=True))[:3]:
                name, (a, b) = problem.parameters[k], problem.root.box[k]
                moved = case.at(point | {name: point[name] + (b - a) / 2})
                residual = [sum(u * v for u, v in zip(row, [*solution, -1], strict=True)) for row in moved]
                assert lo <= -sum(u * v for u, v in zip(adjoint, residual, strict=True)) * unit**2 <= hi
    assert checked >= 6
