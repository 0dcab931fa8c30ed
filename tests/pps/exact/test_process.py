import os
import time

import pytest

import pps
from gauss import System
from pps.exact import to_sympy
from pps.exact.process import Algebra, AlgebraError

TASKS = """
import os

def endless(context):
    yield context, os.getpid()
    yield 7 ** 10**10  # one operation, which heeds no signal

def failing(context):
    yield 1 / 0

def dying(context):
    yield 1
    os._exit(1)
"""


def test_algebra_that_overruns_is_ended_and_the_next_task_still_runs(tmp_path, monkeypatch):
    (tmp_path / "algebra_tasks.py").write_text(TASKS)
    monkeypatch.syspath_prepend(tmp_path)
    import algebra_tasks

    with Algebra() as algebra:
        algebra.context = "context"
        with pytest.raises(ZeroDivisionError):
            algebra.run(60, algebra_tasks.failing)
        (context, pid), ended = algebra.run(1, algebra_tasks.endless)
        assert (context, ended) == ("context", False)
        if os.name == "posix":
            with pytest.raises(ProcessLookupError):
                os.kill(pid, 0)
        assert algebra.run(600, algebra_tasks.dying) == (1, False)


def test_past_the_time_limit_the_value_is_attained_at_the_witness():
    text = "p*q*r / (1 + p^7 + 2*q^6 + 3*r^5 + p^2*q^3*r/7 + p*r^3/11)"
    system = System([[1]], [text], parameters=dict.fromkeys("pqr", "[0.1, 2]"))
    start = time.monotonic()
    greatest = pps.exact_hull(system, time_limit=2)[0].max
    assert time.monotonic() - start < 600  # the algebra alone would take far longer
    assert not greatest.proved and greatest.value.is_Rational
    assert to_sympy(system).b[0].subs(greatest.at) == greatest.value
    assert abs(greatest.value - pps.hull(system)[0].max.lo) < 1e-4


def test_what_others_print_stays_out_of_the_replies(tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import os\nos.write(1, b'at once')\nprint('when flushed')\n")
    noisy = "import os, sys\ndef noisy(_):\n    os.write(1, b'more')\n    sys.__stdout__.flush()\n    yield 7\n"
    (tmp_path / "noisy_tasks.py").write_text(noisy)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    import noisy_tasks

    with Algebra() as algebra:
        assert algebra.run(60, noisy_tasks.noisy) == (7, True)


def test_a_root_that_sympy_cannot_take_gives_a_value_or_a_clear_error():
    system = System([[1]], ["sqrt(4 + p^2)"], parameters={"p": "[1e-300, 1]"})
    try:
        assert pps.exact_hull(system)[0].min.decimal(3) == "2.00"
    except AlgebraError as error:
        assert "root of a long number" in str(error)


def test_a_failure_inside_sympy_is_an_algebra_error(tmp_path, monkeypatch):
    task = "import sympy\ndef unordered(_):\n    yield bool(sympy.Symbol('x') < 1)\n"
    (tmp_path / "sympy_tasks.py").write_text(task)
    monkeypatch.syspath_prepend(tmp_path)
    import sympy_tasks

    with Algebra() as algebra, pytest.raises(AlgebraError, match="SymPy fails on these formulas, with TypeError"):
        algebra.run(60, sympy_tasks.unordered)


def test_if_the_proof_of_an_extreme_fails_its_value_stays_attained(monkeypatch):
    run = Algebra.run

    def failing(algebra, seconds, function, *arguments):
        if function.__name__ == "settle":
            raise AlgebraError
        return run(algebra, seconds, function, *arguments)

    monkeypatch.setattr(Algebra, "run", failing)
    result = pps.exact_hull(System([[2]], ["[1, 4]"]))
    assert (result.status, result[0].max.value) == ("attained", 2)
