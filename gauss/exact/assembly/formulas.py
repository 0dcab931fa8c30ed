"""Entries that are expressions, under the named ties."""

import re

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.assembly.grid import Grid
from gauss.exact.assembly.plain import conflict, span_text
from gauss.exact.assembly.ties import Groups
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import ZERO, total
from gauss.written.expressions.parser import FREE, Linear
from gauss.written.expressions.ranges import Span
from gauss.written.expressions.tolerances import may_hold_tolerance
from gauss.written.values.entries import Entry, read_range
from gauss.written.values.parameters import Parameters
from gauss.written.values.places import place_name
from gauss.written.values.quantities import Form

_NOT_ARITHMETIC = re.compile(r"[^-+0-9./*^() ]|\+/")
_ALIKE = "; write tied expressions alike"


def split(grid: Grid, parameters: Parameters, groups: Groups | None) -> tuple[dict[int, Span], dict[int, Expression]]:
    """The entries of the groups that hold only numbers and intervals, and the expressions of all other places.

    Tied expressions must be the same, except for the ends of the intervals in them, which are intersected in order.
    """
    tied = sorted(place for place, parts in grid.parts.items() if any(isinstance(part, Form) for part in parts))
    parameters.declare((place_name(place, grid.n), grid.parts[place]) for place in tied)
    entries = {place: _plain(grid, place, parameters) for place in sorted(grid.parts)}
    if groups is not None:
        entries = _whole_groups(grid, entries, groups)
    leader_of = {place: place if groups is None else int(groups.leader[place]) for place in entries}
    written = {leader_of[place] for place, entry in entries.items() if entry is None}
    plain: dict[int, Span] = {}
    formulas: dict[int, Expression] = {}
    own: dict[int, range] = {}
    for place, entry in entries.items():
        leader = leader_of[place]
        if entry is not None and leader not in written:
            plain[place] = entry
            continue
        name, sign = place_name(place, grid.n), 1 if groups is None else int(groups.sign[place])
        if place == leader:
            first = len(parameters.names)
            formulas[place] = _sum(parameters.read(grid.parts[place], name), name)
            own[place] = range(first, len(parameters.names))
            agree = True
        else:
            values, spans = parameters.preview(grid.parts[place], name, own[leader].start)
            formulas[place] = _sum(values, name)
            alike = formulas[place] == (formulas[leader] if sign > 0 else -formulas[leader])
            agree = alike and len(spans) == len(own[leader]) and _narrow(parameters, own[leader], spans)
        if groups is not None and not (agree if sign else formulas[place] == ZERO):
            raise conflict(groups, [_text(grid, p) for p in ((leader, place) if sign else (place,))], sign, _ALIKE)
    return plain, formulas


def _plain(grid: Grid, place: int, parameters: Parameters) -> Span | None:
    """The ends of an entry that is a number or an interval. Text such as "1/3" counts as a number."""
    parts = grid.parts[place]
    if len(parts) == 1 and isinstance(parts[0], tuple):
        return parts[0]
    if not all(map(_is_number, parts)):
        return None
    name = place_name(place, grid.n)
    value = _sum(parameters.read(parts, name), name).value
    with at(name):
        return None if value is None else read_range(value)


def _is_number(part: Entry) -> bool:
    return _is_arithmetic(part) if isinstance(part, str) else isinstance(part, tuple) and part[0] == part[1]


def _is_arithmetic(text: str) -> bool:
    """Whether the text holds numbers and operators, and no interval."""
    return not _NOT_ARITHMETIC.search(text) and not may_hold_tolerance(text)


def _whole_groups(grid: Grid, entries: dict[int, Span | None], groups: Groups) -> dict[int, Span | None]:
    """The entries, less listed zeros that are tied to unlisted places. Any other such entry is an error."""
    unlisted = np.ones(len(groups.leader), dtype=bool)
    unlisted[list(entries)] = False
    gap = np.full(len(unlisted), -1)
    gap[groups.leader[unlisted]] = np.flatnonzero(unlisted)
    gap = gap[groups.leader]
    for place, entry in entries.items():
        if gap[place] >= 0 and entry != (0, 0):
            other = place_name(gap[place], grid.n)
            raise InputError(f"ties: {_text(grid, place)} is tied to {other}, which is not listed; list both")
    return {place: entry for place, entry in entries.items() if gap[place] < 0}


def _narrow(parameters: Parameters, own: range, spans: list[Span]) -> bool:
    for k, (lo, hi) in zip(own, spans, strict=True):
        parameters.ranges[k] = max(lo, parameters.ranges[k][0]), min(hi, parameters.ranges[k][1])
    return all(parameters.ranges[k][0] <= parameters.ranges[k][1] for k in own)


def _sum(values: list[Linear], place: str) -> Expression:
    with at(place):
        return total(value[FREE] for value in values)


def _text(grid: Grid, place: int) -> str:
    parts = map(_part_text, grid.parts[place])
    return f"{place_name(place, grid.n)} = {quoted(' + '.join(parts))}"


def _part_text(part: Entry) -> str:
    return repr(part.quantity) if isinstance(part, Form) else part if isinstance(part, str) else span_text(*part)
