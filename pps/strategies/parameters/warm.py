"""The search's start-up, which is no part of any result's time."""

import functools
import math

from affine.clock import loading
from gauss.exact.system import System, family_of
from gauss.rounded.prepared import prepare
from pps.strategies.parameters.forest import new_bounds
from pps.strategies.parameters.kernels.loop import advance
from pps.strategies.parameters.worker import Plan, Worker


@functools.cache
def load_kernels() -> None:
    """Load the loop. If it has to be compiled, compile what moves nodes as well, so that workers need not wait."""
    with loading():
        prepared = prepare(family_of(System([["[1, 2]"]], [1])))
        worker = Worker(Plan(prepared, 0.0))
        store = worker.new_store(new_bounds([0]), math.inf)
        worker.advance(store, 1)
        if advance.stats.cache_misses:  # type: ignore[attr-defined]
            store.drain(0, "heap", math.inf)
            store.put(store.take_all(0.0))
            store.open_bounds(0.0)
