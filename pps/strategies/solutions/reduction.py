"""Shary's reduction of a tied system: each parameter that several entries share becomes one more unknown."""

import copy
from collections import deque
from fractions import Fraction

import numpy as np

from affine.interval import Interval
from gauss.common.budget import checked, unlimited
from gauss.exact.at_point import completed, nonlinear_parameters, shared_atoms
from gauss.exact.family import Family, Floats
from gauss.exact.members import LONGEST
from gauss.rounded.atoms import atom_ranges, new_atoms
from gauss.rounded.merging import merge
from gauss.rounded.tape import Op, record
from gauss.written.expressions.ranges import NoBoundError, Ranges
from pps.strategies.solutions.equations import Equations, Number, Range, Solution, Term, boxes
from pps.strategies.solutions.kernels.layout import ALONE

_MOST_POWER = 8  # that is written out as products
_MOST_PARTS = 2000  # of the box, on which finite ranges of the steps are sought


class Reduced(Equations):
    """A(p) x - b(p) * one = 0. Each step of the tape of a nonlinear tie is a derived variable."""

    def __init__(self, family: Family) -> None:
        super().__init__(family.shape[1])
        self._merged = merge(family)
        self.family = family = self._merged.family
        self.names = family.names
        shared, lo, hi = shared_atoms(family), family.lo.tolist(), family.hi.tolist()
        self._places = {k: self.add_variable(lo[k], hi[k]) for k in sorted(shared) if k < len(lo)}
        self._links: list[list[Term]] = []
        places = self._places | self._add_tape() if family.monomials else self._places
        entries: list[list[Range]] = [[(c, c) for c in row] for row in checked(family.constant.tolist())]
        self.rows = [[] for _ in entries]
        for atom, i, j, c in checked(zip(*(column.tolist() for column in family.terms), strict=True)):
            if atom in places:
                self.rows[i].append((j, places[atom], c, c) if j < self.n else (places[atom], j, -c, -c))
            else:
                entries[i][j] = _plus_multiple(entries[i][j], c, lo[atom], hi[atom])
        for row, (*a, (b_lo, b_hi)) in checked(zip(self.rows, entries, strict=True)):
            row += [(j, ALONE, low, high) for j, (low, high) in enumerate(a) if low or high]
            row += [(self.n, ALONE, -b_hi, -b_lo)] if b_lo or b_hi else []
        self.stated = len(self.rows)
        self.rows += self._links

    def _add_tape(self) -> dict[int, int]:
        """The variable of each monomial."""
        tape, count = record(self.family), len(self.family.lo)
        self._atoms = new_atoms(tape, count)
        self._parameters = boxes(list(zip(self.family.lo.tolist(), self.family.hi.tolist(), strict=True)))[0]
        ranges = self._step_ranges()
        self._steps: list[int] = []
        arguments = [self._places[k] for k in sorted(nonlinear_parameters(self.family))]
        for s, (op, left, right) in enumerate(zip(*(column.tolist() for column in tape[:3]), strict=True)):
            if op == Op.PARAMETER:
                self._steps.append(self._places[left])
                continue
            z = self.add_variable(*ranges[s].tolist())
            self._steps.append(z)
            operands = [] if op == Op.CONSTANT else [left, right] if op < Op.POWER else [left]
            operands = [self._steps[step] for step in operands]
            self.derived[z] = [j for j in arguments if any(j in self.derived.get(x, [x]) for x in operands)]
            if operands:
                self._link(op, z, operands[0], operands[-1], right)
        return {count + j: self._steps[s] for j, s in enumerate(tape.result.tolist())}

    def _step_ranges(self) -> Floats:
        """Each step's range, in rows. The box is split where one pass leaves some unbounded, as for 1/(p^2 - p + 1)."""
        arguments = sorted(nonlinear_parameters(self.family))
        parts, done = deque([(self._parameters, 0)]), list[Floats]()
        for _ in checked(range(_MOST_PARTS)):
            part, depth = parts.popleft()
            atom_ranges(self._atoms, *part)
            if np.isfinite(self._atoms.steps[:, :2]).all():
                done.append(self._atoms.steps[:, :2].copy())
            elif arguments and np.isfinite(part[:, arguments]).all():
                k, left, right = arguments[depth % len(arguments)], part.copy(), part.copy()
                left[1, k] = right[0, k] = np.clip(part[0, k] / 2 + part[1, k] / 2, *part[:, k])
                parts += [(left, depth + 1), (right, depth + 1)]
            else:
                break
            if not parts:  # those that are done cover the box
                return np.column_stack([np.min(done, axis=0)[:, 0], np.max(done, axis=0)[:, 1]])
        atom_ranges(self._atoms, *self._parameters)
        return self._atoms.steps[:, :2].copy()

    def _link(self, op: int, z: int, x: int, y: int, power: int) -> None:
        """State z = op(x, y) as an equation, where it is polynomial."""
        if op == Op.ADD:
            self._links.append([(z, ALONE, 1, 1), (x, ALONE, -1, -1), (y, ALONE, -1, -1)])
        elif op == Op.MULTIPLY or (op == Op.POWER and power <= _MOST_POWER):
            for k in range(2, power if op == Op.POWER else 0):
                side = Interval(*self.ranges[y - self.n]) ** k
                below, x = x, self.add_variable(side.lo, side.hi)
                self.derived[x] = self.derived[z]
                self._links.append([(x, ALONE, 1, 1), (below, y, -1, -1)])
            self._links.append([(z, ALONE, 1, 1), (x, y, -1, -1)])
        elif op in (Op.DIVIDE, Op.SQRT):
            self._links.append([(z, y if op == Op.DIVIDE else z, 1, 1), (x, ALONE, -1, -1)])
        else:
            self.smooth = False

    def twin(self) -> "Reduced":
        twin = copy.copy(self)
        if self.family.monomials:
            twin._atoms = copy.deepcopy(self._atoms)
        return twin

    def derive(self, box: Floats) -> None:
        parameters = self._parameters.copy()
        parameters[:, list(self._places)] = box[:, list(self._places.values())]
        atom_ranges(self._atoms, *parameters)
        lo, hi = self._atoms.steps[:, :2].T
        box[:, self._steps] = np.maximum(box[0, self._steps], lo), np.minimum(box[1, self._steps], hi)

    def derive_exactly(self, values: list[Fraction]) -> bool:
        ranges = Ranges({k: (values[j], values[j]) for k, j in self._places.items()}, longest=LONGEST)
        for index, monomial in enumerate(self.family.monomials):
            try:
                lo, hi = ranges.monomial(monomial)
            except NoBoundError:
                return False
            if lo != hi:
                return False
            values[self._steps[self._atoms.tape.result[index]]] = lo
        return True

    @unlimited()
    def has_witness(self, solution: Solution) -> bool:
        return not self.derived or self.derive_exactly(solution.exact())

    def witness(self, solution: Solution) -> list[Fraction]:
        values = solution.exact()
        shared = {k: values[j] for k, j in self._places.items()}
        return self._merged.original(completed(self.family, values[: self.n + 1], shared))


def _plus_multiple(entry: Range, c: Number, lo: Number, hi: Number) -> Range:
    if c == 1 and not entry[0] and not entry[1]:
        return lo, hi
    low, high = sorted(Fraction(c) * Fraction(end) for end in (lo, hi))
    return Fraction(entry[0]) + low, Fraction(entry[1]) + high
