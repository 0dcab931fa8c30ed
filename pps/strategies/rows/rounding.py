"""A priori bounds on the rounding errors of NumPy's arithmetic. They hold for any order of summation."""

from typing import Any, NamedTuple

import numpy as np

from gauss.exact.family import Exact, Floats, Indices
from gauss.rounded.scaling import ZERO_EXPONENT, exponents
from gauss.written.values.ratios import Ratios, largest

UNIT = 2.0**-53
TINY = 2.0**-400  # far above all that a computation on scaled data can lose to underflow

_FEW = 48  # quotients, which Python finds sooner than the calls of NumPy start
_BITS = 120  # of a fraction that are kept
_SPLITTER = 2.0**27 + 1
_HARMLESS = 1e3  # cancellation in a product, up to which the working precision serves


def gamma(count: int) -> float:
    """Covers, as a share of the sum of its terms' magnitudes, a result that has passed so many roundings."""
    return (count + 8) * 2 * UNIT


def up(values: Any, count: int = 0) -> Any:
    """At or above the exact value of a formula in nonnegative numbers, with no subtraction, and so many roundings."""
    return values * (1 + gamma(count + 16)) + TINY


def norm(values: Floats) -> Any:
    """At or above the Euclidean length, along the last axis."""
    return up(np.sqrt((values * values).sum(axis=-1)), values.shape[-1])


def perron_root(lower: Floats, upper: Floats) -> tuple[float, float]:
    """Bounds on the spectral radius of every matrix between two nonnegative ones (Collatz and Wielandt)."""
    n, largest = len(upper), upper.max()
    if not 0 < largest < np.inf:
        return 0.0, 0.0 if largest == 0 else np.inf
    values, vectors = np.linalg.eig(upper)
    v = np.abs(vectors[:, values.real.argmax()])
    positive, support = v + 1e-12, v > 1e-9
    for _ in range(3):
        positive = upper @ positive / max(values.real.max(), largest * 1e-30) + positive
    below = ((lower @ (v * support))[support] / v[support]).min() * (1 - gamma(n)) - TINY
    return max(float(below), 0.0), float(up((upper @ positive / positive).max(), n))


def spectral_norm(matrix: Floats) -> float:
    """At or above the greatest singular value of a square matrix, by a few percent at most.

    |M|^2 = |M M'|, and that product's error is at most gamma n |M|^2. The last norm is Frobenius's.
    """
    n, size = len(matrix), norm(matrix.ravel())
    if not 1e-100 < size < 1e100:
        return float(size)
    power = matrix / size
    for _ in range(5):
        power = power @ power.T
    root = norm(power.ravel())
    for _ in range(5):
        root = np.sqrt(root)  # IEEE 754 bounds the error of a square root, and not that of a power
    return float(up(size * root, n * (n + 8)))


