import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from gauss.common.budget import Budget
from pps import lstsq
from pps.least_squares.data import Data
from pps.options import Settings
from pps.run import run as runs
from pps.run.strategy import Vacancy
from pps.strategies.rows import bound, cells, definite, strategy
from tests.pps.least_squares.tall_cases import check_fit, large, random_tall

ONE_STEP = Vacancy(2, 2, 0.0, 1e9, False)


def started(system, tol):
    """A run on the first unknown, and the strategy with its first bounds."""
    data = Data(system)
    run = runs.Run(["x1"], Settings(tol, workers=1), system, least_squares=True)
    rows = strategy.RowNarrowing(run, data.whole, definite.by_norms(data.whole), data.merged, data.functionals([0]))
    rows.work(Budget(0))
    run.ledger.prove(rows.report())
    return run, rows


def agree(first, second):
    return not (first.min & second.min).is_empty and not (first.max & second.max).is_empty


def test_cells_in_many_nodes_share_their_corners(monkeypatch, rows_only):
    monkeypatch.setattr(cells, "_MANY_ROWS", 0)
    monkeypatch.setattr(bound, "_STEP", 1000)
    system = large(20, 0.2)[2]
    result = lstsq(system, unknowns="x1", tol=1e-3)
    monkeypatch.undo()
    other = lstsq(system, unknowns="x1", tol=1e-3)
    assert result.status == "optimal" and result.nodes > 100
    assert agree(result[0], other[0])


def test_threads_take_bounds(monkeypatch, rows_only):
    monkeypatch.setattr(strategy, "_LONG_STEP", 0.0)
    monkeypatch.setattr(runs, "_ALONE", 0.0)
    case = random_tall("untied", 7)
    result = lstsq(case.system(), workers=3, tol=1e-4)
    assert result.status == "optimal"
    check_fit(case, result)


def test_cells_that_share_a_patch_count_its_memory_once(monkeypatch, rows_only):
    step, shared = bound.Bound.step, []

    def checked(self, slack):
        step(self, slack)
        nodes = [node for *_, node in self._heap]
        parts = {node.patch for node in nodes}, [node.cells for node in nodes if node.cells]
        assert self.nbytes == sum(part.nbytes for kind in parts for part in kind)
        shared.append(len(parts[0]) < len(nodes))

    monkeypatch.setattr(bound, "_STEP", 3000)
    monkeypatch.setattr(bound.Bound, "step", checked)
    assert lstsq(large(300, 0.1)[2], tol=1e-2, workers=1).status == "optimal"
    assert any(shared)


def test_a_task_can_be_lost_repeated_or_sent_away(monkeypatch):
    monkeypatch.setattr(cells, "_MANY_ROWS", 0)
    system = large(20, 0.2)[2]
    run, rows = started(system, 1e-3)
    while task := rows.deal(ONE_STEP):
        before = rows.report(), [dict(each._corners) for each in rows._bounds]
        here = task()
        assert (rows.report(), [each._corners for each in rows._bounds]) == before
        away = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(task))()))
        assert away.upper == pytest.approx(here.upper)
        rows.collect(task, None)
        rows.collect(rows.deal(ONE_STEP), away)
    run.ledger.prove(rows.report())
    result = run.result()
    assert result.status == "optimal" and agree(result[0], lstsq(system, unknowns="x1", tol=1e-3)[0])
    table = np.array([float(value) for value in result[0].max_at.values()]).reshape(-1, 4)
    assert np.linalg.lstsq(table[:, :3], table[:, 3], rcond=None)[0][0] == pytest.approx(result[0].max.lo, abs=1e-9)


def test_processes_take_bounds_of_data_too_tall_for_the_extended_system(monkeypatch):
    collect, answers = strategy.RowNarrowing.collect, []

    def counted(self, task, outcome):
        answers.append(outcome is not None)
        collect(self, task, outcome)

    system = large(4000, 0.01)[2]
    alone = lstsq(system, workers=1)
    monkeypatch.setattr(runs, "_ALONE", 0.0)
    monkeypatch.setattr("pps.run.team._PATIENCE", 60.0)
    monkeypatch.setattr(strategy.RowNarrowing, "collect", counted)
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        result = lstsq(system, executor=executor, workers=2, time_limit=240)
    assert result.status == "optimal" and answers and all(answers)
    assert all(map(agree, result.unknowns, alone.unknowns))


def test_a_bound_that_another_strategy_has_closed_is_skipped():
    system = large(20, 0.2)[2]
    known = lstsq(system, unknowns="x1", tol=1e-4)[0]
    run, rows = started(system, 1e-3)
    run.ledger.reach(1, -known.max.lo, 0.0, known.max_at)
    run.ledger.prove([-np.inf, -known.max.hi])
    run.drive(rows)
    assert run.result().status == "optimal" and rows._bounds[1].steps == 0


def test_the_witnesses_of_another_strategy_prune(monkeypatch):
    system = large(20, 0.2)[2]
    known = lstsq(system, unknowns="x1", tol=1e-4)[0]
    monkeypatch.setattr(bound.Bound, "_try", lambda *_: None)  # so it has no good witness of its own
    run, rows = started(system, 1e-2)
    run.ledger.reach(0, known.min.hi, 0.0, known.min_at)
    run.ledger.reach(1, -known.max.lo, 0.0, known.max_at)
    run.drive(rows, seconds=20)
    result = run.result()
    assert result.status == "optimal" and agree(result[0], known) and result[0].max_at is known.max_at
