"""The chosen data of a table, and their least-squares system. Nothing here loads the compiler."""

import numbers
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import count, listing, option, state_layout, warn
from gauss.exact.family import Exact, Family, Indices, Terms
from gauss.exact.system import System, system_of
from gauss.written.values.places import check_shape
from gauss.written.values.quantities import is_quantity, read_quantity
from pps.regression.columns import Column
from pps.regression.errors import Errors
from pps.regression.tied import TiedCell, tied_family
from pps.regression.variables import Variable, Variables

MAX_DEGREE = 40

_TOTAL = re.compile(r"((grand |sub)?totals?|sum|mean|average):?", re.IGNORECASE)
_LAST_ROWS = 3


class _CellNames(Sequence[str]):
    """Such as "x[3]", each made only when it is asked for."""

    def __init__(self, variables: Sequence[str], rows: Indices, columns: Indices) -> None:
        self._variables, self._rows, self._columns = variables, rows, columns

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        return f"{self._variables[self._columns[index]]}[{self._rows[index] + 1}]"


@dataclass(frozen=True, eq=False)
class Model:
    """In the table's row rows[i], variable j lies between lo[i, j] and hi[i, j]. The last variable is the response."""

    variables: tuple[str, ...]
    lo: Exact
    hi: Exact
    rows: Indices
    dropped: tuple[int, ...]  # as messages call those rows
    degree: int
    intercept: bool
    quantities: Mapping[tuple[int, int], TiedCell] = field(default_factory=dict)  # the cells (i, j) that hold one

    @property
    def unknowns(self) -> list[str]:
        powers = (f"{self.variables[0]}^{k}" for k in range(2, self.degree + 1))
        return [*["intercept"] * self.intercept, *self.variables[:-1], *powers]

    def terms_at(self, predictors: Sequence[Fraction]) -> list[Fraction]:
        """What multiplies each unknown."""
        return [*[Fraction(1)] * self.intercept, *predictors, *(predictors[0] ** k for k in range(2, self.degree + 1))]

    @property
    def title(self) -> str:
        *predictors, response = self.variables
        terms = f"a polynomial of degree {self.degree} in " * (self.degree > 1) + (listing(predictors) or "a constant")
        dropped = f"; {count(len(self.dropped), 'row')} dropped" * bool(self.dropped)
        terms += ", with no intercept" * (not self.intercept)
        return f"{response} on {terms} ({count(len(self.rows), 'row')}{dropped})"

    @cached_property
    def _wide(self) -> Any:
        return self.lo != self.hi

    @cached_property
    def system(self) -> System:
        """Each cell that has some width is a parameter, in row order. The powers of a cell share its parameter."""
        if self.quantities:
            cells = [self._row(i) for i in range(len(self.rows))]
            family = tied_family(cells, self.unknowns, self.degree, self.intercept)
            return system_of(family, self.unknowns, title=self.title)
        (m, width), n, first, wide = self.lo.shape, len(self.unknowns), int(self.intercept), self._wide
        places = np.append(first + np.arange(width - 1), n)
        # Where every cell varies, floats hold the constants, and they are far quicker to read.
        constant = np.zeros((m, n + 1)) if wide.all() else np.full((m, n + 1), Fraction(0))
        constant[:, :first] += 1
        i, j = np.nonzero(~wide)
        constant[i, places[j]] = self.lo[i, j]
        fixed, (row, variable) = i[j == 0], np.nonzero(wide)
        bases, powers = np.flatnonzero(variable == 0), range(2, self.degree + 1)
        for k in powers:
            constant[fixed, first + k - 1] = self.lo[fixed, 0] ** k
        monomials = tuple(frozenset([(base, k)]) for k in powers for base in bases.tolist())
        rows = np.concatenate([row, *(row[bases] for _ in powers)])
        columns = np.concatenate([places[variable], *(np.full(len(bases), first + k - 1) for k in powers)])
        terms = Terms(np.arange(len(rows)), rows, columns, np.ones(len(rows)))
        names = _CellNames(self.variables, self.rows[row], variable)
        family = Family(constant, terms, monomials, names, self.lo[wide], self.hi[wide])
        return system_of(family, self.unknowns, title=self.title)

    def _row(self, i: int) -> dict[str, TiedCell]:
        return {
            f"{name}[{self.rows[i] + 1}]": self.quantities.get((i, j)) or TiedCell((self.lo[i, j], self.hi[i, j]))
            for j, name in enumerate(self.variables)
        }

    def suspects(self) -> Iterator[list[Fraction]]:
        """With one predictor: the parameter values that give it the fewest distinct values, if those are too few.

        A polynomial with k coefficients needs k points. Zero is no point for one that has no intercept.
        """
        if len(self.variables) != 2 or self.quantities:
            return
        values, points = self.lo.copy(), list[Fraction]()
        for i in np.argsort(self.hi[:, 0]).tolist():
            lo, hi = self.lo[i, 0], self.hi[i, 0]
            if not self.intercept and lo <= 0 <= hi:
                values[i, 0] = Fraction(0)
                continue
            if not points or points[-1] < lo:
                points.append(hi)
            values[i, 0] = points[-1]
        if len(points) < len(self.unknowns):
            yield values[self._wide].tolist()


