"""Runs what is in examples/: the commands in each file's comments, the scripts and the notebook."""

import re
import runpy
import shlex

import nbformat
import pytest
from matplotlib import pyplot
from nbclient import NotebookClient

from tests.paths import ROOT
from tiehull.cli import main

EXAMPLES = ROOT / "examples"
COMMANDS = [
    command
    for path in sorted([*EXAMPLES.glob("*.toml"), *EXAMPLES.glob("*.csv")])
    for command in re.findall(r"^#.* tiehull ((?:solve|lstsq) examples/.*)", path.read_text(encoding="utf-8"), re.M)
]
PRINTED = {
    "numpy_bounds.py": "ties=symmetric: optimal",
    "tied_arithmetic.py": "Interval: [0.622, 0.7599]",
    "truss_ranking.py": "H: about 44% of the width; high",
}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_commands_in_the_comments(command, monkeypatch, capsys):
    monkeypatch.chdir(ROOT)
    assert main(shlex.split(command)) == 0 and "Proved: every" in capsys.readouterr().out


@pytest.mark.parametrize("name", sorted(path.name for path in EXAMPLES.glob("*.py")))
def test_the_scripts(name, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(EXAMPLES / name, run_name="__main__")
    pyplot.close("all")
    assert PRINTED[name] in capsys.readouterr().out


def test_the_notebook(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(EXAMPLES / "tour.ipynb", as_version=4)
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": str(ROOT)}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())]
    assert "<td>Vout</td><td>-0.2525" in next(data["text/html"] for data in shown if "text/html" in data)
    assert sum("image/png" in data for data in shown) == 3
