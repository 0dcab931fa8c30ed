"""The least-squares system of a table that has quantities in its cells."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gauss.exact.assembly.build import from_expressions
from gauss.exact.family import Family
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import UNIT, integer_power, product, total
from gauss.written.expressions.parser import FREE
from gauss.written.values.entries import Entry
from gauss.written.values.parameters import Parameters
from pps.regression.errors import Error


class TiedCell(NamedTuple):
    """A value, and the stated error if the value does not include it."""

    value: Entry
    error: Error | None = None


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
    if cell.error is None:
        return value
    error = parameters.read([(-cell.error.size, cell.error.size)], f"{name}#error")[0][FREE]
    return total([value, product([value, error]) if cell.error.kind == "relative" else error])
