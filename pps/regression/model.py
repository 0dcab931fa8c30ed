"""The chosen data of a table, and their least-squares system. Nothing here loads the compiler."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from gauss.common.aliases import label
from gauss.common.messages import count, listing
from gauss.exact.assembly.labels import Captions
from gauss.exact.family import Family, Floats, Indices, Terms
from gauss.exact.system import System, system_of
from gauss.written.values.ratios import Ratios
from pps.regression.codings import Coding
from pps.regression.tied import TiedCell, tied_family
from pps.transforms.outputs import with_outputs

_TALL = 3000  # rows, past which the family keeps whole numbers, and makes Fractions only if it is asked for them
_CELL = re.compile(r"(.*)\[([0-9]+)\](#\w+)?")


class Range(NamedTuple):
    """A column of numbers, each between lo and hi."""

    name: str
    lo: Ratios
    hi: Ratios
    quantities: Mapping[int, TiedCell]  # by place: the cells that hold one


class _RowCaptions(Captions):
    """Shows the cell "x[3]" as "x[row 5]", if the user sees the third row as row 5."""

    def of(self, parameter: str) -> str:
        match = _CELL.fullmatch(parameter)
        if not match or match[1] not in self.columns or not 0 < int(match[2]) <= len(self.rows):
            return parameter
        return label(f"{match[1]}[row {self.rows[int(match[2]) - 1]}]{match[3] or ''}", parameter)


class _CellNames(Sequence[str]):
    """Such as "x[3]", each made only when it is asked for."""

    def __init__(self, variables: Sequence[str], rows: Indices, places: Indices, columns: Indices) -> None:
        """Cell k is in the table's row rows[places[k]]."""
        self._variables, self._rows, self._places, self._columns = variables, rows, places, columns

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        return f"{self._variables[self._columns[index]]}[{self._rows[self._places[index]] + 1}]"


