"""The errors that the user states for columns, and the ranges that follow."""

import re
from collections.abc import Iterable
from fractions import Fraction
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from affine.decimals import exact_text, quoted, tidy
from affine.errors import InputError
from gauss.common.messages import option, warn
from gauss.exact.family import Indices
from gauss.written.files.cells import is_share
from gauss.written.values.containers import is_list, mapping_of, unpacked
from gauss.written.values.ratios import Ratios
from gauss.written.values.widening import Widening, stated_errors, summands, widening_of
from pps.regression.cells import Cells
from pps.regression.columns import Column
from pps.regression.companions import error_columns, is_in_percent, is_relative
from pps.regression.variables import Variables

_MULTIPLE = re.compile(r"([0-9.,]+(?:[eE][-+]?[0-9]+)?) ?[*×·] ?(.+)")


class Source(NamedTuple):
    """A multiple of a column that has an error for each row."""

    factor: Fraction
    column: Column


class Spread(NamedTuple):
    """A value v may be off by absolute + relative |v|. Each is one for all rows, or has one for each."""

    absolute: Ratios
    relative: Ratios

    def lower(self, ends: Ratios) -> Ratios:
        """v - relative |v| rises with v, since relative <= 1. So it is least at the lower end."""
        return ends.minus(self._radius(ends))

    def upper(self, ends: Ratios) -> Ratios:
        return ends.plus(self._radius(ends))

    def at(self, k: int) -> tuple[Fraction, Fraction]:
        """The two parts in one row."""
        return self.absolute[k if self.absolute.shape else ()], self.relative[k if self.relative.shape else ()]

    def _radius(self, ends: Ratios) -> Ratios:
        return self.absolute.plus(self.relative.times(ends.magnitudes())) if self.relative.p.any() else self.absolute


class Error(NamedTuple):
    """The sum of what is the same for all rows, and of the sources."""

    text: str  # for the line of roles
    fixed: Widening = Widening()
    sources: tuple[Source, ...] = ()

    def spread(self, owner: Column, cells: Cells, rows: Indices) -> Spread:
        """Of the cells in these rows of the column whose error it is."""
        absolute, relative = Ratios.number(self.fixed.absolute), Ratios.number(self.fixed.relative)
        if self.fixed.rounded:
            absolute = absolute.plus(cells.unit.times(Ratios.number(Fraction(1, 2))))
        for factor, column in self.sources:
            sizes, are_shares = _sizes(column, owner, rows)
            sizes = sizes.times(Ratios.number(factor))
            absolute = absolute.plus(sizes.where(~are_shares))
            if are_shares.any():
                relative = relative.plus(sizes.where(are_shares))
                for i in rows[relative.p > relative.q][:1]:
                    raise InputError(f"{column.place(i)}: the error is past the limit of 100%; give an absolute one")
        return Spread(absolute, relative)


def _sizes(column: Column, owner: Column, rows: Indices) -> tuple[Ratios, Any]:
    """The errors in a column, and which are shares of the values. In 41% ± 2%, the error is two points."""
    lo, sizes, _ = column.cells(rows, False)
    for i in rows[(sizes.p < 0) | ((lo != sizes) & (lo.plus(sizes).p != 0))][:1]:
        raise InputError(f"{column.place(i)}: {quoted(str(column.values[i]))} is not the size of an error")
    is_written = np.isin(rows, [i for i in column.unusual(rows) if is_share(column.values[i])])
    in_percent = is_in_percent(column, owner)
    if in_percent:
        sizes = sizes.times(Ratios(np.ones(len(rows), dtype=np.int64), np.where(is_written, 1, 100)))
    if is_relative(column):
        return sizes, np.ones(len(rows), dtype=bool)
    is_points = np.isin(rows, [i for i in owner.unusual(rows) if is_share(owner.values[i])])
    for i in rows[is_points & ~is_written & (sizes.p != 0) & (not in_percent)][:1]:
        raise InputError(f"{column.place(i)}: the value is in per cent, so write its error in per cent too")
    return sizes, (is_written | in_percent) & ~is_points


EXACT = Error("")


