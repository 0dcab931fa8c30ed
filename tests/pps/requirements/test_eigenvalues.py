import random
from fractions import Fraction

import mpmath
import pytest

from tests.pps.questions.test_matrix import chain, random_family, true_eigenvalues
from tiehull import InputError, System, certify_check, check

PAIR = {"A": [[2, "p"], ["p", 2]], "parameters": {"p": "[-1, 0.5]", "w": 3}}  # the eigenvalues are 2 -+ |p|


@pytest.mark.parametrize(
    ("text", "status"),
    [
        ("lambda1 > 0", "proved"),
        ("lambda2 < 2.9", "broken"),
        ("lambda1 >= 1", "proved"),
        ("lambda1 > 1", "broken"),
        ("lambda1 >= 1 + 1e-30", "broken"),
        ("lambda2 <= w", "proved"),
        ("lambda2 < w", "broken"),
        ("lambda2 - lambda1 < 2.1", "proved"),
        ("lambda2 - lambda1 > 0.01", "broken"),
        ("0.9 < sqrt(lambda1) < 1.5", "proved"),
        ("abs(lambda1 - 1.3) > 0.01", "broken"),
        ("sqrt(lambda1 - 1.5) < 3", "broken"),
    ],
)
def test_a_pair(text, status):
    result = check(System(**PAIR), text)
    assert result.status == status
    if status == "broken":
        p = abs(result[0].at["p"])
        names = {"lambda1": 2 - p, "lambda2": 2 + p, "w": 3, "sqrt": lambda x: mpmath.sqrt(x) if x >= 0 else mpmath.nan}
        assert not eval(text.replace("1e-30", "tiny"), names | {"tiny": Fraction(1, 10**30)})


@pytest.mark.parametrize("seed", range(0, 20, 2))
def test_a_limit_that_a_member_passes_is_broken_where_mpmath_agrees(seed):
    A, M, ranges = random_family(seed, symmetric=True)
    rng = random.Random(seed)
    points = [{name: lo + (hi - lo) * Fraction(rng.random()) for name, (lo, hi) in ranges.items()} for _ in range(5)]
    least = min(values[1] - 2 * values[0] for values in (true_eigenvalues(A, M, point) for point in points))
    texts = [f"lambda2 - 2*lambda1 > {float(least + shift)}" for shift in (1e-6, -50)]
    tight, loose = check(System(A, M=M, parameters=ranges), texts).requirements
    assert (tight.status, loose.status) == ("broken", "proved")
    assert loose.slack.lo <= 50
    values = true_eigenvalues(A, M, tight.at)
    assert values[1] - 2 * values[0] <= least + 1e-6


def test_definiteness_that_is_exactly_at_its_limit():
    free = chain(20, clamped=False)
    assert [each.status for each in check(free, ["lambda1 >= 0", "lambda1 > 0"]).requirements] == ["proved", "broken"]
    assert check([[1, "[-1, 1]"], ["[-1, 1]", 1]], "lambda1 >= 0", ties="symmetric")


def test_eigenvalues_and_solutions_together_with_a_margin():
    result = check(System(**PAIR, b=[1, 1]), ["x1 < 100", "lambda1 > 0.5", "x2 > 0"], margin=True)
    assert [each.text for each in result.requirements] == ["x1 < 100", "lambda1 > 0.5", "x2 > 0"]
    assert result.margin.lo < Fraction(5, 3) <= result.margin.hi < result.margin.lo + 0.01


def test_a_name_of_the_system_comes_first():
    assert check(System([[-1]], [-1], unknowns=["lambda1"]), "lambda1 > 0")


def test_a_mass_that_is_not_definite():
    result = check(System([[1]], [1], M=[["[-1, 1]"]]), ["x1 > 0", "lambda1 > 0"])
    assert (result.status, result.evidence.indefinite) == ("singular", True)
    assert "M is not positive definite" in str(check(System([[1]], M=[["[1, 2]"]]), "lambda1 > 0", margin=True))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lambda3 > 0", r"require\[2\]: there is no lambda3; A has 2 eigenvalues"),
        ("lambda1 > p", "only real formulas in the eigenvalues and in constants"),
        ("lambda1 > x1", "only real formulas in the eigenvalues and in constants"),
        ("x3 > 0", r'require\[2\]: unknown name "x3"'),
    ],
)
def test_bad_input(text, message):
    with pytest.raises(InputError, match=message):
        check(System(**PAIR, b=[1, 1]), ["lambda1 > 0", text])


def test_a_bare_matrix_has_no_solutions_and_eigenvalues_have_no_certificate(tmp_path):
    with pytest.raises(InputError, match="b is missing"):
        check([[1]], "x1 >= 0")
    with pytest.raises(InputError, match="cannot be certified"):
        certify_check(System(**PAIR), tmp_path / "proof.json", "lambda1 > 0")
