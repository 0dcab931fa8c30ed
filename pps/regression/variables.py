"""The variables of a table: a column each, or two that hold the ends of intervals."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import listing, option, unknown, warn
from pps.regression.columns import Column, tidy_name

_UPPER_OF = {"min": "max", "minimum": "maximum", "lo": "hi", "low": "high", "lower": "upper"}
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
        self._all = _paired(columns)
        halves = [column for each in self._all if len(each.columns) > 1 for column in each.columns]
        self._named = [each for each in [*self._all, *(Variable(half.name, (half,)) for half in halves)] if each.name]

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

    def _listed(self, names: Iterable[Any] | str) -> list[Variable]:
        """Commas part names, unless they belong to one."""
        known, found = {each.name.casefold() for each in self._named}, list[Variable]()
        for name in names if isinstance(names, Iterable) and not isinstance(names, str) else [names]:
            found += map(self.named, [name] if tidy_name(name).casefold() in known else str(name).split(","))
        return found

    def _numeric(self, taken: Iterable[Variable]) -> tuple[list[Variable], list[Variable]]:
        """Of those that share no column with the taken ones: those that hold data, and the others."""
        used = {column for each in taken for column in each.columns}
        free = [each for each in self._all if used.isdisjoint(each.columns)]
        data = [each for each in free if any(c.is_numeric and not c.counts_rows for c in each.columns)]
        for each in data:
            if not each.name:
                raise InputError(f"column {each.columns[0].number} has no name; name it, or choose the predictors")
        return [self.named(each.name) for each in data], [each for each in free if each not in data]

    def choose(self, response: Any, predictors: Iterable[Any] | str | None) -> tuple[Variable, list[Variable]]:
        """By default the response is y, or else the last numeric column, and the predictors are all the others."""
        chosen = None if predictors is None else self._listed(predictors)
        target = self._default_response(chosen or ()) if response is None else self.named(response)
        if chosen is None:
            chosen, others = self._numeric([target])
            if not chosen:
                raise InputError(f"no column but {quoted(target.name)} holds numbers, so there is no predictor")
            if names := [each.name or f"column {each.columns[0].number}" for each in others]:
                warn(f"taken for labels, and left out: {listing(names)}")
        seen = set(target.columns)
        for each in chosen:
            if not seen.isdisjoint(each.columns):
                twice = "the response too" if set(each.columns) & set(target.columns) else "given twice"
                raise InputError(f"the predictor {quoted(each.name)} is {twice}")
            seen.update(each.columns)
        return target, chosen

    def _default_response(self, predictors: Iterable[Variable]) -> Variable:
        data, _ = self._numeric(predictors)
        if not data:
            raise InputError("no column of numbers is left for the response")
        target = next((each for each in data if each.name.casefold() == "y"), data[-1])
        if target.name.casefold() != "y" and len(data) > 1:
            advice = f"{option('response')} chooses another"
            warn(f"the last column of numbers, {quoted(target.name)}, is the response; {advice}")
        return target
