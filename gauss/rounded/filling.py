"""The kernels that scale a family by powers of two, and round it into a Model. Exact numbers come from `split`."""

import math

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.exact.family import Floats, Indices
from gauss.rounded.layout import HUGE, SMALL, ZERO_EXPONENT, Model, Records, Vectors

EXTREME = 100  # an atom is scaled only if its exponent is past this
_LEAST_ERROR = SMALL * 2.0**-53
_FARTHEST = 4000  # a shift that takes every float out of range


@subkernel
def _exponent(numbers: Floats, k: int) -> int:
    return int(numbers[k, 2]) if numbers[k, 0] != 0.0 else ZERO_EXPONENT


@subkernel
def _times_power(x: float, shift: int) -> float:
    return math.ldexp(x, np.int32(min(max(shift, -_FARTHEST), _FARTHEST)))  # type: ignore[arg-type]


@subkernel
def _outward(below: float, above: float, shift: int) -> tuple[float, float]:
    """[below, above] times 2^shift, rounded outward."""
    lo, hi = _times_power(below, shift), _times_power(above, shift)
    # Those round only by underflow or overflow. The way back is exact, or infinite with the right sign.
    if _times_power(lo, -shift) > below:
        lo = math.nextafter(lo, -math.inf)
    if _times_power(hi, -shift) < above:
        hi = math.nextafter(hi, math.inf)
    return lo, hi


@lean_kernel
def shift_outward(ends: Floats, shifts: Indices) -> None:
    """Multiply the intervals between two rows of ends by 2^shifts."""
    for k in range(len(shifts)):
        ends[0, k], ends[1, k] = _outward(ends[0, k], ends[1, k], shifts[k])


@subkernel
def _bracket(numbers: Floats, k: int, shift: int) -> tuple[float, float]:
    """The nearest floats below and above number k times 2^shift."""
    head, tail = numbers[k, 0], numbers[k, 1]
    below = math.nextafter(head, -math.inf) if tail < 0.0 else head
    above = math.nextafter(head, math.inf) if tail > 0.0 else head
    return _outward(below, above, int(numbers[k, 2]) + shift)


@subkernel
def _rounded(numbers: Floats, k: int, shift: int) -> tuple[float, float, float]:
    """Floats with |number k * 2^shift - first - second| <= third.

    A number too small to keep goes into that bound. One too large makes it infinite, so that no proof succeeds.
    """
    head, tail, size = numbers[k, 0], numbers[k, 1], int(numbers[k, 2]) + shift
    if head == 0.0:
        return 0.0, 0.0, 0.0
    first = _times_power(head, size)
    if not abs(first) <= HUGE:
        return 0.0, 0.0, math.inf
    # Rounding is monotone, so what rounds to less than SMALL is less than SMALL.
    if abs(first) < SMALL:
        return 0.0, 0.0, max(2.0 * abs(first), _LEAST_ERROR)
    if tail == 0.0:
        return first, 0.0, 0.0
    second = _times_power(tail, size)
    if abs(second) < SMALL:
        return first, 0.0, SMALL
    return first, second, abs(second) * 2.0**-53


@subkernel
def _value_and_error(numbers: Floats, k: int, shift: int) -> tuple[float, float]:
    value, correction, rest = _rounded(numbers, k, shift)
    return value, (abs(correction) + rest) * (1 + 2.0**-50)  # the factor covers the rounding of this sum


@lean_kernel
def fill_ranges(lo: Floats, hi: Floats, may_shift: Indices, sizes: Indices, shifts: Indices, ends: Floats) -> None:
    """Each parameter's exponent and shift. The rows of `ends` get its scaled range, rounded outward and then inward."""
    for k in range(len(lo)):
        sizes[k] = max(_exponent(lo, k), _exponent(hi, k))
        shifts[k] = sizes[k] if may_shift[k] and EXTREME < abs(sizes[k]) < 2**30 else 0
        ends[0, k], ends[2, k] = _bracket(lo, k, -shifts[k])
        ends[3, k], ends[1, k] = _bracket(hi, k, -shifts[k])