class Errors:
    """What is stated for a column comes first; then a column such as y_err; then what is stated for all."""

    def __init__(self, given: Any, variables: Variables, named: Iterable[Column]) -> None:
        """`named` are the columns that were given another role."""
        self._variables = variables
        self._stated: dict[Column | None, Error] = {}
        if isinstance(given, list | tuple) and len(given) > 1 and all(isinstance(size, Number) for size in given):
            given = {None: given}  # meant as an array
        for name, value in stated_errors(mapping_of(given, "error")):
            for column in (None,) if name is None else variables.named(name).columns:
                if column in self._stated:
                    subject = "all other columns" if column is None else f"column {quoted(column.name)}"
                    raise InputError(f"there are two errors for {subject}; give one")
                self._stated[column] = self._error(value, column)
        sources = {source.column for error in self._stated.values() for source in error.sources}
        taken = {*named, *sources}
        self._beside = {
            errors: owner for errors, owner in error_columns(variables.columns).items() if errors not in taken
        }
        self.columns = {*sources, *self._beside}  # that hold errors

    def _error(self, value: Any, owner: Column | None) -> Error:
        if is_list(unpacked(value)):
            if owner is None:
                raise InputError('say which column the array of errors is for, as in error={"y": errors}')
            return Error(
                "± its own in each row",
                sources=(Source(Fraction(1), self._variables.given(value, f"errors of {owner.name}")),),
            )
        if not isinstance(value, str):
            fixed = widening_of([value])
            return Error(f"± {value}", fixed) if any(fixed) else EXACT
        text = tidy(value)
        multiple = _MULTIPLE.fullmatch(text)
        is_one_column = self._variables.has(text) or (multiple and self._variables.has(multiple[2]))
        parts = [text] if is_one_column else summands(text)  # a name may hold a plus
        sources = [self._source(part) for part in parts]
        fixed = widening_of(part for part, source in zip(parts, sources, strict=True) if not source)
        if not any(fixed) and not any(sources):
            return EXACT
        label = "rounded" if text.lower() == "rounded" else "± " + re.sub(r"^(±|\+/?-) ?", "", " + ".join(parts))
        return Error(label, fixed, tuple(filter(None, sources)))

    def _source(self, text: str) -> Source | None:
        """None if the text is no column, nor a multiple of one."""
        match = None if self._variables.has(text) else _MULTIPLE.fullmatch(text)
        if not match and (not self._variables.has(text) or re.fullmatch(r"(?i)rounded|[0-9.,]+ ?%?", text)):
            return None
        factor = widening_of([match[1]]).absolute if match else Fraction(1)
        return Source(factor, self._variables.given(match[2] if match else text, "errors"))

    def of(self, column: Column, is_measured: bool) -> Error:
        """If a column beside it serves, a note says so. What is stated for all is only for measured columns."""
        if column in self._stated:
            return self._stated[column]
        beside = [errors for errors, owner in self._beside.items() if owner is column]
        if not beside:
            return self._stated.get(None, EXACT) if is_measured else EXACT
        if len(beside) > 1:
            both = f"{quoted(beside[0].name)} and {quoted(beside[1].name)}"
            advice = option("error", f"{column.name}={beside[0].name}")
            raise InputError(f"{both} may each hold the errors of {quoted(column.name)}; choose, as in {advice}")
        warn(
            f"column {quoted(beside[0].name)} is taken for the errors of {quoted(column.name)}; "
            f"if it is a predictor, name it in {option('predictors')}"
        )
        name = re.sub(r"^(±|\+/?-).*", r'"\g<0>"', beside[0].name)
        share = " of its value" * (is_relative(beside[0]) or is_in_percent(beside[0], column))
        return Error(f"± {name}{share}", sources=(Source(Fraction(1), beside[0]),))


def check_order(lower: Column, upper: Column, lo: Ratios, hi: Ratios, rows: Indices) -> None:
    """Of two columns that hold the ends of intervals."""
    for k in np.flatnonzero(hi.minus(lo).p < 0)[:1]:
        ends = f"{exact_text(lo[k])} is above the {exact_text(hi[k])} of {quoted(upper.name)}"
        raise InputError(f"{lower.place(rows[k])}: {ends}")
