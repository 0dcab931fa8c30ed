"""Searches for proofs about a system that is not square. A linear program, which proves nothing, guides them."""

import contextlib
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import coo_array

from pps.exact.certificates.checker import Step
from pps.exact.certificates.formulas import Rejected, middle, radius
from pps.exact.certificates.inequalities import Entries, Pencil
from pps.exact.certificates.problem import Node, Problem
from pps.exact.certificates.trees import Branch, Cover, Move, StuckError, Tree, halves, share, widest

_PENALTY = 1e7  # on a broken equation, for a row and an objective of size one; it caps the multipliers
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class _Guess(NamedTuple):
    rows: list[float]  # a multiplier for each equation
    broken: bool  # whether the program has no point that meets them all
    symbol: int | None  # of the product that is furthest from its relaxation
    column: int | None

    @property
    def exact(self) -> list[Fraction]:
        """As the checker will read them."""
        return [Fraction(repr(w)) for w in self.rows]


def _terms(problem: Problem, pencil: Pencil) -> list[Entries]:
    """The B_k, with b in the last column."""
    return [[(i, j % (problem.size + 1), v) for i, j, v in entries] for entries in pencil.terms(problem.terms)]


class _Program:
    """The equations on a node, with x_j = middle + radius * u_j, and each product t_k u_j between McCormick's planes.

    Its variables are the u_j, the t_k and the products, all in [-1, 1], and two slacks for each equation.
    """

    def __init__(self, problem: Problem, node: Node) -> None:
        problem.pause()
        pencil, X = problem.pencil(node), node.box[len(problem.parameters) :]
        self.symbols, self.middles, self.radii = list(pencil.shares), [*map(middle, X)], [*map(radius, X)]
        terms = _terms(problem, pencil)
        self.n, self.count = len(X), len(problem.parameters)
        pairs = {(k, j) for k, entries in enumerate(terms) for _, j, _ in entries if self.radii[j]}
        self.products = {pair: place for place, pair in enumerate(sorted(pairs), self.n + len(terms))}
        self.size = self.n + len(terms) + len(pairs)
        rows = [{j: v * self.radii[j] for j, v in enumerate(row) if v} for row in pencil.B]
        for k, entries in enumerate(terms):
            for i, j, v in entries:
                rows[i][self.n + k] = rows[i].get(self.n + k, 0) + v * self.middles[j]
                if place := self.products.get((k, j)):
                    rows[i][place] = rows[i].get(place, 0) + v * self.radii[j]
        sides = [-Fraction(sum(v * a for v, a in zip(row, self.middles, strict=True) if v)) for row in pencil.B]
        largest = (max(abs(v) for v in (*row.values(), side)) for row, side in zip(rows, sides, strict=True))
        sizes = [size or Fraction(1) for size in largest]
        self.units = [problem.scale * pencil.scale / size for size in sizes]  # from a row here to its equation
        self.sides = [float(side / size) for side, size in zip(sides, sizes, strict=True)]
        self.entries = [(i, j, float(v / sizes[i])) for i, row in enumerate(rows) for j, v in row.items()]
        self.entries += [(i, self.size + 2 * i + s, 1.0 - 2 * s) for i in range(len(rows)) for s in (0, 1)]

    def solve(self, c: dict[int, int]) -> _Guess:
        """For the least c'x; with no c, for the least violation."""
        m, cost = len(self.sides), np.zeros(self.size + 2 * len(self.sides))
        size = max((abs(a) * self.radii[j] for j, a in c.items()), default=0) or Fraction(1)
        for j, a in c.items():
            cost[j] = a * self.radii[j] / size
        cost[self.size :] = _PENALTY if c else 1.0
        planes = [  # (1 + a t) (1 + b u) >= 0
            (4 * r + q, variable, -factor)
            for r, ((k, j), place) in enumerate(self.products.items())
            for q, (a, b) in enumerate([(1, 1), (1, -1), (-1, 1), (-1, -1)])
            for variable, factor in ((self.n + k, a), (j, b), (place, a * b))
        ]
        count = 4 * len(self.products)
        limits = [(-1, 1)] * self.size + [(0, None)] * (2 * m)
        below = (_sparse(planes, count, len(cost)), np.ones(count)) if count else (None, None)
        found = linprog(cost, *below, _sparse(self.entries, m, len(cost)), self.sides, limits, options=_TOLERANCES)
        if found.status:
            return _Guess([0.0] * m, False, None, None)
        duals, z = found.eqlin.marginals.tolist(), found.x
        scale = Fraction(size, max((abs(a) for a in c.values()), default=1))
        rows = [_short(-Fraction(w) * unit * scale) for w, unit in zip(duals, self.units, strict=True)]
        weights = np.zeros(len(cost))
        for i, j, v in self.entries:
            weights[j] += abs(duals[i] * v)
        losses = {
            (k, j): weights[place] * abs(z[place] - z[self.n + k] * z[j]) for (k, j), place in self.products.items()
        }
        losses |= {(k, -1): weights[self.n + k] for k, symbol in enumerate(self.symbols) if symbol >= self.count}
        k, j = max(losses, key=losses.__getitem__, default=(0, 0))
        broken = bool(z[self.size :].sum() > 1e-9)
        if losses.get((k, j), 0) < 1e-10:
            return _Guess(rows, broken, None, None)
        return _Guess(rows, broken, self.symbols[k], j if j >= 0 else None)


