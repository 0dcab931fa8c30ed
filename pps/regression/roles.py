"""Which column plays which role in a fit, and the range of each cell. Nothing here loads the compiler."""

import numbers
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import count, listing, option, warn
from gauss.exact.family import Indices
from gauss.written.values.places import check_shape
from gauss.written.values.quantities import is_quantity, read_quantity
from gauss.written.values.ratios import Ratios
from pps.regression.codings import Coding, coding_of
from pps.regression.columns import Column
from pps.regression.errors import EXACT, Error, Errors, check_order
from pps.regression.model import Model, Range
from pps.regression.tied import TiedCell
from pps.regression.variables import Variable, Variables

MAX_DEGREE = 40

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)
_LAST_ROWS = 3


def model_of(
    columns: Sequence[Column],
    response: Any = None,
    predictors: Any = None,
    error: Any = None,
    weights: Any = None,
    degree: int = 1,
    intercept: bool = True,
    drop_missing: bool = False,
) -> Model:
    """See `fit`."""
    if not isinstance(degree, numbers.Integral) or not 1 <= degree <= MAX_DEGREE:
        raise InputError(f"the degree must be a whole number from 1 to {MAX_DEGREE}, not {degree!r}")
    variables = Variables(columns)
    target = None if response is None else variables.named(response)
    chosen = None if predictors is None else variables.listed(predictors)
    errors = Errors(error, variables, [column for each in [target, *(chosen or ())] if each for column in each.columns])
    weighing = [] if weights is None else [variables.given(weights, "weights")]
    target, chosen = variables.choose(target, chosen, {*errors.columns, *weighing})
    used = [*chosen, target]
    stated = {column: errors.of(column, _is_measured(each, target)) for each in used for column in each.columns}
    read = [*stated, *(source.column for each in stated.values() for source in each.sources), *weighing]
    rows, dropped = _complete_rows(read, drop_missing)
    _check_totals(columns, rows)
    rows, row_weights = _weighted_rows(weighing[0], rows) if weighing else (rows, None)
    if not len(rows):
        raise InputError("no row is left to fit")

    codings = {each.name: coding_of(each.columns[0], rows, is_response=each is target) for each in used}
    ranges = [part for each in used for part in _ranges(each, codings[each.name], stated, rows)]
    roles = [_role(each, codings[each.name], stated) for each in used]
    left_out = [column.title for column in columns if column not in read]
    model = Model(
        tuple(ranges),
        rows,
        columns[0].row_names,
        dropped,
        int(degree),
        bool(intercept),
        {each.name: codings[each.name] for each in chosen},
        row_weights,
        _roles(roles, [column.title for column in weighing], left_out),
    )
    _check_terms(model)
    return model


def _is_measured(variable: Variable, response: Variable) -> bool:
    kind = variable.columns[0].kind
    return kind == "numbers" or (kind == "levels" and variable is response)


def _complete_rows(columns: Sequence[Column], drop_missing: bool) -> tuple[Indices, tuple[Any, ...]]:
    """The rows that have all their values, and the names of the others."""
    gaps = {i: column for column in reversed(columns) for i in column.missing()}
    if gaps and not drop_missing:
        which = "this row" if len(gaps) == 1 else f"the {len(gaps):,} such rows"
        first = min(gaps)
        advice = f"{option('drop_missing', True)} leaves out {which}"
        raise InputError(f"{gaps[first].place(first)}: the value is missing; {advice}")
    dropped = tuple(columns[0].row_names[i] for i in sorted(gaps))
    if dropped:
        warn(f"dropped {count(len(dropped), 'row')} with a missing value: {_rows_text(dropped)}")
    return np.delete(np.arange(len(columns[0].values)), list(gaps)), dropped


def _rows_text(names: Sequence[Any]) -> str:
    return f"row{'s' * (len(names) > 1)} {listing([str(name) for name in names])}"


