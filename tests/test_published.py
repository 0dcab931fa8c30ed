"""The command on the published problems, judged by the checker that comes with them."""

import runpy
import subprocess
import sys

import pytest

from tiehull.cli import main


@pytest.mark.parametrize(
    "arguments",
    [
        "",
        "--square --max-unknowns 25 -- --basic interval-affine",
        "--square --max-unknowns 4 --skip *_skew --tol 1e-4 -- --method pss",
        "--enclose interval-affine --max-unknowns 25",
        "--enclose auto",
        "--enclose parametric",
    ],
)
def test_the_checker_passes(arguments, shared, monkeypatch, capsys):
    report = []

    def run_here(command, **_):
        report.append(capsys.readouterr().out)
        return subprocess.CompletedProcess(command, main(command[1:]), *capsys.readouterr())

    checker = runpy.run_path(str(shared / "check_problems.py"))
    monkeypatch.setattr(subprocess, "run", run_here)
    monkeypatch.setattr(sys, "argv", ["check_problems.py", *arguments.split()])
    assert checker["main"]() == 0, "".join(report) + capsys.readouterr().out
