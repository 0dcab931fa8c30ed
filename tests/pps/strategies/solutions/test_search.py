"""The queue of a bound's nodes, and the memory that a search takes."""

import math

import numpy as np

from benchmarks.families import neumaier
from pps import hull
from pps.strategies.solutions.search import Queue


def test_a_queue_gives_its_nodes_back_whole_and_in_order():
    rng, queue, held = np.random.default_rng(0), Queue(0, 1.0, 2), []
    for _ in range(500):
        nodes = rng.random((rng.integers(6), 8))
        nodes[:, 0] = rng.integers(20, size=len(nodes))
        queue.put(nodes)
        held = sorted(held + nodes.tolist())
        most, target = int(rng.integers(8)), float(rng.integers(25))
        expected = [node for node in held[:most] if node[0] < target]
        assert queue.take(most, target).tolist() == expected
        held = held[len(expected) :]
        assert queue.top == (held[0][0] if held else math.inf)
        assert all(queue.table[(i - 1) // 2, 0] <= queue.table[i, 0] for i in range(1, queue.count))


def test_a_small_search_fits_in_little_memory():
    assert hull(neumaier(6, 9), method="pss", memory_limit=2e5).status == "optimal"
