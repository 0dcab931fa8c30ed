"""The solutions of many members of a family at once, and their derivatives."""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import numpy as np

from gauss.exact.family import Floats
from gauss.exact.objectives import Formula, Objective
from gauss.exact.system import System, family_of
from gauss.rounded.tape import Tape, record, record_formulas
from pps.estimates.atoms import pull_back, run

_BATCH = 2_000_000  # numbers in the largest array


class Members:
    """A member is named by a *position*: for each parameter, -1 at its low end, 0 in the middle, 1 at its high end.

    Positions and results are rows of arrays. A tall member is solved by least squares, and a singular one gives NaN.
    """

    def __init__(self, system: System) -> None:
        from scipy.sparse import csr_array  # slow to import, and every result imports this module

        self.family = family = family_of(system)
        self._m, self._n = system.shape
        self._tape, terms = record(family), family.terms
        self._constant, coefficients = family.constant.astype(float), terms.coefficient.astype(float)
        self._lo, self._hi = family.lo.astype(float), family.hi.astype(float)
        self._radius = (family.hi / 2 - family.lo / 2).astype(float)
        places = terms.row * self._constant.shape[1] + terms.column
        shape = self._constant.size, len(family.lo) + len(family.monomials)
        self._terms = csr_array((coefficients, (places, terms.atom)), shape=shape)
        self._formulas: dict[Formula, Tape] = {}
        self.count = len(family.lo)
        self.size = self._constant.size + len(places) + len(self._tape.op)  # numbers that one member takes
        self.batch = max(1, _BATCH // self.size)

    @cached_property
    def _ranges(self) -> list[tuple[str, Fraction, Fraction]]:
        ends = (map(Fraction, end.tolist()) for end in (self.family.lo, self.family.hi))
        return list(zip(self.family.names, *ends, strict=True))

    def position(self, point: Mapping[str, Fraction]) -> Floats:
        """The position of a witness."""

        def one(value: Fraction, lo: Fraction, hi: Fraction) -> float:
            if value in (lo, hi):
                return (value == hi) - (value == lo)
            return float((2 * value - lo - hi) / (hi - lo))

        return np.array([one(point[name], lo, hi) for name, lo, hi in self._ranges], dtype=float)

    def solutions(self, positions: Floats) -> Floats:
        """The value at each place: the unknowns, then the linear outputs."""
        return self._in_batches(lambda part: self._solve(self._assemble(part)[0])[0], positions)

    def values(self, positions: Floats, objectives: Sequence[Objective]) -> Floats:
        x = self.solutions(positions)
        return np.column_stack([x[:, each] if isinstance(each, int) else self._run(each, x)[0] for each in objectives])

    def slopes_of(self, positions: Floats, objective: Objective) -> Floats:
        """Its derivatives by the position."""
        n = self.family.shape[1]
        if isinstance(objective, int):
            return self.slopes(positions, np.eye(1, n, objective)[0])
        _, steps = self._run(objective, self.solutions(positions))
        own = np.zeros((n + 1, len(positions)))  # the derivatives by the places as they stand alone, and by the formula
        own[n] = 1.0
        with np.errstate(all="ignore"):
            return self.slopes(positions, pull_back(self._formulas[objective], steps, own).T)

    def _run(self, formula: Formula, x: Floats) -> tuple[Floats, list[Floats]]:
        """Its values, and those of the steps of its tape."""
        if formula not in self._formulas:
            self._formulas[formula] = record_formulas([formula.expression], np.zeros(0, dtype=np.int64))
        tape = self._formulas[formula]
        with np.errstate(all="ignore"):
            steps = run(tape, x.T, lambda lo, _: np.full(len(x), lo))
        return steps[tape.result[0]], steps

    def slopes(self, positions: Floats, weights: Floats) -> Floats:
        """The derivatives of weights'solution by the position. There is one row of weights, or one for each member."""
        return self._in_batches(self._slopes, positions, np.broadcast_to(weights, (len(positions), weights.shape[-1])))

    def slopes_by(self, positions: Floats, by_entry: Callable[[Floats], Floats]) -> Floats:
        """The same for a function of A. `by_entry` gives its derivatives by the entries of one matrix."""

        def work(part: Floats) -> Floats:
            M, steps = self._assemble(part)
            return self._by_position(steps, np.array([np.pad(by_entry(A), ((0, 0), (0, 1))) for A in M[:, :, :-1]]))

        return self._in_batches(work, positions)

    def _in_batches(self, work: Callable[..., Floats], *arrays: Floats) -> Floats:
        starts = range(0, len(arrays[0]), self.batch)
        with np.errstate(all="ignore"):
            return np.concatenate([work(*(array[i : i + self.batch] for array in arrays)) for i in starts])

    def _assemble(self, positions: Floats) -> tuple[Floats, list[Floats]]:
        values = np.clip(self._lo + self._radius + self._radius * positions, self._lo, self._hi).T
        steps = run(self._tape, values, lambda lo, _: np.full(len(positions), lo))
        atoms = np.vstack([values, *(steps[s] for s in self._tape.result)])
        return self._constant + (self._terms @ atoms).T.reshape(-1, *self._constant.shape), steps

    def _solve(self, M: Floats) -> tuple[Floats, Floats | None, Floats]:
        """The solutions of the members [A | b], and the factors of A = Q R. A square A is its own R."""
        m, n = self._m, self._n
        A, b = M[:, :m, :n], M[:, :m, -1]
        Q, R = np.linalg.qr(A) if m > n else (None, A)
        x = _solved(R, b if Q is None else _times(Q.swapaxes(1, 2), b))
        y = _solved(M[:, m:, n:-1], M[:, m:, -1] - _times(M[:, m:, :n], x))
        return np.hstack([x, y]), Q, R

    def _slopes(self, positions: Floats, weights: Floats) -> Floats:
        """With w the weights, g = (A'A)^-1 w and r = b - A x:  d(w'x) = (A g)'(db - dA x) + r' dA g.

        The rows C x + D y = d of the outputs come first: with D'u = w_y, they add u'(dd - dC x - dD y), and take C'u
        from w.
        """
        m, n = self._m, self._n
        M, steps = self._assemble(positions)
        x, Q, R = self._solve(M)
        z, T = np.hstack([-x, np.ones((len(x), 1))]), M.swapaxes(1, 2)
        u = _solved(T[:, n:-1, m:], weights[:, n:])
        h = _solved(R.swapaxes(1, 2), weights[:, :n] - _times(T[:, :n, m:], u))
        by_entry = np.hstack([h if Q is None else _times(Q, h), u])[:, :, None] * z[:, None, :]
        if Q is not None:
            by_entry[:, :m, :n] += _times(M[:, :m], z)[:, :, None] * _solved(R, h)[:, None, :]
        return self._by_position(steps, by_entry)

    def _by_position(self, steps: list[Floats], by_entry: Floats) -> Floats:
        by_parameter = pull_back(self._tape, steps, self._terms.T @ by_entry.reshape(len(by_entry), -1).T)
        return np.nan_to_num(by_parameter.T * self._radius, posinf=0.0, neginf=0.0)


def _times(A: Floats, x: Floats) -> Floats:
    return (A @ x[..., None])[..., 0]


def _solved(A: Floats, b: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(A, b[..., None])[..., 0], dtype=float)
    except np.linalg.LinAlgError:
        singular = (np.linalg.slogdet(A)[0] == 0)[:, None]
        return np.where(singular, np.nan, _solved(np.where(singular[..., None], np.eye(A.shape[1]), A), b))
