"""tiehull lstsq"""

from argparse import ArgumentParser, Namespace

import pps
from tiehull.cli import certificate, options, report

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
    certificate.add_certificate(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    certificate.check_certificate(arguments)
    system = options.load(arguments)
    with options.searching(arguments) as settings:
        if arguments.certificate is None:
            result = pps.lstsq(system, **settings)
        else:
            result = pps.certify(system, arguments.certificate, lstsq=True, **settings)
    return report.show_hull(result, arguments, system.title)
