"""The elementary functions of a tape.

The other kernels call them through an address. So those compile once for all tapes, and these only for a tape with one.
"""

import functools

import numpy as np
from numba import types

from affine.kernels import curves
from affine.kernels.compiler import address_of
from affine.kernels.curves import curve_derivative, curve_value
from affine.kernels.rounding import INF
from gauss.exact.family import Floats
from gauss.rounded.tape import Op

CURVES = np.array([getattr(curves, op.name) if op >= Op.POWER else -1 for op in Op])  # of each operation


def _apply(op: int, slope: int, x: Floats, z: Floats) -> None:
    """Fills in the range of z = op(x), or if `slope`, its derivative. x and z point to rows of `Atoms.steps`."""
    f, t = (CURVES[op], (z[6], z[7])), (x[0], x[1])
    if not slope:
        z[0], z[1] = curve_value(f, t)
        return
    lo, hi = curve_derivative(f, t, (z[0], z[1]))
    # At a pole, or at the edge of the domain, a derivative says nothing of the points beyond.
    smooth = op in (Op.EXP.value, Op.SINH.value, Op.COSH.value) or (hi - lo < INF and (op != Op.LOG or t[0] > 0.0))
    z[4], z[5] = (lo, hi) if smooth else (-INF, INF)


@functools.cache
def functions_address() -> int:
    row = types.CPointer(types.float64)
    return address_of(_apply, types.void(types.intp, types.intp, row, row))
