import shlex
import subprocess
import sys

import pytest

import pps
from tests.paths import ROOT
from tiehull import __version__
from tiehull.cli.app import parser_for
from tiehull.cli.commands import COMMANDS
from tiehull.cli.options import size


def loaded_by(*lines):
    """The heavy libraries that a new process holds after these command lines."""
    code = f"""if True:
        import sys, tiehull.cli
        codes = [tiehull.cli.main(line.split()) for line in {lines!r}]
        heavy = {{"numba", "scipy", "sympy", "mpmath", "pandas", "matplotlib", "highspy", "dask", "openpyxl"}}
        print(max(codes), *sorted(heavy & set(sys.modules)))"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT, check=True)
    return done.stdout.splitlines()[-1]


def test_help_and_bad_input_load_no_compiler():
    assert loaded_by("--help", *(f"{name} --help" for name in COMMANDS)) == "0"
    assert loaded_by("solve absent.toml") == "2"


def test_a_small_solve_loads_only_the_compiler():
    assert loaded_by("solve examples/symmetric.toml", "solve examples/bridge.toml") == "0 numba scipy"


@pytest.mark.parametrize("words", [[], *([name] for name in COMMANDS)])
def test_help_shows_examples_that_parse(words, tiehull):
    run = tiehull(*words, "--help")
    examples = [line.split("   ")[0] for line in run.out.split("\n  tiehull ")[1:]]
    assert run.code == 0 and examples
    for example in examples:
        line = shlex.split(example.splitlines()[0])
        assert "--help" in line or parser_for(line).parse_args(line).run


def test_version(tiehull):
    assert tiehull("--version") == (0, f"tiehull {__version__}\n", "")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("slove", "invalid choice"),
        ("solve", "FILE"),
        ("solve absent.toml", "absent.toml: cannot be read"),
        ("solve FILE --tol -1", "--tol: '-1' is not a number that is zero or more"),
        ("solve FILE --tol nan", "--tol"),
        ("solve FILE --workers 0", "--workers"),
        ("solve FILE --memory-limit lots", "a size such as 500MB"),
        ("solve FILE --ties symetric", 'did you mean "symmetric"?'),
        ("solve FILE --ties skew --no-ties", "not allowed with"),
        ("solve FILE --unknown x3", "examples/symmetric.toml: "),
        ("solve FILE --json --csv", "cannot both be printed"),
        ("solve FILE --csv absent/out.csv", "cannot be written"),
        ("enclose FILE --method best", "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_exit_2(words, message, tiehull):
    run = tiehull(*words.replace("FILE", "examples/symmetric.toml").split())
    assert (run.code, run.out, run.err.count("\n")) == (2, "", 1) and message in run.err


def test_no_arguments_show_the_help(tiehull):
    run = tiehull()
    assert run.code == 2 and "examples:" in run.err


def test_sizes():
    assert [size(text) for text in ("2e9", "500MB", "2 g", "1.5KiB", "100")] == [2e9, 5e8, 2e9, 1536, 100]


def test_a_missing_extra_names_the_install_command(tiehull, monkeypatch):
    monkeypatch.setitem(sys.modules, "dask.distributed", None)
    run = tiehull("solve", "examples/symmetric.toml", "--scheduler", "unused")
    assert run == (2, "", '--scheduler needs dask; install it with: pip install "tiehull[dask]"\n')


@pytest.mark.parametrize(("error", "code"), [(KeyboardInterrupt, 130), (MemoryError, 4)])
def test_a_stop_with_no_result_has_no_traceback(error, code, tiehull, monkeypatch):
    def stop(*_, **__):
        raise error

    monkeypatch.setattr(pps, "hull", stop)
    run = tiehull("solve", "examples/symmetric.toml")
    assert (run.code, run.out) == (code, "") and "proved" in run.err


def test_a_guess_about_a_file_is_one_line(tiehull, tmp_path):
    (tmp_path / "t.csv").write_bytes("é,b\n2,1".encode("cp1252"))
    run = tiehull("enclose", tmp_path / "t.csv")
    assert run.code == 0 and run.err.startswith("tiehull: the file is not UTF-8") and run.err.count("\n") == 1
