"""Linearisations of x y and x / y over the joint range D of two forms.

The slopes are those that are best on the box around D. The offset and the bounds are exact over D, up to rounding.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.forms import HI, LO, Form, Linearisation, centre_and_radius
from affine.kernels.intervals import Pair, add, divide, multiply, subtract
from affine.kernels.polygons import Scratch, extremes, outline
from affine.kernels.rounding import INF, fma, mul_down, mul_up

_NARROW = 2.0**-27  # with relative radii below this, terms of second order are below rounding


@subkernel
def _meet(x: Pair, y: Pair) -> Pair:
    return max(x[0], y[0]), min(x[1], y[1])


@subkernel
def linearise_product(x: Form, y: Form, scratch: Scratch) -> Linearisation:
    """x y = y0 x + x0 y - x0 y0 + (x - x0) (y - y0), where x0 and y0 are the midpoints."""
    bounds = multiply((x[LO], x[HI]), (y[LO], y[HI]))
    (x0, rx), (y0, ry) = centre_and_radius((x[LO], x[HI])), centre_and_radius((y[LO], y[HI]))
    r = mul_up(rx, ry)
    rest = (-r, r)
    if r > _NARROW**2 * abs(x0 * y0):
        count, eta = outline(x, y, (x0, rx), (y0, ry), scratch)
        rest = _meet(rest, extremes((0.0, rx, 0.0, 0.0, ry, 0.0), scratch[0], count, eta))
        bounds = _meet(bounds, extremes((x0, rx, 0.0, y0, ry, 0.0), scratch[0], count, eta))
    return y0, x0, subtract(rest, (mul_down(x0, y0), mul_up(x0, y0))), bounds


@subkernel
def linearise_quotient(x: Form, y: Form, scratch: Scratch) -> Linearisation:
    """x / y = alpha x + beta y + q - (alpha q + beta) y + (x - q y) (1 / y - alpha), whatever q, alpha and beta are.

    Here q is the quotient of the midpoints, alpha the midpoint of 1 / y, and beta = -alpha q.
    """
    xs, ys = (x[LO], x[HI]), (y[LO], y[HI])
    bounds, inverse = divide(xs, ys), divide((1.0, 1.0), ys)
    (x0, rx), (y0, ry) = centre_and_radius(xs), centre_and_radius(ys)
    (alpha, spread), q = centre_and_radius(inverse), x0 / y0
    beta = -alpha * q
    if not abs(beta) + spread + rx + ry < INF:
        return 0.0, 0.0, bounds, bounds
    rest = multiply(subtract(xs, multiply((q, q), ys)), (-spread, spread))
    if ry > _NARROW * abs(y0) or (ry > 0.0 and rx > _NARROW * abs(x0)):
        count, eta = outline(x, y, (x0, rx), (y0, ry), scratch)
        points, rho = scratch[0], ry / y0
        if count:
            bounds = _meet(bounds, extremes((x0, rx, 0.0, 1.0 / y0, 0.0, rho), points, count, eta))
        else:
            count = 4
            for i in range(4):
                points[i, 0], points[i, 1] = 1.0 if i & 2 else -1.0, 1.0 if (i + 1) & 2 else -1.0
        surface = (fma(-q, y0, x0), rx, -q * ry, fma(-alpha, y0, 1.0) / y0, -alpha * rho, rho)
        rest = _meet(rest, extremes(surface, points, count, eta))
    miss = add((mul_down(alpha, q), mul_up(alpha, q)), (beta, beta))
    return alpha, beta, add((q, q), subtract(rest, multiply(miss, ys))), bounds
