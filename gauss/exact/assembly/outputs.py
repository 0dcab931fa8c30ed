"""Outputs for a family that was made from arrays."""

from fractions import Fraction
from typing import Any

import numpy as np

from gauss.exact.assembly.build import Built, from_grid, unknown_names
from gauss.exact.assembly.grid import Grid
from gauss.exact.family import Exact, Family, Terms, brackets, fractions_of
from gauss.written.values.places import Names


def with_outputs(family: Family, parameters: Any, unknowns: Any, outputs: Any) -> Built:
    """The family, laid into the zeros of a frame: the system of the same shape that has nothing but the outputs.

    Either all the parameters of the family are named after places, or all are the given ones, which the frame has too.
    """
    m, n = family.shape
    if outputs is None:
        return family, unknown_names(unknowns, n)
    frame, names = from_grid(Grid(m, n, {}), (), parameters, unknowns, outputs)
    own, framed = family.terms, frame.terms
    parameter_names, lo, hi = frame.names, frame.lo, frame.hi
    if isinstance(family.names, Names):  # they come after the frame's parameters, and before its monomials
        count = len(frame.names)
        own = own._replace(atom=own.atom + count)
        framed = framed._replace(atom=np.where(framed.atom < count, framed.atom, framed.atom + len(family.names)))
        parameter_names = family.names.after(frame.names)
        lo, hi = np.split(_joined(frame.lo, family.lo, frame.hi, family.hi), 2)
    own = own._replace(column=np.where(own.column < n, own.column, len(names)))
    atom, row, column = (np.concatenate(parts) for parts in zip(own[:3], framed[:3], strict=True))
    order = np.lexsort((column, row, atom))
    terms = Terms(atom[order], row[order], column[order], _joined(own.coefficient, framed.coefficient)[order])
    zero: Any = Fraction(0) if family.constant.dtype == object else 0.0
    widened = np.insert(family.constant, [n] * (len(names) - n), zero, axis=1)
    constant = _joined(widened, frame.constant[m:])
    return Family(constant, terms, frame.monomials, parameter_names, lo, hi, frame.sources), names


def _joined(*arrays: Exact) -> Exact:
    """One after the other: in floats if some are in floats and the others lose nothing by it, else in Fractions."""
    if any(array.dtype != object for array in arrays):
        ends = [brackets(array) for array in arrays]
        if all(np.array_equal(lo, hi) for lo, hi in ends):
            return np.concatenate([lo for lo, _ in ends])
    return np.concatenate([fractions_of(array) for array in arrays])
