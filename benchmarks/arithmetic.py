"""Quantity beside affapy, on operands with ten symbols in common."""

import operator
import random
import statistics
import timeit

from affine import Quantity

SYMBOLS, PAIRS = 10, 20
OPERATIONS = {"product": operator.mul, "sum": operator.add}


def _pairs(unit) -> list[tuple]:
    """The same seeded operands for each library. `unit` makes a new number in [-1, 1]."""
    rng = random.Random(0)
    noise = [unit() for _ in range(SYMBOLS)]  # made first: affapy's cost grows with the number of its newest symbol

    def operand():
        return sum((e * (rng.choice([-1, 1]) * rng.randint(1, 64) / 256) for e in noise), start=rng.randint(4, 9))

    return [(operand(), operand()) for _ in range(PAIRS)]


def _microseconds(operation, pairs: list[tuple]) -> float:
    return min(timeit.repeat(lambda: [operation(x, y) for x, y in pairs], number=3, repeat=15)) / (3 * PAIRS) * 1e6


def run() -> list[dict]:
    from affapy.aa import Affine

    ours, theirs = _pairs(lambda: Quantity(-1, 1)), _pairs(lambda: Affine([-1, 1]))
    rows = []
    for name, operation in OPERATIONS.items():
        ratios = [operation(*a).range.width / float(2 * operation(*b).rad()) for a, b in zip(ours, theirs, strict=True)]
        our_time, their_time = _microseconds(operation, ours), _microseconds(operation, theirs)
        rows.append(
            {
                "operation": name,
                "tiehull, µs": our_time,
                "affapy, µs": their_time,
                "times as fast": their_time / our_time,
                "width over affapy's, mean": statistics.mean(ratios),
                "width over affapy's, worst": max(ratios),
            }
        )
    return rows
