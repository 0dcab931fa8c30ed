"""An approximate B with B'B = T, for a semidefinite T that falls into many small blocks. Nothing here is proved."""

from collections.abc import Iterator

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from gauss.exact.family import Floats, Indices
from gauss.rounded.springs.rounding import Sparse

LARGEST_BLOCK = 100  # that is factored as a dense matrix; a brick of 27 nodes has 81 unknowns
_BATCH = 2_000_000  # numbers


def approx_root(T: Sparse) -> Sparse:
    """Each row of B lies within one block of T, and none is empty."""
    _, block = connected_components(T, directed=False)
    size = np.bincount(block)[block]
    order = np.lexsort((block, size))
    parts = [_by_edges(T, np.flatnonzero(size > LARGEST_BLOCK))]
    for d in np.unique(size[size <= LARGEST_BLOCK]).tolist():
        blocks = order[size[order] == d].reshape(-1, d)
        for batch in np.array_split(blocks, min(len(blocks), 1 + blocks.size * d // _BATCH)):
            entries = T[batch.ravel()][:, batch.ravel()].tocoo()
            dense = np.zeros((len(batch), d, d))
            dense[entries.row // d, entries.row % d, entries.col % d] = entries.data
            parts += [_rows(values, batch[which], T.shape[0]) for which, values in _by_pivots(dense)]
    return sparse.csr_array(sparse.vstack(parts, format="csr"))


def _by_pivots(blocks: Floats) -> Iterator[tuple[Indices, Floats]]:
    """Cholesky's method with pivoting. Each step gives the blocks that are not yet spent, and a row for each."""
    blocks = (blocks + blocks.swapaxes(1, 2)) / 2
    d = blocks.shape[1]
    diagonal = np.einsum("eii->ei", blocks)
    scale = np.maximum(diagonal, 1e-12 * np.abs(diagonal).max(axis=1, keepdims=True) + 1e-300)
    which = np.arange(len(blocks))
    for _ in range(d):
        left = np.einsum("eii->ei", blocks) / scale[which]
        alive = left.max(axis=1) > d * 2.0**-51  # what is less is rounding
        which, blocks, pivot = which[alive], blocks[alive], left.argmax(axis=1)[alive]
        each = np.arange(len(which))
        rows = blocks[each, pivot] / np.sqrt(blocks[each, pivot, pivot])[:, None]
        blocks -= rows[:, :, None] * rows[:, None, :]
        yield which, rows


def _by_edges(T: Sparse, places: Indices) -> Sparse:
    """For the part of T at these places, if its diagonal dominates: a row for each coupling and each excess."""
    part = T[places][:, places]
    edges = sparse.triu(part, 1).tocoo()
    root = np.sqrt(np.abs(edges.data))
    ends = places[np.column_stack([edges.row, edges.col])]
    couplings = _rows(np.column_stack([root, root * np.sign(edges.data)]), ends, T.shape[0])
    excess = 2 * part.diagonal() - abs(part).sum(axis=1)
    kept = excess > 2.0**-50 * np.abs(part.diagonal())
    return sparse.vstack([couplings, _rows(np.sqrt(excess[kept, None]), places[kept, None], T.shape[0])], format="csr")


def _rows(values: Floats, columns: Indices, width: int) -> Sparse:
    count, d = values.shape
    rows = sparse.csr_array((values.ravel(), columns.ravel(), d * np.arange(count + 1)), (count, width), copy=True)
    rows.eliminate_zeros()
    return rows[np.flatnonzero(np.diff(rows.indptr))]