def zonotope_sums(vectors: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """For each row of weights, the sums of w_i v_i v_i' / |v_i| and of w_i |v_i|, over the columns v_i."""
    lengths = norm(vectors.T)
    units = vectors / lengths
    return np.array([(units * row) @ vectors.T for row in weights]), weights @ lengths


def zonotope_radius(grams: Floats, totals: Floats, count: int) -> Floats:
    """From those sums over so many columns: at or above the length of every sum of the v_i, each times at most ± w_i.

    For a unit d, (sum w_i |d . v_i|)^2 <= sum w_i (d . v_i)^2 / |v_i| * sum w_i |v_i| (Cauchy and Schwarz).
    """
    totals = up(totals, count)
    return up(np.sqrt((list(map(spectral_norm, grams)) + gamma(count) * totals) * totals))


def least_eigenvalue(gram: Floats, error: Floats) -> float:
    """At or below the eigenvalues of every symmetric matrix within `error` of `gram`, which is near I (Gershgorin)."""
    n = len(gram)
    return float(1 - UNIT - up((np.abs(gram - np.eye(n)) + error).sum(axis=1).max(), n))


class Wide(NamedTuple):
    """Arrays of exact numbers, each within `error` of `head` + `tail`: twice the working precision."""

    head: Floats
    tail: Floats
    error: Floats

    @staticmethod
    def of(values: Floats) -> "Wide":
        return Wide(values, np.zeros_like(values), np.zeros_like(values))

    def at(self, index: Any) -> "Wide":
        return Wide(self.head[index], self.tail[index], self.error[index])

    def put(self, index: Any, values: "Wide") -> None:
        self.head[index], self.tail[index], self.error[index] = values

    def shifted(self, shifts: Indices | int) -> "Wide":
        """Times 2^shifts."""
        steps = np.clip(shifts, -3000, 3000).astype(np.int32)
        return Wide(np.ldexp(self.head, steps), np.ldexp(self.tail, steps), np.ldexp(self.error, steps) + TINY)

    def negated(self) -> "Wide":
        return Wide(-self.head, -self.tail, self.error)

    def plus(self, other: "Wide") -> "Wide":
        head = self.head + other.head
        part = head - self.head
        lost = (self.head - (head - part)) + (other.head - part)  # exact (Knuth)
        rounding = 3 * UNIT * (np.abs(lost) + np.abs(self.tail) + np.abs(other.tail))
        return Wide(head, lost + self.tail + other.tail, up(self.error + other.error + rounding))

    def times(self, other: "Wide") -> "Wide":
        head, (a, b), (c, d) = self.head * other.head, _halves(self.head), _halves(other.head)
        lost = ((a * c - head) + a * d + b * c) + b * d  # exact but for underflow (Dekker)
        tail = lost + self.head * other.tail + self.tail * (other.head + other.tail)
        mine, theirs = (5 * UNIT * np.abs(x.tail) + x.error for x in (self, other))
        error = 3 * UNIT * np.abs(lost) + mine * other.size() + theirs * self.size()
        return Wide(head, tail, up(error))

    def size(self) -> Floats:
        return np.abs(self.head) + np.abs(self.tail) + self.error

    def narrowed(self) -> tuple[Floats, Floats]:
        """Floats, and bounds on their errors."""
        value = self.head + self.tail
        return value, up(UNIT * np.abs(value) + self.error)


def _halves(x: Floats) -> tuple[Floats, Floats]:
    scaled = _SPLITTER * x
    high = scaled - (scaled - x)
    return high, x - high


def _long_quotients(ratios: list[tuple[int, int]]) -> tuple[Floats, Floats, Indices]:
    sizes, parts = [], []
    for p, q in ratios:
        size = p.bit_length() - q.bit_length() + 1
        whole = (p << _BITS - size) // q if size <= _BITS else p // (q << size - _BITS)
        sizes.append(size if p else ZERO_EXPONENT)
        parts += [head := float(whole), float(whole - int(head))]
    head, tail = np.ldexp(np.array(parts).reshape(-1, 2).T, -_BITS)
    return head, tail, np.array(sizes, dtype=np.int64)


def _short_quotients(p: Floats, q: Floats) -> tuple[Floats, Floats, Indices]:
    """For whole numbers that floats hold. The remainder of a division is a float, so only the tail is rounded."""
    head = p / q
    back, sizes = Wide.of(head).times(Wide.of(q)), exponents(head)
    scale = np.ldexp(1.0, -np.frexp(head)[1])
    return head * scale, ((p - back.head) - back.tail) / q * scale, sizes


def mantissas(values: Exact) -> tuple[Wide, Indices]:
    """Each exact number as a mantissa near one, times two to an exponent. That of zero is hugely negative.

    The error of a Fraction's mantissa has 2^-_BITS to spare, so it also covers any number that near to it.
    """
    if values.dtype != object:
        return Wide.of(np.frexp(values)[0]), exponents(values)
    if isinstance(values, Ratios):
        p, q = values.p.ravel(), values.denominators.ravel()
    else:
        p, q = np.array([value.as_integer_ratio() for value in values.flat], dtype=object).reshape(-1, 2).T
    if len(p) > _FEW and max(largest(p), largest(q)) < 2**53:
        head, tail, sizes = _short_quotients(p.astype(np.float64), q.astype(np.float64))
    else:
        head, tail, sizes = _long_quotients(list(zip(p.tolist(), q.tolist(), strict=True)))
    head, tail, sizes = head.reshape(values.shape), tail.reshape(values.shape), sizes.reshape(values.shape)
    return Wide(head, tail, UNIT * np.abs(tail) + np.where(head == 0, 0.0, 2.0 ** (1 - _BITS))), sizes


def _wide_product(left: Wide, right: Wide) -> Wide:
    total = Wide.of(np.zeros((len(left.head), right.head.shape[1])))
    for j in range(len(right.head)):
        total = total.plus(left.at((slice(None), j, None)).times(right.at(j)))
    return total


def approx_product(left: Floats, right: Wide) -> Wide:
    """Exact numbers near left @ right, to twice the working precision."""
    total = _wide_product(Wide.of(left), right)
    return Wide.of(total.head).plus(Wide.of(total.tail))._replace(error=np.zeros_like(total.head))


def product(left: Wide, right: Wide) -> tuple[Floats, Floats]:
    """left @ right, with bounds on its errors that stay near rounding level even where its sums cancel."""
    (factor, doubt), (value, error) = left.narrowed(), right.narrowed()
    result, size = factor @ value, np.abs(value)
    magnitude = np.abs(factor) @ size
    error = up(gamma(len(value)) * magnitude + (np.abs(factor) + doubt) @ error + doubt @ size, len(value))
    rows = np.flatnonzero(magnitude.max(axis=1) > _HARMLESS * np.abs(result).max(axis=1))
    if len(rows):
        result[rows], error[rows] = _wide_product(left.at(rows), right).narrowed()
    return result, error


def approx_whitener(columns: Wide) -> Wide | None:
    """An exact triangular W for which the rows of W @ columns are nearly orthonormal. None if they seem dependent."""
    whitener, current = None, columns.head + columns.tail
    for _ in range(4):
        try:
            step = np.asarray(np.linalg.inv(np.linalg.qr(current.T, mode="r")).T, dtype=np.float64)
        except np.linalg.LinAlgError:
            return None
        whitener = approx_product(step, whitener) if whitener else Wide.of(step)
        if not np.abs(whitener.head).max() < 1e30:
            return None
        if np.abs(step).max() < 1e6:
            break
        current = product(whitener, columns)[0]
    return whitener
