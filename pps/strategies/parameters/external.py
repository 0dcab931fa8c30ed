"""Any enclosure method as the basic method of the compiled search, which calls back into Python for it."""

import ctypes
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction

import numpy as np

from gauss.exact.family import Box, Family, Floats, Terms
from gauss.methods.method import Options, Solver
from gauss.rounded.build import to_true
from gauss.rounded.prepared import Prepared
from pps.strategies.parameters.kernels.state import Node

CALLBACK = ctypes.CFUNCTYPE(None, *[ctypes.c_ssize_t] * 4)  # a basic method, as the search calls it
Prepare = Callable[[Family, Options], Solver]


def adjoint_family(family: Family, i: int) -> Family:
    """A'y = e_i."""
    n, terms = family.shape[1], family.terms
    constant = np.full_like(family.constant, Fraction(0))
    constant[:, :n], constant[i, n] = family.constant[:, :n].T, Fraction(1)
    in_A = terms.column < n
    transposed = Terms(terms.atom[in_A], terms.column[in_A], terms.row[in_A], terms.coefficient[in_A])
    return replace(family, constant=constant, terms=transposed)


class External:
    """Encloses x and y over a node, in the kernels' units. An exception waits in `error` until the kernel returns."""

    def __init__(self, prepare: Prepare, prepared: Prepared, node: Node, boxes: Floats) -> None:
        self._prepare, self._family, self._scaled = prepare, prepared.merged.family, prepared.scaled
        self._node, self._boxes = node, boxes
        self._solvers: dict[int, Solver] = {}
        self._callback = CALLBACK(self._respond)
        self.callback = ctypes.cast(self._callback, ctypes.c_void_p).value or 0, 0
        self.error: BaseException | None = None

    def enclose(self, lo: Floats, hi: Floats, i: int = -1) -> Box | None:
        """x, or y for unknown i. The scaled matrix is 2^rows A 2^columns, so its y is 2^-rows y 2^-columns[i]."""
        scaled = self._scaled
        if i not in self._solvers:
            self._solvers[i] = self._prepare(self._family if i < 0 else adjoint_family(self._family, i), Options())
        box = self._solvers[i](to_true(Box(lo, hi), scaled.parameter_shifts))
        if box is None or not (box.lo <= box.hi).all():
            return None
        return to_true(box, -scaled.unknown_shifts if i < 0 else -scaled.row_shifts - scaled.column_shifts[i])

    def _respond(self, _state: int, i: int, _sense: int, _splits: int) -> None:
        try:
            x = None if self.error else self.enclose(self._node.lo, self._node.hi)
            if x is not None:
                self._boxes[:2] = x
                y = self.enclose(self._node.lo, self._node.hi, i) if i >= 0 else None
                if y is not None:
                    self._boxes[2:] = y
        except BaseException as error:
            self.error = error
