"""An approximate B with B'B = T, for a semidefinite T that falls into blocks. Nothing here is proved."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import splu

from gauss.exact.family import Floats, Indices
from gauss.rounded.springs.rounding import Sparse

_LARGEST_BLOCK = 100  # that is factored as a dense matrix; a brick of 27 nodes has 81 unknowns
_BATCH = 2_000_000  # numbers
_SHIFTS = (1e-14, 1e-12, 1e-10, 1e-7)  # of the diagonal, which make a semidefinite matrix definite despite its noise


def approx_factors(matrix: Sparse) -> Any:
    """SuperLU's factors of a symmetric matrix, with the pivots on the diagonal. None if one of them is zero."""
    columns = sparse.csc_matrix(matrix)
    columns.indices, columns.indptr = columns.indices.astype(np.intc), columns.indptr.astype(np.intc)
    try:
        return splu(columns, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
    except RuntimeError:
        return None


def approx_root(T: Sparse) -> Sparse:
    """Each row of B lies within one block of T, and none is empty."""
    _, block = connected_components(T, directed=False)
    size = np.bincount(block)[block]
    order = np.lexsort((block, size))
    is_weak = abs(T).sum(axis=1) > (2 + 1e-14) * T.diagonal()
    is_dominant = np.bincount(block, is_weak)[block] == 0
    is_large = size > _LARGEST_BLOCK
    parts = [_by_edges(T, np.flatnonzero(is_large & is_dominant))]
    parts += _by_elimination(T, np.flatnonzero(is_large & ~is_dominant))
    for d in np.unique(size[~is_large]).tolist():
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


def _by_elimination(T: Sparse, places: Indices) -> Iterator[Sparse]:
    """For the part of T at these places: sqrt(D) L', from L D L' with the least shift that keeps D positive."""
    if not len(places):
        return
    part = (T + T.T)[places][:, places] / 2
    diagonal = np.abs(part.diagonal())
    for shift in _SHIFTS:
        factors = approx_factors(part + sparse.diags(shift * np.maximum(diagonal, 1e-12 * diagonal.max())))
        if factors is not None and factors.U.diagonal().min() > 0:
            break
    if factors is not None:
        root = sparse.csr_array(factors.L.T.multiply(np.sqrt(factors.U.diagonal().clip(0.0))[:, None]))
        root.eliminate_zeros()
        columns = places[np.argsort(factors.perm_c)][root.indices]
        root = sparse.csr_array((root.data, columns, root.indptr), (len(places), T.shape[0]))
        yield root[np.flatnonzero(np.diff(root.indptr))]


def _rows(values: Floats, columns: Indices, width: int) -> Sparse:
    count, d = values.shape
    rows = sparse.csr_array((values.ravel(), columns.ravel(), d * np.arange(count + 1)), (count, width), copy=True)
    rows.eliminate_zeros()
    return rows[np.flatnonzero(np.diff(rows.indptr))]
