"""Runs every example in the README and the manual, in a folder that has only the examples."""

import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from gauss import System
from tests.paths import ROOT
from tiehull.cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
NUMBER = re.compile(r"-?\d[\d.,]*(?:e[-+]?\d+)?")


def shape(line):
    """A line without what may differ between machines: figures, and the spacing that follows from them."""
    return re.sub(r"─+|[ \t]+", "", NUMBER.sub("0", re.sub(r"\d m?s\b", "0", line)))


def run_console(text, capsys):
    for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n|\n)*)", text, re.MULTILINE):
        program, *words = shlex.split(command, comments=True)
        if program == "tiehull":
            capsys.readouterr()
            assert main(words) == 0, command
            printed = {shape(line) for line in capsys.readouterr().out.splitlines()}
            assert [line for line in shown.splitlines() if shape(line) not in {*printed, "", "..."}] == [], command


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_examples(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(text, str(page), "exec"), namespace)
        elif language == "console":
            run_console(text, capsys)
        elif language == "toml":
            Path("block.toml").write_text(text, encoding="utf-8")
            assert min(System.load("block.toml").shape) > 0


@pytest.mark.parametrize("package", ["affine", "gauss", "pps", "tiehull.cli", "pps.exact", "tiehull.plots"])
def test_the_reference_has_every_public_name(package):
    page = (ROOT / "docs/reference/api.md").read_text(encoding="utf-8")
    assert [name for name in import_module(package).__all__ if not re.search(rf"[`.]{name}[`(]", page)] == []
