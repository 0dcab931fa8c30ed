"""Limits, interruption, workers and basic methods of the user's."""

import gc
import multiprocessing
import os
import pickle
import signal
import threading
import weakref
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from affine import InputError, Interval
from benchmarks.families import neumaier, truss
from gauss import System, enclose
from pps import hull, lstsq
from pps.run.run import Run
from pps.strategies.parameters.kernels.loop import PAUSED
from tests.oracle import holds
from tiehull.reproduce.families import hladik_bounds

SMALL = System([["[1, 10]", "[0, 1]"], ["[0, 1]", "[-4, -1]"]], ["[0, 2]"] * 2, ties="symmetric")
ENDLESS = neumaier(24, 36)


def check_neumaier_9(result):
    """Each unknown of neumaier(9, 14) ranges over the same interval, which one worker finds too."""
    alone = hull(neumaier(9, 14), unknowns="x1", workers=1)[0]
    assert result.status == "optimal" and alone.gap <= 1e-6
    for unknown in result.unknowns:
        assert not (unknown.min & alone.min).is_empty and not (unknown.max & alone.max).is_empty
        A = np.array([[float(unknown.max_at.get(f"A[{i},{j}]", 14)) for j in range(1, 10)] for i in range(1, 10)])
        x = np.linalg.solve(A, [float(unknown.max_at[f"b[{i}]"]) for i in range(1, 10)])
        assert x[int(unknown.name[1:]) - 1] == pytest.approx(unknown.max.lo, rel=1e-12)


def check_stopped(result, why):
    assert (result.status, result.stopped) == ("limit", why)
    assert all(x.outer.is_bounded and x.outer.lo < -1 / 36 and x.outer.hi > 1 / 36 for x in result.unknowns)


@pytest.mark.parametrize("workers", [1, 2])
def test_the_time_is_shared_among_the_unknowns(workers):
    result = hull(ENDLESS, time_limit=1, workers=workers)
    check_stopped(result, "time")
    assert all(x.min_at is not None and x.max_at is not None for x in result.unknowns)


@pytest.mark.parametrize("solve", [hull, lstsq])
@pytest.mark.parametrize("aside", [False, True])
def test_matrices_past_the_memory_limit_are_never_made(monkeypatch, solve, aside):
    monkeypatch.setattr("pps.strategies.parameters.strategy._LONG_NODES", 0 if aside else 500)
    monkeypatch.setattr("pps.strategies.parameters.memory._ALWAYS_FITS", 0)
    assert solve(SMALL).status == "optimal"
    monkeypatch.setattr("pps.strategies.parameters.worker.new_work", None)
    with pytest.warns(UserWarning, match="needs a memory limit of over 1 MB"):
        result = solve(ENDLESS, memory_limit=1000)
    assert (result.status, result.stopped) == ("undecided", "memory")
    assert result.outer == (Interval.entire(),) * 24


def test_no_time_still_gives_a_box():
    check_stopped(hull(ENDLESS, time_limit=0), "time")


@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_goes_on_at_the_memory_limit(workers):
    check_stopped(hull(ENDLESS, method="pps", memory_limit=2e7, time_limit=1.5, workers=workers), "time")


@pytest.mark.parametrize("workers", [1, 2])
def test_a_memory_limit_too_small_for_one_branch_stops_the_search(workers):
    check_stopped(hull(ENDLESS, method="pps", memory_limit=3e5, workers=workers), "memory")


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_returns_what_is_proved(workers):
    seen = []

    def progress(result):
        seen.append(result)
        if len(seen) == 3:
            signal.raise_signal(signal.SIGINT)

    result = hull(ENDLESS, progress=progress, workers=workers)
    check_stopped(result, "interrupt")
    assert all(late.lo >= early.lo for early, late in zip(seen[0].outer, result.outer, strict=True))
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_threads():
    check_neumaier_9(hull(neumaier(9, 14), workers=3))


def test_processes():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        check_neumaier_9(hull(neumaier(9, 14), executor=executor))


