"""Columns whose names say that they hold the errors of another column."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from affine.decimals import quoted
from affine.errors import InputError
from pps.regression.columns import Column

_WITH_UNIT = re.compile(r"(.+?)(?: ?\[([^][]*)\]| \(([^()]*)\)| / ?(\S+)|[ _]?\(?(%)\)?)")
_PERCENT = re.compile(r"^(?:%|(?:pct|percent)[ _]) ?|[ _](?:pct|percent)(?![a-z])", re.IGNORECASE)
# A word stands before those that it starts with, since the first that fits is taken.
_WORD = r"(?i:errors|error|erreur|err|uncertainty|uncert|unc|tolerance|tol|fehler|unsicherheit|incertitude)"
_KIND = r"(?i:absolute|abs|relative|rel|maximum|max|total|expanded|measurement)"
_ERROR = rf"(?:{_KIND}\.?[ _]?)?{_WORD}(?:[ _]{_KIND})?"
_SPREAD = (
    r"(?i:standard[ _](?:deviation|error|uncertainty)|std[ ._]*(?:dev|error|err)\.?|stdev|std|r?sd|sigma|σ|sem|se)"
)
_RELATIVE = re.compile(rf"(?<![a-z])rsd|rel(?:ative)?\.?[ _]?{_WORD}|{_WORD}[ _]rel", re.IGNORECASE)
_SIDE = re.compile(r"(.+?)(?:[ _.]*[-+]|[ _.-]*\(?(?i:lo|low|lower|hi|high|upper|min|max|plus|minus|up|down)\)?)")
_SIGN = r"(?:±|\+/?-)"
# The first group is the name of the other column. "T max err" is for "T max", if there is such a column, before "T".
_BOUNDS = [
    re.compile(shape)
    for error in (_WORD, _ERROR)
    for shape in (
        rf"(.+?)[ _.-]*\(?(?:{error}|{_SIGN})\)?",
        rf"(?:{error}|{_SIGN}|[uUΔ∆δ]|(?i:delta)) ?\((.+)\)",
        rf"(?:{error}|{_SIGN}|[Δ∆δ]|(?i:delta)|u(?=_))(?:[ _](?:in|of|on)[ _]|[ _.-]*)(.+)",
    )
] + [re.compile(r"d_?(.+)")]
_HINT = re.compile(rf"^[dDuUΔ∆δ]|{_WORD}|{_SIGN}")  # which each of those has
_SPREADS = [re.compile(shape) for shape in (rf"(.+?)[ _.-]*\(?{_SPREAD}\)?", rf"{_SPREAD}(?: of |[ _.-]*)\(?(.+?)\)?")]
_LONGEST = 200  # characters of a name that is tried


def _parts(column: Column) -> tuple[str, str]:
    """The name without its unit; and the unit, from the name or else from the row of units."""
    name = column.name[:_LONGEST]
    if match := _WITH_UNIT.fullmatch(name):
        name, unit = match[1], "".join(match.groups("")[1:])
    elif _PERCENT.search(name):
        name, unit = _PERCENT.sub("", name), "%"
    else:
        unit = column.unit.strip("()[]")
    return name, re.sub(rf"{_SIGN}| ", "", unit)


def _owner(column: Column, columns: Sequence[Column], shapes: Sequence[re.Pattern[str]]) -> Column | None:
    """Letter case counts where it tells columns apart, and after a mere d: dT is no error of t."""
    names = {column.name[:_LONGEST], _parts(column)[0]}
    for shape in shapes:
        for stem in (match[1] for name in sorted(names) if (match := shape.fullmatch(name))):
            found = [other for other in columns if stem in (other.name, _parts(other)[0])]
            if shape is not _BOUNDS[-1]:
                found = found or [other for other in columns if _parts(other)[0].casefold() == stem.casefold()]
            if len(found) == 1 and found[0] is not column:
                return found[0]
    return None


def error_columns(columns: Sequence[Column]) -> dict[Column, Column]:
    """For each such as y_err or dy, the column whose errors it holds."""
    numeric = [column for column in columns if column.kind == "numbers"]
    owners = {column: _owner(column, numeric, _BOUNDS) if _HINT.search(column.name) else None for column in numeric}
    for left, column in pairwise(columns):
        if left in owners and column in owners and re.fullmatch(rf"{_SIGN}(?:\.[0-9]+)?", _parts(column)[0]):
            owners[column] = left  # pandas calls a second such column ±.1
    return {column: owner for column, owner in owners.items() if owner}


def is_relative(errors: Column) -> bool:
    """Whether its name, such as y_rel_err, makes the errors shares of the values."""
    return bool(_RELATIVE.search(errors.name[:_LONGEST]))


def is_in_percent(errors: Column, owner: Column) -> bool:
    """Whether the header makes the errors per cent of the values. Any other difference of units is refused."""
    unit, own = _parts(errors)[1], _parts(owner)[1]
    if is_relative(errors) and unit in ("", "%"):
        return unit == "%"
    if unit and (own or "%" in unit) and unit not in (own, "%"):
        raise InputError(f"{quoted(errors.name)} and {quoted(owner.name)} have different units; convert the errors")
    return unit == "%" != own


def doubt_of(column: Column, columns: Sequence[Column]) -> tuple[str, Column | None] | None:
    """For a column such as sd or error: "spread", "side" or "error"; and the column that it names, if any."""
    name = _parts(column)[0]
    if (owner := _owner(column, columns, _SPREADS)) or re.fullmatch(_SPREAD, name):
        return "spread", owner
    if sided := _SIDE.fullmatch(name):
        owner = _owner(replace(column, name=sided[1]), columns, _BOUNDS[:-1])
        if owner or re.fullmatch(_ERROR, sided[1]):
            return "side", owner
    return ("error", None) if re.fullmatch(f"{_ERROR}|{_SIGN}", name) else None
