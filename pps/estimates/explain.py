"""What matters most: each unknown's width, shared out among the parameters."""

import contextlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from affine.errors import InputError
from gauss.common.display import Table, Tabular
from gauss.common.limits import LEAST_SPARSE
from gauss.common.messages import shape_text
from gauss.common.text_tables import paragraphs, plain, table_text
from gauss.exact.family import Floats
from gauss.exact.redundancy import squared
from gauss.exact.sparse import SparseFamily
from gauss.exact.system import System, caption_of, held_family, objectives_of
from pps.estimates.members import Members
from pps.estimates.sparse import SparseMembers
from pps.findings import Findings, Paths, Unknown

NOTE = "The shares are estimates. Low, high and inside tell where each parameter is when the extreme is reached."

_TOLERANCE = 1e-3  # of a path's integrals, as a share of their sizes' sum
_MOST_NODES = 512
_MOST_ROWS = 10  # of a printed ranking
_END = 1 - 2e-6  # a position past this counts as the end: PSS keeps its witnesses just inside


@dataclass(frozen=True)
class Influence:
    """What one parameter does to one unknown.

    Let all parameters move in a straight line from the middles of their ranges to the witness of the least value.
    `down` is the part of the unknown's change that comes from this one, and `up` is the same for the greatest value.
    So the `up - down` of all parameters add up to the width between the witnesses. `share` is this one's part of that
    sum, where a negative part counts as zero. These three are estimates.

    `at_min` and `at_max` tell where the parameter is in the two witnesses: "low" or "high", to a millionth of its
    range, or else "inside".
    """

    parameter: str
    share: float
    at_min: str
    at_max: str
    down: float
    up: float


class Explanation(Tabular, Mapping[str, tuple[Influence, ...]]):
    """For each unknown by name, the parameters that vary, largest share first. Each ranking is made when first read.

    It is empty for an unknown that lacks finite bounds or witnesses.
    """

    def __init__(self, result: Findings) -> None:
        if result._system is None:
            raise InputError("only the finished result of a search can be explained")
        if result._question is None:
            check_explainable(result._system, result._least_squares)
        self._result = result
        self._members = _members_of(result)
        self._system = result._system
        self._rankings: dict[str, tuple[Influence, ...]] = {}

    def __getitem__(self, key: str | int) -> tuple[Influence, ...]:
        unknown = self._result[key]
        if unknown.name not in self._rankings:
            self._rankings[unknown.name] = self._rank(unknown)
        return self._rankings[unknown.name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._result.names)

    def __len__(self) -> int:
        return len(self._result.names)

    def __repr__(self) -> str:
        return f"<Explanation of {', '.join(self)}>"

    def __str__(self) -> str:
        tables = [_ranking_text(name, ranking) for name, ranking in self.items() if ranking]
        if not tables:
            return "There is no ranking: it needs finite bounds, and parameters that vary."
        return paragraphs(*tables, NOTE)

    def _rank(self, unknown: Unknown) -> tuple[Influence, ...]:
        if unknown.min_at is None or unknown.max_at is None or not unknown.outer.is_bounded:
            return ()
        least, greatest, down, up = self._paths(unknown)
        if unknown.inner.is_empty:  # what is left of a constant is rounding
            down = up = np.zeros(len(down))
        parts, sizes = np.maximum(up - down, 0.0), np.abs(down) + np.abs(up)
        shares, family = parts / (parts.sum() or 1.0), self._members.family
        return tuple(
            Influence(
                caption_of(self._system, family.names[k]),
                shares.item(k),
                _place(least.item(k)),
                _place(greatest.item(k)),
                down.item(k),
                up.item(k),
            )
            for k in np.lexsort((-(sizes / (sizes.max(initial=0.0) or 1.0)).round(9), -shares.round(9))).tolist()
            if family.lo[k] < family.hi[k]
        )

    def _paths(self, unknown: Unknown) -> Paths:
        if question := self._result._question:
            return question.paths(unknown)
        members, objective = self._members, objectives_of(self._system, unknown.name)[unknown.name]
        return along_lines(members, unknown, lambda positions: members.slopes_of(positions, objective))

    def _table(self) -> Table:
        rows: Any = [(name, *vars(influence).values()) for name, ranking in self.items() for influence in ranking]
        brief = {"share": "{:.1%}".format, "down": "{:.3g}".format, "up": "{:.3g}".format}
        return Table(["unknown", *Influence.__dataclass_fields__], rows, NOTE, brief, keys=2)

    def to_dict(self) -> dict[str, list[dict[str, Any]]]:
        """What the command prints under "explanation" with --explain --json."""
        return {name: [dict(vars(influence)) for influence in ranking] for name, ranking in self.items()}


def _members_of(result: Findings) -> Members | SparseMembers:
    """A system that is large and sparse stays so, unless it has nonlinear outputs or functions in its entries."""
    system = result._system
    assert system is not None
    if result._question is None and system.shape[1] >= LEAST_SPARSE and isinstance(held_family(system), SparseFamily):
        with contextlib.suppress(InputError):
            if all(isinstance(each, int) for each in objectives_of(system, result.names).values()):
                return SparseMembers(system)
    return Members(system)


def check_explainable(system: System, least_squares: bool) -> None:
    m, n = system.shape
    if not least_squares and m != n and squared(system).shape[0] != n:
        raise InputError(f"A has {shape_text(m, n)}; a ranking needs a square system, or least squares")


def leaders(ranking: tuple[Influence, ...], most: int) -> tuple[tuple[Influence, ...], tuple[Influence, ...]]:
    """Of the parameters that move the unknown by more than rounding, the first `most`, and the rest."""
    least = 1e-9 * sum(abs(each.down) + abs(each.up) for each in ranking)
    moving = tuple(each for each in ranking if abs(each.down) + abs(each.up) > least)
    return moving[:most], moving[most:]


def _ranking_text(name: str, ranking: tuple[Influence, ...]) -> str:
    first, rest = leaders(ranking, _MOST_ROWS)
    if not first:
        return f"No parameter was seen to move {plain(name)}."
    rows = [[each.parameter, f"{each.share:.1%}", each.at_min, each.at_max] for each in first]
    if rest:
        rows.append([f"{len(rest):,} more", f"{sum(each.share for each in rest):.1%}", "", ""])
    return table_text(["parameter", f"share of {name}", "for the least", "for the greatest"], rows, "<><<")


def _place(at: float) -> str:
    return "high" if at >= _END else "low" if at <= -_END else "inside"


def along_lines(members: Members | SparseMembers, unknown: Unknown, slopes: Callable[[Floats], Floats]) -> Paths:
    """From the middle to each witness. `slopes` gives the derivatives by the position, at rows of positions."""
    least, greatest = (members.position(point or {}) for point in (unknown.min_at, unknown.max_at))
    return Paths(least, greatest, _changes(slopes, least), _changes(slopes, greatest))


def _changes(slopes: Callable[[Floats], Floats], end: Floats) -> Floats:
    """For each parameter, the integral of its derivative along the line from the middle to `end`, by Gauss's rule."""
    nodes, previous = 2, np.full(len(end), np.inf)
    while True:
        t, w = np.polynomial.legendre.leggauss(nodes)
        changes = (w / 2) @ slopes(np.outer((t + 1) / 2, end)) * end + 0.0
        if nodes == _MOST_NODES or np.abs(changes - previous).sum() <= _TOLERANCE * np.abs(changes).sum():
            return changes
        nodes, previous = 2 * nodes, changes
