"""Whole operations on forms, for callers in Python. Each result has its error under the symbol that is given."""

from affine.kernels.compiler import lean_kernel
from affine.kernels.curves import Curve, linearise_curve
from affine.kernels.forms import HI, LO, Form, combine, condense, linearise_sum, seal
from affine.kernels.intervals import Pair
from affine.kernels.polygons import Scratch, outline
from affine.kernels.products import linearise_product, linearise_quotient

ADD, SUBTRACT, MULTIPLY, DIVIDE = range(4)


@lean_kernel
def binary(z: Form, operation: int, x: Form, y: Form, scratch: Scratch, symbol: float) -> None:
    if operation == MULTIPLY:
        line = linearise_product(x, y, scratch)
    elif operation == DIVIDE:
        line = linearise_quotient(x, y, scratch)
    else:
        line = linearise_sum(x, (1.0, 1.0) if operation == ADD else (-1.0, -1.0), y)
    combine(z, x, y, line)
    seal(z, symbol)


@lean_kernel
def unary(z: Form, f: Curve, x: Form, bounds: Pair, symbol: float) -> None:
    """z = f(x), which is known to lie in `bounds`."""
    slope, _, offset, _ = linearise_curve(f, (x[LO], x[HI]))
    combine(z, x, x, (slope, 0.0, offset, bounds))
    seal(z, symbol)


@lean_kernel
def merge(z: Form, x: Form, keep: int, symbol: float) -> None:
    """z = x with its `keep` largest symbols."""
    condense(z, x, keep)
    seal(z, symbol)


@lean_kernel
def trace(x: Form, y: Form, x_frame: Pair, y_frame: Pair, scratch: Scratch) -> int:
    """The number of vertices that `outline` writes."""
    return outline(x, y, x_frame, y_frame, scratch)[0]
