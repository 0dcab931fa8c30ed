"""The option --certificate."""

import os
from argparse import ArgumentParser, Namespace

from affine.errors import InputError
from tiehull.cli.tables import check_target


def add_certificate(parser: ArgumentParser) -> None:
    purpose = "also write a proof for tiehull verify; slower, and not for exp, log or angles"
    parser.add_argument_group("proof").add_argument("--certificate", metavar="OUT.json", help=purpose)


def check_certificate(arguments: Namespace) -> None:
    """Refuse what could not be written, before the work is done."""
    if arguments.certificate is not None:
        check_target(arguments.certificate, arguments.file)
        if (table := getattr(arguments, "csv", None)) and os.path.realpath(table) == os.path.realpath(
            arguments.certificate
        ):
            raise InputError("--certificate and --csv need a file each")
