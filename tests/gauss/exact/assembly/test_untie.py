from fractions import Fraction as F

from gauss import System
from tests.gauss.members import check_contract, member, ranges


def test_each_entry_gets_its_own_copy_of_a_shared_parameter():
    A = [["p + 1/(p + q)", "-p"], ["sqrt(p^2)", "[5, 6]"]]
    system = System(A, [1, 1], parameters={"p": (1, 3), "q": (1, 2)}, outputs={"s": "x1 + x2"}).untied()
    check_contract(system)
    assert ranges(system) == {"p@A[1,1]": (1, 3), "p@A[1,2]": (1, 3), "p@A[2,1]": (1, 3), "q": (1, 2), "A[2,2]": (5, 6)}
    rows = member(system, {"p@A[1,1]": 1, "p@A[1,2]": 2, "p@A[2,1]": 3})
    assert rows == [[F(3, 2), -2, 0, 1], [3, 5, 0, 1], [-1, -1, 1, 0]] and system.outputs == ("s",)


def test_named_ties_are_cut_too():
    system = System([[1, "[1, 2]"], ["[-2, -1]", 1]], [1, 1], ties="skew").untied()
    assert member(system, {"A[1,2]@A[2,1]": 2}) == [[1, 1, 1], [-2, 1, 1]]
