"""tiehull fit"""

from __future__ import annotations

import math
import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import pps
from gauss.files.source import label_of
from gauss.messages import listing
from pps.cli import options, report
from pps.cli.tables import print_table

if TYPE_CHECKING:
    from pps.regression.result import Fit

EXAMPLES = """\
examples:
  tiehull fit examples/spring.csv --response length --error rounded
  tiehull fit examples/spring.csv --response length --error load=1% --error 0.05
  tiehull fit examples/spring.csv --response length --predictors load --degree 2 --error rounded

A cell may be an interval, such as [9.8, 10.1] or 10 ± 0.2. Two columns such as PulseMin and PulseMax (also lo/hi and
lower/upper) are the one variable Pulse. The ranges bound what errors in the data can do to the fit; they are not
confidence intervals. For a picture, see tiehull plot --kind fit.
"""
_SIGNS = {
    "undecided": "The errors in the data leave the sign undecided for: {}.",
    "unproved": "The search ended before it settled the sign for: {}.",
}


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="TABLE", help="a CSV, TSV or xlsx table with a header, or - for stdin")
    options.add_table(parser)
    options.add_model(parser)
    options.add_search(parser)
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    with options.searching(arguments, labelled=False) as settings:
        result = pps.fit(arguments.file, **options.model(arguments), **settings)
    code = report.deliver(result, arguments, lambda: _print_fit(result, arguments))
    if result.collinear:
        print(f"{label_of(arguments.file)}: {_collinearity(result)}", file=sys.stderr)
    return code


def _print_fit(result: Fit, arguments: Namespace) -> None:
    report.print_title(result._system.title if result._system else "")
    signs, bounded = result.signs, any(side.is_bounded for side in result.outer)
    if bounded:
        rows = []
        for unknown in result.unknowns:
            cells = report.hull_cells(unknown, arguments.tol, result.status)
            rows.append([unknown.name, _like(result.midpoint[unknown.name], cells[:2]), *cells, signs[unknown.name]])
        print_table(["unknown", "midpoint fit", "least", "greatest", "gap", "sign"], rows, "<>>>><")
        print()
    elif result.status == "undecided" and all(map(math.isfinite, result.midpoint.values())):
        print_table(["unknown", "midpoint fit"], [[name, f"{value:.7g}"] for name, value in result.midpoint.items()])
        print()
    for sign, line in _SIGNS.items():
        if bounded and (names := [name for name in signs if signs[name] == sign]):
            print(line.format(listing(names)))
    report.print_verdict(result, arguments.tol, arguments.witnesses)


def _like(value: float, ends: list[str]) -> str:
    """With as many digits as the ends beside it."""
    digits = max(len(end.partition("e")[0].replace(".", "").lstrip("-0")) for end in ends)
    return f"{value:.{max(digits, 6)}g}"


def _collinearity(result: Fit) -> str:
    names, exact = listing(result.collinear), result._exactly
    if len(result.collinear) == 1:
        return f"{names} {'is' if exact else 'can, within the errors, be'} zero in every row, so the fit is not unique"
    if exact:
        return f"{names} are exactly collinear, so the fit is not unique; leave one of them out"
    return (
        f"within the errors, {names} can be collinear, so the fit has no bounds; state smaller errors, or fewer terms"
    )
