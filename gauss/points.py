"""Exact parameter values that show something: that a bound is reached, or that a family is singular."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from affine.decimals import exact_text


class Point(Mapping[str, Fraction]):
    """A value for each parameter, by name. They are worked out when first read: a large system has very many."""

    def __init__(self, names: Sequence[str], values: Sequence[Fraction] | Callable[[], Sequence[Fraction]]) -> None:
        self._names, self._source = names, values

    @cached_property
    def _values(self) -> dict[str, Fraction]:
        return dict(zip(self._names, self._source() if callable(self._source) else self._source, strict=True))

    def __getitem__(self, name: str) -> Fraction:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(as_text(self))


def as_text(point: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: exact_text(value) for name, value in point.items()}


@dataclass(frozen=True)
class Evidence:
    """One point at which the matrix is singular, or two at which its determinant has opposite signs."""

    points: tuple[Mapping[str, Fraction], ...]

    def to_dict(self) -> dict[str, Any]:
        kind = "singular point" if len(self.points) == 1 else "opposite determinants"
        return {"kind": kind, "points": [as_text(point) for point in self.points]}
