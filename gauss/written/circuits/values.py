"""From draws to the parameters of a system, named after the parts where that can be."""

import re
from collections import Counter
from fractions import Fraction

from affine.decimals import exact_text
from gauss.common.messages import at
from gauss.written.circuits.arithmetic import number, text_of
from gauss.written.circuits.draws import Draws
from gauss.written.circuits.lines import Part
from gauss.written.expressions.algebra import ONE, Expression, parameters_of
from gauss.written.expressions.ranges import Span

FREQUENCY = "frequency"


class Values:
    """`parameters` are for a System, and `texts` has each part's value in terms of them.

    A part whose value is c + d p, for a draw p that nothing else uses, is one parameter: its value. Any other draw is a
    parameter itself, and the parts that use it are formulas. A fixed value is only a number.
    """

    def __init__(self, parts: list[Part], draws: Draws) -> None:
        self.parameters: dict[str, Span | str] = {}
        self.texts: dict[str, str] = {}
        self.phases: dict[str, str] = {}
        self._taken = {FREQUENCY, "pi"}
        self._lines: dict[int, tuple[str, Fraction, Fraction]] = {}  # the parameter of draw p is c + d p
        uses = Counter(k for part in parts for value in (part.value, part.phase) for k in parameters_of(value))
        names = {part.name: self._new_name(part.name) for part in parts if parameters_of(part.value)}
        for part in parts:
            k = min(parameters_of(part.value), default=-1)
            own = frozenset([(k, 1)])
            if uses[k] == 1 and part.value.terms.keys() <= {ONE, own}:
                self._add(k, draws, names.pop(part.name), part.value.terms.get(ONE, Fraction(0)), part.value.terms[own])
                self.texts[part.name] = self._lines[k][0]
        for k in sorted(uses.keys() - self._lines.keys()):
            self._add(k, draws, self._new_name(draws.listed[k].name), Fraction(0), Fraction(1))
        of_draws = {k: name for k, (name, _, _) in self._lines.items()}
        for part in parts:
            with at(f"{part.place}: {part.name}"):
                if part.name in names:
                    self.parameters[names[part.name]] = text_of(part.value, of_draws)
                if part.name not in self.texts:
                    self.texts[part.name] = names.get(part.name) or f"({text_of(part.value)})"
                if part.phase.terms:
                    self.phases[part.name] = text_of(part.phase, of_draws)

    def _new_name(self, wanted: str) -> str:
        name = stem = re.sub(r"\W|^(?=\d)", "_", wanted)
        k = 1
        while name.lower() in self._taken:
            k += 1
            name = f"{stem}_{k}"
        self._taken.add(name.lower())
        return name

    def _add(self, k: int, draws: Draws, name: str, c: Fraction, d: Fraction) -> None:
        ends = c + d * draws.listed[k].lo, c + d * draws.listed[k].hi
        self.parameters[name] = min(ends), max(ends)
        self._lines[k] = name, c, d

    def draws_at(self, witness: dict[str, Fraction]) -> dict[int, Expression]:
        """The draws that give these values of the parameters."""
        return {k: number((witness[name] - c) / d) for k, (name, c, d) in self._lines.items()}


def frequency_text(band: Span) -> str:
    return FREQUENCY if band[0] < band[1] else f"({exact_text(band[0])})"
