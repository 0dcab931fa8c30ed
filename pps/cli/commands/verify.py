"""tiehull verify"""

from argparse import ArgumentParser, Namespace

from affine.decimals import exact_text
from gauss.system import names_of
from pps.cli import options
from pps.cli.tables import plain, print_table
from pps.exact.certificates.checker import LEAST_SQUARES, verify

EXAMPLES = """\
examples:
  tiehull solve examples/symmetric.toml --certificate proof.json
  tiehull verify examples/symmetric.toml proof.json

exit codes:
  0  the certificate's claim follows for this problem
  1  it does not; the first step that fails is named
  2  the problem or the certificate cannot be read
"""
REJECTED = 1


def configure(parser: ArgumentParser) -> None:
    options.add_problem(parser)
    parser.add_argument("certificate", metavar="CERTIFICATE", help="written by solve or lstsq with --certificate")


def run(arguments: Namespace) -> int:
    system = options.load(arguments)
    verdict = verify(system, arguments.certificate)
    solutions = "least-squares solution" if verdict.problem == LEAST_SQUARES else "solution of the square system"
    if not verdict:
        print(plain(f"Rejected: {verdict.failure}."))
        print(f"The claim about each {solutions} is not proved.")
        return REJECTED
    print_table(["unknown", "lower", "upper"], ([name, *map(exact_text, ends)] for name, ends in verdict.outer.items()))
    print(f"\nVerified in exact arithmetic: for all parameter values, the {solutions} is unique and in these ranges.")
    if others := [name for name in names_of(system) if name not in verdict.outer]:
        print(plain(f"The certificate claims no bounds on {', '.join(others)}."))
    return 0
