"""tiehull tolerable"""

from argparse import ArgumentParser, Namespace

import pps
from tiehull.cli import options, report

EXAMPLES = """\
examples:
  tiehull tolerable examples/mixer.toml
  tiehull tolerable examples/mixer.toml --explain
  tiehull plot examples/mixer.toml --kind tolerable -o tolerable.png

A witness is a point of the set.
"""


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    options.add_search(parser, without=("--output", "--basic", "--workers", "--memory-limit", "--scheduler"))
    report.add_output(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    system = options.load(arguments)
    with options.searching(arguments) as settings:
        result = pps.tolerable(system, **settings)
    return report.show_hull(result, arguments, system.title)
