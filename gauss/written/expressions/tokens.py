"""The words of an expression."""

import re
import unicodedata
from typing import NamedTuple

from affine.decimals import quoted, tidy
from affine.errors import InputError
from gauss.common.limits import MAX_TEXT

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED + "⁻", "0123456789-")
NAME = rf"[^\W\d{_RAISED}](?:[^\W{_RAISED}]|['′\u0300-\u036f])*"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
_TOKEN = re.compile(
    rf" *(?:(?P<interval>\[[^][]*\]|\( *(?:[-+]?{DECIMAL} *(?:±|\+/?-)|±|\+/-) *{DECIMAL} *(?:% *)?\))"
    rf"|(?P<imaginary>{DECIMAL}[jJ](?![^\W{_RAISED}]))|(?P<quoted>`[^`]+`)"
    rf"|(?P<number>{DECIMAL})|(?P<name>{NAME})|(?P<raised>⁻?[{_RAISED}]+)|(?P<tolerance>±|\+/?-)"
    r"|(?P<sign>\*\*|==|[-+*/^()=×·⋅÷,°])|(?P<stray>.))",
    re.DOTALL,
)
_SIGNS = {"**": "^", "==": "=", "×": "*", "·": "*", "⋅": "*", "÷": "/"}
_HINTS = {
    "[": '; an interval is written "[1, 2]"',
    "%": '; a tolerance is written "(5 ± 1%)"',
}


class Token(NamedTuple):
    kind: str  # "interval", "number", "imaginary", "name", "raised", "end", or the sign itself
    text: str
    start: int
    end: int


def canonical(name: str) -> str:
    """One spelling for all that look the same, such as an accent typed with its letter or after it."""
    return unicodedata.normalize("NFC", tidy(name))


def key_of(name: str) -> str:
    """What a name is looked up by. The micro sign and the Greek mu are one letter."""
    return canonical(name).replace("µ", "μ")


def is_name(text: str) -> bool:
    return re.fullmatch(NAME, text) is not None


def tokens_of(text: str) -> list[Token]:
    """The tokens of canonical text, the last of kind "end"."""
    if len(text) > MAX_TEXT:
        raise InputError(f"{quoted(text)} is longer than {MAX_TEXT:,} characters, which is the limit")
    found = []
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        word, (start, end) = match[kind], match.span(kind)
        if kind == "stray":
            raise InputError(f"unexpected {quoted(word)} at character {end} of {quoted(text)}{_HINTS.get(word, '')}")
        if kind == "tolerance":
            raise InputError(
                f"{quoted(word)} at character {start + 1} of {quoted(text)} needs a number on each side and brackets "
                'around them, as in "(5 ± 1%) / R"' + ('; to add a negative term, write "+ -"' if word == "+-" else "")
            )
        if kind == "quoted":  # a name that holds more than letters and digits
            found.append(Token("name", word[1:-1], start, end))
        elif kind == "raised":
            found.append(Token(kind, word.translate(_LOWERED), start, end))
        else:
            found.append(Token(_SIGNS.get(word, word) if kind == "sign" else kind, word, start, end))
    return [*found, Token("end", "", len(text), len(text))]
