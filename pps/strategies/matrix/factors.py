"""Batches of matrices brought near diagonal form, and the determinants and inverses that follow."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats, Indices
from gauss.rounded.balls import UNIT, Ball, above


class Factors(NamedTuple):
    """T A S is near diag(d). Up to the order of their rows and columns, T and S are unit triangular.

    So det(T) det(S) is exactly `sign`, whatever was rounded.
    """

    T: Floats
    S: Floats
    d: Floats
    sign: Floats


def approx_factors(A: Floats) -> Factors:
    """By elimination with complete pivoting, which puts the small pivots of a singular matrix last."""
    count, n, _ = A.shape
    every, A = np.arange(count), A.copy()
    T, S_rows = np.tile(np.eye(n), (2, count, 1, 1))
    rows, columns = np.empty((2, count, n), dtype=np.int64)
    d = np.empty((count, n))
    used = np.zeros_like(A)  # minus one in the rows and columns of earlier pivots
    for k in range(n):
        i, j = np.divmod((np.abs(A) + used).reshape(count, -1).argmax(axis=1), n)
        rows[:, k], columns[:, k], d[:, k] = i, j, A[every, i, j]
        row, pivot = A[every, i], np.where(d[:, k] == 0, 1.0, d[:, k])[:, None]
        down, across = A[every, :, j] / pivot, row / pivot
        A -= down[:, :, None] * row[:, None, :]
        down[every, i] = across[every, j] = 0.0
        T -= down[:, :, None] * T[every, i][:, None, :]
        S_rows -= across[:, :, None] * S_rows[every, j][:, None, :]
        A[every, i] = A[every, :, j] = 0.0
        used[every, i] = used[every, :, j] = -1.0
    S = S_rows[every[:, None], columns].swapaxes(1, 2)
    return Factors(T[every[:, None], rows], S, d, _parity(rows) * _parity(columns))


def _parity(orders: Indices) -> Floats:
    inversions = np.triu(orders[:, :, None] > orders[:, None, :]).sum(axis=(1, 2))
    return 1.0 - 2.0 * (inversions % 2)


class Expanded(NamedTuple):
    """det(diag(d) + F) = 2^exponent (value + sum_i cofactors_i F_ii), where `value` holds the terms of higher order."""

    value: Ball
    cofactors: Ball
    exponent: Indices


def expanded(d: Floats, sizes: Floats) -> Expanded:
    """For |F| <= sizes. The determinant is a sum over the sets of rows that are taken from F.

    Each term is at most the product of the lengths of its rows (Hadamard). The rows are scaled by powers of two that
    keep the products of those lengths near one, so nothing overflows, and what underflows is below TINY.
    """
    count, n = d.shape
    lengths = above(np.sqrt((sizes * sizes).sum(axis=2) + 2.0**-1000), n)
    totals = np.round(np.cumsum(np.log2(np.minimum(np.abs(d) + lengths, 1e300)), axis=1))
    totals = np.nan_to_num(totals).astype(np.int64)
    units = np.ldexp(1.0, -np.diff(totals, axis=1, prepend=0).astype(np.int32))
    d, lengths = d * units, lengths * units
    none, one, more = np.ones(count), np.zeros(count), np.zeros(count)  # the terms with so many rows from F
    for a, f in zip(np.abs(d).T, lengths.T, strict=True):
        none, one, more = none * a, one * a + none * f, more * (a + f) + one * f
    ones = np.ones((count, 1))
    before = np.cumprod(np.hstack([ones, d]), axis=1)
    after = np.cumprod(np.hstack([ones, d[:, :0:-1]]), axis=1)[:, ::-1]
    value, cofactors = (Ball(x, above((n + 2) * UNIT * np.abs(x))) for x in (before[:, n], before[:, :n] * after))
    return Expanded(value.widened(above(more, 4 * n)), cofactors * units, totals[:, -1])


def inverse(A: Ball, factors: Factors) -> Ball:
    """Its radius is not finite unless A is proved regular.

    With C = I - R A, the inverse X is R + C X. So no entry of a column of X passes that of R over 1 - |C|.
    """
    n = factors.d.shape[1]
    R = (factors.S / factors.d[:, None, :]) @ factors.T
    rows = above((R @ A - np.eye(n)).size.sum(axis=2, keepdims=True), n)
    norm = rows.max(axis=1, keepdims=True)
    largest = np.abs(R).max(axis=1, keepdims=True) / np.where(norm < 0.5, 1 - norm, np.nan)
    return Ball(R, above(rows * largest))
