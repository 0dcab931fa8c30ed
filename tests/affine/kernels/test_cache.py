import os
import subprocess
import sys

import pytest

from affine.kernels.cache import _source, source_digest
from tests.paths import ROOT

KERNEL = """
from affine.kernels.compiler import lean_kernel
from pps_callee import step

@lean_kernel
def tiny(x):
    return step(x)
"""
CALLEE = "from affine.kernels.compiler import subkernel\n@subkernel\ndef step(x):\n    return x + {}\n"
REPORT = "from tiny import tiny; print(tiny(1), tiny(0.5), sum(tiny.stats.cache_hits.values()))"
COMPILED, LOADED = "2 1.5 0\n", "2 1.5 2\n"


@pytest.fixture
def run(tmp_path):
    """Calls a kernel with two signatures in a new process, and reports how many came from a cache of its own."""
    (tmp_path / "tiny.py").write_text(KERNEL)
    (tmp_path / "pps_callee.py").write_text(CALLEE.format(1))

    def run(first="", **variables):
        variables = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": str(ROOT), **variables}
        environment = {name: value for name, value in {**os.environ, **variables}.items() if value is not None}
        command = [sys.executable, "-B", "-c", f"{first}\n{REPORT}"]
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
        return done.stdout if done.returncode == 0 else done.stderr.splitlines()[-1]

    return run


def test_a_damaged_file_is_compiled_again_and_mended(run, tmp_path):
    assert run() == COMPILED
    first, second = (tmp_path / "cache").rglob("*.kernel")
    content = bytearray(second.read_bytes())
    content[content.index(b"tiny") + 1] ^= 1
    first.write_bytes(b"")
    second.write_bytes(content)
    assert run() == COMPILED
    assert run() == LOADED
    first.write_bytes(second.read_bytes())  # whole, but the code of another signature
    assert run() == "2 1.5 1\n"


@pytest.mark.skipif(os.name != "posix", reason="limits the size of files")
def test_a_failed_write_costs_only_the_cache(run, tmp_path):
    assert run("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))") == COMPILED
    assert not [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


@pytest.mark.skipif(os.name != "posix", reason="hides the table of users")
def test_no_home_folder_is_needed(run, tmp_path):
    homeless = "import pwd; pwd.getpwuid = {}.__getitem__"
    assert run(homeless, HOME=None, XDG_CACHE_HOME=None, NUMBA_CACHE_DIR=None) == COMPILED
    assert sorted(path.name for path in tmp_path.iterdir()) == ["pps_callee.py", "tiny.py"]
    assert run(homeless, HOME=None, XDG_CACHE_HOME=None) == COMPILED
    assert len(list((tmp_path / "cache").rglob("*.kernel"))) == 2


def test_another_locator_brings_no_stale_code(run, tmp_path):
    assert run(NUMBA_CACHE_LOCATOR_CLASSES="InTreeCacheLocator") == COMPILED
    (tmp_path / "pps_callee.py").write_text(CALLEE.format(2))
    assert run(NUMBA_CACHE_LOCATOR_CLASSES="InTreeCacheLocator") == "3 2.5 0\n"


def test_a_kernel_without_its_source_is_not_kept(run, tmp_path):
    assert run("import os, py_compile; py_compile.compile('tiny.py', 'tiny.pyc'); os.remove('tiny.py')") == COMPILED
    assert not list((tmp_path / "cache").rglob("*.kernel"))


def test_a_compiler_that_is_switched_off_is_named(run):
    assert "TiehullError: NUMBA_DISABLE_JIT is set" in run(NUMBA_DISABLE_JIT="1")


def test_the_key_changes_with_a_callee_at_any_remove(tmp_path):
    def digest():
        _source.cache_clear()
        source_digest.cache_clear()
        return source_digest("pps.top", tmp_path)

    for package in ("affine", "gauss", "pps"):
        (tmp_path / package).mkdir()
    (tmp_path / "pps/top.py").write_text("from gauss.middle import (\n    f,\n)\n")
    (tmp_path / "gauss/middle.py").write_text("from affine import bottom\n")
    (tmp_path / "affine/bottom.py").write_text("X = 1\n")
    before = digest()
    (tmp_path / "affine/unrelated.py").write_text("X = 2\n")
    assert digest() == before
    (tmp_path / "affine/bottom.py").write_text("X = 2\n")
    assert digest() != before
