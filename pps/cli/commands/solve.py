"""tiehull solve"""

from argparse import ArgumentParser, Namespace

import pps
from pps.cli import options, report

EXAMPLES = """\
examples:
  tiehull solve examples/bridge.toml
  tiehull solve examples/symmetric.toml --no-ties         what the ties are worth
  tiehull solve examples/bridge.toml --unknown Vout --witnesses
  tiehull solve examples/bridge.toml --explain            what matters most
  tiehull solve examples/truss.toml --tol 1e-9 --json

Ctrl-C stops the search and prints what is proved so far.
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_search(parser)
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments)
    if arguments.explain:
        from pps.estimates.explain import check_explainable

        check_explainable(system, least_squares=False)
    with options.searching(arguments) as settings:
        result = pps.hull(system, **settings)
    return report.show_hull(result, arguments, system.title)
