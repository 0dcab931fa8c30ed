import numpy as np
import pytest
import sympy
from scipy import sparse

from gauss import System
from gauss.exact.system import family_of, is_complex
from tiehull import InputError, enclose, enclose_inverse

A = np.array([[2 + 1j, -0.5j], [-0.5j, 3]])
B = np.array([1 - 2j, 0.25])
W = sympy.Symbol("w")
AT_ONE = {"parameters": {"w": 1}}


@pytest.mark.parametrize(
    "make",
    [
        lambda: System(A, B),
        lambda: System(A.astype(np.complex64), B.tolist(), ties="symmetric"),
        lambda: System([["2 + 1j*w", "0.5/1j"], ["conj(0.5j)", "-3*1j^2"]], ["5/(1 + 2j)", 0.25], **AT_ONE),
        lambda: System([[2 + sympy.I * W, -sympy.I / 2], [-0.5j, 3]], B, **AT_ONE),
        lambda: System(equations=["(2 + 1j)*x1 - 0.5j*x2 = 1 - 2j", "3*x2 = 0.5j*x1 + 0.25"], unknowns=["x1", "x2"]),
        lambda: System.from_matrices(A.real, B, A_terms={"w": sparse.csr_array(1j * A.imag)}, **AT_ONE),
        lambda: System.from_matrices(A.real, B.tolist(), A_terms={"w": (1j * A.imag).tolist()}, **AT_ONE),
        lambda: System.from_matrices(A.real, B, A_terms={"v": 1j * A.imag}, parameters={"v": "sin(1)^2 + cos(1)^2"}),
    ],
)
def test_every_way_in_gives_the_complex_solution(make):
    result, x = enclose(make()), np.linalg.solve(A, B)
    assert result.names == ("re(x1)", "im(x1)", "re(x2)", "im(x2)")
    for end in ("lo", "hi"):
        assert [getattr(side, end) for side in result.outer] == pytest.approx(x.view(float), abs=1e-13)


def test_j_and_capital_i_stay_names():
    assert not is_complex(System([["j + I"]], ["1j*1j"], parameters={"j": (1, 2), "I": (1, 2)}))


def test_ties_join_complex_entries():
    system = System([[3, "[0, 1] + 1j*[1, 2]"], ["[0, 2] + 1j*[1, 3]", 3]], [1, 1], ties="symmetric")
    assert list(system.parameters) == ["A[1,2]#1", "A[1,2]#2"]
    with pytest.raises(InputError, match="would have to be equal"):
        System([[3, 1j], [-1j, 3]], [1, 1], ties="symmetric")


def test_an_untied_entry_stays_one_complex_number():
    system = System([["1 + 1j*w", 0], [0, "w"]], [1, "2j*w"], parameters={"w": (1, 2)})
    assert list(system.untied().parameters) == ["w@A[1,1]", "w@A[2,2]", "w@b[2]"]
    alone = System([["1 + 1j*w"]], [1], parameters={"w": (1, 2)})
    assert family_of(alone.untied()) is family_of(alone)


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ("sqrt(1j*w)", 'the argument "1j*w" of sqrt is complex'),
        ("max(1j, w)", "of max is complex"),
        ("(1j*w)^0.5", "a complex power needs a whole number"),
        ("2^1j", "a complex power needs a whole number"),
        ("1/(1j*1j + 1)", "is zero"),
        ("1/(w - 1 + 1j*(w - 1))", "can be zero"),
        ("arg(-1 + 1j*(w - 1))", "where arg jumps"),
        ("1/(1j + w*" * 14 + "2" + ")" * 14, "which is the limit"),
    ],
)
def test_bad_complex_entries(entry, message):
    with pytest.raises(InputError) as error:
        System([[entry]], [1], parameters={"w": (1, 2)})
    assert str(error.value).startswith("A[1,1]: ") and message in str(error.value)


@pytest.mark.parametrize("value", [2j, "1 + 2j", "[1, 2j]", "[w, 1j*w]"])
def test_a_parameter_is_real(value):
    with pytest.raises(InputError, match="parameter z: "):
        System([["z"]], [1], parameters={"z": value, "w": (1, 2)})


def test_what_would_treat_a_complex_unknown_as_real_is_refused():
    with pytest.raises(InputError, match="not linear"):
        System(equations=["conj(x) = 1j"], unknowns=["x"])
    with pytest.raises(InputError, match="the system is complex"):
        enclose_inverse(System(A, B))