def _check_totals(columns: Sequence[Column], rows: Indices) -> None:
    """A spreadsheet's row of sums would pass for an observation. Such rows stand last."""
    for column in columns:
        for i in rows[-_LAST_ROWS:].tolist():
            if isinstance(label := column.values[i], str) and _TOTAL.fullmatch(label):
                raise InputError(f"{column.place(i)}: {quoted(label)} marks a summary; delete the row, or relabel it")


def _weighted_rows(column: Column, rows: Indices) -> tuple[Indices, Ratios]:
    """The rows whose weights are not zero, and those weights."""
    weights, upper, _ = column.cells(rows, False)
    for i in rows[(weights.p < 0) | (weights != upper)][:1]:
        raise InputError(f"{column.place(i)}: a weight must be one number, and not negative")
    counts = weights.p != 0
    if not counts.all():
        warn(f"left out for a weight of zero: {_rows_text([column.row_names[i] for i in rows[~counts]])}")
    return rows[counts], weights[counts]


def _ranges(variable: Variable, coding: Coding, stated: dict[Column, Error], rows: Indices) -> list[Range]:
    """Of each column of numbers that the variable makes. In a pair of columns, a quantity is only an end."""
    lower, upper = variable.columns[0], variable.columns[-1]
    if not coding.takes_error and stated[lower] is not EXACT:
        raise InputError(f"column {quoted(lower.title)} is read {coding.remark}, so it can have no error")
    ranges = []
    made = coding.cells(lower, rows, stated[lower].fixed.rounded)
    for name, low in zip(coding.names(variable.name), made, strict=True):
        high, below = low, stated[lower].spread(lower, low, rows)
        above, tied = below, {}
        if upper is not lower:
            high = coding.cells(upper, rows, stated[upper].fixed.rounded)[0]
            check_order(lower, upper, low.lo, high.hi, rows)
            above = stated[upper].spread(upper, high, rows)
        elif isinstance(lower.values, list):
            held = [(k, value) for k, i in enumerate(rows.tolist()) if is_quantity(value := lower.values[i])]
            tied = {k: TiedCell(read_quantity(value), *below.at(k)) for k, value in held}
        ranges.append(Range(name, below.lower(low.lo), above.upper(high.hi), tied))
    return ranges


def _role(variable: Variable, coding: Coding, stated: dict[Column, Error]) -> str:
    """Such as "load ± 1%"."""
    parts = [" ".join(filter(None, [each.name, coding.remark, stated[each].text])) for each in variable.columns]
    return " to ".join(parts)


def _roles(roles: list[str], weights: list[str], left_out: list[str]) -> str:
    *predictors, response = roles
    groups = {
        "Response": [response],
        "predictor" if len(predictors) == 1 else "predictors": predictors,
        "weights": weights,
        "left out": left_out,
    }
    return "; ".join(f"{role} {_listed(names)}" for role, names in groups.items() if names)


def _listed(names: list[str], most: int = 14) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _check_terms(model: Model) -> None:
    names, rows = model.variables[:-1], len(model.rows)
    if model.degree > 1 and len(names) != 1:
        there = f"there are {len(names)}: {listing(names)}" if names else "there is none"
        raise InputError(f"a polynomial takes one predictor, but {there}; choose it with {option('predictors')}")
    if not model.unknowns:
        raise InputError("with no predictor and no intercept, there is nothing to fit")
    if model.intercept and "intercept" in names:
        raise InputError(
            f"a predictor is called {quoted('intercept')}; rename it, or give {option('intercept', False)}"
        )
    if len(set(model.variables)) < len(model.variables):
        twice = next(name for name in names if model.variables.count(name) > 1)
        raise InputError(f"{quoted(twice)} names both a column and a level; rename one")
    if rows < len(model.unknowns):
        unknowns = f"{count(len(model.unknowns), 'unknown')} ({listing(model.unknowns)})"
        raise InputError(f"{count(rows, 'row')} cannot determine {unknowns}; give more rows, or fit fewer terms")
    check_shape(rows, len(model.unknowns))
