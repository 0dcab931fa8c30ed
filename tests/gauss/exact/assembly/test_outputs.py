import re

import numpy as np
import pytest

from affine import InputError
from gauss import System
from gauss.exact.system import family_of, objectives_of, output_rows, with_outputs
from gauss.written.expressions.algebra import parameters_of
from gauss.written.expressions.domain import Need

A = np.array([[4.0, 1.0], [1.0, 3.0], [0.0, 2.0]])


def described(system):
    family = family_of(system)
    terms = [part.tolist() for part in family.terms]
    ranges = family.lo.tolist(), family.hi.tolist()
    return system.shape, system.outputs, list(family.names), family.constant.tolist(), terms, ranges, family.monomials


@pytest.mark.parametrize("outputs", [{}, {"y": "x1 - x2"}, {"y": "x1/3 + 0.1", "z": "exp([0.1, 2])*y + [1, 2]*x2"}])
def test_bounds_with_outputs(outputs):
    entries = [[(4, 5), (1, 2)], [(1, 2), (3, 4)], [(0, 1), (2, 3)]]
    wanted = System(entries, [1, (2, 3), 3], outputs=outputs)
    assert described(System.from_bounds(A, A + 1, [1, 2, 3], [1, 3, 3], outputs=outputs)) == described(wanted)


def test_matrices_with_outputs_that_share_their_parameters():
    common = {"parameters": {"p": "[1, 2]", "q": "[0.1, 1]"}, "outputs": {"y": "p*x1 + x2/q + [0, 1]"}}
    wanted = System([["4 + 4*p", "1 + p"], ["1 + p", "3 + 3*p"], [0, "2 + 2*p"]], [1, "2 + q", 3], **common)
    system = System.from_matrices(A, [1, 2, 3], A_terms={"p": A}, b_terms={"q": [0, 1, 0]}, **common)
    assert described(system) == described(wanted)


def test_matrices_that_multiply_a_formula():
    common = {"parameters": {"d": "[1, 2]", "area": "d^2/4"}, "outputs": {"y": "x1/area"}}
    wanted = System(
        [["4 + 4*area", "1 + area"], ["1 + area", "3 + 3*area"], [0, "2 + 2*area"]], [1, "2 + d", 3], **common
    )
    system = System.from_matrices(A, [1, 2, 3], A_terms={"area": A}, b_terms={"d": [0, 1, 0]}, **common)
    assert described(system) == described(wanted)


def test_linear_forms_and_parameters_become_hidden_places():
    outputs = {"y": "abs(x1 - x2) * sin(p) + (x2 - x1)^2", "z": "x1 + x2"}
    system = System(A[:2], [1, 2], parameters={"p": (1, 2)}, outputs=outputs)
    assert (system.shape, system.outputs, output_rows(system)) == ((2, 2), ("y", "z"), 3)
    y, z = objectives_of(system, ["z", "y"]).values()
    assert (parameters_of(y.expression), z) == ({2, 3}, 4)


def test_an_output_has_the_conditions_of_those_that_it_uses():
    system = System(A[:2], [1, 2], outputs={"y": "1/x2", "hy": "x1^2", "z": "sqrt(y)"})
    needs = {name: [each.need for each in objectives_of(system)[name].conditions] for name in system.outputs}
    assert needs == {"y": [Need.NOT_ZERO], "hy": [], "z": [Need.NOT_ZERO, Need.NOT_NEGATIVE]}


def test_further_outputs_leave_the_system_as_it_was():
    system = System([["1j*p"]], ["[1, 2]"], parameters={"p": (1, 2)}, unknowns=["V(a)"], outputs={"y": "p*`V(a)`"})
    before = described(system)
    longer, added = with_outputs(system, ["y", "d = abs(y) * [2, 3]", "im(V(a))", "y"])
    assert list(added) == ["re(y)", "im(y)", "d", "im(V(a))"]
    assert list(longer.parameters) == ["p", "outputs[d]", "b[1]"]
    assert described(system) == before


def test_an_untied_system_takes_outputs_in_its_old_parameters():
    system = System([["p"]], ["p"], parameters={"p": (1, 2)}).untied()
    assert list(with_outputs(system, "p*x1")[0].parameters) == ["p@A[1,1]", "p@b[1]", "p@A[2,1]"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("foo(x1)", 'outputs: unknown function "foo"'),
        ("y = x3", 'outputs[y]: unknown name "x3"'),
        ("x1 = x2", 'the name "x1" is given twice'),
        ("x1 <= 2", "is no output"),
        ("x1 + x2 = 2", "is no output"),
        ("max(x1, 1j*x2)", "of max is complex"),
        ("y = y + 1", 'unknown name "y"'),
        ("", "an output is empty"),
    ],
)
def test_bad_outputs(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        with_outputs(System(A[:2], [1, 2]), text)
