from typing import NamedTuple

import pytest

from tests.paths import ROOT
from tiehull.cli import main


class Run(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def tiehull(capsys, monkeypatch):
    """Runs the command in this process, from the repository's root."""
    monkeypatch.chdir(ROOT)

    def run(*words):
        code = main([str(word) for word in words])
        out, err = capsys.readouterr()
        return Run(code, out, "".join(line for line in err.splitlines(True) if "compiling" not in line))

    return run


@pytest.fixture
def problem(tmp_path):
    """Saves TOML text, and gives its path."""

    def save(text):
        (tmp_path / "p.toml").write_text(text, encoding="utf-8")
        return tmp_path / "p.toml"

    return save
