"""Linear inequalities that hold at every solution inside a box.

With x = c + r t and |t| <= 1, an inequality is a row [g | h] and says g't <= h. Each is computed in plain floating
point. As |t| <= 1, the errors of all its coefficients together are at most gamma times the same expression in absolute
values, and h is raised by that.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gauss.exact.family import Box, Family, Floats
from gauss.methods.classical.products import TINY, gamma, middle_and_radius, up

LARGEST = 2.0**200  # for data and box. Then nothing overflows, and what underflows stays below TINY.
_CHUNK = 2**18  # floats in one array of matrices


class Data(NamedTuple):
    """Midpoints and radii. Where `tied` is true, a_ij and a_ji are one number, and have one midpoint and one radius."""

    A: Floats
    A_radius: Floats
    b: Floats
    b_radius: Floats
    tied: NDArray[np.bool_]


def tied_pairs(family: Family) -> NDArray[np.bool_]:
    """Where a_ij and a_ji are the same expression."""
    n, terms = family.shape[1], family.terms
    tied = np.array(family.constant[:, :n] == family.constant[:, :n].T, dtype=bool)
    listed = {term for term in zip(*(part.tolist() for part in terms), strict=True) if term[2] < n}
    for atom, i, j, coefficient in listed:
        if (atom, j, i, coefficient) not in listed:
            tied[i, j] = tied[j, i] = False
    return tied


def data_of(system: Box, tied: NDArray[np.bool_]) -> Data:
    """Equal expressions get equal ranges, as their terms are added in the same order."""
    middle, radius = middle_and_radius(system)
    return Data(middle[:, :-1], radius[:, :-1], middle[:, -1], radius[:, -1], tied)


class Relaxation:
    """On the box, the midpoint's residual is rho - M t, and |x| <= beta + alpha t (Beaumont's chord, unrounded)."""

    def __init__(self, data: Data, box: Box) -> None:
        self.data = data
        self.c, self.r = c, r = middle_and_radius(box)
        self._alpha, self._beta = np.sign(c) * np.minimum(np.abs(c), r), np.maximum(np.abs(c), r)
        self._rho, self._M = data.b - data.A @ c, data.A * r
        self._x_size = np.abs(c) + r
        self._row_size = (np.abs(data.A) + data.A_radius) @ self._x_size + np.abs(data.b) + data.b_radius

    def coordinates(self, x: Floats) -> Floats:
        """About the t of each point, cut to the box."""
        return np.clip((x - self.c) / np.where(self.r > 0, self.r, 1.0), -1.0, 1.0)

    def oettli_prager(self) -> Floats:
        """|b - A x| <= rad A |x| + rad b, which is the paper's (1)."""
        data = self.data
        room = data.A_radius @ self._beta + data.b_radius + gamma(2 * len(self.c) + 8) * self._row_size + TINY
        slopes = data.A_radius * self._alpha
        return np.vstack([np.column_stack([-s * self._M - slopes, room - s * self._rho]) for s in (1.0, -1.0)])

    def symmetric(self, signs: Floats, points: Floats) -> Floats:
        """The paper's (7), for each row s = p - q of `signs`. It is made linear where it is tightest at that row's t.

        Sum the equations with weights s_i x_i. A tied pair then shows once, times (s_i + s_j) x_i x_j, and so
        sum s_i x_i (b - A x)_i <= |x|'W|x| + sum |s_i| rad b_i |x_i|, with the midpoints on the left.
        """
        step = max(1, _CHUNK // len(self.c) ** 2)
        parts = [self._linear(signs[k : k + step], points[k : k + step]) for k in range(0, len(signs), step)]
        return np.vstack([np.empty((0, len(self.c) + 1)), *parts])

    def _linear(self, s: Floats, points: Floats) -> Floats:
        data, alpha, beta, n = self.data, self._alpha, self._beta, len(self.c)
        W = data.A_radius * np.where(data.tied, np.abs(s[:, :, None] + s[:, None, :]) / 2, np.abs(s[:, :, None]))
        W_beta, loads = W @ beta, np.abs(s) * data.b_radius
        # The right side less the left is f + g't + t'H t.
        f = (W_beta + loads) @ beta - (s * self.c) @ self._rho
        g = alpha * (W_beta + beta @ W + loads) - s * self.r * self._rho + (s * self.c) @ self._M
        H = W * alpha[:, None] * alpha + (s * self.r)[:, :, None] * self._M
        offset, slopes = _above_quadratic(H, points)
        # A tied pair's two weights in W add up to at most |s_i| + |s_j|. The bound on t'H t at most triples its size.
        size = 4 * (np.abs(s) * self._x_size) @ self._row_size
        return np.column_stack([-g - slopes, up(f + offset + (gamma(4 * n + 16) * size + TINY))])


def _above_quadratic(H: Floats, points: Floats) -> tuple[Floats, Floats]:
    """For each matrix, f and g with t'H t <= f + g't on |t| <= 1.

    McCormick's bounds say e t_i t_j <= 1 - sigma (t_i - e t_j) for signs e and sigma. Also t^2 <= 1 and
    -t^2 <= tau^2 - 2 tau t. The point chooses sigma and tau.
    """
    diagonal, P = np.einsum("kii->ki", H), H + H.transpose(0, 2, 1)
    np.einsum("kii->ki", P)[...] = 0.0
    sigma = np.sign(points[:, :, None] - np.sign(P) * points[:, None, :])
    sizes, concave = np.abs(P), np.maximum(-diagonal, 0.0)
    offset = (sizes.sum(axis=2) / 2 + np.maximum(diagonal, 0.0) + concave * points**2).sum(axis=1)
    return offset, -(sizes * sigma).sum(axis=2) - 2 * concave * points
