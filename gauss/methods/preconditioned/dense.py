"""Unrounded dense linear algebra: plain loops for small matrices, BLAS and LAPACK for large ones.

A sum of k products from here is within gamma_k of the sum of their magnitudes, in whatever order it was added.
"""

import ctypes
import functools
import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from affine.kernels.compiler import call, subkernel, summing_subkernel
from gauss.exact.family import Floats, Indices

LARGE = 96  # from this order on, the library is worth the time that it takes to load

# The routines, and what their arguments must point to: c a char, i an int of 32 bits, d a double
_ARGUMENTS = {"dgemm": "cciiiddididdi", "dgetrf": "iidiii", "dgetri": "idiidii"}
_C_TYPES = {"c": "char", "i": "int", "d": r"(double|\w+_d)"}
_NO_ROUTINES = (0, 0, 0)


class Library(NamedTuple):
    """Fortran routines, and room for the arguments that they take by reference."""

    routines: Indices  # the addresses of dgemm, dgetrf and dgetri; zero if they are not to be used
    integers: NDArray[np.int32]  # the letter N, three sizes, a status, then the pivots
    reals: Floats  # one, then work space


def _declares(declaration: str, arguments: str) -> bool:
    """Whether a C declaration is that of a routine with these arguments."""
    pointers = ", ".join(rf"{_C_TYPES[letter]} \*" for letter in arguments)
    return re.fullmatch(rf"void \({pointers}\)", declaration) is not None


@functools.cache
def _routines() -> tuple[int, ...]:
    """The addresses of SciPy's routines. Zeros if it was built for other arguments, such as integers of 64 bits."""
    from scipy.linalg import cython_blas, cython_lapack

    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))
    pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
        ("PyCapsule_GetPointer", ctypes.pythonapi)
    )
    capsules = {**cython_blas.__pyx_capi__, **cython_lapack.__pyx_capi__}  # type: ignore[attr-defined]
    addresses = []
    for routine, arguments in _ARGUMENTS.items():
        declaration = name(capsules[routine])
        if not _declares(declaration.decode(), arguments):
            return _NO_ROUTINES
        addresses.append(pointer(capsules[routine], declaration))
    return tuple(addresses)


def new_library(unknowns: int, order: int) -> Library:
    """For matrices up to this order."""
    large = unknowns >= LARGE
    integers, reals = np.empty(5 + order, dtype=np.int32), np.empty(1 + 64 * order * large)
    integers[0], reals[0] = 0x4E4E4E4E, 1.0
    return Library(np.array(_routines() if large else _NO_ROUTINES, dtype=np.int64), integers, reals)


@summing_subkernel
def add_rows(out: Floats, weights: Floats, X: Floats) -> None:
    """out += weights' X, over the first rows of X."""
    for i in range(len(weights)):
        w = weights[i]
        if w != 0.0:
            for j in range(len(out)):
                out[j] += w * X[i, j]


@summing_subkernel
def add_dots(out: Floats, X: Floats, v: Floats) -> None:
    """out += X v, over the first rows and columns of X."""
    for i in range(len(out)):
        total = 0.0
        for j in range(len(v)):
            total += X[i, j] * v[j]
        out[i] += total


@subkernel
def fill(out: Floats, value: float) -> None:
    for i in range(len(out)):
        out[i] = value


@subkernel
def add_product(out: Floats, W: Floats, X: Floats, library: Library) -> None:
    """out += W X, over the first rows of out and of X."""
    rows, inner = W.shape
    used = 0
    if library.routines[0]:
        for i in range(rows):
            for j in range(inner):
                used += W[i, j] != 0.0
    if used * 8 <= rows * inner:
        for i in range(rows):
            add_rows(out[i], W[i], X)
        return
    integers = library.integers
    integers[1], integers[2], integers[3] = X.shape[1], rows, inner
    letter, one = np.int64(integers.ctypes.data), np.int64(library.reals.ctypes.data)
    m, n, k = letter + 4, letter + 8, letter + 12
    x, w, y = np.int64(X.ctypes.data), np.int64(W.ctypes.data), np.int64(out.ctypes.data)
    call(library.routines[0], (letter, letter, m, n, k, one, x, m, w, k, one, y, m))


@summing_subkernel
def _gauss_jordan(X: Floats, pivots: NDArray[np.int32]) -> bool:
    n = len(X)
    for k in range(n):
        best = k
        for i in range(k + 1, n):
            if abs(X[i, k]) > abs(X[best, k]):
                best = i
        pivot, pivots[5 + k] = X[best, k], best
        if pivot == 0.0:
            return False
        X[best, k], reciprocal = 1.0, 1.0 / pivot
        for j in range(n):
            scaled = X[best, j] * reciprocal
            X[best, j] = X[k, j]
            X[k, j] = scaled
        for i in range(n):
            multiplier = X[i, k]
            if i != k and multiplier != 0.0:
                X[i, k] = 0.0
                for j in range(n):
                    X[i, j] -= multiplier * X[k, j]
    for k in range(n - 1, -1, -1):
        other = pivots[5 + k]
        for i in range(n if other != k else 0):
            X[i, k], X[i, other] = X[i, other], X[i, k]
    return True


@subkernel
def approx_invert(X: Floats, library: Library) -> bool:
    """Overwrite X with an approximate inverse. False if a pivot is zero."""
    integers = library.integers
    if not library.routines[0]:
        return _gauss_jordan(X, integers)
    integers[1], integers[2] = len(X), len(library.reals) - 1
    base, x = np.int64(integers.ctypes.data), np.int64(X.ctypes.data)
    n, room, status, pivots = base + 4, base + 8, base + 16, base + 20
    call(library.routines[1], (n, n, x, n, pivots, status))
    if integers[4] == 0:
        call(library.routines[2], (n, x, n, pivots, np.int64(library.reals.ctypes.data) + 8, room, status))
    return integers[4] == 0
