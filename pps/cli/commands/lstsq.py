"""tiehull lstsq"""

from argparse import ArgumentParser, Namespace

import pps
from pps.cli import options, report

EXAMPLES = """\
examples:
  tiehull lstsq examples/line.toml
  tiehull lstsq examples/line.toml --unknown slope --witnesses

Ctrl-C stops the search and prints what is proved so far.
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_search(parser)
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments)
    with options.searching(arguments) as settings:
        result = pps.lstsq(system, **settings)
    return report.show_hull(result, arguments, system.title)
