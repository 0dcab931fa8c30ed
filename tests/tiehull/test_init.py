"""The front door."""

import subprocess
import sys
from importlib import import_module

import pytest

import tiehull
from tests.paths import ROOT

PACKAGES = ["affine", "gauss", "pps", "pps.exact"]


def python(*words):
    return subprocess.run([sys.executable, *words], cwd=ROOT, capture_output=True, text=True)


def test_every_public_name_is_the_same_object_at_the_door():
    homes = [(name, package) for package in map(import_module, PACKAGES) for name in package.__all__]
    assert tiehull.__all__ == sorted(name for name, _ in homes)
    assert set(tiehull.__all__) <= set(dir(tiehull))
    for name, package in homes:
        assert getattr(tiehull, name) is getattr(package, name)
        assert callable(getattr(tiehull, name)), f"a module of the same name hides {name}"


def test_an_unknown_name_is_an_attribute_error():
    with pytest.raises(AttributeError, match="'tiehull' has no attribute 'hul'"):
        _ = tiehull.hul


def test_the_import_loads_no_large_library_and_the_pictures_come_on_first_use():
    large = {"numba", "numpy", "sympy", "matplotlib"}
    done = python("-c", f"import sys, tiehull; print({large} & set(sys.modules), tiehull.plots.tornado.__name__)")
    assert done.stdout == "set() tornado\n", done.stderr


def test_the_package_runs_as_the_command():
    assert python("-m", "tiehull", "--version").stdout == f"tiehull {tiehull.__version__}\n"
    failed = python("-m", "tiehull", "solve", "absent.toml")
    assert failed.returncode == 2
    assert "absent.toml: cannot be read" in failed.stderr
