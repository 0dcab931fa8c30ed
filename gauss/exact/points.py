"""Exact parameter values that show something: that a bound is reached, or that a family is singular."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from affine.decimals import exact_text
from gauss.common.aliases import alias_of
from gauss.common.text_tables import table_text

MOST_SHOWN = 40  # parameters of a point that are printed unasked


class Point(Mapping[str, Fraction]):
    """A value for each parameter, by name. They are worked out when first read: a large system has very many."""

    def __init__(self, names: Sequence[str], values: Sequence[Fraction] | Callable[[], Sequence[Fraction]]) -> None:
        self._names, self._source = names, values

    @cached_property
    def _values(self) -> dict[str, Fraction]:
        return dict(zip(self._names, self._source() if callable(self._source) else self._source, strict=True))

    def __getitem__(self, name: str) -> Fraction:
        return self._values[name if name in self._values else alias_of(name)]

    def __iter__(self) -> Iterator[str]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)

    def __repr__(self) -> str:
        return repr(as_text(self))


def as_text(point: Mapping[str, Fraction]) -> dict[str, str]:
    return {name: exact_text(value) for name, value in point.items()}


def points_text(
    points: Mapping[str, Mapping[str, Fraction]],
    most: int | None = None,
    caption: Callable[[str], str] = str,
    of: str = "parameter",
) -> str:
    """A table with a column for each point, under its heading. It is empty if there are no parameters."""
    names = list(next(iter(points.values()), ()))
    if not names:
        return ""
    rows = [[caption(name), *(exact_text(point[name]) for point in points.values())] for name in names[:most]]
    rest = f"\nand {len(names) - len(rows):,} more" if len(rows) < len(names) else ""
    return table_text([of, *points], rows) + rest


@dataclass(frozen=True)
class Evidence:
    """One point at which the matrix is singular, or two at which its determinant has opposite signs.

    If `indefinite`, it is one point at which the matrix M is not positive definite.
    """

    points: tuple[Mapping[str, Fraction], ...]
    indefinite: bool = False

    def __str__(self) -> str:
        return self.text(str)

    def text(self, caption: Callable[[str], str]) -> str:
        """`caption` gives the name under which a parameter is shown."""
        headings = ["value"] if len(self.points) == 1 else ["first point", "second point"]
        table = points_text(dict(zip(headings, self.points, strict=True)), MOST_SHOWN, caption)
        return table + ", which the JSON lists" * (len(self.points[0]) > MOST_SHOWN)

    def to_dict(self) -> dict[str, Any]:
        kind = "singular point" if len(self.points) == 1 else "opposite determinants"
        kind = "M not positive definite" if self.indefinite else kind
        return {"kind": kind, "points": [as_text(point) for point in self.points]}
