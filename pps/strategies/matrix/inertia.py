"""Lower bounds on an eigenvalue of A u = lambda M u over one node, by counting signs.

M is positive definite. Eigenvalue k, counted from zero, is at least t wherever B = A - t M has at most k negative
eigenvalues. Over the node, B moves by between -P and P, in the semidefinite order. Each test finds, in some basis X, a
`margin` for which X'BX - margin * I has at most k. If that is negative, t is lowered by as much as makes up for it.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.linalg
from scipy.optimize import linprog

from gauss.exact.family import Floats
from gauss.rounded.balls import Ball, above, diagonal_below
from pps.strategies.matrix.pencil import Pencil
from pps.strategies.matrix.quadratic import Minorant, minorant
from pps.strategies.matrix.space import Expansion

_MOST_SYMBOLS = 600  # in a quadratic form, whose bound costs their cube
_MOST_CLUSTERED = 8  # eigenvalues; their bound costs a form for each pair
_APART = 0.9  # an eigenvalue is apart from the level if P can take it at most this share of the way there
_MOST_PLANES = 6  # rounds of the cutting planes that mix a cluster
_ZERO = 1e-3  # the share of an eigenvector's largest entry below which another counts as zero
# The next eigenvalue is taken in as well if P can take it this share of the way to the level. With the 24 corners, that
# closes at the root what took thousands of nodes in random families of 10 rows; 8 corners did not.
_NEAR = 0.25
_CORNERS = 24
_MOST_PAIRED = 150  # symbols, since each corner costs a form


def polygon() -> Floats:
    """Rows (p, q): the corners of a polygon around the unit disc. Each is so short that 1 ± p is exact."""
    angles = np.arange(1, 2 * _CORNERS, 2) * np.pi / _CORNERS
    corners = np.column_stack([np.cos(angles), np.sin(angles)]) * (1 + 2.0**-40) / np.cos(np.pi / _CORNERS)
    return np.round(corners * 2.0**44) / 2.0**44


class Proof(NamedTuple):
    """The eigenvalue is at least `lower`. It is below the level only where one of the minorants is negative."""

    lower: float
    minorants: list[Minorant]  # in x_k = d_k / radius_k for the parameters that are `free`, then in other symbols


class Inertia:
    """Of sign * A - level * M over a batch of one node. Raises LinAlgError if floating point cannot factor it."""

    def __init__(self, pencil: Pencil, sign: float, k: int, expansion: Expansion, level: float) -> None:
        self._pencil, self._sign, self._k, self._expansion, self._level = pencil, sign, k, expansion, level
        A, P = pencil.A.over(expansion.atoms)
        self._M, self._mass_moves = pencil.M.over(expansion.atoms)
        self._B = A * sign - self._M * level
        self._P = P + self._mass_moves * abs(level)
        self._least = self._B - self._P
        self.free = np.flatnonzero(expansion.position.rad[0])
        self._symbol_count = len(self.free) + expansion.error.size
        self.weights = pencil.A.sizes + abs(level) * pencil.M.sizes  # how much each atom matters

    def _eigenpairs(self, matrix: Ball) -> tuple[Floats, Floats]:
        if not np.isfinite(matrix.size).all() or not np.isfinite(self._M.size).all():
            raise np.linalg.LinAlgError
        values, vectors = scipy.linalg.eigh(matrix.mid, self._M.mid, check_finite=False)
        return values, vectors

    @cached_property
    def _mass_share(self) -> float:
        """Over the node, M is at least this times the M of its middle, if this is positive."""
        if not self._expansion.atoms.rad[0, ~(self._pencil.M.positive & self._pencil.M.negative)].any():
            return 1.0
        least = self._M - self._mass_moves
        X = self._eigenpairs(least)[1]
        share = diagonal_below(X.T @ least @ X).min() / -diagonal_below(-(X.T @ self._M @ X)).min()
        return float(Ball.rounded(share).lo)

    def _lowered(self, margin: float, X: Floats) -> float:
        """X'MX is at least mass * I. So lowering the level by s adds at least s * mass * I to X'BX."""
        gram = diagonal_below(X.T @ self._M @ X).min()
        if not gram > 0:  # which also proves the columns of X independent
            return -np.inf
        if margin >= 0:
            return self._level
        mass = (Ball(gram) * self._mass_share).lo
        return float((Ball(self._level) - above(-margin / mass)).lo) if mass > 0 else -np.inf

    def first_order(self) -> float:
        """B is above its middle less P. That is at least the margin on its eigenvectors from k on."""
        X = self._eigenpairs(self._least)[1][:, self._k :]
        return self._lowered(diagonal_below(X.T @ self._least @ X).min(), X)

    def second_order(self, basis: Floats | None = None) -> Iterator[Proof]:
        """From the eigenvector, with any others above it that are near; and then with those below it that are near.

        Nothing is lost at the point whose eigenvectors are the `basis`. By default that is the middle.
        """
        if self._symbol_count <= _MOST_SYMBOLS:
            values, X = self._eigenpairs(self._B)
            yield from self._proofs(values, X, X if basis is None else basis, self._k)

    def by_interlacing(self, u: Floats) -> Iterator[Proof]:
        """If the eigenvector u has k zeros. The least eigenvalue of the submatrix without those rows is no greater."""
        order = np.argsort(np.abs(u))
        if not self._k or abs(u[order[self._k - 1]]) > _ZERO * abs(u[order[-1]]) or self._symbol_count > _MOST_SYMBOLS:
            return
        kept = np.eye(len(u))[:, order[self._k :]]
        values, X = scipy.linalg.eigh(kept.T @ self._B.mid @ kept, kept.T @ self._M.mid @ kept, check_finite=False)
        basis = np.column_stack([u[order[self._k :]], X[:, 1:]])
        yield from self._proofs(values, kept @ X, kept @ basis, 0)

    def _proofs(self, values: Floats, at_middle: Floats, X: Floats, k: int) -> Iterator[Proof]:
        """That X'BX has at most k negative eigenvalues. The eigenpairs at the middle tell which tests to try."""
        sizes = np.abs(at_middle)
        moves = ((self._P.mid @ at_middle) * at_middle).sum(axis=0) + 4 * ((self._B.rad @ sizes) * sizes).sum(axis=0)
        to_beat = -np.inf
        last = max(k, np.flatnonzero(moves >= _APART * values).max(initial=k))
        if last - k < _MOST_CLUSTERED and (block := self._block(X, k, last)):
            proof = self._all_of(*block)
            to_beat = min(each.least for each in proof.minorants)
            yield proof
        is_pair = last <= k + 1 < len(values) and moves[k + 1] >= _NEAR * values[k + 1]
        if is_pair and len(self.free) and self._symbol_count <= _MOST_PAIRED and (block := self._block(X, k, k + 1)):
            yield from self._both_of(*block, to_beat)
        first = np.flatnonzero(values[k] - values <= moves[k] + moves)[0]
        if len(self.free) and last == k and 0 < k - first < _MOST_CLUSTERED and (block := self._block(X, first, k)):
            yield self._one_of(*block)

    @cached_property
    def _symbols(self) -> Ball:
        """Row i says how far symbol i, which lies in [-1, 1], moves each atom from its middle."""
        expansion, count = self._expansion, self._pencil.space.count
        by_position = np.hstack([self.free[:, None] == np.arange(count), expansion.linear[0].T[self.free]])
        errors = np.hstack([np.zeros((expansion.error.size, count)), np.diag(expansion.error[0])])
        return Ball.joined([Ball(by_position) * expansion.position.rad[0, self.free, None], Ball(errors)])

    def _block(self, X: Floats, first: int, last: int) -> tuple[Floats, Ball, Ball, Ball] | None:
        """In a basis [U Y], where U has the eigenvectors from `first` to `last`, B is above [[S, W'], [W, diag(c)]].

        If at most `first` of the c are negative and none is zero, the signs that remain to be counted are those of the
        Schur complement S - W' diag(1/c) W (Haynsworth). Returns the basis, S, W and 1/c. The axes of S and W are the
        column, the coefficients of (1, x), and the row.
        """
        U, Y = X[:, first : last + 1], np.delete(X, np.s_[first : last + 1], axis=1)
        Y = Y @ np.linalg.eigh(Y.T @ self._least.mid @ Y)[1]
        c = diagonal_below(Y.T @ self._least @ Y)
        if np.count_nonzero(c < 0) > first or not (np.isfinite(c) & (c != 0)).all():
            return None
        basis = np.hstack([U, Y])
        if not diagonal_below(basis.T @ self._M @ basis).min() > 0:  # signs can be counted only in a true basis
            return None
        by_atom = self._pencil.A.images(U.T) * self._sign
        if self._pencil.has_mass:
            by_atom = by_atom - self._pencil.M.images(U.T) * self._level
        self.weights = np.linalg.norm(by_atom.mid @ X, axis=(0, 2)) + self.weights / (10 * len(X))
        images = Ball.joined([(U.T @ self._B)[:, None], self._symbols @ by_atom], axis=1)
        return basis, images @ U, images @ Y, Ball.rounded(1 / c)

    def _all_of(self, X: Floats, S: Ball, W: Ball, inverses: Ball) -> Proof:
        """The Schur complement is at least the margin if each diagonal entry, less the rest of its row, is."""
        size, minorants = len(S.mid), []
        for a in range(size):
            forms = [_form(S[b, :, a], W[a], W[b], inverses) for b in range(size)]
            others = above(sum(form.size.sum() for b, form in enumerate(forms) if b != a), size * forms[a].mid.size)
            found = minorant(forms[a])
            minorants.append(found._replace(least=float((Ball(found.least) - others).lo)))
        return Proof(self._lowered(min(each.least for each in minorants), X), minorants)

    def _both_of(self, X: Floats, S: Ball, W: Ball, inverses: Ball, to_beat: float) -> Iterator[Proof]:
        """The least eigenvalue of [[m + d, b], [b, m - d]] is the least of m - p d - q b over the unit disc.

        So it is at least the least of that over the corners (p, q) of a polygon around the disc. There is no proof
        if its margin would be below `to_beat`.
        """
        first, b, second = (_form(S[j, :, i], W[i], W[j], inverses) for i, j in ((0, 0), (0, 1), (1, 1)))
        minorants = []
        for p, q in sorted(polygon().tolist()):  # the least are mostly those near the first eigenvector
            minorants.append(minorant(first * ((1 - p) / 2) + second * ((1 + p) / 2) - b * q))
            if minorants[-1].least < to_beat:
                return
        yield Proof(self._lowered(min(each.least for each in minorants), X), minorants)

    def _one_of(self, X: Floats, S: Ball, W: Ball, inverses: Ball) -> Proof:
        """The greatest eigenvalue of the Schur complement is at least any weighted mean of its Rayleigh quotients."""
        V, point = _approx_mixture(S.mid)
        size, terms = S.mid.shape[:2]
        form = Ball(np.zeros((terms, terms)))
        for v in V:
            mixed = (v[None] @ W.reshape(size, -1)).reshape(*W.mid.shape[1:])
            form = form + _form(v @ (S @ v), mixed, mixed, inverses)
        found = minorant(form)
        weight = (Ball(V.ravel()) @ V.ravel()).lo
        margin = float(Ball.rounded(found.least / weight).lo) if weight > 0 else -np.inf
        return Proof(self._lowered(margin, X), [found._replace(point=point)])