class Unreliable(ThreadPoolExecutor):
    def __init__(self, period):
        super().__init__(2)
        self.period, self.count = period, 0

    def submit(self, *call):
        self.count += 1
        if (self.count - 1) % self.period:
            return super().submit(*call)
        lost = Future()
        lost.set_exception(ConnectionError("the worker is gone"))
        return lost


def test_a_lost_task_is_dealt_again():
    with Unreliable(2) as executor:
        check_neumaier_9(hull(neumaier(9, 14), executor=executor))
        assert executor.count > 1


@pytest.fixture
def at_once(monkeypatch):
    """The executor is asked as soon as the search starts."""
    monkeypatch.setattr("pps.run.run._ALONE", 0)


def test_the_search_ends_here_if_every_task_fails(at_once):
    with Unreliable(1) as executor, pytest.warns(UserWarning, match="ConnectionError: the worker is gone"):
        check_neumaier_9(hull(neumaier(9, 14), executor=executor))


def test_the_search_ends_here_if_a_dead_child_breaks_the_pool(at_once):
    def end_a_child(_):
        if not deaths and seen:
            deaths.append(executor.submit(os._exit, 1))
            deaths[0].exception()
        seen.append(True)

    deaths, seen = [], []
    executor = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
    with executor, pytest.warns(UserWarning, match="BrokenProcessPool"):
        check_neumaier_9(hull(neumaier(9, 14), executor=executor, progress=end_a_child))


class Silent:
    """Never runs its first tasks, or cancels them."""

    def __init__(self, count, cancels=False):
        self.count, self.cancels = count, cancels

    def submit(self, function, *arguments):
        future, self.count = Future(), self.count - 1
        if self.count < 0:
            future.set_result(function(*arguments))
        elif self.cancels:
            future.cancel()
        return future


@pytest.mark.parametrize(
    ("count", "cancels", "note"), [(99, False, "no workers"), (1, False, "some of its tasks"), (99, True, "Cancelled")]
)
def test_tasks_that_never_end_are_done_here(at_once, monkeypatch, count, cancels, note):
    monkeypatch.setattr("pps.run.team._PATIENCE", 0.01)
    with pytest.warns(UserWarning, match=note):
        check_neumaier_9(hull(neumaier(9, 14), executor=Silent(count, cancels), workers=2))


def test_a_dask_client_without_workers_then_closing_then_closed(at_once):
    from distributed import Client, LocalCluster

    def close(_):
        if seen:
            client.close()
        seen.append(True)

    seen, options = [], {"n_workers": 0, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        for progress, note in ((None, "no workers"), (close, "workers"), (None, "client is closed")):
            with pytest.warns(UserWarning, match=note):
                check_neumaier_9(hull(neumaier(9, 14), executor=client, progress=progress))


def test_a_dask_worker_that_ends_in_mid_search():
    from distributed import Client, LocalCluster

    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**options, silence_logs=50) as cluster, Client(cluster) as client:
        pids, ended = client.run(os.getpid), []

        def end_a_busy_worker(_):
            for address, tasks in client.processing().items():
                if tasks and not ended:
                    os.kill(pids[address], signal.SIGKILL)
                    ended.append(address)

        check_neumaier_9(hull(neumaier(9, 14), executor=client, progress=end_a_busy_worker))
    assert ended


def test_a_users_basic_method():
    calls = []

    def basic(system):
        calls.append(system)
        return enclose(system, "parametric")

    result = hull(SMALL, basic=basic, tol=1e-3)
    assert result.status == "optimal" and holds(result["x1"].max, 1 + 2**0.5) and len(calls) >= result.nodes


def test_a_users_basic_method_that_raises_or_is_wrong():
    def fails_on_parts(system):
        if calls:
            raise ZeroDivisionError
        calls.append(system)
        return [Interval(-9, 9)] * 2

    calls = []
    with pytest.raises(ZeroDivisionError):
        hull(SMALL, basic=fails_on_parts)
    with pytest.raises(InputError, match="1 intervals for 2"):
        hull(SMALL, basic=lambda _: [Interval(0, 1)])


def test_the_elimination_decides_what_the_preconditioned_bound_cannot():
    n = 12
    A = [["[1, 9]" if i == j else "[-9, 9]" if j == i + 1 else 0 for j in range(n)] for i in range(n)]
    A[-1][0] = "[0, 1e-12]"
    assert hull(System(A, [1] * n), unknowns=f"x{n}", time_limit=10).status == "optimal"


