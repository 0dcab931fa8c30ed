import re
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse

from affine import InputError
from gauss import System
from gauss.exact.system import family_of
from tests.gauss.members import check_contract, meaning, member, ranges


def test_bounds_mean_what_entries_mean():
    draw = np.random.default_rng(1)
    lo = draw.normal(size=(4, 4))
    hi = lo + draw.choice([0, 0.3], size=(4, 4))
    pairs = np.stack([lo, hi], axis=2)
    by_entries = meaning(System(pairs[:, :3].tolist(), pairs[:, 3].tolist()))
    assert meaning(System.from_bounds(lo[:, :3], hi[:, :3], lo[:, 3], hi[:, 3])) == by_entries
    assert meaning(System(pairs[:, :3], pairs[:, 3])) == by_entries


def test_a_large_system_holds_no_python_object_for_an_entry():
    A, b = np.ones((300, 300)), np.ones(300)
    family = family_of(System.from_bounds(A, A + 1, b, b, ties="symmetric"))
    assert all(array.dtype != object for array in (family.constant, family.lo, family.hi, *family.terms))
    assert len(family.names) == 300 * 301 // 2 and family.names[300] == "A[2,2]"


def test_bounds_are_copied_and_never_rounded():
    A = np.array([[2**60 + 1]])
    assert member(System.from_bounds(A, A, ["0.1"], [F(1, 3)])) == [[2**60 + 1, F(1, 10)]]
    assert member(System.from_bounds([[2**60 + 1], [0.5]], [[2**61], [0.5]], [0, 0], [0, 0]))[0][0] == 2**60 + 1
    third = np.array([[1]], dtype=np.longdouble) / 3
    assert member(System(third, np.ones(1)))[0][0] == F(*third[0, 0].as_integer_ratio())
    lo = np.ones((1, 1))
    system = System.from_bounds(lo, lo + 1, lo[0], lo[0])
    lo[0, 0] = 7
    assert member(system) == [[1, 1]]


@pytest.mark.parametrize("form", [np.array, sparse.csr_matrix, sparse.coo_array, sparse.lil_array])
def test_matrices_mean_what_expressions_mean(form):
    given = {"k": "[1, 2]", "load": "10 ± 1", "unused": 3}
    system = System.from_matrices(
        form(np.array([[2.0, 0], [0, 0.5]])),
        form(np.array([[1], [0]])),
        A_terms={"k": form(np.array([[1, -1], [-1, 1]]))},
        b_terms={"load": np.array([0, 1]), "k": form(np.array([[0.25], [0]]))},
        parameters=given,
    )
    check_contract(system)
    assert meaning(system) == meaning(System([["2+k", "-k"], ["-k", "0.5+k"]], ["1+k/4", "load"], parameters=given))
    assert ranges(system)["load"] == (9, 11)


def test_what_a_sparse_matrix_stores_twice_adds_up_exactly():
    twice = sparse.coo_array(([0.1, 0.2, 1.0, -1.0], ([0, 0, 1, 1], [0, 0, 0, 0])), shape=(2, 1))
    assert family_of(System(twice, [0, 0])).constant[0, 0] == F(0.1) + F(0.2)
    system = System.from_matrices(twice, [0, 0], A_terms={"p": twice}, parameters={"p": (1, 2)})
    check_contract(system)
    assert member(system) == [[2 * (F(0.1) + F(0.2)), 0], [0, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([[3.0]], [[1.0]], [0], [0]), "A[1,1]: the lower end of [3.0, 1.0] is above"),
        ((np.ones((1, 1)), np.full((1, 1), np.nan), [0], [0]), "A_hi[1,1]: NaN"),
        (([[1]], [[1]], [-np.inf], [0]), "b_lo[1]: -inf is not a finite number"),
        (([[1]], [[1], [1]], [0], [0, 0]), "A_lo is 1 by 1, but A_hi is 2 by 1"),
        (([[1]], [[1]], [0, 0], [0, 0]), "b_lo must have an entry for each row, so 1, but"),
        (([1], [1], [0], [0]), "A_lo must be a matrix"),
        (([[1, 2], [3]], [[1]], [0], [0]), "different lengths"),
        ((np.ones((1, 1), complex), [[1]], [0], [0]), "is complex"),
    ],
)
def test_bad_bounds(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        System.from_bounds(*arguments)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"q": np.eye(2)}, 'A_terms: unknown name "q"'),
        ({"p": sparse.eye(3)}, "must have the shape (2, 2), not (3, 3)"),
        ({"p": sparse.eye(2) * np.nan}, "NaN"),
        ([np.eye(2)], "A_terms: give a dict"),
    ],
)
def test_bad_matrices(terms, message):
    with pytest.raises(InputError, match=re.escape(message)):
        System.from_matrices(np.eye(2), np.ones(2), A_terms=terms, parameters={"p": (0, 1)})


def test_a_conflict_of_ties_does_not_print_every_digit():
    with pytest.raises(InputError, match="cannot hold") as error:
        System([[1, "1.00001^1000"], ["1.00002^1000", 1]], [1, 1], ties="symmetric")
    assert len(str(error.value)) < 300
