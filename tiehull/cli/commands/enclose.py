"""tiehull enclose"""

from argparse import ArgumentParser, BooleanOptionalAction, Namespace

import gauss
from gauss.methods.registry import ITERATIVE, METHODS
from tiehull.cli import options, report

EXAMPLES = """\
examples:
  tiehull enclose examples/truss.toml
  tiehull enclose examples/symmetric.toml --method interval-affine --json
  tiehull enclose examples/symmetric.toml --method contractor --start '[-5, 5]'
  tiehull enclose examples/symmetric.toml --method gauss-seidel --start '[0, 3]' --start '[-2, 0]'
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("method").add_argument
    add("--method", default="auto", type=str.lower, choices=METHODS, metavar="METHOD", help=options.methods("to use"))
    add("--precondition", action=BooleanOptionalAction, help="by the midpoint's inverse (default: up to the method)")
    add(
        "--start",
        action="append",
        metavar="INTERVAL",
        help=f"for {', '.join(ITERATIVE)}: the box to narrow; give it once for all unknowns, or once for each",
    )
    add("--rules", metavar="LIST", help="the contractor's selection rules (default: S1,S2,S3,S4,S5)")
    report.add_output(parser, witnesses=False)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments)
    settings = {"precondition": arguments.precondition, "start": arguments.start, "rules": arguments.rules}
    with options.computing(arguments):
        result = gauss.enclose(system, arguments.method, **settings)
    return report.show_enclosure(result, arguments, system.title)
