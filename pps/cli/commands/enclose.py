"""tiehull enclose"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

import gauss
from gauss.enclosures.registry import METHODS
from pps.cli import options, report

EXAMPLES = """\
examples:
  tiehull enclose examples/truss.toml
  tiehull enclose examples/symmetric.toml --method interval-affine --json
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("method").add_argument
    add("--method", default="auto", type=str.lower, choices=METHODS, metavar="METHOD", help=options.methods("to use"))
    add("--precondition", action=BooleanOptionalAction, help="by the midpoint's inverse (default: up to the method)")
    report.add_output(parser, witnesses=False)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments)
    with options.computing(arguments):
        result = gauss.enclose(system, arguments.method, precondition=arguments.precondition)
    return report.show_enclosure(result, arguments, system.title)
