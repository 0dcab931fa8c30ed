"""From a netlist to the arguments of a System.

statements -> deck -> flatten (with scopes, passives, sources and parasitics) -> values -> nodal -> probes
"""

import os
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at, count, listing, option, warn
from gauss.written.circuits.arithmetic import approx_value, substituted
from gauss.written.circuits.deck import Deck
from gauss.written.circuits.dialects import dialect_of
from gauss.written.circuits.flatten import Flattener
from gauss.written.circuits.lines import GROUND, Part, share_of
from gauss.written.circuits.nodal import Nodal
from gauss.written.circuits.numerals import band_of
from gauss.written.circuits.probes import Probes
from gauss.written.circuits.statements import Listing
from gauss.written.circuits.steps import approx_sweep
from gauss.written.circuits.values import FREQUENCY, Values, frequency_text
from gauss.written.expressions.algebra import parameters_of
from gauss.written.files.source import Path


class Circuit:
    """A netlist as it is read for DC, or for AC if there is a `frequency`. `System.load` explains the arguments."""

    def __init__(
        self,
        path: Path,
        frequency: Any = None,
        tolerance: Any = None,
        nominal: bool = False,
        dialect: str | None = None,
        include: Any = None,
    ) -> None:
        with at(option("frequency").rstrip("=")):
            self.band = None if frequency is None else band_of(frequency)
        with at(option("tolerance").rstrip("=")):
            tolerances = _tolerances(tolerance)
        folders = [os.fspath(folder) for folder in _listed(include)]
        text = Listing(path, folders)
        if (dialect := dialect_of(text, dialect)) == "xyce":
            text = Listing(path, folders, is_xyce=True)
        try:
            self._deck = Deck(text, dialect)
            self._flat = Flattener(self._deck, self.band is not None, tolerances)
        except InputError as error:
            raise InputError("; also, ".join([str(error), *text.missing[:1]])) from None
        if text.missing:
            raise InputError(text.missing[0])
        self.title = self._deck.title
        self.nodes = list(self._flat.nodes.values())
        draws = self._flat.evaluator.draws
        self.parts = self._flat.parts
        if nominal:
            self.parts = [_with(part, draws.at_nominal) for part in self.parts]
        self._check_driven()
        self._values = Values(self.parts, draws)

    def _check_driven(self) -> None:
        if all(set(part.nodes) <= {GROUND} for part in self.parts):
            raise InputError("it has no part with a node other than ground; mind that line 1 is the title")
        if not any(part.letter in "vi" and part.value.terms for part in self.parts):
            hint = f"DC value, so all is zero; for AC, give {option('frequency')}"
            warn(f"no source has {f'a {hint}' if self.band is None else 'an AC value, so all is zero'}")

    def problem(self) -> tuple[dict[str, Any], Probes]:
        """The arguments of System, and what reads the text of its outputs."""
        nodal = Nodal(self.parts, self._values, self.band)
        parameters = dict(self._values.parameters)
        values = {name: name for name in parameters} | self._values.texts
        if self.band is not None:
            values[FREQUENCY] = frequency_text(self.band)
            if self.band[0] < self.band[1]:
                parameters[FREQUENCY] = self.band
        probes = Probes(nodal, self.parts, self._flat.nodes | dict.fromkeys(self._deck.grounds, GROUND), values)
        arguments = {"equations": nodal.equations, "unknowns": nodal.unknowns, "parameters": parameters}
        return arguments | {"title": self.title}, probes

    def varying(self) -> tuple[list[str], list[str]]:
        """The names of the parts that vary, and of those that do not."""
        varies: dict[str, bool] = {}
        for part in self.parts:
            name = part.within or part.name
            varies[name] = varies.get(name, False) or bool(parameters_of(part.value) or parameters_of(part.phase))
        return [name for name in varies if varies[name]], [name for name in varies if not varies[name]]

    def summary(self) -> str:
        varying, fixed = self.varying()
        verb = "varies" if len(varying) == 1 else "vary"
        text = f"{len(varying):,} of {count(len(varying) + len(fixed), 'part')} {verb}."
        return text + (f" Fixed: {listing(fixed, 40)}." if fixed else "")

    def approx_sweep(self) -> tuple[float, float] | None:
        """The ends of the file's .ac range."""
        return approx_sweep(self._deck, self._flat.evaluator, self._flat.top)

    def approx_parts_at(self, witness: Mapping[str, Any]) -> list[tuple[Part, float, float]]:
        """Each part with its value and phase at these values of the parameters."""
        draws = self._values.draws_at({name: Fraction(value) for name, value in witness.items()})
        fixed = [_with(part, lambda value: substituted(value, draws)) for part in self.parts]
        return [(part, approx_value(part.value), approx_value(part.phase)) for part in fixed]


def _with(part: Part, change: Any) -> Part:
    with at(f"{part.place}: {part.name}"):
        return part._replace(value=change(part.value), phase=change(part.phase))


def _listed(given: Any) -> list[Any]:
    items = [] if given is None else list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(item, str | os.PathLike) for item in items):
        raise InputError("give text, or a list of texts")
    return items


def _tolerances(given: Any) -> list[tuple[str, Fraction]]:
    texts = [f"{key}={value}" for key, value in given.items()] if isinstance(given, Mapping) else _listed(given)
    tolerances = []
    for text in map(str, texts):
        pattern, sign, amount = text.rpartition("=")
        if not sign or not pattern.strip():
            raise InputError(f'{quoted(text)} needs a pattern of names and a tolerance, as in "R*=1%"')
        tolerances.append((pattern.strip(), share_of(amount)))
    return tolerances
