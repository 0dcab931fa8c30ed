"""What the first release told its users to write still runs."""

import re
from importlib import import_module

import pytest

import tiehull
from tests.pages import run_page
from tests.paths import SAMPLES

MANUAL = (SAMPLES / "first-manual.txt").read_text(encoding="utf-8")
PAGES = dict(re.findall(r"^## (\S+)\n(.*?)(?=^## |\Z)", MANUAL, re.MULTILINE | re.DOTALL))
NAMES = {
    "affine": "FloatingPointModeError InputError Interval Quantity TiehullError UndecidedComparisonError",
    "gauss": "Answer Enclosure Evidence Inverse System enclose enclose_inverse is_regular is_solution",
    "pps": "ExactHull Explanation Fit Hull Influence RankTest Unknown Verdict certify "
    "exact_hull fit hull lstsq polylinear_hull singular_value_test spectral_radius_test verify",
    "pps.cli": "main",
    "pps.exact": "AlgebraError ExactUnknown Extreme Solution SymbolicSystem evaluate solution to_sympy",
    "pps.plots": "closing_bounds fitted_band joint_range solution_set tornado",
}


@pytest.mark.parametrize("page", PAGES)
def test_its_programs_run(page, tmp_path, monkeypatch, capsys):
    """The programs hold their own assertions, and each command must exit with 0."""
    commands = list(run_page(PAGES[page], tmp_path, monkeypatch, capsys))
    assert len(commands) == PAGES[page].count("\n$ ")


@pytest.mark.parametrize("package", NAMES)
def test_its_imports_give_the_same_objects(package):
    home = import_module(package.replace("pps", "tiehull")) if package in ("pps.cli", "pps.plots") else tiehull
    for name in NAMES[package].split():
        assert getattr(import_module(package), name) is getattr(home, name)
