"""The variables of a table: a column each, or two that hold the ends of intervals."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import count, listing, option, unknown, warn
from gauss.exact.assembly.labels import Axis
from pps.regression.columns import Column, tidy_name, values_of
from pps.regression.companions import doubt_of

_UPPER_OF = {"min": "max", "minimum": "maximum", "lo": "hi", "low": "high", "lower": "upper"}
_DATA = ("numbers", "truths", "levels")  # the kinds of column that are predictors unasked
_LONGEST = 200  # characters of a name that is tried as one of a pair
# Such as PulseMin, "Pulse (min)", "Pulse min [1/s]" and min_pulse.
_SHAPES = [
    (re.compile(shape.format(end), re.IGNORECASE), end)
    for end in (*_UPPER_OF, *_UPPER_OF.values())
    for shape in (r"(.+?)[ _.-]*[(\[]?{}[)\]]?( ?[(\[].*[)\]])?", r"{}[ _.-]*(.+)()")
]


class Variable(NamedTuple):
    name: str
    columns: tuple[Column, ...]  # one, or those of the lower and of the upper ends


def _readings(name: str) -> Iterator[tuple[str, str]]:
    """Each way in which the name is that of a variable and of one of its ends."""
    for shape, end in _SHAPES if len(name) <= _LONGEST else ():
        if match := shape.fullmatch(name):
            yield "".join(match.groups("")), end


def _paired(columns: Sequence[Column]) -> list[Variable]:
    ends = {(stem.casefold(), end): (stem, column) for column in columns for stem, end in _readings(column.name)}
    home: dict[Column, Variable] = {}
    for (key, end), (stem, lower) in ends.items():
        _, upper = ends.get((key, _UPPER_OF.get(end, "")), ("", None))
        if upper is not None and lower not in home and upper not in home:
            home[lower] = home[upper] = Variable(stem, (lower, upper))
    return list(dict.fromkeys(home.get(column) or Variable(column.name, (column,)) for column in columns))


class Variables:
    """One column of a pair can still be chosen by its own name."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.columns = columns
        self._all = _paired(columns)
        halves = [column for each in self._all if len(each.columns) > 1 for column in each.columns]
        self._named = [each for each in [*self._all, *(Variable(half.name, (half,)) for half in halves)] if each.name]

    def has(self, name: Any) -> bool:
        return tidy_name(name).casefold() in {each.name.casefold() for each in self._named}

    def named(self, name: Any) -> Variable:
        """Letter case counts only where it tells columns apart."""
        word = tidy_name(name)
        found = [each for each in self._named if each.name == word]
        found = found or [each for each in self._named if each.name.casefold() == word.casefold()]
        if not found:
            raise unknown("column", word, [each.name for each in self._named])
        if len(found) > 1:
            first, second = (" and ".join(str(column.number) for column in each.columns) for each in found[:2])
            raise InputError(f"{quoted(word)} names both column {first} and column {second}; rename one")
        return found[0]

    def listed(self, names: Iterable[Any] | str) -> list[Variable]:
        """Commas part names, unless they belong to one."""
        found = list[Variable]()
        for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
            found += map(self.named, [name] if self.has(name) else str(name).split(","))
        return found

    def given(self, value: Any, what: str) -> Column:
        """The column of this name, or one that is made of an array with a value for each row."""
        if isinstance(value, str) or not isinstance(value, Iterable):
            column, *others = self.named(value).columns
            if others:
                raise InputError(f"the {what} must be one column, but {quoted(str(value))} is a pair")
            return column
        first, rows = self.columns[0], Axis("row")
        if not isinstance(first.row_names, range):
            rows.order(first.row_names, "the table")
        values = values_of(what, rows.along(value, f"the {what}"))
        if len(values) != len(first.values):
            raise InputError(f"the {what} are {count(len(values), 'value')}, for {count(len(first.values), 'row')}")
        return replace(first, name=what, values=values, is_category=False, unit="")

    def _numeric(self, used: Collection[Column]) -> tuple[list[Variable], list[Variable]]:
        """Of those that have none of the used columns: those that hold data, and the others."""
        free = [each for each in self._all if not any(column in used for column in each.columns)]
        data = [each for each in free if any(c.kind in _DATA and not c.counts_rows for c in each.columns)]
        for each in data:
            if not each.name:
                raise InputError(f"column {each.columns[0].number} has no name; name it, or choose the predictors")
        return [self.named(each.name) for each in data], [each for each in free if each not in data]

    def choose(
        self, target: Variable | None, chosen: list[Variable] | None, aside: set[Column]
    ) -> tuple[Variable, list[Variable]]:
        """By default the response is y, or else the last numeric column, and the predictors are all the others.

        No default takes the columns that are set aside, which hold errors or weights.
        """
        target = target or self._default_response(aside.union(*(each.columns for each in chosen or ())))
        if chosen is None:
            chosen, others = self._numeric(aside.union(target.columns))
            self._check_doubts(chosen, target)
            if not chosen:
                named = f"; to fit on dates or levels, give {option('predictors')}" * bool(others)
                raise InputError(f"no column but {quoted(target.name)} holds numbers, so there is no predictor{named}")
            if names := [each.name or each.columns[0].title for each in others]:
                warn(f"taken for labels, and left out: {listing(names)}")
        seen = set(target.columns)
        for each in chosen:
            if not seen.isdisjoint(each.columns):
                twice = "the response too" if set(each.columns) & set(target.columns) else "given twice"
                raise InputError(f"the predictor {quoted(each.name)} is {twice}")
            seen.update(each.columns)
        for name, columns in (*chosen, target):
            if len(columns) > 1:
                ends = " and ".join(quoted(column.name) for column in columns)
                warn(f"{ends} are taken for the ends of {quoted(name)}; to keep them apart, name each")
        return target, chosen

    def _default_response(self, used: Collection[Column]) -> Variable:
        data, _ = self._numeric(used)
        if not data:
            raise InputError("no column of numbers is left for the response")
        measured = [each for each in data if each.columns[0].kind == "numbers"] or data
        target = next((each for each in data if each.name.casefold() == "y"), measured[-1])
        if len(measured) > 1:
            self._check_doubts([target], measured[-2])
        if target.name.casefold() != "y" and len(data) > 1:
            advice = f"{option('response')} chooses another"
            warn(f"the last column of numbers, {quoted(target.name)}, is the response; {advice}")
        return target

    def _check_doubts(self, defaults: Iterable[Variable], response: Variable) -> None:
        """No default takes a column that seems to hold errors, since the wrong fit would be proved."""
        for name, (column, *_) in defaults:
            if doubt := doubt_of(column, self.columns):
                kind, owner = doubt
                whose = owner.name if owner else response.name
                if kind == "side":
                    raise InputError(
                        f"column {quoted(column.name)} seems to hold errors on one side; give the ends instead, as "
                        f"{quoted(whose + '_lo')} and {quoted(whose + '_hi')}, or name the {option('predictors')}"
                    )
                if kind == "spread":
                    what = "a standard deviation, which is no bound; say how many of them to allow"
                else:
                    what = "errors; say of which column"
                example = option("error", f"{whose}={'3*' * (kind == 'spread')}{name}")
                raise InputError(
                    f"column {quoted(name)} seems to hold {what}, as in {example}, "
                    f"or name the {option('response')} and the {option('predictors')}"
                )
