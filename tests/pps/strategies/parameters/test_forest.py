"""The search goes on depth first at the memory limit."""

import pytest

from benchmarks.families import neumaier
from gauss.exact.system import family_of
from pps import hull
from pps.options import Settings
from pps.run.run import Run
from pps.strategies.parameters.kernels.state import CROWDED, FRESH, NONE
from pps.strategies.parameters.strategy import ParameterSplitting
from tests.pps.strategies.parameters.stepping import Stepper

HARD = neumaier(10, 15)


def search(**options):
    """The bounds of x1, and the most bytes that the nodes took."""
    with Run(["x1"], Settings(**options)) as run:
        strategy = ParameterSplitting(run, family_of(HARD), [0])
        run.drive(strategy)
    forest = strategy.store.forest
    return run.result(), forest.rows[: forest.counts[FRESH]].nbytes


@pytest.fixture(scope="module")
def unlimited():
    return search(workers=1)


@pytest.mark.parametrize("workers", [1, 2])
@pytest.mark.parametrize("share", [0.1, 0.3, 0.9])
def test_a_hard_problem_closes_in_little_memory(unlimited, share, workers):
    free, needed = unlimited
    result, used = search(workers=workers, memory_limit=share * needed)
    assert result.status == "optimal" and used <= share * needed
    assert not (result[0].min & free[0].min).is_empty and not (result[0].max & free[0].max).is_empty


@pytest.mark.parametrize("limit", [2e6, 4e6])
def test_what_threads_bring_back_fits(limit):
    result = hull(neumaier(16, 23), unknowns="x1", method="pps", workers=2, memory_limit=limit, time_limit=0.6)
    assert (result.status, result.stopped) == ("limit", "time")


def test_the_lower_bound_counts_every_node_on_a_stack():
    stepper = Stepper(neumaier(6, 10))
    stepper.store.forest.counts[CROWDED] = 0
    stacked = 0
    while stepper.step():
        stacked += (stepper.bounds["stack"] != NONE).any()
        for b, lower in enumerate(stepper.store.lower_bounds()):
            if stepper.bounds["visits"][b]:
                assert lower == min([stepper.bounds["settled"][b], *(node.row[0] for node in stepper.nodes(b))])
    assert stacked > 50
