"""tiehull fit"""

from __future__ import annotations

import sys
from argparse import ArgumentParser, Namespace
from typing import TYPE_CHECKING

import pps
from gauss.common.messages import listing
from gauss.written.files.source import label_of
from tiehull.cli import options, report

if TYPE_CHECKING:
    from pps.regression.result import Fit

EXAMPLES = """\
examples:
  tiehull fit examples/spring.csv --response length --error rounded
  tiehull fit examples/spring.csv --response length --error load=1% --error 0.05
  tiehull fit examples/spring.csv --response length --predictors load --degree 2 --error rounded
  tiehull fit examples/calibration.csv --predict concentration=2.5 --invert 0.75

A cell may be an interval, such as [9.8, 10.1] or 10 ± 0.2. Two columns such as PulseMin and PulseMax (also lo/hi and
lower/upper) are the one variable Pulse, and a column such as y_err or dy holds the errors of y.
The ranges bound what errors in the data can do to the fit; they are not confidence intervals.
For a picture, see tiehull plot --kind fit.
"""


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="TABLE", help="a CSV, TSV or xlsx table with a header, or - for stdin")
    options.add_table(parser)
    options.add_error(parser)
    options.add_model(parser)
    add = parser.add_argument_group("questions").add_argument
    add(
        "--predict",
        action="append",
        metavar="X=2",
        help="bound the fitted value there, or at a table's rows; repeatable",
    )
    add("--invert", action="append", metavar="READING", help="bound the x at which a line gives this; repeatable")
    options.add_search(parser)
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    with options.searching(arguments, labelled=False) as settings:
        questions = {"predict": arguments.predict, "invert": arguments.invert}
        result = pps.fit(arguments.file, **options.model(arguments), **questions, **settings)
    code = report.show_hull(result, arguments)
    if result.collinear:
        print(f"{label_of(arguments.file)}: {_collinearity(result)}", file=sys.stderr)
    return code


def _collinearity(result: Fit) -> str:
    names, exact = listing(result.collinear), result._exactly
    if len(result.collinear) == 1:
        return f"{names} {'is' if exact else 'can, within the errors, be'} zero in every row, so the fit is not unique"
    if exact:
        return f"{names} are exactly collinear, so the fit is not unique; leave one of them out"
    return (
        f"within the errors, {names} can be collinear, so the fit has no bounds; state smaller errors, or fewer terms"
    )
