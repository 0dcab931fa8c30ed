"""Results for people, as JSON and as CSV."""

from __future__ import annotations

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from affine.decimals import exact_text
from affine.errors import InputError
from affine.interval import Interval
from gauss.digits import ends_text, gap_text, seconds_text
from gauss.display import table_of
from gauss.messages import count
from pps.cli.tables import check_target, plain, print_table, write_csv

if TYPE_CHECKING:
    from gauss.enclosures.result import Enclosure
    from gauss.points import Evidence
    from pps.result import Hull, Unknown

EXIT_CODES = {"optimal": 0, "limit": 0, "enclosed": 0, "empty": 0, "singular": 3, "undecided": 4}

_STOPS = {
    "time": "the time ran out (see --time-limit)",
    "memory": "the memory ran out (see --memory-limit)",
    "interrupt": "the search was interrupted",
    "rounding": "floating point can resolve no more",
}
_MOST_PARAMETERS = 40  # in the evidence that people are shown


def add_output(parser: ArgumentParser, *, witnesses: bool = True) -> None:
    """The options that choose the form of a result. See `check_output`, `show_hull` and `show_enclosure`."""
    add = parser.add_argument_group("output").add_argument
    if witnesses:
        add("--witnesses", action="store_true", help="also give the parameter values that reach each extreme")
        add("--explain", action="store_true", help="also rank the parameters by their shares of each width")
    add("--json", action="store_true", help="print JSON instead of a table")
    add("--csv", nargs="?", const="-", metavar="OUT", help="write the table to a CSV file, or with no OUT print it")


def check_output(arguments: Namespace) -> None:
    """Refuse what could not be written, before the work is done."""
    if arguments.csv == "-" and arguments.json:
        raise InputError("--json and --csv cannot both be printed; give --csv a file's name")
    if arguments.csv == "-" and getattr(arguments, "explain", False):
        raise InputError("--explain and --csv cannot both be printed; give --csv a file's name")
    if arguments.csv is not None:
        check_target(arguments.csv, arguments.file)


def show_hull(result: Hull, arguments: Namespace, title: str = "") -> int:
    """Give the result in the forms that were asked for, and return the exit code."""
    return deliver(result, arguments, lambda: print_hull(result, arguments.tol, title, arguments.witnesses))


def deliver(result: Hull, arguments: Namespace, for_people: Callable[[], None], **more: Any) -> int:
    """`show_hull` for a command that has its own table, or more keys in its JSON."""
    if arguments.explain and arguments.json:
        more["explanation"] = result.explain().to_dict()
    document = (lambda: result.to_dict(witnesses=arguments.witnesses) | more) if arguments.json else None
    code = _emit(result, arguments.csv, document, for_people)
    if arguments.explain and not arguments.json:
        from pps.cli.ranking import print_explanation

        print_explanation(result.explain())
    return code


def show_enclosure(result: Enclosure, arguments: Namespace, title: str = "") -> int:
    """Give the result in the forms that were asked for, and return the exit code."""
    document = result.to_dict if arguments.json else None
    return _emit(result, arguments.csv, document, lambda: print_enclosure(result, title))


def _emit(
    result: Hull | Enclosure, csv: str | None, document: Callable[[], Any] | None, for_people: Callable[[], None]
) -> int:
    if document:
        print_json(document())
    elif csv != "-":
        for_people()
    if csv is not None:
        table = table_of(result)
        write_csv(csv, table.header, table.text())
    return EXIT_CODES[result.status]


def print_json(document: Any) -> None:
    print(json.dumps(document, allow_nan=False))


def print_title(title: str) -> None:
    if title:
        print(plain(title), end="\n\n")


def print_hull(result: Hull, tol: float, title: str = "", witnesses: bool = False) -> None:
    print_title(title)
    if _worth_a_table(result.status, result.outer):
        rows = [[unknown.name, *hull_cells(unknown, tol, result.status)] for unknown in result.unknowns]
        print_table(["unknown", "least", "greatest", "gap"], rows)
        print()
    print_verdict(result, tol, witnesses)


