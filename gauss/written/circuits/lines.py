"""A part of the flat circuit, and the line that it is read from."""

import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.written.circuits.arithmetic import apply, number
from gauss.written.circuits.draws import Draws
from gauss.written.circuits.numerals import NUMERAL, number_of
from gauss.written.circuits.statements import assignment
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import ZERO

GROUND = "0"


class Part(NamedTuple):
    """An ideal part. Its current flows from its first node through it to its second."""

    name: str  # such as "R1", "X1.R1" in a subcircuit, or "L1.Rser" for a parasitic
    letter: str  # one of "rclkviefgh"
    nodes: tuple[str, ...]  # for E and G, the controlling pair comes last
    value: Expression  # of a source: the one for the analysis that was asked for
    place: str
    senses: tuple[str, ...] = ()  # the source that controls F or H, or the inductors of K
    phase: Expression = ZERO  # of a source, in degrees
    within: str = ""  # the part that this is a parasitic or a piece of


class Line:
    """The words that follow a part's nodes. Each setting must be taken, since it might change the answer."""

    def __init__(self, name: str, words: list[str], value_of: Callable[[str], Expression], draws: Draws) -> None:
        self.name = name
        self.value_of = value_of
        self.draws = draws
        self.words = [word for word in words if not assignment(word)]
        self.settings: dict[str, str] = {}
        for key, text in filter(None, map(assignment, words)):
            if self.settings.setdefault(key.lower(), text) != text:
                raise InputError(f"{key} is given twice")

    def take(self, key: str) -> Expression | None:
        return self.value_of(self.settings.pop(key)) if key in self.settings else None

    def finish(self, harmless: Collection[str]) -> None:
        left = [*self.words, *(f"{key}={text}" for key, text in self.settings.items() if key not in harmless)]
        if left:
            raise InputError(f"{quoted(left[0])} is not read, and might change the answer")

    def tolerance(self) -> Expression | None:
        """`tol` as a share. It is written in per cent, with or without the sign."""
        if "tol" not in self.settings:
            return None
        text = self.settings.pop("tol").strip('"').lstrip("±")
        if self.words[-1:] == ["%"]:
            text += self.words.pop()
        percent = self.value_of(text.removesuffix("%"))
        if not text.endswith("%") and 0 < (percent.value or 0) < Fraction(1, 10):
            self.draws.note(f'{quoted(f"tol={text}")} is read in per cent, not as a fraction; "%" after it says so')
        return apply("/", percent, number(100))


def share_of(text: str) -> Fraction:
    """A tolerance from outside the netlist, such as "5%"."""
    match = re.fullmatch(rf"±? *({NUMERAL}) *%?", text.strip())
    if not match or not match[1][-1].isdigit():
        raise InputError(f'{quoted(text)} is not a tolerance in per cent, such as "5%"')
    return number_of(match[1]) / 100