@dataclass(frozen=True, eq=False)
class Model:
    """Place i of each range is from the table's row rows[i]. The last range is the response."""

    ranges: tuple[Range, ...]
    rows: Indices
    row_names: Sequence[Any]  # of all the table's rows, as the user sees them
    dropped: tuple[Any, ...]  # the names of those that lack a value
    degree: int
    intercept: bool
    codings: Mapping[str, Coding]  # of the predictors, which make all ranges but the last
    weights: Ratios | None
    roles: str

    @property
    def variables(self) -> tuple[str, ...]:
        return tuple(each.name for each in self.ranges)

    @property
    def is_tied(self) -> bool:
        return any(each.quantities for each in self.ranges)

    def untied(self) -> "Model":
        return replace(self, ranges=tuple(each._replace(quantities={}) for each in self.ranges))

    def approx_ends(self) -> tuple[Floats, Floats]:
        """Of all cells, with a column for each range."""
        lo = np.column_stack([each.lo.approx_floats() for each in self.ranges])
        return lo, np.column_stack([each.hi.approx_floats() for each in self.ranges])

    @property
    def unknowns(self) -> list[str]:
        """They also answer to b0, for the intercept, and b1, b2, ..., unless a predictor has such a name."""
        powers = (f"{self.variables[0]}^{k}" for k in range(2, self.degree + 1))
        names = [*["intercept"] * self.intercept, *self.variables[:-1], *powers]
        if any(re.fullmatch(r"b[0-9]+", name) for name in names):
            return names
        return [label(name, f"b{k}") for k, name in enumerate(names, 1 - self.intercept)]

    def terms_at(self, predictors: Sequence[Fraction]) -> list[Fraction]:
        """What multiplies each unknown."""
        return [*[Fraction(1)] * self.intercept, *predictors, *(predictors[0] ** k for k in range(2, self.degree + 1))]

    @property
    def title(self) -> str:
        terms = f"a polynomial of degree {self.degree} in " * (self.degree > 1) + (
            listing(self.codings) or "a constant"
        )
        return f"{self.variables[-1]} on {terms}{', with no intercept' * (not self.intercept)} {self._size}"

    @property
    def heading(self) -> str:
        """One line on which column plays which role, and with what error."""
        shape = f"; degree {self.degree}" * (self.degree > 1) + "; no intercept" * (not self.intercept)
        points = " No error was stated, so the ranges are points." * (not self._wide.any())
        return f"{self.roles}{shape} {self._size}.{points}"

    @property
    def _size(self) -> str:
        dropped = f"; {count(len(self.dropped), 'row')} dropped" * bool(self.dropped)
        return f"({count(len(self.rows), 'row')}{dropped})"

    @cached_property
    def _wide(self) -> Any:
        return np.column_stack([each.lo != each.hi for each in self.ranges])

    def system(self, outputs: Mapping[str, Sequence[Fraction]]) -> System:
        """Without the weights. Each output is the sum of these multiples of the unknowns."""
        family = self._family
        if outputs:
            family = with_outputs(family, np.array(list(outputs.values()), dtype=object))
        is_counted = self.row_names == range(1, len(self.row_names) + 1)
        row_names: Any = () if is_counted else self.row_names
        captions = _RowCaptions(row_names, self.variables)
        return system_of(family, [*self.unknowns, *outputs], len(outputs), self.title, captions)

    @cached_property
    def _family(self) -> Family:
        """Each cell that has some width is a parameter, in row order. The powers of a cell share its parameter."""
        if self.is_tied:
            cells = [self._row(i) for i in range(len(self.rows))]
            return tied_family(cells, self.unknowns, self.degree, self.intercept)
        n, first, wide = len(self.unknowns), int(self.intercept), self._wide
        places = np.append(first + np.arange(len(self.ranges) - 1), n)
        row, variable = (np.broadcast_to(each, wide.shape)[wide] for each in np.indices(wide.shape, sparse=True))
        bases, powers = np.flatnonzero(variable == 0), range(2, self.degree + 1)
        monomials = tuple(frozenset([(base, k)]) for k in powers for base in bases.tolist())
        rows, columns = row, places[variable]
        if powers:
            rows = np.concatenate([rows, *(row[bases] for _ in powers)])
            columns = np.concatenate([columns, *(np.full(len(bases), first + k - 1) for k in powers)])
        terms = Terms(np.arange(len(rows)), rows, columns, np.ones(len(rows)))
        names = _CellNames(self.variables, self.rows, row, variable)
        lo = self._exact(Ratios.joined([each.lo for each in self.ranges], np.column_stack)[wide])
        hi = self._exact(Ratios.joined([each.hi for each in self.ranges], np.column_stack)[wide])
        return Family(self._constant(), terms, monomials, names, lo, hi)

    def _exact(self, values: Ratios) -> Any:
        return values if len(self.rows) > _TALL else values.fractions

    def _constant(self) -> Any:
        """[A | b], with zeros for the cells that vary."""
        *columns, response = (each.lo.where(~wide) for each, wide in zip(self.ranges, self._wide.T, strict=True))
        for _ in range(1, self.degree):
            columns.append(columns[-1].times(columns[0]))
        ones = [Ratios(np.ones_like(self.rows))] * self.intercept
        return self._exact(Ratios.joined([*ones, *columns, response], np.column_stack))

    def _row(self, i: int) -> dict[str, TiedCell]:
        return {
            f"{name}[{self.rows[i] + 1}]": quantities.get(i) or TiedCell((lo[i], hi[i]))
            for name, lo, hi, quantities in self.ranges
        }

    def suspects(self) -> Iterator[list[Fraction]]:
        """With one predictor: the parameter values that give it the fewest distinct values, if those are too few.

        A polynomial with k coefficients needs k points. Zero is no point for one that has no intercept.
        """
        if len(self.ranges) != 2 or self.is_tied:
            return
        values, points = np.column_stack([each.lo.fractions for each in self.ranges]), list[Fraction]()
        predictor = self.ranges[0]
        for i in np.argsort(predictor.hi.fractions).tolist():
            lo, hi = predictor.lo[i], predictor.hi[i]
            if not self.intercept and lo <= 0 <= hi:
                values[i, 0] = Fraction(0)
                continue
            if not points or points[-1] < lo:
                points.append(hi)
            values[i, 0] = points[-1]
        if len(points) < len(self.unknowns):
            yield values[self._wide].tolist()