@lean_kernel
def equilibrate(size: Indices, rows: Indices, columns: Indices) -> None:
    """From the exponents of [A | b], shifts for its rows and columns, after which the largest of each is near one."""
    m, n = size.shape[0], size.shape[1] - 1
    for i in range(m):
        largest = ZERO_EXPONENT
        for j in range(n):
            largest = max(largest, size[i, j])
        rows[i] = -largest if largest >= ZERO_EXPONENT // 2 else 0
    for j in range(n + 1):
        largest = ZERO_EXPONENT
        for i in range(m):
            largest = max(largest, size[i, j] + rows[i])
        columns[j] = -largest if largest >= ZERO_EXPONENT // 2 else 0


@subkernel
def _fill_vectors(vectors: Vectors, numbers: Floats, shifts: Indices, units: int, n: int) -> None:
    """Scale each vector to magnitude one. `shifts` has those of the unit vectors, and gets those of the others."""
    items = vectors.items
    for i in range(units):
        items[i].index, items[i].value, items[i].error = i, 1.0, 0.0
    for v in range(units, len(vectors.start) - 1):
        shifts[v] = ZERO_EXPONENT
        for e in range(vectors.start[v], vectors.start[v + 1]):
            shifts[v] = max(shifts[v], _exponent(numbers, e - units) + shifts[items[e].index])
        for e in range(vectors.start[v], vectors.start[v + 1]):
            value, items[e].error = _value_and_error(numbers, e - units, shifts[items[e].index] - shifts[v])
            items[e].value = -value if items[e].index == n else value


@subkernel
def _fill_pieces(
    pieces: Records, places: Indices, numbers: Floats, shifts: tuple[Indices, Indices, Indices], n: int
) -> None:
    atoms, left, right = shifts
    for e in range(len(pieces)):
        t, l, u = places[0, e], places[1, e], places[2, e]
        pieces[e].left, pieces[e].right = l, u
        value, pieces[e].error = _value_and_error(numbers, e, atoms[t] + left[l] + right[u])
        pieces[e].value = -value if u == n else value


@lean_kernel
def fill_model(
    model: Model,
    constant: Floats,
    terms: tuple[Indices, Floats],
    pieces: tuple[Indices, Floats],
    items: tuple[Floats, Floats],
    atom_sizes: Indices,
    shifts: tuple[Indices, Indices, Indices],
    size: Indices,
) -> None:
    """Fill a model whose vectors have their starts and indices, and whose own `start` is zero. It gets [A | -b].

    The terms and the pieces are each three rows, of atoms, rows and columns, and the coefficients. `items` are those
    of the left and the right vectors that are no unit ones. `shifts` has the atoms', and gets the left and the right
    vectors'. `size` is scratch, for the exponent of each entry.
    """
    n, (_, left, right), (places, coefficients) = len(size), shifts, terms
    for i in range(n):
        for j in range(n + 1):
            size[i, j] = _exponent(constant, i * (n + 1) + j)
    for e in range(len(coefficients)):
        t, i, j = places[0, e], places[1, e], places[2, e]
        size[i, j] = max(size[i, j], _exponent(coefficients, e) + atom_sizes[t])
    equilibrate(size, left, right)
    for i in range(n):
        for j in range(n + 1):
            first, second, model.constant[2, i, j] = _rounded(constant, i * (n + 1) + j, left[i] + right[j])
            sign = -1.0 if j == n else 1.0
            model.constant[0, i, j], model.constant[1, i, j] = sign * first, sign * second
    _fill_vectors(model.left, items[0], left, n, n)
    _fill_vectors(model.right, items[1], right, n + 1, n)
    _fill_pieces(model.pieces, pieces[0], pieces[1], shifts, n)
    for e in range(len(model.pieces)):
        model.start[pieces[0][0, e] + 1] += 1
    for t in range(len(atom_sizes)):
        model.start[t + 1] += model.start[t]