def test_large_systems_go_through_blas():
    A_lo, A_hi, b_lo, b_hi = hladik_bounds(100)
    x = hull(System.from_bounds(A_lo, A_hi, b_lo, b_hi, ties="symmetric"), unknowns="x7")["x7"]
    at = {name: float(value) for name, value in x.max_at.items()}
    A = [[at[f"A[{min(i, j)},{max(i, j)}]"] for j in range(1, 101)] for i in range(1, 101)]
    assert np.linalg.solve(A, [at[f"b[{i}]"] for i in range(1, 101)])[6] == pytest.approx(x.max.lo, rel=1e-12)
    assert x.gap <= 1e-6


def test_a_tall_truss_is_enclosed_through_its_strains():
    system = truss(30)
    top = hull(system, unknowns=system.unknowns[-2])[0]
    assert top.gap <= 1e-6 and top.inner.width < enclose(system)[top.name].width < 1.1 * top.inner.width


def test_results_by_name_and_through_pickle():
    result = pickle.loads(pickle.dumps(hull(SMALL, unknowns=["x2"])))
    assert result.names == ("x2",) and result["x2"] is result[0] and result[0].min_at["A[1,1]"] in (1, 10)
    assert result.inner[0].lo >= result.outer[0].lo and isinstance(result[0].min_at["b[1]"], Fraction)
    with pytest.raises(KeyError, match="x2"):
        result["x1"]


@pytest.mark.parametrize(
    "options",
    [
        {"tol": -1},
        {"tol": float("nan")},
        {"time_limit": "60"},
        {"workers": 0},
        {"basic": "magic"},
        {"split": "first"},
        {"executor": 3},
        {"unknowns": ["y"]},
        {"unknowns": []},
    ],
    ids=str,
)
def test_bad_options(options):
    with pytest.raises(InputError):
        hull(SMALL, **options)


def test_a_node_that_outlasts_the_limit_does_not_hold_up_the_result(monkeypatch):
    released = threading.Event()
    monkeypatch.setattr("pps.strategies.parameters.strategy._LONG_NODES", 0)
    monkeypatch.setattr("pps.strategies.parameters.worker.Worker.run", lambda *_: released.wait(60) and PAUSED)
    result = hull(ENDLESS, time_limit=1)
    released.set()
    check_stopped(result, "time")


def test_a_search_on_another_thread_ends_and_is_interrupted(monkeypatch):
    def stop_once_bounded(result):
        if result.status == "limit":
            raise KeyboardInterrupt

    monkeypatch.setattr("pps.strategies.parameters.strategy._LONG_NODES", 0)
    assert hull(SMALL).status == "optimal"
    check_stopped(hull(ENDLESS, progress=stop_once_bounded), "interrupt")


@pytest.mark.parametrize("seed", range(12))
def test_unknowns_that_no_parameter_moves_close(seed):
    rng = np.random.default_rng(seed)
    n = 2 + seed % 3
    x = [Fraction(int(k), 21) for k in rng.integers(-30, 30, n)]
    A = [[f"p{i}" if i == j else f"{rng.integers(-3, 4)}/7" for j in range(n)] for i in range(n)]
    b = [" + ".join(f"({a}) * ({value})" for a, value in zip(row, x, strict=True)) for row in A]
    result = hull(System(A, b, parameters={f"p{i}": f"[2, {3 + i}]" for i in range(n)}))
    assert result.status == "optimal"
    assert all(value in side and side.width < 1e-12 for value, side in zip(x, result.outer, strict=True))


def test_a_finished_run_keeps_no_strategy_alive(monkeypatch):
    driven, drive = [], Run.drive
    monkeypatch.setattr(Run, "drive", lambda run, *each: driven.extend(map(weakref.ref, each)) or drive(run, *each))
    gc.disable()
    try:
        result = hull(neumaier(3, 5))
        assert result.nodes and driven and [strategy() for strategy in driven] == [None] * len(driven)
    finally:
        gc.enable()
