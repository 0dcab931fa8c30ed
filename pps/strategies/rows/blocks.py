"""Work on many rows a block at a time, so that what is held in between stays small and in the processor's cache."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

ROWS = 12_000  # in a block. Far fewer, and Python's share of the time shows.


def slices(count: int, weight: int = 1) -> list[slice]:
    """At least one, of about equal length. A block takes `weight` times as many items as rows."""
    blocks = max(1, -(-count // (ROWS * weight)))
    return [slice(count * k // blocks, count * (k + 1) // blocks) for k in range(blocks)]


def joined(work: Callable[[slice], Sequence[Any]], count: int, weight: int = 1) -> list[Any]:
    """The arrays that `work` gives for each block, joined along their last axis."""
    first, *others = slices(count, weight)
    parts = work(first)
    if not others:
        return list(parts)
    wholes = [np.empty((*part.shape[:-1], count), dtype=part.dtype) for part in parts]
    for block in (first, *others):
        for whole, part in zip(wholes, parts if block is first else work(block), strict=True):
            whole[..., block] = part
    return wholes


def summed(parts: Iterable[Sequence[Any]]) -> list[Any]:
    """The sums, over the blocks, of what each gives. The a priori bounds hold for any order of summation."""
    return [sum(terms[1:], terms[0]) for terms in zip(*parts, strict=True)]
