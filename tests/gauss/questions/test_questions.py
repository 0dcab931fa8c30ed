import random
from fractions import Fraction

import pytest

from affine import InputError, UndecidedComparisonError
from gauss import System, enclose_inverse, is_regular, is_solution
from tests.oracle import KINDS, check_evidence, eliminate, holds, random_case

SEEDS = range(5)


def grid_points(case, count):
    rng = random.Random(0)
    return [
        {p: lo + (hi - lo) * Fraction(rng.choice([0, 4, rng.randint(1, 3)]), 4) for p, (lo, hi) in case.ranges.items()}
        for _ in range(count)
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_regularity_and_the_inverse_agree_with_exact_elimination(kind):
    for seed in SEEDS:
        case = random_case(kind, seed)
        answer, inverse = is_regular(case.system(), time_limit=1), enclose_inverse(case.system())
        tables = [case.at(point) for point in grid_points(case, 12)]
        determinants = [eliminate(table)[0] for table in tables]
        if answer.status == "no":
            check_evidence(case, answer.evidence)
            assert inverse.status != "enclosed"
        else:
            assert answer.status == "yes"
            assert all(d * determinants[0] > 0 for d in determinants)
        for table in tables if inverse.status == "enclosed" else ():
            for j in range(len(table)):
                column = eliminate([[*row[:-1], i == j] for i, row in enumerate(table)])[1]
                assert all(holds(inverse[i, j], value) for i, value in enumerate(column))


def test_a_tie_decides_regularity_and_narrows_the_inverse():
    A = [[1, "[-2, 2]"], ["[-2, 2]", 1]]
    assert not is_regular(System(A, [0, 0]))
    assert enclose_inverse(System(A, [0, 0])).status == "singular"
    assert is_regular(System(A, [0, 0], ties="skew"))
    inverse = enclose_inverse(System([[1, "p"], [0, 1]], ["p", 5], parameters={"p": "[1, 2]"}, outputs={"y": "x1"}))
    assert len(inverse.outer) == 2
    assert -2.000001 < inverse[0, 1].lo <= -2 < -1 <= inverse[0, 1].hi < -0.999999


def test_an_undecided_answer_is_no_truth_value():
    answer = is_regular(System([["(p^2 - 2)^2"]], [1], parameters={"p": "[1, 2]"}), time_limit=0.2)
    assert answer.status == "undecided"
    with pytest.raises(UndecidedComparisonError):
        bool(answer)


@pytest.mark.parametrize("kind", KINDS)
def test_solutions_are_recognised_with_values_that_show_it(kind):
    for seed in SEEDS:
        case = random_case(kind, seed)
        for point in grid_points(case, 2):
            if (x := eliminate(case.at(point))[1]) is not None:
                answer = is_solution(case.system(), x, time_limit=0.3)
                assert answer.status == "yes" or (kind, answer.status) == ("nonlinear", "undecided")
                if (at := answer.witness) is not None:
                    assert all(lo <= at[p] <= hi for p, (lo, hi) in case.ranges.items())
                    assert all(sum(map(Fraction.__mul__, x, row)) == row[-1] for row in case.at(at))


def test_membership_in_a_symmetric_set_follows_its_closed_form():
    """Each row of [[a, c], [c, d]] x = b confines c to an interval, and x is a solution if those meet c's own."""
    a, c, d, b = (1, 3), (-1, 1), (2, 3), (1, 2)
    system, seen = System([[a, c], [c, d]], [b, b], ties="symmetric"), set()
    for u in (Fraction(i, 4) for i in range(1, 12)):
        for v in (Fraction(i, 4) for i in range(1, 9)):
            lo = max(c[0], (b[0] - a[1] * u) / v, (b[0] - d[1] * v) / u)
            hi = min(c[1], (b[1] - a[0] * u) / v, (b[1] - d[0] * v) / u)
            assert bool(is_solution(system, [u, v])) == (lo <= hi)
            seen.add((lo <= hi, bool(is_solution(system.untied(), [u, v]))))
    assert seen == {(True, True), (False, True), (False, False)}


@pytest.mark.parametrize(
    ("A", "b", "x", "status", "witness"),
    [
        ([[10]], [1], ["0.1"], "yes", True),
        ([[10]], [1], [0.1], "no", False),
        ([[1], [1]], ["[0, 1]", "[1, 2]"], {"x1": 1}, "yes", True),
        ([["p^2 - p"]], [1], [4 / Fraction(3)], "yes", True),  # at p = 3/2
        ([["p^2 - 3*p"]], [1], ["-0.44"], "no", False),  # the entry stays above -2.25
        ([["p^2"]], [2], [1], "undecided", False),
        ([["sqrt(2)"]], ["p"], [1], "yes", False),
        ([["sqrt(2)"]], ["p"], [2], "no", False),
    ],
)
def test_membership_at_the_edges(A, b, x, status, witness):
    answer = is_solution(System(A, b, parameters={"p": "[1, 2]"}, outputs={"y": "p*x1"}), x, time_limit=2)
    assert (answer.status, answer.witness is not None) == (status, witness)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: is_solution(s, [1, 2]), "x: give a list of 1 number"),
        (lambda s: is_solution(s, {"y": 1}), 'unknown name "y"'),
        (lambda s: is_solution(s, ["[1, 2]"]), "x1: give one number"),
        (lambda s: is_solution(s, [float("nan")]), "NaN"),
        (lambda s: is_solution(s, [1], time_limit=-1), "time_limit"),
        (is_regular, "2 rows and 1 column;"),
        (enclose_inverse, "needs a square matrix"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call(System([[1], [2]], [1, 3]))


def test_powers_of_millions_of_digits_are_rounded_outward():
    parameters = {"p": "[0.1234567, 0.2345678]"}
    assert is_solution(System([[1]], ["(1 + p^200)^200"], parameters=parameters), [2]).status == "no"
    assert is_solution(System([[1]], ["(1 + p^1000)^1000"], parameters=parameters), [2]).status == "no"
    assert is_regular(System([["(1 + p^1000)^1000 - 1"]], [1], parameters=parameters), time_limit=0).status != "no"


def test_a_range_whose_ends_share_a_long_continued_fraction():
    digits = "".join(random.Random(0).choices("0123456789", k=1200))
    lo, hi = f"0.{digits}1", f"0.{digits}2"
    answer = is_solution(System([["p^2"]], ["p^2"], parameters={"p": f"[{lo}, {hi}]"}), [1])
    assert answer and Fraction(lo) <= answer.witness["p"] <= Fraction(hi)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_product_whose_range_passes_the_floats_on_both_sides():
    parameters = {"a": "[-1e300, 1e300]", "b": "[-1e300, 1e300]"}
    assert is_regular(System([["(a*b)^2 + 1"]], [1], parameters=parameters), time_limit=0.1).status != "no"
    assert is_regular(System([["(a*b)^2"]], [1], parameters=parameters), time_limit=0.1).status != "yes"