def _complete_rows(columns: Sequence[Column], drop_missing: bool) -> tuple[list[int], tuple[int, ...]]:
    """The rows that have all their values, and what messages call the others."""
    gaps = {i: column for column in reversed(columns) for i in column.missing()}
    if gaps and not drop_missing:
        which = "this row" if len(gaps) == 1 else f"the {len(gaps):,} such rows"
        first = min(gaps)
        advice = f"{option('drop_missing', True)} leaves out {which}"
        raise InputError(f"{gaps[first].place(first)}: the value is missing; {advice}")
    dropped = tuple(columns[0].row_numbers[i] for i in sorted(gaps))
    if dropped:
        where = f"row{'s' * (len(dropped) > 1)} {listing([str(number) for number in dropped])}"
        warn(f"dropped {count(len(dropped), 'row')} with a missing value: {where}")
    return [i for i in range(len(columns[0].values)) if i not in gaps], dropped


def _check_totals(columns: Sequence[Column], rows: Sequence[int]) -> None:
    """A spreadsheet's row of sums would pass for an observation. Such rows stand last."""
    for column in columns:
        for i in rows[-_LAST_ROWS:]:
            if isinstance(label := column.values[i], str) and _TOTAL.fullmatch(label):
                raise InputError(f"{column.place(i)}: {quoted(label)} marks a summary; delete the row, or relabel it")


def _roles(columns: Sequence[Column], response: Variable, predictors: Sequence[Variable]) -> str:
    def spelled(variable: Variable) -> str:
        return " to ".join(column.name for column in variable.columns)

    used = {column for each in (response, *predictors) for column in each.columns}
    groups = {
        "response": [spelled(response)],
        "predictor" if len(predictors) == 1 else "predictors": [spelled(each) for each in predictors],
        "left out": [column.name or f"column {column.number}" for column in columns if column not in used],
    }
    return "; ".join(f"{role} {listing(names)}" for role, names in groups.items() if names)


def _quantities(used: Sequence[Variable], rows: Sequence[int], errors: Errors) -> dict[tuple[int, int], TiedCell]:
    """In a pair of columns, a quantity is only an end."""
    return {
        (i, j): TiedCell(read_quantity(column.values[row]), errors.of(column))
        for j, (_, (column, *upper)) in enumerate(used)
        for i, row in enumerate(() if upper else rows)
        if is_quantity(column.values[row])
    }


def model_of(
    columns: Sequence[Column], response: Any, predictors: Any, error: Any, degree: int, intercept: bool, drop: bool
) -> Model:
    """See `fit`."""
    if not isinstance(degree, numbers.Integral) or not 1 <= degree <= MAX_DEGREE:
        raise InputError(f"the degree must be a whole number from 1 to {MAX_DEGREE}, not {degree!r}")
    variables = Variables(columns)
    target, chosen = variables.choose(response, predictors)
    errors, used, names = Errors(error, variables), [*chosen, target], [each.name for each in chosen]
    if degree > 1 and len(chosen) != 1:
        there = f"there are {len(chosen)}: {listing(names)}" if chosen else "there is none"
        raise InputError(f"a polynomial takes one predictor, but {there}; choose it with {option('predictors')}")
    if not chosen and not intercept:
        raise InputError("with no predictor and no intercept, there is nothing to fit")
    if intercept and "intercept" in names:
        raise InputError(
            f"a predictor is called {quoted('intercept')}; rename it, or give {option('intercept', False)}"
        )
    rows, dropped = _complete_rows([column for each in used for column in each.columns], drop)
    _check_totals(columns, rows)
    lo, hi = (np.column_stack(ends) for ends in zip(*(errors.ranges(each, rows) for each in used), strict=True))
    quantities = _quantities(used, rows, errors)
    model = Model((*names, target.name), lo, hi, np.array(rows), dropped, int(degree), bool(intercept), quantities)
    if len(rows) < len(model.unknowns):
        unknowns = f"{count(len(model.unknowns), 'unknown')} ({listing(model.unknowns)})"
        raise InputError(f"{count(len(rows), 'row')} cannot determine {unknowns}; give more rows, or fit fewer terms")
    check_shape(len(rows), len(model.unknowns))
    state_layout(len(columns[0].values), len(columns), _roles(columns, target, chosen))
    return model
