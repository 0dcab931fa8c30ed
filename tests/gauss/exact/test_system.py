import ast
import json
import os
import pickle
import random
import re
import subprocess
import sys
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest

from affine import InputError, Interval
from gauss import System
from tests.gauss.members import check_contract, meaning, member, ranges
from tests.paths import ROOT


def test_text_is_a_decimal_and_a_float_is_binary():
    system = System([["0.1", 0.1], [Decimal("0.1"), F(1, 3)]], [np.float32(0.1), np.int64(2**60 + 1)])
    assert member(system) == [[F(1, 10), F(0.1), F(float(np.float32(0.1)))], [F(1, 10), F(1, 3), 2**60 + 1]]
    assert not ranges(system)


@pytest.mark.parametrize("entry", ["[1, 2]", "[1; 2]", "1.5 ± 0.5", "1.5+-.5", (1, 2), ["1", 2.0], Interval(1, 2)])
def test_an_interval_is_a_parameter_named_after_its_place(entry):
    system = System([[3, entry], [0, 1]], [0, entry])
    assert ranges(system) == {"A[1,2]": (1, 2), "b[2]": (1, 2)}
    assert member(system, {"A[1,2]": F(5, 4), "b[2]": 2}) == [[3, F(5, 4), 0], [0, 1, 2]]
    check_contract(system)


def test_each_interval_in_an_expression_is_a_new_parameter():
    system = System([["[1, 2] - [1, 2] + R"]], ["(10 ± 1%) / R"], parameters={"R": "2k ± 50"})
    assert ranges(system) == {
        "R": (1950, 2050),
        "A[1,1]#1": (1, 2),
        "A[1,1]#2": (1, 2),
        "b[1]": (F("9.9"), F("10.1")),
    }
    assert member(system, {"R": 2000, "A[1,1]#1": 2, "b[1]": 10}) == [[2001, F(1, 200)]]


def test_the_same_text_with_an_interval_is_a_new_parameter_each_time():
    assert list(ranges(System([["2*[1, 2]"]], ["2*[1, 2]"]))) == ["A[1,1]", "b[1]"]


def test_repeated_places_of_a_list_add_up():
    items = [(1, 1, "k"), (1, 1, 2), (2, 2, "k/3"), (1, 1, "k"), (2, 1, 0.5), (2, 1, "1/4"), (2, 2, "[0, 1]")]
    A = [dict(zip(("row", "Column", "value"), item, strict=True)) for item in items]
    system = System(A, [1, 0], shape=(2, 2), parameters={"k": (3, 4)})
    assert member(system, {"A[2,2]": 1}) == [[8, 0, 1], [F(3, 4), 2, 0]]
    check_contract(system)


def test_a_large_list_keeps_its_exact_constants():
    for first, expected in (("0.5", F(1, 2)), ("0.1", F(1, 10))):
        A = [{"row": i, "column": i, "value": "k" if i > 1 else first} for i in range(1, 121)]
        system = System(A, [1] * 120, shape=[120, 120], parameters={"k": "[1/3, 1]"})
        check_contract(system)
        assert [row[:2] for row in member(system)[:2]] == [[expected, 0], [0, F(1, 3)]]


def test_description_and_pickle():
    system = System([["p", 0], [0, 1], [1, 1]], [1, 2, "[3, 4]"], parameters={"p": (1, 2)}, outputs={"s": "x1 + x2"})
    assert (system.shape, system.unknowns, system.outputs) == ((3, 2), ("x1", "x2"), ("s",))
    assert list(system.parameters) == ["p", "b[3]"] and system.parameters[-1:] == ["b[3]"]
    assert repr(system) == "<System: 3 equations, 2 unknowns, 2 parameters, 1 output>"
    assert meaning(pickle.loads(pickle.dumps(system))) == meaning(system)


