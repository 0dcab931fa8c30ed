"""A hull, for people."""

from collections.abc import Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from functools import partial
from typing import NamedTuple

from affine.interval import Interval
from gauss.common.digits import Ends, gaps_text, one_format, rounded_ends, seconds_text
from gauss.common.messages import count, option
from gauss.common.text_tables import paragraphs, table_text
from gauss.exact.points import points_text
from gauss.exact.system import caption_of
from gauss.methods.verdicts import NONE_INSIDE, failure_text
from pps.findings import Findings, Room, Unknown
from pps.report.short import short_extremes

_STOPS = {
    "time": "the time ran out",
    "memory": "the memory ran out",
    "interrupt": "the search was interrupted",
    "rounding": "floating point can resolve no more",
    "stalled": "the energy bound had stopped closing it",
    "indefinite": "the energy bound ended: it needs positive definite matrices; look for a mechanism or a loose part",
}
_TOO_NEAR = (
    "Undecided: floating point can prove neither finite bounds nor a singular matrix. The usual cause is a matrix that "
    "is singular or nearly so, as at a resonance without damping"
)
_LINEARISED = (
    "A quantity in the data holds the error of a nonlinear step, which was taken as a parameter of its own. So the "
    "bounds need not be reached. Write such entries as text or in SymPy for the exact hull."
)
_USUAL_TOL = 1e-6
_DIGITS = 6  # of a room, unless its box needs more


class Row(NamedTuple):
    """What is shown of an unknown."""

    ends: Ends  # rounded outward; digits finer than the gap or the tolerance are left out
    gap: float
    at_floor: bool  # whether an end is known less well than the tolerance asks, so that only rounding level closed it


def _tol(result: Findings) -> float:
    """A report of progress has no tolerance of its own, so it gets one that its gaps meet."""
    if result._tol is not None:
        return float(result._tol)
    gaps = [unknown.gap for unknown in result.unknowns if result.status == "optimal"]
    return max([_USUAL_TOL, *map(float, gaps_text(gaps))])


def hull_rows(result: Findings) -> list[Row]:
    short, tol = short_extremes(result), _tol(result)
    return [
        _row(unknown, short.get((unknown.name, "min")), short.get((unknown.name, "max")), tol, result.status)
        for unknown in result.unknowns
    ]


def _row(unknown: Unknown, least: Decimal | None, greatest: Decimal | None, tol: float, status: str) -> Row:
    """`least` and `greatest` are the exact extremes, where those are known."""
    outer = unknown.outer
    doubt = max(unknown.min.width if least is None else 0.0, unknown.max.width if greatest is None else 0.0)
    gap = unknown._share(doubt)
    lo = outer.lo if least is None else least
    hi = outer.hi if greatest is None else greatest
    return Row(rounded_ends(lo, hi, max(gap, tol)), gap, status == "optimal" and doubt > tol * outer.width)


def gap_cells(rows: list[Row]) -> list[str]:
    gaps = gaps_text([0.0 if row.at_floor else row.gap for row in rows])
    return ["rounding" if row.at_floor else gap for row, gap in zip(rows, gaps, strict=True)]


def hull_cells(names: tuple[str, ...], rows: list[Row]) -> list[list[str]]:
    """For each unknown: its name, least value, greatest value and gap."""
    columns = zip(names, one_format([row.ends for row in rows]), gap_cells(rows), strict=True)
    return [[name, *ends, gap] for name, ends, gap in columns]


def stop_text(stopped: str | None) -> str:
    why = _STOPS.get(stopped or "", "the search ended")
    return f"{why} (see {option(f'{stopped}_limit')})" if stopped in ("time", "memory") else why


