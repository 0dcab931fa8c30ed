from fractions import Fraction as F

import numpy as np
import pytest

from gauss.exact.members import instance
from gauss.exact.system import family_of
from tiehull import InputError, System

GIVEN = {"dofs": [[0, 1], [1, 2]], "matrices": [[0.1, -0.1], [-0.1, 0.1]], "b": [5, 0, 1], "fixed": [0]}


@pytest.mark.parametrize(
    ("factors", "names", "values"),
    [
        ("2 ± 50%", ["factor[1]", "factor[2]"], [2, 3]),
        ([[1, 2], [3, 4]], ["factor[1]", "factor[2]"], [2, 3]),
        (["[1, 3]", "[1, 3]"], ["factor[1]", "factor[2]"], [2, 3]),
        (["E", "1.5*E"], ["E"], [2]),
    ],
)
def test_elements_add_up_exactly(factors, names, values):
    system = System.from_elements(**GIVEN, factors=factors, parameters={"E": (1, 2)} if names == ["E"] else None)
    t = F(0.1)
    assert list(system.parameters) == names
    assert instance(family_of(system), values).tolist() == [[1, 0, 0, 0], [0, 5 * t, -3 * t, 0], [0, -3 * t, 3 * t, 1]]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"dofs": [[0, 1], [1, 3]]}, "dofs holds 3, but b has the degrees of freedom 0 to 2"),
        ({"dofs": [[0, 1], [1]]}, "rows of different lengths"),
        ({"dofs": [0, 1]}, "a row for each element"),
        ({"fixed": [True, False, False]}, "fixed must hold whole numbers"),
        ({"matrices": np.ones((3, 2, 2))}, r"must have the shape \(2, 2, 2\)"),
        ({"matrices": [[1, np.nan], [0, 1]]}, r"matrices\[1,2\]"),
        ({"factors": [[2, 1], [1, 2]]}, r"factor\[1\]: its lower end"),
        ({"factors": [1, 2, 3]}, "give one range for all"),
        ({"factors": ["E", "E"]}, r'factor\[1\]: unknown name "E"'),
        ({"b": 1}, "b must be a list"),
    ],
)
def test_bad_elements_are_refused(change, message):
    with pytest.raises(InputError, match=message):
        System.from_elements(**GIVEN | {"factors": (1, 2)} | change)