def hull_cells(unknown: Unknown, tol: float, status: str) -> list[str]:
    """The least value, the greatest and the gap. Digits finer than the gap or the tolerance are left out."""
    gap = unknown.gap
    at_floor = status == "optimal" and _beyond(unknown, tol)
    return [*ends_text(unknown.outer, max(gap, tol)), "rounding" if at_floor else gap_text(gap)]


def _beyond(unknown: Unknown, tol: float) -> bool:
    """Whether an end is known less well than the tolerance asks, so that only the rounding floor can have closed it."""
    return max(unknown.min.width, unknown.max.width) > tol * unknown.outer.width


def print_verdict(result: Hull, tol: float, witnesses: bool = False) -> None:
    """One line on what was proved, then the evidence or the witnesses."""
    cost = f"{count(result.nodes, 'node')}, {seconds_text(result.seconds)}"
    why = _STOPS.get(result.stopped or "", "the search ended")
    reach = f"{tol:g} of the width" + ", or to rounding level" * any(_beyond(u, tol) for u in result.unknowns)
    lines = {
        "optimal": f"Proved: every solution lies in these ranges, and each end is reached to {reach}",
        "limit": f"Proved: every solution lies in these ranges. They may be too wide by the gap, because {why}",
        "undecided": f"Undecided: neither finite bounds nor a singular matrix could be proved before {why}",
    }
    if result.partial:
        lines = {status: line.replace("solution", "solution inside the start box") for status, line in lines.items()}
        lines["empty"] = "Proved: no solution lies inside the start box"
    print(f"{lines.get(result.status) or _failure(result.status, result.evidence)} ({cost}).")
    print_evidence(result.evidence)
    for unknown in result.unknowns if witnesses else ():
        points = {f"least {unknown.name}": unknown.min_at, f"greatest {unknown.name}": unknown.max_at}
        _print_points({heading: point for heading, point in points.items() if point})


def print_enclosure(result: Enclosure, title: str = "") -> None:
    print_title(title)
    if _worth_a_table(result.status, result.outer):
        rows = [[name, *ends_text(side)] for name, side in zip(result.names, result.outer, strict=True)]
        print_table(["unknown", "lower", "upper"], rows)
        print()
    lines = {
        "enclosed": "Proved: every solution lies in these ranges, which may be wider than the hull",
        "undecided": "Undecided: this method found no finite box, which proves nothing; try tiehull solve",
    }
    if result.partial:
        lines["enclosed"] = "Proved: every solution inside the start box lies in these ranges; others may lie outside"
        lines["empty"] = "Proved: no solution lies inside the start box"
    cost = f"{result.method}, {seconds_text(result.seconds)}"
    print(f"{lines.get(result.status) or _failure(result.status, result.evidence)} ({cost}).")
    print_evidence(result.evidence)


def print_evidence(evidence: Evidence | None) -> None:
    if evidence is not None:
        headings = ["value"] if len(evidence.points) == 1 else ["first point", "second point"]
        _print_points(dict(zip(headings, evidence.points, strict=True)), _MOST_PARAMETERS)


def _worth_a_table(status: str, box: Sequence[Interval]) -> bool:
    return status not in ("empty", "singular") and any(side != Interval.entire() for side in box)


def _failure(status: str, evidence: Evidence | None) -> str:
    if status == "empty":
        return "Proved: no point satisfies all the equations"
    if evidence is not None and len(evidence.points) == 2:
        return "Proved singular: the determinant has opposite signs at these two points, so it is zero between them"
    where = " at these parameter values" if evidence is not None and evidence.points[0] else ""
    return f"Proved singular: the columns of the matrix are linearly dependent{where}"


def _print_points(points: Mapping[str, Mapping[str, Fraction]], most: int | None = None) -> None:
    names = list(next(iter(points.values()), ()))
    if not names:
        return
    rows = [[name, *(exact_text(point[name]) for point in points.values())] for name in names[:most]]
    print()
    print_table(["parameter", *points], rows)
    if len(rows) < len(names):
        print(f"and {len(names) - len(rows):,} more, which --json lists")
