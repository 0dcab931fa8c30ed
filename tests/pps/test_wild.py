"""Every public solver ends in a sound result or an InputError, whatever the expressions.

Set TIEHULL_SEEDS to try more of them.
"""

import contextlib
import functools
import math
import os

import pytest

import gauss
import pps
from affine import InputError
from gauss.methods.registry import ITERATIVE, METHODS
from pps.exact.process import AlgebraError
from tests.pps.wild import Case, iv

QUICK = {"time_limit": 0.02, "workers": 1}
START = "[-10, 10]"
SEEDS = int(os.environ.get("TIEHULL_SEEDS", 16))


def meets(side, value):
    return not side.is_empty and not (value.b < side.lo or value.a > side.hi)


def check_evidence(case, rows, evidence):
    if evidence is not None:
        determinants = [case.determinant(rows, point) for point in evidence.points]
        assert 0 in determinants[0] if len(determinants) == 1 else not math.prod(determinants).a >= 0


def check_regular(case, rows):
    determinants = [case.determinant(rows, point) for point in case.points]
    assert not (any(d.b <= 0 for d in determinants) and any(d.a >= 0 for d in determinants))


def check_box(case, rows, result):
    """Of a Hull or an Enclosure."""
    str(result), result.to_dict()
    check_evidence(case, rows, result.evidence)
    if result.status in ("enclosed", "optimal", "limit") and not result.partial:
        check_regular(case, rows)
    for point in case.points:
        x = case.solution(rows, point)
        if not result.partial or all(abs(value).b <= 10 for value in x):
            assert all(meets(side, value) for side, value in zip(result.outer, x, strict=True))


def check_hull(case, rows, result):
    check_box(case, rows, result)
    result.to_dict(witnesses=True)
    for j, unknown in enumerate(result.unknowns):
        for side, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
            assert point is None or meets(side, case.solution(rows, point)[j])


def enclose(case, **options):
    check_box(case, range(case.n), gauss.enclose(case.system(range(case.n)), **options))


def hull(case, **options):
    check_hull(case, range(case.n), pps.hull(case.system(range(case.n)), **QUICK, **options))


def overdetermined(case):
    """A repeated equation changes no solution."""
    check_hull(case, range(case.n), pps.hull(case.system([*range(case.n), 0]), **QUICK))


def lstsq(case, copies=1):
    rows = [*range(case.n + 1)] * copies
    check_hull(case, range(case.n + 1), pps.lstsq(case.system(rows), **QUICK))


def rank_tests(case):
    rows = range(case.n + 1)
    if [test for test in (pps.singular_value_test, pps.spectral_radius_test) if test(case.system(rows))]:
        check_regular(case, rows)


def inverse(case):
    rows = range(case.n)
    result = gauss.enclose_inverse(case.system(rows))
    check_evidence(case, rows, result.evidence)
    for point in case.points if result.status == "enclosed" else ():
        cofactor = case.table(rows, point)[1][1] if case.n == 2 else 1
        assert meets(result[0, 0], cofactor / case.determinant(rows, point))


def is_regular(case):
    rows = range(case.n)
    answer = gauss.is_regular(case.system(rows), time_limit=0.02)
    check_evidence(case, rows, answer.evidence)
    if answer.status == "yes":
        check_regular(case, rows)


def is_solution(case):
    """Of the first equation, whose residual is continuous: if it takes both signs, then it has a zero."""
    system = case.system([0])

    def residual(point):
        *a, b = case.table(range(case.n), point)[0]
        return sum(a) / 2 - b

    answer = gauss.is_solution(system, ["0.5"] * case.n, time_limit=0)
    residuals = [residual(point) for point in case.points]
    assert answer.status != "no" or not (any(r.b <= 0 for r in residuals) and any(r.a >= 0 for r in residuals))
    assert answer.witness is None or 0 in residual(answer.witness)


def polylinear(case):
    start = {name: f"[{lo}, {hi}]" for name, (lo, hi) in case.ranges.items()} | {"z": START}
    result = pps.polylinear_hull(["p*q = z"], start, time_limit=0.02)
    for p, q in (point.values() for point in case.points):
        assert abs(p * q) > 10 or all(v in side for v, side in zip((p, q, p * q), result.outer, strict=True))


def fit(case):
    """A line through the origin and the points (p, 1), (1, q) and (2, 3)."""
    cells = {name: f"[{lo}, {hi}]" for name, (lo, hi) in case.ranges.items()}
    result = pps.fit({"x": [cells["p"], 1, 2], "y": [1, cells["q"], 3]}, intercept=False, **QUICK)
    for p, q in (point.values() for point in case.points):
        assert (p + q + 6) / (p**2 + 5) in result.outer[0]


def explain(case):
    explanation = pps.hull(case.system(range(case.n)), **QUICK).explain()
    assert all(influence.parameter in "pq" for influence in explanation["x1"])


def certify(case, path):
    rows = range(case.n)
    result = pps.certify(system := case.system(rows), path, **QUICK)
    check_hull(case, rows, result)
    assert result.status not in ("optimal", "limit") or pps.verify(system, path)


def exact_hull(case, lstsq=False):
    rows = range(case.n + lstsq)
    try:
        result = pps.exact_hull(case.system(rows), lstsq=lstsq, time_limit=0.5)
    except AlgebraError:  # its way to say that no exact value was found
        return
    check_evidence(case, rows, result.evidence)
    for j, unknown in enumerate(result.unknowns):
        for sign, extreme in ((1, unknown.min), (-1, unknown.max)):
            value = iv.mpf(extreme.decimal(40)) * iv.mpf([1 - iv.mpf("1e-39"), 1 + iv.mpf("1e-39")])
            beaten = any((sign * (case.solution(rows, point)[j] - value)).b < 0 for point in case.points)
            assert not (extreme.proved and beaten)


SOLVERS = {
    **{f"enclose {name}": functools.partial(enclose, method=name) for name in METHODS},
    **{f"enclose {name} start": functools.partial(enclose, method=name, start=START) for name in ITERATIVE},
    **{f"hull {name}": functools.partial(hull, basic=name) for name in METHODS},
    "pss": functools.partial(hull, method="pss"),
    "pss of the paper": functools.partial(hull, method="pss", basic="gauss-seidel"),
    "pss start": functools.partial(hull, start=START),
    "tall lstsq": functools.partial(lstsq, copies=20),
    **{f.__name__: f for f in (overdetermined, lstsq, rank_tests, inverse, is_regular, is_solution)},
    **{f.__name__: f for f in (polylinear, fit, explain)},
}


@pytest.mark.filterwarnings("error::RuntimeWarning", "ignore::UserWarning")
@pytest.mark.parametrize("seed", range(SEEDS))
def test_each_call_ends_in_a_sound_result_or_an_input_error(seed, tmp_path):
    case, solvers = Case(seed), SOLVERS | {"certify": functools.partial(certify, path=tmp_path / "proof.json")}
    if seed % 8 == 0:  # each starts a process
        solvers["exact"] = functools.partial(exact_hull, lstsq=seed % 16 == 8)
    for name, solver in solvers.items():
        print(name, case)
        with contextlib.suppress(InputError):
            solver(case)


def test_most_cases_are_accepted():
    accepted = 0
    for case in map(Case, range(SEEDS)):
        with contextlib.suppress(InputError):
            accepted += case.system(range(case.n)).shape == (case.n, case.n)
    assert accepted >= SEEDS / 2
