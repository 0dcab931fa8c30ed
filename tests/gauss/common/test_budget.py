import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from gauss.common.budget import Budget, BudgetSpentError, check, checked, current, unlimited


def test_only_the_budget_entered_last_on_this_thread_counts():
    with Budget(0) as spent:
        assert current() is spent and spent.reason == "time"
        with Budget(100):
            check()
        with unlimited():
            check()
        with ThreadPoolExecutor(1) as pool:
            pool.submit(check).result()
        with pytest.raises(BudgetSpentError):
            check()
    assert not current().late()


def test_a_long_loop_is_stopped_and_a_short_one_ends():
    with Budget(0):
        assert list(checked(range(5))) == [0, 1, 2, 3, 4]
        with pytest.raises(BudgetSpentError):
            list(checked(range(10**4)))


def test_a_share_is_within_its_limits():
    whole = Budget(1000)
    assert 200 < whole.share(1 / 4).left <= 250
    assert 50 < whole.share(1 / 4, most=100).left <= 100
    assert Budget(0).share().late() and not Budget(0).share(least=100).late()
    assert not Budget(10**400).share(1 / 2).late()


def test_a_first_interrupt_spends_the_budget_and_its_parts_and_a_second_raises():
    with Budget(catch_interrupt=True) as whole, Budget(100, catch_interrupt=True) as inner:
        part = whole.share(least=100)
        signal.raise_signal(signal.SIGINT)
        assert whole.reason == inner.reason == part.reason == "interrupt"
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    with Budget() as plain, pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)
    assert not plain.late()


def test_a_report_runs_outside_the_budget_and_may_interrupt_it():
    def callback():
        check()
        raise KeyboardInterrupt

    with Budget(0) as budget:
        budget.report(callback)
    assert budget.reason == "interrupt"


def test_a_budget_loads_no_compiler():
    code = "import sys, gauss.common.budget as b; b.Budget(1).late(); print('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
