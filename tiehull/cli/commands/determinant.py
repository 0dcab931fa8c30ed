"""tiehull determinant"""

from argparse import ArgumentParser, Namespace

import pps
from tiehull.cli import options, report

EXAMPLES = """\
examples:
  tiehull determinant examples/symmetric.toml
  tiehull determinant examples/symmetric.toml --no-ties --witnesses

The file needs no b, and the family may hold singular matrices.
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_search(parser, without=("--unknown", "--output", "--basic"))
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments, needs_b=False)
    with options.searching(arguments) as settings:
        result = pps.determinant(system, **settings)
    return report.show_hull(result, arguments, system.title)
