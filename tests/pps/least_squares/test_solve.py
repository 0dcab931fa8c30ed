import math
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest

from affine import InputError
from gauss import System
from pps import lstsq
from tests.oracle import Case, holds
from tests.pps.least_squares.tall_cases import KINDS, ROWWISE, check_fit, exact_fit, large, random_tall

ONE_PARAMETER = [["[0, 10]", 2], [-1, 3], [3, -2]], [10, -20, 0]


@pytest.mark.parametrize("kind", KINDS)
def test_random_systems(kind):
    for seed in range(5):
        case = random_tall(kind, seed)
        check_fit(case, lstsq(case.system(), time_limit=0.15, workers=1))


@pytest.mark.parametrize("kind", ROWWISE)
def test_random_rows(kind, rows_only):
    for seed in range(5, 13):
        case = random_tall(kind, seed)
        check_fit(case, lstsq(case.system(), time_limit=0.1))


@pytest.mark.parametrize("seed", [4, 6, 7, 8])
def test_the_routes_agree(seed, request):
    system = random_tall("untied", seed).system()
    extended = lstsq(system, basic="parametric", tol=1e-4)
    request.getfixturevalue("rows_only")
    rows = lstsq(system, tol=1e-4)
    assert extended.status == rows.status == "optimal"
    for first, second in zip(extended.unknowns, rows.unknowns, strict=True):
        assert not (first.min & second.min).is_empty and not (first.max & second.max).is_empty


@pytest.mark.parametrize("route", ["any", "rows_only"])
def test_an_extreme_inside_the_range_of_an_entry(route, request):
    if route != "any":
        request.getfixturevalue(route)
    result = lstsq(System(*ONE_PARAMETER))
    ends = [exact_fit([[a, 2, 10], [-1, 3, -20], [3, -2, 0]])[0] for a in (0, 10)]
    assert result.status == "optimal" and max(ends) < 1.42 and 2.331 < result[0].max.lo < result[0].max.hi < 2.332


def test_a_parameter_that_ties_rows():
    tied = System([["p"], ["p"], ["p"]], ["p", "2*p", "3*p"], parameters={"p": "[1, 2]"})
    assert lstsq(tied, tol=1e-3, time_limit=0.3)[0].outer.width < 0.1 and lstsq(tied.untied())[0].outer.width > 2


@pytest.mark.parametrize("route", ["any", "rows_only"])
def test_outputs_are_bounded_exactly(route, request):
    if route != "any":
        request.getfixturevalue(route)
    system = System([[1, 0], [1, 1], [1, 2]], ["± 1"] * 3, unknowns=["a", "s"], outputs={"middle": "a + s + 5"})
    middle = lstsq(system)["middle"]
    assert holds(middle.min, 4) and holds(middle.max, 6) and middle.outer.width < 2 + 1e-9


@pytest.mark.parametrize(
    "entries",
    [
        [[1, 2], [2, 4], [3, 6]],
        [[1, "[1, 3]"], [1, "[2, 4]"], [1, "[2.5, 9]"]],
        [["[-1, 2]"], ["[0, 1]"]],
    ],
)
def test_a_rank_deficiency_is_proved(entries):
    result = lstsq(System(entries, list(range(len(entries)))))
    (point,) = result.evidence.points
    rows = [[point.get(f"A[{i},{j}]", v) for j, v in enumerate(row, 1)] + [0] for i, row in enumerate(entries, 1)]
    assert result.status == "singular" and exact_fit(rows) is None


def test_a_rank_deficiency_among_ties_is_proved():
    third = Fraction(1, 3)
    case = Case([[[(1, {})], [(k, {"p": 1}), (-k * third, {})], [(k, {})]] for k in (1, 2, 5)], {"p": (0, 1)})
    result = lstsq(case.system())
    assert result.status == "singular" and result.evidence.points[0]["p"] == third


def test_thousands_of_rows():
    A, b, system = large(4000, 0.01)
    result = lstsq(system, unknowns="x2")
    assert result.status == "optimal" and holds(result[0].inner, np.linalg.lstsq(A, b, rcond=None)[0][1])
    table = np.array([float(value) for value in result[0].max_at.values()]).reshape(-1, 4)
    assert np.abs(table - np.column_stack([A, b])).max() < 0.01 + 1e-14
    assert np.linalg.lstsq(table[:, :3], table[:, 3], rcond=None)[0][1] == pytest.approx(result[0].max.lo, abs=1e-9)


def test_limits_and_ctrl_c_leave_a_sound_result():
    def interrupt(_):
        raise KeyboardInterrupt

    system = large(300, 0.3)[2]
    results = [lstsq(system, tol=0, **how) for how in ({"time_limit": 0}, {"progress": interrupt}, {"memory_limit": 0})]
    assert [result.stopped for result in results] == ["time", "interrupt", "memory"]
    for result in results:
        assert all(side.lo <= value <= side.hi for side, value in zip(result.outer, (1, -2, 3), strict=True))


@pytest.mark.parametrize("power", [-900, -300, 300, 900])
def test_units_do_not_matter(power, rows_only):
    A, b, system = large(30, 2.0**-7)
    scale, radius = np.array([2.0**power, 1, 2.0 ** (-power // 2)]), 2.0**-7
    scaled = System.from_bounds((A - radius) * scale, (A + radius) * scale, b - radius, b + radius)
    for plain, other, factor in zip(lstsq(system).outer, lstsq(scaled).outer, scale, strict=True):
        assert math.isclose(other.lo * factor, plain.lo) and math.isclose(other.hi * factor, plain.hi)


def test_options_of_the_extended_system_are_refused_on_large_data():
    with pytest.raises(InputError, match="these options need the extended system, whose 4,003 equations"):
        lstsq(large(4000, 0.01)[2], basic="parametric")


def test_a_gap_that_rounding_leaves_as_wide_as_the_value_is_not_optimal(rows_only):
    A = [[100000000100000000, 10**17], ["999999999 ± 0.001", 999999999], [999999999, 10**9]]
    result = lstsq(System(A, ["1e16 ± 1e5", 100000001, 99999995]), time_limit=1)
    x = result[0]
    assert x.outer.is_bounded and (result.status == "limit" or max(x.min.width, x.max.width) < 1e-6)


def test_a_small_problem_loads_no_kernel_of_the_rows():
    program = f"""
import sys, gauss, pps
assert pps.lstsq(gauss.System(*{ONE_PARAMETER}), tol=0.1).status == "optimal"
assert "pps.strategies.rows.kernels" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program], check=True)
