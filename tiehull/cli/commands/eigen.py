"""tiehull eigen"""

from argparse import ArgumentParser, Namespace

import pps
from tiehull.cli import options, report

EXAMPLES = """\
examples:
  tiehull eigen examples/shaft.toml                       the squares of the natural frequencies
  tiehull eigen examples/shaft.toml --unknown lambda1 --witnesses --explain
  tiehull eigen examples/symmetric.toml --json

The file needs no b. With a matrix M in it, the eigenvalues are those of A u = lambda M u.
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_search(parser, without=("--output", "--basic"))
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments, needs_b=False)
    with options.searching(arguments) as settings:
        result = pps.eigenvalues(system, **settings)
    return report.show_hull(result, arguments, system.title)
