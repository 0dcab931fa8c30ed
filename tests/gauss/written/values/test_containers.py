import numpy as np
import pandas as pd
import pytest

from affine import InputError
from gauss import System, is_regular
from gauss.exact.system import family_of


def test_a_frame_of_integers_and_floats_is_not_rounded():
    A = pd.DataFrame({"u": [2**53 + 1, 2**53], "v": [1.0, 1.0]})
    for system in System.from_bounds(A, A, [1, 1], [1, 1]), System.from_matrices(A, [1, 1], parameters={}):
        assert family_of(system).constant[0, 0] == 2**53 + 1
        assert is_regular(system).status == "yes"


@pytest.mark.parametrize(
    "A",
    [
        [np.ma.array([1, 2], mask=[0, 1]), np.ma.array([3, 4])],
        [[1, np.ma.masked], [3, 4]],
        pd.DataFrame([[1, None], [3, 4]], dtype="Int64"),
        pd.DataFrame([[1, None], [3, 4]], dtype="double[pyarrow]"),
        np.array([[1, 2], [3, 4]], dtype="timedelta64[ns]"),
        np.array([[1, 2], [3, 4]], dtype="datetime64[ns]"),
    ],
)
def test_gaps_and_times_are_no_numbers(A):
    with pytest.raises(InputError, match=r"missing|masked|not a number"):
        System(A, [1, 1])
    with pytest.raises(InputError, match=r"missing|masked|not a number"):
        System.from_bounds(A, A, [1, 1], [1, 1])


def test_a_list_that_holds_itself():
    A = []
    A.append(A)
    with pytest.raises(InputError, match="nested too deeply"):
        System.from_bounds(A, A, [1], [1])


def test_a_series_as_parameters_and_as_outputs():
    parameters = pd.Series({"p": "[1, 2]", "q": 2**53 + 1})
    system = System([["p"]], ["q"], parameters=parameters, outputs=pd.Series({"y": "2*x1"}))
    assert (list(system.parameters), system.outputs) == (["p", "q"], ("y",))
    assert list(family_of(system).hi) == [2, 2**53 + 1]
    assert list(System.from_matrices([[1]], [1], parameters=parameters).parameters) == ["p", "q"]
    with pytest.raises(InputError, match='parameters: the name "p" is given twice'):
        System([["p"]], [1], parameters=pd.Series([1, 2], index=["p", "p"]))


@pytest.mark.parametrize("key", ["parameters", "outputs"])
def test_an_array_is_no_mapping(key):
    with pytest.raises(InputError, match=f"{key}: give a table"):
        System(np.eye(2), np.ones(2), **{key: np.ones(2)})
