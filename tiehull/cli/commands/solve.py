"""tiehull solve"""

import sys
from argparse import ArgumentParser, Namespace

import pps
from pps.estimates.explain import check_explainable
from tiehull.cli import certificate, corners, options, report

EXAMPLES = """\
examples:
  tiehull solve examples/bridge.toml
  tiehull solve examples/symmetric.toml --no-ties         what the ties are worth
  tiehull solve examples/bridge.toml --unknown Vout --witnesses
  tiehull solve examples/bridge.toml --explain            what matters most
  tiehull solve examples/lowpass.cir --frequency '[10, 1k]' --output 'db(V(out))'
  tiehull solve examples/economy.csv --fixed-point --error 3%
  tiehull solve examples/truss.toml --tol 1e-9 --json
  tiehull solve examples/symmetric.toml --certificate proof.json
  tiehull solve examples/symmetric.toml --method pss --start '[0, 1]'

Ctrl-C stops the search and prints what is proved so far.
"""
_NO_BOX = "tiehull: no box around all solutions could be proved; give a finite one, such as --start '[-10, 10]'"


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    add = parser.add_argument_group("method").add_argument
    add(
        "--method",
        default="auto",
        type=str.lower,
        choices=("auto", "pps", "pss", "energy"),
        help="split the parameters (pps) or the solution set (pss), or use the energy bound; auto is pps for a square "
        "system with no --start, and energy for a large sparse structure",
    )
    add(
        "--start",
        action="append",
        metavar="INTERVAL",
        help="seek only the solutions in this box; once for all unknowns, or once for each",
    )
    options.add_search(parser)
    report.add_output(parser)
    certificate.add_certificate(parser)
    corners.add_corners(parser)


def run(arguments: Namespace) -> int:
    report.check_output(arguments)
    certificate.check_certificate(arguments)
    corners.check_corners(arguments)
    system = options.load(arguments)
    if arguments.explain:
        check_explainable(system, least_squares=False)
    with options.searching(arguments) as settings:
        settings.update(method=arguments.method, start=arguments.start)
        if arguments.certificate is None:
            result = pps.hull(system, **settings)
        else:
            result = pps.certify(system, arguments.certificate, **settings)
    code = report.show_hull(result, arguments, system.title)
    if arguments.corners is not None:
        corners.write_corners(arguments, corners.corners_of(result))
    takes_start = arguments.method == "pss" or arguments.start or system.shape[0] != system.shape[1]
    if result.status in ("singular", "undecided") and takes_start:
        print(_NO_BOX, file=sys.stderr)
    return code
