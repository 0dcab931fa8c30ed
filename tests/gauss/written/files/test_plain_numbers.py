"""System.load with an error, and as a fixed point."""

import itertools
import random
from fractions import Fraction as F

import pytest
import sympy

from affine import InputError
from gauss import System
from gauss.exact.system import caption_of, family_of
from pps import eigenvalues, hull

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def load(tmp_path):
    def read(text, **options):
        (tmp_path / "problem").write_text(text, encoding="utf-8")
        return System.load(tmp_path / "problem", **options)

    return read


def ranges(system):
    family = family_of(system)
    return {name: (lo, hi) for name, lo, hi in zip(family.names, family.lo, family.hi, strict=True)}


def around(value, radius):
    return F(value) - F(radius), F(value) + F(radius)


@pytest.mark.parametrize(
    "text",
    [
        'u,v,b\n-2.50,0,"[1, 2]"\n1/4,"[3, 3]",10\n',
        "u;v;b\n-2,50;0;1..2\n1/4;3 ± 0;10\n",
        'A = [[-2.50, 0], ["1/4", "[3, 3]"]]\nb = [[1, 2], [10]]',
        '{"A": [["-2,50", "0"], ["1/4", [3, 3]]], "b": ["[1, 2]", 10]}',
    ],
)
def test_plain_numbers_are_widened(load, text):
    def widths(error):
        return ranges(load(text, error=error))

    share = {"A[1,1]": around("-2.5", "0.05"), "b[1]": (1, 2), "A[2,1]": around("1/4", "0.005")}
    assert widths("2%") == share | {"b[2]": around(10, "0.2")}
    assert widths({"A": "2%"}) == widths(["2%", "b=0"]) == share
    assert widths("0.1+2%")["A[1,1]"] == around("-2.5", "0.15") and widths("0.1")["A[1,2]"] == around(0, "0.1")
    with pytest.warns(UserWarning, match="0 stands for"):
        rounded = widths("rounded")
    assert (rounded["A[1,1]"], rounded["b[2]"]) == (around("-2.5", "0.005"), around(10, "0.5"))
    assert "A[2,1]" not in rounded


def test_parameters_places_and_ties(load):
    text = 'shape = [1, 1]\nA = [{row = 1, column = 1, value = "2*R"}]\nb = [1.0]\nparameters = {R = "4.7k"}'
    with pytest.warns(UserWarning, match="applied to 2 plain numbers; those inside formulas stay exact"):
        assert ranges(load(text, error="rounded")) == {"R": (4650, 4750), "b[1]": around(1, "0.05")}
    assert ranges(load(text.replace('"2*R"', "3"), error="A=1")).items() >= {"A[1,1]": (2, 4)}.items()
    assert list(load("2,1,0\n1,3,0\n", error="1%", ties="symmetric").parameters) == ["A[1,1]", "A[1,2]", "A[2,2]"]


def test_flows_get_a_note(load):
    with pytest.warns(UserWarning, match="if it holds flows"):
        load(",u,v,d\nu,20,30,50\nv,10,40,60\n", fixed_point=True)


def test_the_second_matrix_is_widened_too(load):
    for error, lo, hi in (("10%", F(18, 11), F(22, 9)), ("M=10%", F(20, 11), F(20, 9))):
        (value,) = eigenvalues(load("A = [[2]]\nM = [[1]]", error=error)).unknowns
        assert lo in value.min and hi in value.max


def test_shares(load):
    assert ranges(load("u,b\n41%,[1; 1]\n", error="rounded")) == {"A[1,1]": around("0.41", "0.005")}


@pytest.mark.parametrize("seed", range(4))
def test_a_fixed_point_against_its_corners(load, seed):
    rng = random.Random(seed)
    rows = [[F(rng.randint(-30, 30), 100) for _ in range(3)] for _ in range(2)]
    text = ",u,v,b\n" + "".join(f"{'uv'[i]},{','.join(str(float(a)) for a in rows[i])}\n" for i in (1, 0))
    system = load(text, error="10%", fixed_point=True)
    corners = []
    for signs in itertools.product((F(9, 10), F(11, 10)), repeat=6):
        table = sympy.Matrix(rows).multiply_elementwise(sympy.Matrix(2, 3, signs))
        corners.append([F(x.p, x.q) for x in (sympy.eye(2) - table[:, :2]).solve(table[:, 2])])
    result = hull(system, tol=1e-9)
    for name, values in zip("uv", zip(*corners, strict=True), strict=True):
        assert min(values) in result[name].min and max(values) in result[name].max
    assert ranges(system)["A[1,2]"] == around(rows[0][1], abs(rows[0][1]) / 10)
    assert caption_of(system, "A[1,2]") == "A[u,v]"


@pytest.mark.parametrize(
    ("text", "answers"),
    [
        ("01 Farms,0.5,0,1\n02 Mills,0.25,0.5,1\n", {"01 Farms": 2, "02 Mills": 3}),
        ("code,u,v,final demand\n11,0.5,0,1\n21,0.25,0.5,1\n", {"u": 2, "v": 3}),
        (",11,21,demand\n21,0.25,0.5,1\n11,0.5,0,1\n", {"11": 2, "21": 3}),
        ("sector,1,2,demand\n1,0.5,0,1\n2,0.25,0.5,1\n", {"1": 2, "2": 3}),
        (",A,B,demand\nB,25%,50%,1\nA,50%,0,1\n", {"A": 2, "B": 3}),
        ('A = [[0.5, 0], [0.25, 0.5]]\nb = [1, 1]\noutputs = {total = "x1 + x2"}', {"total": 5}),
        ('A = [["1j"]]\nb = [2]', {"re(x1)": 1, "im(x1)": 1}),
    ],
)
def test_forms_of_a_fixed_point(load, text, answers):
    result = hull(load(text, fixed_point=True))
    assert all(value in result[name].outer and result[name].outer.width < 1e-9 for name, value in answers.items())


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (",u,v\nu,0.1,0.2\nv,0.3,0.4\n", {"fixed_point": True}, "b seems to be missing"),
        (",u,d,Total\nu,0.1,2,2.1\nTotal,0.1,2,2.1\n", {"fixed_point": True}, '"Total", belongs to no unknown'),
        (",d,u,v\nu,1,0.1,0.2\nv,1,0.3,0.4\n", {"fixed_point": True}, "not in the place of its column"),
        (",u,d\nu,-,2\n", {"fixed_point": True}, "write 0 for a zero"),
        ("A = [[2]]\nM = [[1]]", {"fixed_point": True}, "M: it does not go with"),
        ("u,d,e\n0.1,2,3\n", {"fixed_point": True}, "must have 2 columns"),
        ("A = [[1], [2]]\nb = [1, 2]", {"fixed_point": True}, "needs a square A"),
        ('unknowns = ["x"]\nequations = ["2*x = 1"]', {"fixed_point": True}, "needs A and b"),
        ('unknowns = ["x"]\nequations = ["2*x = 1"]', {"error": "1%"}, "there is none"),
        ("2,1\n", {"error": "x=1%"}, 'not for "x"'),
        ("2,1\n", {"error": ["1%", "2%"]}, "there are two"),
        ("2,1\n", {"error": "-1"}, "is not a size"),
    ],
)
@pytest.mark.filterwarnings("ignore")
def test_refusals(load, text, options, message):
    with pytest.raises(InputError, match=message):
        load(text, **options)
