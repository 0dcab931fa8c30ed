"""The .step, .temp and .ac lines, which say over what ranges a netlist is run."""

from fractions import Fraction

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.written.circuits.arithmetic import approx_value, number
from gauss.written.circuits.deck import Deck
from gauss.written.circuits.scopes import Evaluator, Scope
from gauss.written.circuits.statements import Statement, words_of
from gauss.written.expressions.algebra import Expression

_ROOM = 27  # degrees Celsius
_SCALES = ("lin", "dec", "oct")


def take_steps(deck: Deck, evaluator: Evaluator, top: Scope) -> dict[str, tuple[Statement, Expression]]:
    """Enter the stepped parameters in the top scope. Returns the stepped parts by name."""
    parts = {}
    for statement in deck.steps:
        with at(statement.place):
            words = [word for word in words_of(statement.rest.replace("=", " ")) if word.lower() not in _SCALES]
            is_parameter = bool(words) and words[0].lower() == "param"
            name, *texts = words[is_parameter:] or [""]
            listed = bool(texts) and texts[0].lower() == "list"
            if not texts[listed:] or not (listed or len(texts) == 3):
                raise InputError('write ".step param NAME START STOP STEP", or "list" and values after the name')
            values = [_number(text, evaluator, top) for text in (texts[1:] if listed else texts[:2])]
            key, _, setting = name.lower().partition(":")
            if setting not in ("", key[:1], "dcv0"):
                raise InputError(f"of a part, only the value can be stepped, not {quoted(setting)}")
            if key in top.values or key in parts:
                raise InputError(f"{name} is stepped twice, or is used by an earlier .step")
            if is_parameter or key == "temp" or (not setting and _means_parameter(key, deck)):
                top.values[key] = evaluator.draws.step(name, values)
            else:
                parts[key] = statement, evaluator.draws.step(name, values)
    return parts


def _means_parameter(key: str, deck: Deck) -> bool:
    if key in deck.top.parameters and any(part.head == key for part in deck.top.parts):
        raise InputError(f'{key} is both a parameter and a part; write ".step param {key}", or rename the parameter')
    return key in deck.top.parameters


def take_temperatures(deck: Deck, evaluator: Evaluator, top: Scope) -> list[Expression]:
    """That of the circuit and the nominal one. Formulas see them as temp and tnom, unless those are parameters."""
    temperatures = []
    for key in ("temp", "tnom"):
        if key in top.values:
            value = top.values[key]
        elif definition := deck.temperatures.get(key):
            with at(definition.place):
                values = [_number(text, evaluator, top) for text in words_of(definition.text) or [""]]
            value = evaluator.draws.step(key, values)
        elif key in top.parameters and deck.dialect != "ngspice":
            evaluator.draws.note(f"the parameter {key} sets that temperature, which it does not in ngspice")
            value = evaluator.value(key, top, key)
        else:
            value = number(_ROOM)
        if key not in top.parameters:
            top.values[key] = value
        temperatures.append(value)
    return temperatures


def _number(text: str, evaluator: Evaluator, top: Scope) -> Fraction:
    if (value := evaluator.value(text, top, "").value) is None:
        raise InputError(f"{quoted(text)} must be a fixed, rational number")
    return value


def approx_sweep(deck: Deck, evaluator: Evaluator, top: Scope) -> tuple[float, float] | None:
    """The least and the greatest frequency of the first .ac line, if there is one."""
    if not deck.sweeps:
        return None
    with at(deck.sweeps[0].place):
        kind, *texts = words_of(deck.sweeps[0].rest) or [""]
        if not (texts if kind.lower() == "list" else kind.lower() in _SCALES and len(texts) == 3):
            raise InputError('write ".ac dec POINTS START STOP"')
        values = [evaluator.value(text, top, "") for text in texts[kind.lower() != "list" :]]
        ends = [approx_value(evaluator.draws.at_nominal(value)) for value in values]
    return min(ends), max(ends)
