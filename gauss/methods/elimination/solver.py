"""The elimination as a solver: what is done once for a family, and what is done for each box."""

import numpy as np

from affine.errors import InputError
from affine.kernels.forms import CENTRE, END, FIRST, HI, LO
from gauss.exact.family import Box, Family, Floats, Indices, brackets
from gauss.methods.elimination.assembly import assemble, load_parameters, recipe_of, scaled
from gauss.methods.elimination.monomials import curves_of, new_steps, run_tape
from gauss.methods.elimination.preconditioning import precondition
from gauss.methods.elimination.reduction import eliminate, read_solution
from gauss.methods.elimination.workspace import allocate
from gauss.rounded.tape import Op, record

_ONE_CALL = 25  # with more unknowns, the kernels return after each column, so that Ctrl-C is seen


def symbol_budget(n: int) -> int:
    """Symbols for each entry, such that time stays in seconds up to n = 200, and the entries take under 200 MB."""
    return max(4, min(max(32, 2 * 10**8 // n**3), 2**23 // n**2))


class Elimination:
    """A Solver. It owns its buffers, so it serves one thread at a time.

    An entry keeps its `keep` largest symbols. With `precondition` None it runs as in the paper; but if symbols had to
    be merged, which costs little only near the identity matrix, it runs again preconditioned, and intersects the two.
    """

    def __init__(
        self,
        family: Family,
        precondition: bool | None,
        keep: int | None = None,
        mixed: bool = True,
        *,
        all_tied: bool = False,
    ) -> None:
        m, n = family.shape
        if m != n:
            raise InputError(f"elimination needs a square matrix, and this one is {m} by {n}")
        count, self._tape = len(family.lo), record(family)
        uses = np.bincount(family.terms.atom, minlength=count)[:count]
        uses[self._tape.left[self._tape.op == Op.PARAMETER]] = 2
        tied = np.flatnonzero((uses > 1) | all_tied)  # any other parameter is part of its entry's error
        atoms, seals = len(tied) + len(self._tape.op), n * (n + 2)
        keep = min(symbol_budget(n) if keep is None else keep, atoms + 2 * seals)
        self._work = allocate(n, atoms + 2 * seals, keep, mixed)
        self._tied = tied if keep else tied[:0]
        self._preconditioned = bool(precondition)
        self._may_switch = precondition is None and 0 < keep < atoms + seals
        self._box = np.array([brackets(family.lo)[0], brackets(family.hi)[1]])
        self._parameters = np.empty((count, FIRST + 2))
        self._steps = new_steps(self._tape, keep)
        self._column = np.empty_like(self._work.entries[:, 0], order="C")
        self._spans = [(0, n)] if n <= _ONE_CALL else [(k, k + 1) for k in range(n)]
        self._curves = curves_of(self._tape)
        self._zero = np.zeros(n)
        self._origin = self._zero  # of the last solution
        self._recipe = recipe_of(family, count + self._tape.result)
        self._assemble()
        rows, columns = _equilibrate(np.maximum(-self._work.entries[..., LO], self._work.entries[..., HI]))
        self._recipe = scaled(self._recipe, rows[:, None] + columns)
        self._scale = np.ldexp(1.0, (columns[:n] - columns[n]).astype(np.int32))

    def __call__(self, box: Box) -> Box | None:
        self._box[0], self._box[1] = box
        first = self._solve(self._preconditioned)
        if not (self._may_switch and self._work.entries[..., END].max() >= FIRST + 2 * self._work.keep):
            return first
        second = self._solve(preconditioned=True)
        if first is None or second is None:
            return first or second
        return Box(np.maximum(first.lo, second.lo), np.minimum(first.hi, second.hi))

    def _solve(self, preconditioned: bool) -> Box | None:
        self._assemble()
        origin = self._precondition() if preconditioned else self._zero
        if origin is None:
            return None
        self._origin = origin
        for first, last in self._spans:
            if not eliminate(self._work, first, last):
                return None
        x = np.empty((2, len(origin)))
        return Box(x[0], x[1]) if read_solution(self._work.entries, origin, self._scale, x) else None

    def _assemble(self) -> None:
        load_parameters(self._parameters, self._box, self._tied)
        self._work.symbol[0] = 2 * len(self._parameters) + 1
        if len(self._steps):
            run_tape(self._work, self._tape, self._curves, self._parameters, self._steps)
        assemble(self._work, self._recipe, self._parameters, self._steps)

    def _precondition(self) -> Floats | None:
        """Returns x0. Without symbols it is zero, as in the textbook: nothing would cancel in b - A x0."""
        middle = self._work.entries[..., CENTRE]
        try:
            with np.errstate(all="ignore"):
                c = np.ascontiguousarray(np.linalg.inv(middle[:, :-1]))
                origin = c @ middle[:, -1] if self._work.keep else self._zero
        except np.linalg.LinAlgError:
            return None
        if not (np.isfinite(c).all() and np.isfinite(origin).all()):
            return None
        shift = np.append(-origin, 1.0)
        for first, last in self._spans:
            precondition(self._work, c, shift, self._column, first, last)
        return origin


def _equilibrate(sizes: Floats) -> tuple[Indices, Indices]:
    """Powers of two for the rows of [A | b] and then its columns, which bring the largest size in each near 1."""
    absent = -(2**20)
    exponents = np.where((sizes > 0.0) & (sizes < np.inf), np.frexp(sizes)[1], absent).astype(np.int64)
    rows = -exponents[:, :-1].max(axis=1)
    rows[rows > -absent // 2] = 0
    columns = -(exponents + rows[:, None]).max(axis=0)
    columns[columns > -absent // 2] = 0
    columns[:-1] = np.clip(columns[:-1], columns[-1] - 1000, columns[-1] + 1000)  # their ratios must be floats
    return rows, columns