def _item(row, column):
    return [{"row": row, "column": column, "value": 1}]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"A": [[1, 2], [3]], "b": [1, 2]}, "A: row 2 has 1 entry, but row 1 has 2"),
        ({"A": [[1]], "b": [1, 2]}, "b has 2 entries, but A has 1 row"),
        ({"A": [], "b": []}, "A is empty"),
        ({"A": [1, 2], "b": [1, 2]}, "A: row 1 must be a list"),
        ({"A": "[[1]]"}, "A must be a list of rows"),
        ({"A": [[1, 2]]}, "1 equation cannot determine 2 unknowns"),
        ({"A": [["[3, 1]"]]}, 'A[1,1]: the lower end of "[3, 1]" is above'),
        ({"A": [[(3, 1)]]}, "A[1,1]: the lower end"),
        ({"A": [[(1, 2, 3)]]}, "A[1,1]: an interval given as a list must be two numbers"),
        ({"b": [float("nan")]}, "b[1]: NaN"),
        ({"A": np.array([[np.inf]]), "b": np.ones(1)}, "A[1,1]: inf is not a finite number"),
        ({"A": np.ma.masked_all((1, 1))}, "A has masked entries"),
        ({"b": [Interval(1, "inf")]}, "b[1]: inf is not a finite number"),
        ({"b": [Interval.empty()]}, "b[1]: the interval is empty"),
        ({"b": ["1e400"]}, "b[1]: a number is beyond 1.8e308"),
        ({"b": [True]}, 'b[1]: "True" is not a number'),
        ({"parameters": {"z": 1j}}, "parameter z: 1j is complex"),
        ({"b": [None]}, "b[1]: the value is missing"),
        ({"A": [["R6"]], "parameters": {"R1": 1, "R2": 2}}, 'A[1,1]: unknown name "R6"; the parameters are R1, R2'),
        ({"A": [["r1"]], "parameters": {"R1": 1}}, 'did you mean "R1"?'),
        ({"parameters": {"R 1": 1}}, 'parameters: "R 1" is not a name'),
        ({"parameters": {"pi": 3}}, '"pi" is the constant'),
        ({"parameters": {"µ": 1, "μ": 2}}, "is given twice"),
        ({"parameters": {"R": "4.7 ohm"}}, 'parameter R: "4.7 ohm" is not a number'),
        ({"parameters": ["R"]}, "parameters: give a table"),
        ({"unknowns": ["x", "y"]}, "unknowns: there are 2 names for 1 column"),
        ({"unknowns": "x"}, "unknowns: give a list"),
        ({"unknowns": [1]}, "unknowns: a name must be text"),
        ({"unknowns": ["\x1b[31m"]}, "cannot be a name"),
        ({"ties": "symetric"}, 'did you mean "symmetric"?'),
        ({"ties": 1}, "ties: give one name or a list"),
        ({"shape": (2, 2)}, "shape: A is 1 by 1, not 2 by 2"),
        ({"A": _item(1, 1)}, "shape: give the numbers of rows and of columns"),
        ({"A": _item(0, 1), "shape": (1, 1)}, 'A: item 1: its row is "0", but rows are numbered from 1 to 1'),
        ({"A": _item(1, 2), "shape": (1, 1)}, 'its column is "2"'),
        ({"A": [{"row": 1, "colum": 1, "value": 1}], "shape": (1, 1)}, 'did you mean "column"?'),
        ({"A": [{"row": 1, "value": 1}], "shape": (1, 1)}, "give its row, its column and its value"),
        ({"A": _item(1, 1), "shape": (10**6, 10**5)}, "past the limit of 5,000"),
        ({"A": _item(1, 1), "shape": (10**7, 10**7)}, "past the limit of 1,000,000"),
    ],
)
def test_bad_input_names_the_place_and_the_cause(arguments, message):
    with pytest.raises(InputError, match=re.escape(message)):
        System(**{"A": [[1]], "b": [1]} | arguments)


def _by_python(text, values):
    """The value of an entry of a published problem, by Python's own parser."""
    tree = ast.parse(re.sub(r"(?<![\w.])[\d.]+(?:e[-+]?\d+)?", r'F("\g<0>")', text), mode="eval")
    return eval(compile(tree, "entry", "eval"), {"F": F}, values)


def test_the_published_problems_mean_what_python_reads(shared):
    draw = random.Random(1)
    paths = sorted((shared / "problems").glob("*.json"))
    assert len(paths) >= 45
    for path in paths:
        problem, system = json.loads(path.read_text(encoding="utf-8")), System.load(path)
        check_contract(system)
        point = {name: lo + (hi - lo) * F(draw.randrange(98), 97) for name, (lo, hi) in ranges(system).items()}
        for row, texts, b in zip(member(system, point), problem["A"], problem["b"], strict=True):
            for entry, text in zip(row, [*texts, b], strict=True):
                if text.startswith("["):
                    lo, hi = map(F, text.strip("[]").split(","))
                    assert lo <= entry <= hi
                else:
                    assert entry == (0 if text == "0" else _by_python(text, point)), (path.name, text)


def _python(code, *folders):
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, (*folders, ROOT)))}
    return subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=environment, cwd=folders[0])


def test_reading_loads_no_heavy_library():
    code = """if True:
        import sys, gauss
        gauss.System.load("examples/bridge.toml"), gauss.System.load("tests/samples/table.csv")
        gauss.System([["1/(p^2 - p + 1) + sqrt(1 - p^2)"]], [1], parameters={"p": "[0, 1]"})
        print(sorted({"numba", "sympy", "mpmath", "scipy", "pandas", "openpyxl"} & set(sys.modules)))"""
    assert _python(code, ROOT).stdout == "[]\n"


def test_another_package_called_affine_is_named_as_the_cause(tmp_path):
    (tmp_path / "affine").mkdir()
    (tmp_path / "affine" / "__init__.py").write_text("class Affine: pass\n")
    last = _python("import gauss", tmp_path).stderr.splitlines()[-1]
    assert last.startswith("ImportError") and "rasterio" in last and "virtual environment" in last


def test_every_key_of_a_problem_file_is_an_argument():
    assert System([[1]], [1], title="T", source="a book", notes="free text", format=1).title == "T"
    with pytest.raises(InputError, match="reads format 1"):
        System([[1]], [1], format=2)
