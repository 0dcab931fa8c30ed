"""tiehull check"""

from argparse import ArgumentParser, Namespace

import pps
from tiehull.cli import certificate, corners, netlists, options, report

EXAMPLES = """\
examples:
  tiehull check examples/truss.toml --require "abs(N14) <= 13e3"
  tiehull check examples/truss.toml --require "0 < u3 < 0.002" --require "hypot(u4, v4) <= 0.0015" --margin
  tiehull check examples/shaft.toml --require "sqrt(lambda1)/(2*pi) < 40"      on an eigenvalue
  tiehull check examples/line.toml --lstsq --require "slope > 0" --json

exit codes:
  0  every requirement is proved
  1  one is broken
  2  bad input
  3  the system is proved to hold a singular matrix
  4  undecided
"""
_EXIT_CODES = {"proved": 0, "broken": 1, "singular": 3, "undecided": 4}


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("requirements").add_argument
    add(
        "--require",
        action="append",
        metavar="COMPARISON",
        help='such as "abs(x1) <= 2" or "1 < x1/x2 < 2"; repeatable, and added to the list require in the file',
    )
    add("--margin", action="store_true", help="also find how far all ranges can be scaled before one fails")
    add("--lstsq", action="store_true", help="they speak of the least-squares solutions")
    options.add_search(parser, without=("--unknown", "--output"))
    parser.add_argument_group("output").add_argument(
        "--json", action="store_true", help="print JSON instead of a table"
    )
    certificate.add_certificate(parser)
    corners.add_corners(parser)


def run(arguments: Namespace) -> int:
    certificate.check_certificate(arguments)
    corners.check_corners(arguments)
    system = options.load(arguments)
    with options.searching(arguments) as settings:
        settings.update(margin=arguments.margin, lstsq=arguments.lstsq)
        if arguments.certificate is None:
            result = pps.check(system, arguments.require, **settings)
        else:
            result = pps.certify_check(system, arguments.certificate, arguments.require, **settings)
    if arguments.json:
        report.print_json(result.to_dict() | netlists.parts_entry(arguments))
    else:
        report.print_title(system.title)
        print(result)
        netlists.print_parts(arguments)
    if arguments.corners is not None:
        corners.write_corners(arguments, corners.breaking_corners(result))
    return _EXIT_CODES[result.status]
