"""Names and formulas in LaTeX that pdflatex compiles with amsmath alone.

SymPy reads a name as markup: it sets Vabs as |V|, and R1 like R_1. So names are set here.
"""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from typing import Any

from sympy.printing.latex import LatexPrinter

# Those that LaTeX has a command for. The last word of a letter's Unicode name is that command, but for its "lamda".
_GREEK = {
    letter: (str.title if letter.isupper() else str.lower)(unicodedata.name(letter).split()[-1]).replace("md", "mbd")
    for letter in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ"
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)
_SIGNS = (
    {sign: f"\\{sign}" for sign in "#%&_{} "}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {letter: f"$\\{name}$" for letter, name in _GREEK.items()}
    | {sign: rf"\texttt{{\symbol{{{ord(sign)}}}}}" for sign in '\\^~"$`'}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "°": r"$^\circ$", "-": "-{}"}
)
_INDEXED = (
    re.compile(r"([^\W\d_]+)([0-9]+)"),  # R1
    re.compile(r"([^\W\d_]+)((?:_[^\W_]+)+)"),  # T_in, A_1_2
    re.compile(r"([Ab])\[([0-9]+(?:,[0-9]+)?)\]"),  # A[1,2]
)


class Latex(LatexPrinter):  # type: ignore[misc]
    """`doprint` sets a formula. `names` has each name with its index lowered, or as typed if two would look alike."""

    def __init__(self, names: Iterable[str]) -> None:
        super().__init__()
        lowered = {name: _lowered(name) for name in names}
        uses = Counter([r"\pi", *lowered.values()])
        self.names = {name: form if uses[form] == 1 else _as_typed(name) for name, form in lowered.items()}
        self._euler = r"\mathrm{e}" if "e" in self.names else "e"

    def _print_Symbol(self, symbol: Any) -> str:
        return self.names.get(symbol.name) or _lowered(symbol.name)

    def _print_Exp1(self, _: Any) -> str:
        return self._euler

    def _print_ExpBase(self, power: Any, exp: str | None = None) -> str:
        return str(self._do_exponent(f"{self._euler}^{{{self._print(power.args[0])}}}", exp))


def _lowered(name: str) -> str:
    for shape in _INDEXED:
        if match := shape.fullmatch(name):
            indices = re.split("[_,]", match[2].lstrip("_"))
            return f"{_word(match[1])}_{{{','.join(map(_word, indices))}}}"
    return _as_typed(name) if name.isdigit() else _word(name)


def _word(word: str) -> str:
    if re.fullmatch("[A-Za-z]|[0-9]+", word):
        return word
    letter = _GREEK.get(word, word)
    return f"\\{letter}" if letter in _GREEK.values() else _as_typed(word)


def _as_typed(name: str) -> str:
    return rf"\textit{{{''.join(map(_character, name))}}}"


def _character(character: str) -> str:
    """One that the standard fonts lack stands as its code point."""
    if character in _SIGNS:
        return _SIGNS[character]
    if character.isascii() and character.isprintable():
        return character
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    return rf"$\langle$U+{ord(character):04X}$\rangle$"
