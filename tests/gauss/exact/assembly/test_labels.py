import pandas as pd
import pytest

from affine import InputError
from gauss import System, is_solution
from gauss.exact.assembly.start import start_sides
from gauss.exact.system import family_of

A = pd.DataFrame([[1, 2], [3, 4]], index=["r", "s"], columns=["u", "v"])
b = pd.Series([5, 6], index=["r", "s"])
TABLE = [[1, 2, 5], [3, 4, 6]]
TURNED = A.iloc[::-1, ::-1]


def table(system):
    return family_of(system).constant.tolist()


def test_rows_and_columns_are_paired_by_label():
    assert table(System(A, b[::-1])) == table(System(A, b[::-1].to_frame())) == TABLE
    assert table(System([A.loc["r"], TURNED.loc["s"]], [5, 6])) == TABLE
    assert table(System.from_bounds(A, TURNED, b[::-1], b)) == TABLE
    assert table(System.from_bounds(A.to_numpy(), A.to_numpy(), b, b[::-1])) == TABLE
    system = System.from_matrices(A, b, parameters={"p": (0, 1)}, A_terms={"p": TURNED}, b_terms={"p": b[::-1]})
    assert family_of(system).terms.coefficient.tolist() == [1, 2, 5, 3, 4, 6]


def test_columns_go_to_the_unknowns_of_their_names():
    assert table(System(A[["v", "u"]], b, unknowns=["u", "v"])) == TABLE
    assert table(System(A, b, unknowns=["y", "z"])) == TABLE


def test_labels_that_pair_nothing_leave_the_positions():
    assert table(System(A, pd.Series([5, 6]))) == TABLE
    with pytest.warns(UserWarning, match="paired by position"):
        assert table(System(A, b.set_axis(["f", "g"]))) == TABLE


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: System(A, b.set_axis(["s", "t"])), 'rows of b and of A cannot be paired: "s" stands beside "r"'),
        (lambda: System(A, b.set_axis(["s", "s"])), "cannot be paired"),
        (lambda: System(A, b, unknowns=["v", "w"]), 'column "v" of A is not where'),
        (lambda: System(A, b, "toeplitz", unknowns=["v", "u"]), "is not where"),
        (lambda: System(A.set_axis(["v", "u"]), [1, 1], "symmetric"), "same labels in two orders"),
        (lambda: System.from_bounds(A, A.to_numpy(), b, b, unknowns=["v", "u"]), "those of A_hi do not name them"),
    ],
)
def test_labels_that_contradict_the_positions_are_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_a_point_and_a_box_by_name():
    system = System(A, b, unknowns=["u", "v"])
    assert is_solution(system, pd.Series({"v": 4.5, "u": -4})).status == "yes"
    assert is_solution(system, pd.Series([4.5, -4])).status == "no"
    box = pd.DataFrame({"lo": [0.5, 1], "hi": [2, 2**53 + 1]}, index=["v", "u"])
    assert start_sides(box, ["u", "v"]) == [(1, 2**53 + 1), (0.5, 2)]
    assert start_sides({"v": 1, "u": 3}, ["u", "v"]) == [(3, 3), (1, 1)]
    with pytest.raises(InputError, match='x: "v" has no value'):
        is_solution(system, {"u": 1})
