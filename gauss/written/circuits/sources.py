"""The DC and AC values of an independent source."""

import re
from typing import NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.written.circuits.arithmetic import apply
from gauss.written.circuits.lines import Line
from gauss.written.circuits.statements import words_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import UNIT, ZERO

_WAVEFORMS = ("pulse", "pwl", "sin", "sine", "exp", "sffm", "am", "trnoise", "trrandom")
_KEYWORDS = ("dc", "ac", "distof1", "distof2", *_WAVEFORMS)
_PWL_WORDS = ("repeat", "for", "forever", "endrepeat")
_PWL_SETTINGS = ("r", "td")  # a repeat and a delay leave the value at time zero alone


class Drive(NamedTuple):
    value: Expression
    phase: Expression = ZERO


def drive_of(line: Line, alternating: bool, dialect: str | None) -> Drive:
    """The AC value, or the DC value. Without a written one, that is the waveform's at time zero."""
    groups = _groups(line)
    if alternating:
        return Drive(*map(line.value_of, groups["ac"] or ["1"])) if "ac" in groups else Drive(ZERO)
    waveform = next((name for name in groups if name in _WAVEFORMS), None)
    if groups.get("dc"):
        if waveform and dialect == "ltspice":
            line.draws.note(f"{line.name} has a DC value and a waveform; the DC value is taken")
        return Drive(line.value_of(groups["dc"][0]))
    return Drive(_at_time_zero(waveform, groups[waveform], line) if waveform else ZERO)


def _groups(line: Line) -> dict[str, list[str]]:
    """The words that follow each keyword."""
    groups: dict[str, list[str]] = {}
    keyword = "dc"
    for word in _opened(line.words):
        if word.lower() in _KEYWORDS:
            keyword = word.lower()
            if keyword in groups:
                raise InputError(f"it has two {keyword.upper()} values")
            groups[keyword] = []
        else:
            groups.setdefault(keyword, []).append(word)
            if word.isidentifier() and word.lower() not in _PWL_WORDS:
                line.value_of(word)  # which refuses a word such as "portnum" or "load" that would pass for an argument
    line.words = groups.get("dc", [])[1:] + groups.get("ac", [])[2:]
    if "pwl" in groups:
        line.settings = {key: text for key, text in line.settings.items() if key not in _PWL_SETTINGS}
    if len(groups.keys() & set(_WAVEFORMS)) > 1:
        raise InputError("it has two waveforms")
    return groups


def _opened(words: list[str]) -> list[str]:
    """The words, without the brackets around the arguments of a waveform or around the points of a PWL."""
    opened: list[str] = []
    for word in words:
        name, bracket, rest = word.partition("(")
        if bracket and name.lower() in ("", *_KEYWORDS) and re.fullmatch(r".*\)", rest):
            inner = words_of(rest[:-1].replace(")(", ") ("))
            opened += [name] * bool(name)
            opened += [each for point in inner for each in (words_of(point[1:-1]) if point[0] == "(" else [point])]
        else:
            opened.append(word)
    return opened


def _at_time_zero(waveform: str, words: list[str], line: Line) -> Expression:
    def argument(k: int, default: Expression = ZERO) -> Expression:
        return line.value_of(words[k]) if k < len(words) else default

    def require_no_lead(k: int) -> None:
        if apply("sgn", line.draws.at_nominal(argument(k))) == -UNIT:
            raise InputError(f"its waveform starts before time zero, at {quoted(words[k])}; give it a DC value")

    if len(words) < 2:
        raise InputError(f"{waveform.upper()} needs at least two numbers; or give the source a DC value")
    if waveform in ("pulse", "exp", "pwl"):
        require_no_lead(0 if waveform == "pwl" else 2)
        return argument(1 if waveform == "pwl" else 0)
    if waveform in ("sin", "sine"):
        require_no_lead(3)
        return argument(0) + apply("*", argument(1), apply("sin", apply("radians", argument(5))))
    if waveform in ("trnoise", "trrandom"):
        line.draws.note(f"the noise of {waveform.upper()} is left out")
        return argument(4) if waveform == "trrandom" else ZERO
    if any(argument(k).terms for k in range(5, len(words))):
        raise InputError(f"simulators start {waveform.upper()} with phases in different ways; give it a DC value")
    return argument(0) if waveform == "sffm" else ZERO
