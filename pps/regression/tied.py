"""The least-squares system of a table that has quantities in its cells."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from gauss.exact.assembly.build import from_expressions
from gauss.exact.family import Family
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import UNIT, integer_power, product, total
from gauss.written.expressions.parser import FREE
from gauss.written.values.entries import Entry
from gauss.written.values.parameters import Parameters


class TiedCell(NamedTuple):
    """A value, and the parts of the stated error if the value does not include it."""

    value: Entry
    absolute: Fraction = Fraction(0)
    relative: Fraction = Fraction(0)


def tied_family(
    rows: Sequence[Mapping[str, TiedCell]], unknowns: Sequence[str], degree: int, intercept: bool
) -> Family:
    """Each row has its cells by name, the response last."""
    parameters = Parameters(None)
    parameters.declare((name, [cell.value]) for row in rows for name, cell in row.items())
    entries = []
    for row in rows:
        *predictors, response = (_expression(cell, name, parameters) for name, cell in row.items())
        powers = (integer_power(predictors[0], k) for k in range(2, degree + 1))
        entries.append([*[UNIT] * intercept, *predictors, *powers, response])
    return from_expressions(entries, parameters, tuple(unknowns))


def _expression(cell: TiedCell, name: str, parameters: Parameters) -> Expression:
    value = parameters.read([cell.value], name)[0][FREE]
    parts = [value]
    if cell.relative:
        parts.append(product([value, parameters.read([(-cell.relative, cell.relative)], f"{name}#error")[0][FREE]]))
    if cell.absolute:
        place = f"{name}#offset" if cell.relative else f"{name}#error"
        parts.append(parameters.read([(-cell.absolute, cell.absolute)], place)[0][FREE])
    return total(parts)
