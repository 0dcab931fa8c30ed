import pickle

import pandas as pd
import pytest

from affine import InputError
from gauss import System, is_solution
from gauss.exact.assembly.start import start_sides
from gauss.exact.system import family_of
from pps import hull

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


def test_labels_name_the_unknowns_and_the_names_by_position_still_answer():
    system = pickle.loads(pickle.dumps(System(A, b, outputs={"sum": "u + x2"})))
    assert system.unknowns == System.from_bounds(A, A, b, b).unknowns == ("u", "v")
    result = hull(system, unknowns=["x2", "sum"])
    assert result.names == ("v", "sum")
    assert result["x2"] is result["v"]
    assert 0.5 in result["sum"].outer
    assert is_solution(system, {"x2": 4.5, "u": -4}).status == "yes"
    assert System(A, b, parameters={"u": 1}).unknowns == System(A.set_axis([0, 1], axis=1), b).unknowns == ("x1", "x2")


def test_labels_name_the_entries_in_a_ranking_and_witnesses_keep_their_keys():
    wide = pd.DataFrame([[1, "[1.9, 2]"], [3, 4]], index=A.index, columns=A.columns)
    result = hull(System(wide, pd.Series({"s": "[6, 7]", "r": 5})))
    ranking, witness = result.explain()["u"], result["u"].min_at
    assert {each.parameter for each in ranking} == {"A[r,v]", "b[s]"}
    assert list(witness) == ["A[1,2]", "b[2]"]
    assert {witness[each.parameter] for each in ranking} == set(witness.values())
