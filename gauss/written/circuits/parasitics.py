"""What LTspice builds from ideal parts: parasitics, and its opamp."""

from fractions import Fraction

from affine.errors import InputError
from gauss.written.circuits.arithmetic import apply, number
from gauss.written.circuits.lines import GROUND, Line, Part
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import PI, UNIT, product

_PARASITICS = {"l": ("Rser", "Rpar", "Cpar"), "c": ("Rser", "Lser", "RLshunt", "Rpar", "Cpar"), "v": ("Rser", "Cpar")}
_MILLIOHM = number(Fraction(1, 1000))


def with_parasitics(part: Part, line: Line, dialect: str | None, coupled: bool) -> list[Part]:
    """The part, then Rser and Lser in series with it. RLshunt spans Lser, and Rpar and Cpar span all three."""
    if part.letter not in _PARASITICS:
        return [part]
    written = {key: line.take(key.lower()) for key in _PARASITICS[part.letter]}
    if part.letter == "l" and dialect == "ltspice" and not coupled and written["Rser"] is None:
        line.draws.note("as in LTspice, an inductor has 1 milliohm in series unless it gives Rser or is coupled")
        written["Rser"] = _MILLIOHM
    values = {key: value for key, value in written.items() if value and value.terms}  # zero means that there is none
    series = [key for key in ("Rser", "Lser") if key in values]
    joints = [part.nodes[0], *(f"{part.name}#{key}" for key in series), part.nodes[1]]
    spans: dict[str, tuple[str, str]] = {key: (joints[k + 1], joints[k + 2]) for k, key in enumerate(series)}
    shunts: list[str] = [key for key in ("Rpar", "Cpar") if key in values]
    if series and shunts:
        line.draws.note("Rpar and Cpar are taken to span the whole part, its Rser and Lser included")
    spans |= dict.fromkeys(shunts, (joints[0], joints[-1]))
    if "RLshunt" in values and "Lser" in spans:
        spans["RLshunt"] = spans["Lser"]
    pieces = [
        Part(f"{part.name}.{key}", key[0].lower(), nodes, values[key], part.place, within=part.name)
        for key, nodes in spans.items()
    ]
    return [part._replace(nodes=(joints[0], joints[1])), *pieces]


def opamp(name: str, nodes: list[str], values: dict[str, Expression], place: str) -> list[Part]:
    """A current Aol (V+ - V-) into 1 ohm beside Aol / (2 pi GBW) farads. The pins are -, + and the output."""
    minus, plus, output = nodes
    gain = values.pop("aol", number(10**5))
    bandwidth = values.pop("gbw", number(10**7))
    if values:
        raise InputError(f"opamp takes Aol and GBW, not {min(values)}")
    capacitance = apply("/", gain, product([number(2), PI, bandwidth]))
    return [
        Part(f"{name}.Aol", "g", (GROUND, output, plus, minus), gain, place, within=name),
        Part(f"{name}.R", "r", (output, GROUND), UNIT, place, within=name),
        Part(f"{name}.C", "c", (output, GROUND), capacitance, place, within=name),
    ]