def _sparse(entries: list, rows: int, columns: int) -> coo_array:
    i, j, v = zip(*entries, strict=True)
    return coo_array((v, (i, j)), shape=(rows, columns))


def _short(value: Fraction) -> float:
    return float(max(min(value, Fraction(1e300)), Fraction(-1e300))) or 0


def _divide(problem: Problem, node: Node, guess: _Guess | None) -> tuple[Step, list[Node]]:
    """Split a factor of the product that errs most, or else the widest side that can matter."""
    count = len(problem.parameters)

    def width(k: int) -> Fraction:
        return share(problem, node, k) if radius(problem.root.box[k]) else 2 * radius(node.box[k])

    sides = [*range(count, len(node.box)), *(k for inputs in problem.inputs.values() for k in inputs)]
    if guess and guess.symbol is not None:
        blamed = [widest(problem, node, guess.symbol)]
        if guess.column is not None:
            lo, hi = node.box[count + guess.column]
            if lo < 0 < hi:  # where its sign is known, a parameter that multiplies only this unknown costs nothing
                return halves(problem, node, count + guess.column, Fraction(0))
            blamed.append(count + guess.column)
        sides = [k for k in blamed if k < len(node.box) and width(k)] or sides
    if not any(map(width, sides)):
        raise StuckError
    return halves(problem, node, max(sides, key=width))


def _refutation(problem: Problem, node: Node, program: _Program) -> tuple[Step | None, _Guess]:
    guess = program.solve({})
    refuted = guess.broken and problem.combination(node, guess.exact, {}) > 0
    return {"step": "empty", "rows": guess.rows} if refuted else None, guess


def reach(problem: Problem, sizes: list[float]) -> list[float]:
    """Well above each |x_j|, from estimates for the system's own unknowns. Each output is a sum of earlier places."""
    found = [Fraction(size) for size in sizes if size < 1e300]
    if len(found) < len(sizes):
        raise StuckError
    found = [2 * size or max(found) or Fraction(1) for size in found]
    try:
        pencil = problem.pencil(problem.root)
    except Rejected:
        return [float(f"{_short(r):.2g}") for r in found] + [1e30] * (problem.size - len(found))
    matrices = _terms(problem, pencil)
    for j in range(len(found), problem.size):
        i, sides = j + len(pencil.B) - problem.size, [*found, *[Fraction(0)] * (problem.size - j), Fraction(1)]
        terms = [*enumerate(pencil.B[i]), *((l, v) for entries in matrices for r, l, v in entries if r == i)]
        found.append(Fraction(2 * sum(abs(v) * sides[l] for l, v in terms), abs(pencil.B[i][j])) or Fraction(1))
    return [float(f"{_short(r):.2g}") or 1e-300 for r in found]


class Faces(Cover):
    """The proof that no solution lies beyond the reach."""

    def __init__(self, problem: Problem, reach: list[float]) -> None:
        super().__init__(problem)
        self.stack = problem.confine([Fraction(repr(r)) for r in reach])[::-1]

    def _visit(self, node: Node) -> tuple[Step, list[Node]]:
        try:
            step, guess = _refutation(self.problem, node, _Program(self.problem, node))
        except Rejected:
            return _divide(self.problem, node, None)
        return (step, []) if step else _divide(self.problem, node, guess)


class Combinations(Tree):
    """The proof of a lower bound on the solutions within the reach."""

    def _visit(self, node: Node, branch: Branch, inherited: float) -> Move:
        problem, objective, X = self.problem, self.objective, node.box[len(self.problem.parameters) :]
        try:
            program = _Program(problem, node)
        except Rejected:
            return _divide(problem, node, None)
        guesses: list[_Guess] = []

        def bound(c: dict[int, int]) -> Fraction:
            guesses.append(program.solve(c))
            branch.leaf = {"step": "combination", "rows": guesses[0].rows}
            return problem.combination(node, guesses[0].exact, c)

        with contextlib.suppress(Rejected):  # the objective may be undefined where there are no solutions
            if self._closes(branch, objective.least(X, bound), inherited):
                return None, []
        if not guesses or guesses[0].broken:
            step, guess = _refutation(problem, node, program)
            if step:
                return step, []
            guesses.append(guess)
        if not objective.is_linear and self.visits % 2:  # its plane errs too, which the program does not see
            sides = [len(problem.parameters) + j for j in objective.inputs]
            return halves(problem, node, max(sides, key=lambda k: share(problem, node, k)))
        return _divide(problem, node, guesses[-1])
