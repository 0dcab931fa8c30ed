"""The value of a resistor, a capacitor or an inductor, from its line, its model and the temperature."""

import re
from collections.abc import Callable
from typing import NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.written.circuits.arithmetic import apply, number
from gauss.written.circuits.dialects import disagreement
from gauss.written.circuits.draws import SIGMAS
from gauss.written.circuits.lines import Line
from gauss.written.circuits.numerals import with_marking_read
from gauss.written.circuits.statements import Statement, words_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import UNIT, ZERO, product

_KINDS = {"r": "res", "c": "cap", "l": "ind"}  # PSpice's names for the kinds of model, and ngspice's for their values
_NONLINEAR = ("vc1", "vc2", "il1", "il2")
_HARMLESS_IN_MODEL = ("kf", "af", "wf", "lf", "ef", "bv_max", "level", "mfg")
_AMOUNT = r"\{[^}]*\}%?|[^\s/]+"
_SPREAD = re.compile(rf" (dev|lot)(?:/([0-9]))?(?:/([a-z]\w*))?(?: ?= ?| )({_AMOUNT})(?:/({_AMOUNT}))?")


class Model(NamedTuple):
    statement: Statement
    value_of: Callable[[str], Expression]
    copy: str  # the copy of a subcircuit that it belongs to


class Setting(NamedTuple):
    """What holds for all parts."""

    dialect: str | None
    alternating: bool
    temperature: Expression
    nominal_temperature: Expression


def passive_value(
    letter: str, line: Line, find_model: Callable[[str], Model | None], setting: Setting, stepped: Expression | None
) -> Expression:
    """A `stepped` value takes the place of the written one, and the model still acts on it."""
    model = None
    for word in line.words[:2]:
        if model := find_model(word):
            line.words.remove(word)
            break
    data = _model_data(model, letter, line) if model else {}
    text = line.words.pop(0) if line.words else line.settings.pop(letter, None)
    in_ac = line.settings.pop("ac", None) if letter == "r" else None
    if in_ac and setting.alternating:
        text, stepped = in_ac, None
    own = data.pop(letter, None) or data.pop(_KINDS[letter], None)
    sheet = _sheet_resistance(line, data, wanted=text is None) if letter == "r" else None
    if text is None:
        if (value := stepped or sheet or own) is None:
            raise InputError("it has no value")
    else:
        value = stepped or _written(text, letter, line)
        if model and own is not None and own != UNIT and _multiplies(model, line, setting.dialect):
            value = apply("*", value, own)
    value = product([value, line.take("scale") or UNIT, _drift(line, data, setting)])
    for key, amount in data.items():
        if key not in _NONLINEAR or amount.terms:
            why = "makes it not linear" if key in _NONLINEAR else "is not read, and might change the answer"
            raise InputError(f"{quoted(key)} in its model {why}")
    return value


def _written(text: str, letter: str, line: Line) -> Expression:
    try:
        return line.value_of(with_marking_read(text, letter))
    except InputError as error:
        if text.isidentifier() and line.words:
            raise InputError(f"the model {quoted(text)} is not defined") from error
        raise


def _multiplies(model: Model, line: Line, dialect: str | None) -> bool:
    """Whether the model's value scales the part's, or gives way to it."""
    text = model.statement.rest.lower()
    if dialect in ("pspice", "xyce") or _SPREAD.search(text):
        return True
    if dialect != "ngspice" and text.split()[1].startswith(tuple(_KINDS.values())):
        line.draws.note("as in PSpice, the value in a RES, CAP or IND model scales the part's own")
        return True
    if dialect is None:
        raise disagreement("the value in its model scales its own in Xyce and is unused in ngspice")
    return False


def _sheet_resistance(line: Line, data: dict[str, Expression], wanted: bool) -> Expression | None:
    sheet, short, narrow, usual_width = (data.pop(key, None) for key in ("rsh", "short", "narrow", "defw"))
    length, width = line.take("l"), line.take("w") or usual_width
    if not wanted or sheet is None or length is None:
        return None
    if width is None:
        raise InputError("it has a length and no width")
    if short or narrow:
        line.draws.note("versions of SPICE differ on a sheet resistor; it is read as RSH (L - SHORT) / (W - NARROW)")
    return apply("/", apply("*", sheet, length - (short or ZERO)), width - (narrow or ZERO))


def _drift(line: Line, data: dict[str, Expression], setting: Setting) -> Expression:
    """1 + tc1 t + tc2 t^2, where t is the temperature above the nominal one."""
    offset = line.take("dtemp") or ZERO
    temperature = line.take("temp") or data.pop("t_abs", None) or setting.temperature + offset
    measured = data.pop("tnom", None) or data.pop("t_measured", None) or setting.nominal_temperature
    t = temperature - measured
    in_model = data.pop("tc1", None), data.pop("tc2", None)
    pairs = [(line.take("tc1") or line.take("tc"), in_model[0]), (line.take("tc2"), in_model[1])]
    if t.terms and any(own and usual and own != usual for own, usual in pairs):
        if setting.dialect is None:
            raise disagreement("its model's temperature coefficients win in PSpice and its own in ngspice")
        if setting.dialect == "pspice":
            line.draws.note("as in PSpice, a model's temperature coefficients take the place of the part's own")
            pairs = [(usual, own) for own, usual in pairs]
    first, second = (chosen or other or ZERO for chosen, other in pairs)
    return UNIT + product([first, t]) + product([second, t, t]) if t.terms else UNIT


def _model_data(model: Model, letter: str, line: Line) -> dict[str, Expression]:
    """The model's parameters, with their DEV and LOT."""
    with at(f"its model ({model.statement.place})"):
        match = re.fullmatch(r"\S+ ([a-z]+) ?(?:\((.*)\)|(.*))", model.statement.rest.lower())
        if not match or match[1] not in (letter, _KINDS[letter]):
            raise InputError(f"it must be of the kind {letter.upper()} or {_KINDS[letter].upper()}")
        data = {}
        text = " ".join(words_of(match[2] or match[3] or ""))
        for entry in filter(None, re.split(r" (?!dev=|lot=)(?=\w+=)", text)):
            key, _, written = _SPREAD.sub("", entry).partition("=")
            if key not in _HARMLESS_IN_MODEL:
                value = data[key] = model.value_of(written)
                for spread in _SPREAD.finditer(entry):
                    data[key] += _deviation(value, spread, (model.statement, model.copy, key), model, line)
        return data


def _deviation(value: Expression, spread: re.Match[str], lot: object, model: Model, line: Line) -> Expression:
    """DEV is a draw for each part. LOT is one for the model's parameter, or one for all that give the same number."""
    kind, track, shape, *amounts = spread.groups("")
    sizes = [apply("abs", model.value_of(amount.removesuffix("%"))) for amount in amounts if amount]
    if len(set(sizes)) > 1:
        line.draws.note(f"of the two amounts in {quoted(spread[0].strip())}, the larger is taken on both sides")
    radius = apply("max", sizes[0], sizes[-1])
    if "%" in spread[0]:
        radius = product([radius, value, number(100) ** -1])
    if shape == "gauss":
        line.draws.note(f"a Gaussian has no bound; the amount of a /GAUSS is one sigma, and it is cut off at {SIGMAS}")
        radius = radius * number(SIGMAS)
    if kind == "dev":
        return line.draws.spread(f"{line.name}_dev", radius)
    if track:
        line.draws.note(f"all models with LOT/{track} move together")
    name = f"lot_{track}" if track else f"{model.statement.rest.split()[0]}_lot"
    return line.draws.spread(name, radius, ("lot", track or lot))
