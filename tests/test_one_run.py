"""What every search needs exists once in the source."""

import ast
import functools

from tests.paths import ROOT


@functools.cache
def modules():
    files = [file for package in ("affine", "gauss", "pps", "tiehull") for file in (ROOT / package).rglob("*.py")]
    return {file.relative_to(ROOT).as_posix(): ast.parse(file.read_text(encoding="utf-8")) for file in files}


def places(kind):
    return [(file, node) for file, tree in modules().items() for node in ast.walk(tree) if isinstance(node, kind)]


def importers(*names):
    """The files that import one of these modules or objects, or something from it."""
    imports = [(file, alias.name) for file, node in places(ast.Import) for alias in node.names]
    imports += [(file, f"{node.module}.{alias.name}") for file, node in places(ast.ImportFrom) for alias in node.names]
    return {file for file, imported in imports if any(f"{imported}.".startswith(f"{name}.") for name in names)}


def last_name(node):
    return getattr(node, "attr", None) or getattr(node, "id", None)


def test_only_the_budget_reads_the_clock():
    assert importers("time", "timeit") == {"affine/clock.py"}
    assert importers("affine.clock.now") == {"gauss/common/budget.py"}
    assert not [file for file, node in places(ast.Attribute) if node.attr == "now"]


def test_only_the_budget_installs_a_handler_for_ctrl_c():
    assert importers("signal", "_signal") == {"gauss/common/budget.py"}


def test_only_the_run_builds_a_hull():
    assert [file for file, node in places(ast.Call) if last_name(node.func) == "Hull"] == ["pps/run/run.py"]
