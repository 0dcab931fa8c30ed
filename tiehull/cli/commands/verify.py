"""tiehull verify"""

from argparse import ArgumentParser, Namespace

from gauss.common.text_tables import plain
from gauss.exact.system import objectives_of
from pps.exact.certificates.checker import verify
from tiehull.cli import options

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
    parser.add_argument(
        "certificate", metavar="CERTIFICATE", help="written by solve, lstsq or check with --certificate"
    )


def run(arguments: Namespace) -> int:
    system = options.load(arguments)
    verdict = verify(system, arguments.certificate)
    print(verdict)
    if not verdict:
        return REJECTED
    if verdict.outer and (others := [name for name in objectives_of(system) if name not in verdict.outer]):
        print(plain(f"The certificate claims no bounds on {', '.join(others)}."))
    if unclaimed := [text for text in system.require if text not in verdict.requirements]:
        print(plain(f"The certificate does not claim {'; '.join(unclaimed)}."))
    return 0
