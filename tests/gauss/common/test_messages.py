import ast
import re

import pytest

from gauss import System
from gauss.common.messages import for_command, option
from tests.paths import ROOT


def test_an_option_is_a_keyword_in_python_and_a_flag_in_the_command():
    def spelled():
        return [option("sheet"), option("drop_missing", True), option("intercept", False), option("decimal", ".")]

    with for_command():
        assert spelled() == ["--sheet", "--drop-missing", "--no-intercept", '--decimal "."']
    assert spelled() == ["sheet=", "drop_missing=True", "intercept=False", 'decimal="."']


def test_no_text_of_the_library_names_a_flag():
    found = []
    for path in (path for package in ("affine", "gauss", "pps") for path in (ROOT / package).rglob("*.py")):
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
        texts = [str(node.value) for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
        found += [(path.name, text) for text in texts if re.search(r"(?<![-\w])--[a-z]{3}", text)]
    assert found == []


def test_a_note_points_at_the_line_of_the_caller(tmp_path):
    (tmp_path / "t.csv").write_text("x,x,b\n1,2,3\n4,5,6\n")
    with pytest.warns(UserWarning, match="repeated name|difference") as notes:
        System.load(tmp_path / "t.csv")
        System([["9.8-10.1"]], [1])
    assert [note.filename for note in notes] == [__file__, __file__]
    assert notes[1].lineno == notes[0].lineno + 1
