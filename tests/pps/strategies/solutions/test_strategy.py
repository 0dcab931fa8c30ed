"""Solution splitting on workers, and beside another strategy."""

import pickle
import subprocess
import sys
from concurrent.futures import Executor, Future
from functools import cache
from itertools import combinations_with_replacement, product

import pytest

from benchmarks.families import neumaier
from gauss import System
from gauss.common.budget import Budget
from gauss.exact.system import family_of
from pps import hull
from pps.options import Settings
from pps.run.run import Run
from pps.run.strategy import Vacancy
from pps.strategies.parameters.strategy import ParameterSplitting
from pps.strategies.solutions.strategy import SolutionSplitting
from tests.oracle import eliminate, holds

NEUMAIER = neumaier(4, 6)
TIED = System([["p + 3", "p*q"], ["p", "q + 4"]], ["[1, 2]", "q"], parameters={"p": "[-1, 1]", "q": "[-1, 1]"})
VACANCY = Vacancy(workers=2, idle=2, seconds=0.0, memory=1e6, here=False)


@cache
def greatest(n, diagonal):
    """Of each unknown of Neumaier's system, from Rohn's vertices. The order of the other unknowns does not matter."""
    pairs, values = list(product((-1, 1), repeat=2)), []
    for first, others in product(pairs, combinations_with_replacement(pairs, n - 1)):
        y, z = zip(first, *others, strict=True)
        rows = [[*(diagonal if i == j else 1 - y[i] * z[j] for j in range(n)), y[i]] for i in range(n)]
        values.append(eliminate(rows)[1][0])
    return max(values)


class Pickling(Executor):
    """Sends each task and its outcome through pickle, as another process would. Every third task is lost."""

    tasks = 0

    def submit(self, task):
        self.tasks += 1
        future, outcome = Future(), pickle.loads(pickle.dumps(task))()
        if self.tasks % 3:
            future.set_result(pickle.loads(pickle.dumps(outcome)))
        else:
            future.set_exception(ConnectionError())
        return future


@pytest.fixture
def dealt_at_once(monkeypatch):
    for name in ("run.run._ALONE", "run.team._THREAD_TASK", "run.team._REMOTE_TASK"):
        monkeypatch.setattr(f"pps.{name}", 0.0)


@pytest.mark.parametrize("unknowns", [None, "x2"])
@pytest.mark.parametrize("remote", [False, True])
def test_workers_find_the_exact_hull(dealt_at_once, unknowns, remote):
    extreme = greatest(4, 6)
    executor = Pickling() if remote else None
    result = hull(NEUMAIER, method="pss", unknowns=unknowns, workers=2, executor=executor)
    assert result.status == "optimal"
    assert not remote or executor.tasks > 3
    for unknown in result.unknowns:
        assert holds(unknown.min, -extreme) and holds(unknown.max, extreme)
        assert unknown.min_at is not None


def test_nonlinear_ties_go_to_an_executor(dealt_at_once):
    executor = Pickling()
    result = hull(TIED, method="pss", executor=executor, workers=2)
    assert result.status == "optimal" and executor.tasks
    for unknown, other in zip(result.unknowns, hull(TIED, method="pps", tol=1e-9).unknowns, strict=True):
        assert unknown.min.lo <= other.min.hi and other.min.lo <= unknown.min.hi
        assert unknown.max.lo <= other.max.hi and other.max.lo <= unknown.max.hi


def test_the_nodes_of_one_unknown_are_shared_and_count_while_they_are_out():
    extreme = greatest(4, 6)
    with Run(["x1"], Settings(workers=1)) as run:
        strategy = SolutionSplitting(run, NEUMAIER, [0])
        for _ in range(4):
            strategy.work(Budget(0))
        before = strategy.report()
        tasks = list(iter(lambda: strategy.deal(VACANCY), None))
        assert len(tasks) >= 2
        assert strategy.report() == before and max(before) < -extreme
        for task in tasks:
            strategy.collect(task, None)
        run.drive(strategy)
    assert run.result().status == "optimal" and holds(run.result()[0].max, extreme)


def both(run, system, places):
    return ParameterSplitting(run, family_of(system), places), SolutionSplitting(run, system, places, partner=True)


@pytest.mark.parametrize("places", [list(range(7)), [2]])
@pytest.mark.parametrize("together", [False, True])
def test_it_finishes_what_another_strategy_has_begun(monkeypatch, places, together):
    monkeypatch.setattr("pps.run.turns._HEAD_START", 0)
    system, extreme = neumaier(7, 10), greatest(7, 10)
    with Run([f"x{k + 1}" for k in places], Settings(workers=1), system) as run:
        first, second = both(run, system, places)
        with monkeypatch.context() as short_turns:
            short_turns.setattr(first, "advance", lambda _: first.worker.advance(first.store, 4))
            while run.ledger.status == "undecided":
                run.drive(first, seconds=0)
        assert run.ledger.status == "limit"
        if len(places) == 7:
            monkeypatch.setattr("gauss.methods.enclose.enclose", lambda _: pytest.fail("the ledger had a first box"))
        run.drive(second, *[first] * together)
    result = run.result()
    assert result.status == "optimal" and second.nodes
    for unknown in result.unknowns:
        assert holds(unknown.min, -extreme) and holds(unknown.max, extreme)
        assert unknown.min_at is not None and unknown.max_at is not None


def test_closed_bounds_get_no_visit():
    with Run(["x1"], Settings(workers=1)) as run:
        first, second = both(run, NEUMAIER, [0])
        run.drive(first)
        run.drive(second)
    assert (run.result().status, second.nodes) == ("optimal", 0)


@pytest.mark.parametrize("partner", [False, True])
def test_a_partner_enters_no_witness_without_a_point(partner):
    system = System([["sqrt(p) + p"]], [3], parameters={"p": "[2, 3]"})
    with Run(["x1"], Settings(workers=1)) as run:
        run.drive(SolutionSplitting(run, system, [0], partner=partner))
    assert run.ledger.witnesses == [None, None]
    assert [value < 1 for value in run.ledger.reached] == [not partner] * 2


def test_making_one_loads_no_kernel():
    program = (
        "import sys, gauss; from pps.options import Settings; from pps.run.run import Run;"
        "from pps.strategies.solutions.strategy import SolutionSplitting;"
        "SolutionSplitting(Run(['x1'], Settings()), gauss.System([[1]], [1]), [0]);"
        "assert not [name for name in sys.modules if 'solutions.kernels' in name]"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
