import ctypes

import numpy as np
import pytest
from scipy.linalg import cython_blas

from gauss import System, enclose
from gauss.methods.preconditioned import dense


@pytest.fixture
def wide_integers(monkeypatch):
    """SciPy as if built with integers of 64 bits. A call to its dgemm would crash."""
    declaration = b"void (char *, char *, int64_t *, int64_t *, int64_t *, double *, double *, int64_t *, double *, "
    declaration += b"int64_t *, double *, double *, int64_t *)"
    prototype = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_char_p, ctypes.c_void_p)
    capsule = prototype(("PyCapsule_New", ctypes.pythonapi))(8, declaration, None)
    monkeypatch.setitem(cython_blas.__pyx_capi__, "dgemm", capsule)
    dense._routines.cache_clear()
    yield
    dense._routines.cache_clear()


def test_the_usual_library_is_used():
    assert dense.new_library(dense.LARGE, 1).routines.all()


def test_plain_loops_stand_in_for_a_library_with_other_arguments(wide_integers):
    n, rng = dense.LARGE, np.random.default_rng(0)
    assert not dense.new_library(n, 1).routines.any()
    A, x = rng.integers(-3, 4, (n, n)) + 300 * np.eye(n), rng.integers(-9, 10, n)
    found = enclose(System.from_bounds(A, A, A @ x, A @ x), "parametric")
    assert all(int(value) in side and side.width < 1e-9 for value, side in zip(x, found.outer, strict=True))