def verdict_text(result: Findings, rows: list[Row]) -> str:
    """One line on what was proved, then any evidence."""
    cost = f"{count(result.nodes, 'node')}, {seconds_text(result.seconds)}"
    why = stop_text(result.stopped)
    at_floor = result.status == "optimal" and any(row.at_floor for row in rows)
    reach = f"{_tol(result):g} of the width" + ", or to rounding level" * at_floor
    lines = {
        "optimal": f"Proved: every solution lies in these ranges, and each end is reached to {reach}",
        "limit": f"Proved: every solution lies in these ranges. They may be too wide by the gap, because {why}",
        "undecided": f"Undecided: neither finite bounds nor a singular matrix could be proved before {why}",
    }
    if result.stopped == "rounding":
        lines["undecided"] = _TOO_NEAR
    if any(unknown.note for unknown in result.unknowns):
        lines["unbounded"] = "Proved: every value lies in these ranges, of which not all are finite"
        lines["unbounded"] += f". The others may be too wide by the gap, because {why}" * bool(result.stopped)
        lines["undecided"] = f"Undecided: not all bounds could be proved finite before {why}"
        if not result.stopped:
            lines["limit"] = "Proved: every solution lies in these ranges. They may be too wide by the gap"
    if result.linearised:
        lines["optimal"] = lines["limit"] = "Proved: every solution lies in these ranges"
        lines["limit"] += f". The search ended early, because {why}"
    if result.partial:
        lines = {status: line.replace("solution", "solution inside the start box") for status, line in lines.items()}
        lines["empty"] = NONE_INSIDE
    if question := result._question:
        lines = {status: line.replace("solution", question.noun) for status, line in lines.items()}
        lines |= {status: line.format(why=why) for status, line in question.verdicts.items()}
    line = lines.get(result.status) or failure_text(result.status, result.evidence)
    evidence = result.evidence.text(partial(_caption, result)) if result.evidence else ""
    return paragraphs(f"{line} ({cost}).", evidence, _LINEARISED * result.linearised)


def _caption(result: Findings, parameter: str) -> str:
    return caption_of(result._system, parameter) if result._system else parameter


def room_text(room: Room | None) -> str:
    if room is None:
        return ""
    distance = one_format([[Context(_DIGITS, ROUND_FLOOR).plus(Decimal(room.distance.lo))]])[0][0]
    line = f"At the point with the most room, A x stays at least {distance} inside b."
    context = Context(_DIGITS)
    values = [[context.divide(value.numerator, value.denominator).normalize()] for value in room.point.values()]
    rows = [[name, *one_format([value])[0]] for name, value in zip(room.point, values, strict=True)]
    if not room.box:
        return paragraphs(line, table_text(["unknown", "most room"], rows))
    rows = [row + list(ends) for row, ends in zip(rows, one_format(list(map(_inward, room.box))), strict=True)]
    table = table_text(["unknown", "most room", "box from", "to"], rows)
    return paragraphs(f"{line} The box around it is proved to lie inside the set.", table)


def _inward(side: Interval) -> list[Decimal]:
    """Short decimals inside it."""
    for digits in range(_DIGITS, 18):
        lo = Context(digits, ROUND_CEILING).normalize(Decimal(side.lo))
        hi = Context(digits, ROUND_FLOOR).normalize(Decimal(side.hi))
        if hi - lo >= side.width / 2:
            return [lo, hi]
    return [Decimal(side.lo), Decimal(side.hi)]


def witnesses_text(result: Findings, most: int | None = None, leaders: Mapping[str, list[str]] | None = None) -> str:
    """For each unknown, a table of the parameter values that reach its extremes. Its `leaders`, as shown, go first."""
    tables = []
    of = result._question.witnessed if result._question else "parameter"
    for unknown in result.unknowns:
        points = {f"least {unknown.name}": unknown.min_at, f"greatest {unknown.name}": unknown.max_at}
        found = {heading: point for heading, point in points.items() if point}
        rank = {shown: k for k, shown in enumerate((leaders or {}).get(unknown.name, ()))}
        if rank:
            names = sorted(unknown.min_at or (), key=lambda name: rank.get(_caption(result, name), len(rank)))
            found = {heading: {name: point[name] for name in names} for heading, point in found.items()}
        tables.append(points_text(found, most, partial(_caption, result), of=of))
    return paragraphs(*tables)
