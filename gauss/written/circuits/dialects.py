"""Which simulator a netlist was written for. That matters only where they disagree."""

import re

from affine.errors import InputError
from gauss.common.messages import option, unknown
from gauss.written.circuits.statements import Listing

DIALECTS = ("ngspice", "ltspice", "pspice", "xyce")

# The first that matches decides. What an exporter writes comes before what a borrowed model may bring along.
_SIGNS = [
    ("ltspice", r"\A\*.*\.asc$|^\.backanno|^\w§"),
    ("ngspice", r"\A\W*(?:title )?kicad schematic|^\.control"),
    ("pspice", r"\A\* source \S+$|\A\*\* profile:|\A\* schematics |^\.aliases"),
    ("xyce", r"^\.preprocess|^\.global_param|^\.options (?:device|timeint|nonlin|linsol)\b"),
    ("ltspice", r"^[clv].* (?:rser|rpar|cpar|lser) ?=|^v.* sine ?\("),
    ("pspice", r"^\.model .*\b(?:dev|lot)\b|^\w.* \$n_[0-9]+"),
]


def dialect_of(listing: Listing, given: str | None) -> str | None:
    """None if nothing shows it."""
    if given is not None:
        dialect = str(given).lower().replace("kicad", "ngspice")
        if dialect not in DIALECTS:
            raise unknown("dialect", str(given), DIALECTS)
        return dialect
    text = "\n".join([listing.first_line, *(statement.text for statement in listing.statements)]).lower()
    return next((dialect for dialect, sign in _SIGNS if re.search(sign, text, re.MULTILINE)), None)


def disagreement(what: str) -> InputError:
    """The error for a point that needs the dialect, where that is not known."""
    return InputError(
        f"{what}, and the file does not show its dialect; give {option('dialect')}: {', '.join(DIALECTS)}"
    )
