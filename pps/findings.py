"""What a search has found, as plain data. The reports and the estimates read this, and `Hull` offers them."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from affine.interval import Interval
from gauss.exact.family import Floats
from gauss.exact.points import Evidence, as_text
from gauss.exact.system import System, is_linearised
from gauss.methods.result import json_pair, position


@dataclass(frozen=True)
class Unknown:
    """The two extremes of one unknown. `min` encloses its least value and `max` its greatest.

    At the parameter values `min_at` the unknown lies in `min`, and likewise for `max_at`. They are None if the search
    found no such values. `note` says why an output lacks the usual bounds, as where it has a pole.
    """

    name: str
    min: Interval
    max: Interval
    min_at: Mapping[str, Fraction] | None = field(default=None, repr=False, compare=False)
    max_at: Mapping[str, Fraction] | None = field(default=None, repr=False, compare=False)
    _floor: float = field(default=0.0, repr=False, compare=False)  # a distance that counts as rounding
    note: str | None = None

    @property
    def outer(self) -> Interval:
        """Holds every value of the unknown."""
        return self.min | self.max

    @property
    def inner(self) -> Interval:
        """Lies inside the hull. It is empty where `min` and `max` overlap."""
        return Interval(self.min.hi, self.max.lo) if self.min.hi <= self.max.lo else Interval.empty()

    @property
    def gap(self) -> float:
        """The larger of the widths of `min` and `max`, above rounding level, as a share of the width of `outer`."""
        return self._share(max(self.min.width, self.max.width))

    def _share(self, distance: float) -> float:
        width = self.outer.width
        return max(distance - self._floor, 0.0) / width if 0 < width < math.inf else width

    def to_dict(self, witnesses: bool = False) -> dict[str, Any]:
        result: dict[str, Any] = {"name": self.name, "outer": json_pair(self.outer)}
        result.update(min=json_pair(self.min), max=json_pair(self.max))
        if self.note:
            result["note"] = self.note
        for key, point in (("min_at", self.min_at), ("max_at", self.max_at)) if witnesses else ():
            result[key] = None if point is None else as_text(point)
        return result


class Room(NamedTuple):
    """A `point` of the tolerable set at which A x keeps farthest from the ends of b, and an enclosure of that distance.

    `box` lies around the point, and is proved to lie inside the set. It is empty if no box of floats does.
    """

    point: Mapping[str, Fraction]
    distance: Interval
    box: tuple[Interval, ...]

    def to_dict(self) -> dict[str, Any]:
        box = list(map(json_pair, self.box))
        return {"point": as_text(self.point), "distance": json_pair(self.distance), "box": box}


class Paths(NamedTuple):
    """For each parameter: its positions in an unknown's two witnesses, and `down` and `up` of its Influence."""

    least: Floats
    greatest: Floats
    down: Floats
    up: Floats


class Question(NamedTuple):
    """What a result is about, if that is not the solutions."""

    noun: str  # that takes the place of "solution"
    paths: Callable[[Unknown], Paths]
    verdicts: Mapping[str, str]  # the statuses that it words in its own way
    witnessed: str = "parameter"  # what its witnesses give values of


@dataclass(frozen=True)
class Findings:
    """The fields of a `Hull`, which explains them."""

    status: str
    unknowns: tuple[Unknown, ...]
    nodes: int
    seconds: float
    stopped: str | None = None
    evidence: Evidence | None = None
    partial: bool = False
    _system: System | None = field(default=None, repr=False, compare=False)
    _least_squares: bool = field(default=False, repr=False, compare=False)  # whether `_system` was solved so
    _tol: float | None = field(default=None, repr=False, compare=False)  # that the search was given
    _question: Question | None = field(default=None, repr=False, compare=False)
    room: Room | None = None

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(unknown.name for unknown in self.unknowns)

    @property
    def linearised(self) -> bool:
        """Whether a Quantity in the data holds the error of a nonlinear step.

        `outer` then holds every solution, but need not be reached. `inner`, the gaps and the witnesses speak of the
        wider system in which such errors vary freely.
        """
        return self._system is not None and is_linearised(self._system)

    @property
    def outer(self) -> tuple[Interval, ...]:
        """A box that holds every solution."""
        return tuple(unknown.outer for unknown in self.unknowns)

    @property
    def inner(self) -> tuple[Interval, ...]:
        """A box that lies inside the hull."""
        return tuple(unknown.inner for unknown in self.unknowns)

    def __getitem__(self, key: str | int) -> Unknown:
        return self.unknowns[position(self.names, key)]
