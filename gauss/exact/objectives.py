"""The names that a user can ask a system for, and what each stands for."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from affine.errors import InputError
from affine.interval import Interval
from gauss.common.aliases import resolved
from gauss.written.expressions.algebra import Expression, parameters_of
from gauss.written.expressions.domain import Condition
from gauss.written.expressions.parser import Linear
from gauss.written.expressions.ranges import NoBoundError, Ranges
from gauss.written.values.parameters import Parameters


class Formula(NamedTuple):
    """An output that is not linear. The integer factors of its expressions are places of unknowns, not parameters.

    It is defined where its conditions hold. Those of inner parts come first.
    """

    expression: Expression
    conditions: tuple[Condition, ...] = ()


Objective = int | Formula  # a place among the unknowns of the family, or a formula in such places


class Meaning(NamedTuple):
    """What the name of an output stands for in later ones, as the parser gave it."""

    value: Linear
    conditions: tuple[Condition, ...]


class UnknownNameError(InputError, KeyError):
    """There is no unknown of this name."""

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True)
class Catalogue:
    """The places of a family are its unknowns. After the system's own come `rows` more, each defined by a row.

    Those are the linear outputs, and the hidden ones: the linear forms that formulas are made of.
    """

    names: tuple[str, ...]  # of the places
    rows: int = 0
    outputs: Mapping[str, Objective] = field(default_factory=dict)
    complex_unknowns: tuple[str, ...] = ()  # the parts of the j-th are at places 2j and 2j + 1
    parameters: Parameters | None = None  # as they were read; they are the first ones of the family
    meanings: Mapping[str, Meaning] = field(default_factory=dict)
    spelling: Callable[[str], str] | None = None  # rewrites the text of an output before it is read
    listed: tuple[str, ...] | None = None  # the names that are bounded by default, if not all are

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.names[: len(self.names) - self.rows]

    def objectives(self, keys: Iterable[str] | str | None = None) -> dict[str, Objective]:
        """Those with these names, in the system's order. The name of a complex one gives both its parts."""
        every: dict[str, Objective] = {name: place for place, name in enumerate(self.unknowns)}
        every |= self.outputs
        keys = self.listed if keys is None else keys
        if keys is None:
            return every
        wanted = {name for key in ([keys] if isinstance(keys, str) else keys) for name in self._named(str(key), every)}
        if not wanted:
            raise InputError("unknowns: name at least one, or pass None for all")
        return {name: objective for name, objective in every.items() if name in wanted}

    def _named(self, key: str, every: Mapping[str, Objective]) -> tuple[str, ...]:
        key = resolved(key, (*self.complex_unknowns, *every))
        for names in ((key,), names_of_parts(key)):
            if all(name in every for name in names):
                return names
        raise UnknownNameError(f"no unknown is named {key!r}; there are {', '.join(list(every)[:20])}")


def names_of_parts(name: str) -> tuple[str, str]:
    return f"re({name})", f"im({name})"


def expression_of(objective: Objective) -> int | Expression:
    """The objective as the search takes it."""
    return objective.expression if isinstance(objective, Formula) else objective


def plain(wanted: Mapping[str, Objective], method: str) -> dict[str, int]:
    """The place of each, for a method that cannot bound a formula."""
    places = {}
    for name, objective in wanted.items():
        if isinstance(objective, Formula):
            raise InputError(f"{method} takes only linear outputs, and {name} is not linear; leave it out")
        places[name] = objective
    return places


def over_box(objective: Objective, box: Sequence[Interval] | Mapping[int, Interval]) -> Interval:
    """Holds every value that the objective has while each place is in its side of the box."""
    if not isinstance(objective, Formula):
        return box[objective]
    sides = {place: box[place] for place in parameters_of(objective.expression)}
    if any(side.is_empty for side in sides.values()):
        return Interval.empty()
    if not all(side.is_bounded for side in sides.values()):
        return Interval.entire()
    ranges = Ranges({place: (Fraction(side.lo), Fraction(side.hi)) for place, side in sides.items()}, longest=256)
    try:
        return Interval(*ranges.expression(objective.expression))
    except NoBoundError:
        return Interval.entire()
