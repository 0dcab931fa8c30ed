"""Finds the springs of a sparse family, or says what keeps it from having any."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from affine.errors import InputError
from gauss.common.messages import listing
from gauss.exact.family import Box, Floats, Indices, Terms
from gauss.exact.sparse import CONSTANT, SparseFamily, selected, shared_brackets
from gauss.rounded.springs.atoms import Atoms
from gauss.rounded.springs.model import Springs
from gauss.rounded.springs.roots import approx_root
from gauss.rounded.springs.rounding import LARGEST, Sparse, gamma, row_counts, times, up
from gauss.written.values.places import place_name

_NOISE = 1e-6  # of a matrix's largest entry: how far it may be from symmetric and semidefinite. Float32 gets there.


class _Stiffness(NamedTuple):
    B: Sparse
    owner: Indices
    sign: Floats
    F: Sparse


def springs_of(family: SparseFamily, n: int) -> Springs:
    """The model of the first n equations, which hold n unknowns. Raises InputError if there is none."""
    atoms = Atoms(family)
    lo, hi = shared_brackets(family.lo), shared_brackets(family.hi)
    outer = Box(lo[0], hi[1])
    size = np.abs(atoms.ranges(*outer)).max(axis=0)
    for atom in np.flatnonzero(~(size < LARGEST))[:1]:
        raise InputError(f"a term in {_named(family, atoms, atom)} passes {LARGEST:g}; change the units")
    below, above = shared_brackets(family.terms.coefficient)
    terms = family.terms._replace(coefficient=np.where(below < 0, above, below))  # in error by two roundings at most
    for t in np.flatnonzero((np.abs(terms.coefficient) >= LARGEST) & (terms.row < n))[:1]:
        raise InputError(f"{_place(terms.row[t], min(terms.column[t], n), n)} passes {LARGEST:g}; change the units")
    in_A = (terms.row < n) & (terms.column < n)
    in_b = (terms.row < n) & (terms.column == family.shape[1])
    fixed = terms.atom == CONSTANT

    C, C_error = _constant(selected(terms, in_A & fixed), n)
    piece = terms.atom if family.element is None else family.element
    B, owner, sign, F = _stiffness(family, atoms, selected(terms, in_A & ~fixed), piece[in_A & ~fixed], size, n)
    loads = selected(terms, in_b)
    G, G_error = _matrix(loads.coefficient, loads.row, loads.atom - CONSTANT, (n, atoms.count + 1))
    load, load_error = G[:, [0]].toarray().ravel(), times(G_error, np.concatenate([[1.0], size]))
    G, rest, rest_error = rests(B, owner, G[:, 1:] @ _diagonal(sign))
    load_error = up(load_error + times(rest_error, size))

    diagonal = np.abs(C.diagonal()) + B.multiply(B).T @ size[owner]
    for i in np.flatnonzero((diagonal > 0) & (diagonal < 1 / LARGEST))[:1]:
        raise InputError(f"{_place(i, i, n)} is below {1 / LARGEST:g}; change the units")
    scale = np.ldexp(1.0, -(np.frexp(diagonal)[1] // 2))
    D = _diagonal(scale)
    F = sparse.csr_array(D @ (F + C_error) @ D)
    F.data = up(F.data)
    return Springs(
        C=D @ C @ D,
        B=B @ D,
        owner=owner,
        rest=rest,
        F=F,
        load=scale * load,
        G=D @ G,
        load_error=up(scale * load_error),
        scale=scale,
        atoms=atoms,
        sign=sign,
        outer=outer,
        inner=Box(lo[1], hi[0]),
    )


def _matrix(values: Floats, row: Indices, column: Indices, shape: tuple[int, int]) -> tuple[Sparse, Sparse]:
    """The sum of these rounded terms, and bounds on its errors."""
    matrix, error, counts = (
        sparse.csr_array((data, (row, column)), shape) for data in (values, np.abs(values), np.ones(len(values)))
    )
    error.data = up(gamma(counts.data + 1) * error.data, counts.data)
    return matrix, error


def _constant(terms: Terms, n: int) -> tuple[Sparse, Sparse]:
    """A symmetric matrix, and bounds on its distance from the sum of the terms."""
    given, error = _matrix(terms.coefficient, terms.row, terms.column, (n, n))
    C = sparse.csr_array((given + given.T) / 2)
    skew = abs(given - C).tocoo()
    root = np.sqrt(np.abs(C.diagonal()))
    for t in np.flatnonzero(skew.data > _NOISE * np.maximum(root[skew.row], root[skew.col]) ** 2)[:1]:
        i, j = skew.row[t], skew.col[t]
        raise InputError(f"{_place(i, j, n)} differs from {_place(j, i, n)}")
    return C, error + skew


def _stiffness(family: SparseFamily, atoms: Atoms, terms: Terms, piece: Indices, size: Floats, n: int) -> _Stiffness:
    """Each piece, an element or an atom, gets unknowns of its own. So the matrix T of all pieces falls into blocks."""
    count = len(piece)
    if not count:
        none = np.zeros(0, dtype=np.int64)
        return _Stiffness(sparse.csr_array((0, n)), none, np.ones(atoms.count), sparse.csr_array((n, n)))
    keys, local = np.unique(np.concatenate([piece * n + terms.row, piece * n + terms.column]), return_inverse=True)
    unknown, atom = keys % n, np.zeros(len(keys), dtype=np.int64)
    atom[local[:count]] = atom[local[count:]] = terms.atom
    traces = np.bincount(terms.atom, terms.coefficient * (terms.row == terms.column), atoms.count)
    sign = np.where(traces < 0, -1.0, 1.0)
    T, error = _matrix(terms.coefficient * sign[terms.atom], local[:count], local[count:], (len(keys), len(keys)))
    with np.errstate(all="ignore"):
        root = approx_root(T)
    remainder = abs(T - root.T @ root).tocoo()

    largest = np.zeros(atoms.count)
    np.maximum.at(largest, terms.atom, np.abs(terms.coefficient))
    for t in np.flatnonzero(~(remainder.data <= _NOISE * largest[atom[remainder.row]]))[:1]:
        r, s = remainder.row[t], remainder.col[t]
        what = f"the matrix that {_named(family, atoms, atom[r])} multiplies"
        if abs(T[r, s] - T[s, r]) > _NOISE * largest[atom[r]]:
            raise InputError(f"{what} is not symmetric at {_place(unknown[r], unknown[s], n)}")
        raise InputError(f"{what} is not semidefinite at {_place(unknown[r], unknown[s], n)}")

    depth = np.bincount(root.indices, minlength=1).max()
    error = (error + remainder + gamma(depth) * (abs(root).T @ abs(root))).tocoo()
    weighted = up(error.data * size[atom[error.row]], count + depth)  # `count` covers the sums that make F
    F = sparse.csr_array((weighted, (unknown[error.row], unknown[error.col])), (n, n))
    B = sparse.csr_array((root.data, unknown[root.indices], root.indptr), (root.shape[0], n))
    return _Stiffness(B, atom[root.indices[root.indptr[:-1]]], sign, F)


def rests(B: Sparse, owner: Indices, G: Sparse) -> tuple[Sparse, Floats, Sparse]:
    """A load that acts through the springs of its own atom, as a source does through a resistor, is a strain at rest.

    Returns the columns of G that remain, the strains at rest, and bounds on what they miss of the other columns.
    """
    rest = np.zeros(len(owner))
    loads = abs(G).sum(axis=0)
    loaded = np.flatnonzero(loads[owner])
    rows = B[loaded]
    rest[loaded] = rows.multiply(sparse.csr_array(G.T)[owner[loaded]]).sum(axis=1) / rows.multiply(rows).sum(axis=1)
    rest[~(np.abs(rest) < LARGEST)] = 0.0
    strains = sparse.csr_array((rest[loaded], (np.arange(len(loaded)), owner[loaded])), (len(loaded), G.shape[1]))
    missed = abs(G - rows.T @ strains)
    moved = missed.sum(axis=0) <= 1e-14 * loads
    depth = row_counts(sparse.csr_array(rows.T)).max()
    error = (missed + gamma(depth) * (abs(rows).T @ abs(strains))) @ _diagonal(moved * up(1.0, depth))
    return sparse.csr_array(G @ _diagonal(1.0 - moved)), rest * moved[owner], error


def _diagonal(values: Floats) -> Sparse:
    places = np.arange(len(values) + 1)
    return sparse.csr_array((values, places[:-1], places), (len(values), len(values)))


def _place(i: int, j: int, n: int) -> str:
    return place_name(int(i) * (n + 1) + int(j), n)


def _named(family: SparseFamily, atoms: Atoms, atom: int) -> str:
    return listing([family.names[k] for k in atoms.parameters_of(int(atom))])