def _form(s: Ball, left: Ball, right: Ball, inverses: Ball) -> Ball:
    """The symmetric F with (1, x)' F (1, x) = (1, x)'s - sum_j inverses_j ((1, x)' left_j) ((1, x)' right_j)."""
    form = Ball(np.eye(len(s.mid), 1)) * s[None] - (left * inverses) @ right.T
    return (form + form.T) * 0.5


def _approx_mixture(S: Floats) -> tuple[Floats, Floats]:
    """Rows v, whose squares add up to one, for which the least of sum v'S(x)v is large; and an x where that is reached.

    Kelley's cutting planes minimise the greatest eigenvalue of S(x). Their duals are the weights.
    """
    size, terms, _ = S.shape
    S = S - np.einsum("ab,i->aib", np.eye(size), np.eye(terms)[0]) * S[-1, 0, -1]
    S = S / (np.abs(S).max() or 1.0)
    vectors, point = np.eye(size), np.zeros(terms - 1)
    mixture = vectors[-1:]
    costs, bounds = np.eye(terms)[0], [(None, None)] + [(-1, 1)] * (terms - 1)
    for _ in range(_MOST_PLANES):
        planes = np.einsum("va,aib,vb->vi", vectors, S, vectors)
        program = linprog(costs, np.hstack([-np.ones((len(planes), 1)), planes[:, 1:]]), -planes[:, 0], bounds=bounds)
        if not program.success:
            break
        weights, point = -program.ineqlin.marginals, np.clip(program.x[1:], -1, 1)
        mixture = vectors[weights > 0] * np.sqrt(weights[weights > 0, None])
        values, found = np.linalg.eigh(np.einsum("aib,i->ab", S, np.r_[1.0, point]))
        if values[-1] <= program.fun + 1e-3:
            break
        vectors = np.vstack([vectors, found[:, -1]])
    return mixture, point
