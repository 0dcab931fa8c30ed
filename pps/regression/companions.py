"""Columns whose names say that they hold the errors of another column."""

import re
from collections.abc import Sequence

from affine.decimals import quoted
from affine.errors import InputError
from pps.regression.columns import Column

_WITH_UNIT = re.compile(r"(.+?)(?: ?\[([^][]*)\]| \(([^()]*)\)| / ?(\S+)|[ _]?\(?(%)\)?)")
_ERROR = r"(?i:err|error|errors|unc|uncertainty|tol|tolerance)"
_SPREAD = r"(?i:sd|std|stdev|stddev|std[ ._]dev|sigma|σ|se|sem|stderr|std[ ._]err(?:or)?|standard (?:deviation|error))"
_SIGN = r"(?:±|\+/?-)"
# The first group is the name of the other column.
_BOUNDS = [
    re.compile(shape)
    for shape in (
        rf"(.+?)[ _.-]*\(?(?:{_ERROR}|{_SIGN})\)?",
        rf"(?:{_ERROR}|{_SIGN}|[uUΔ∆δ]|(?i:delta)) ?\((.+)\)",
        rf"(?:{_ERROR}|{_SIGN}|[Δ∆δ]|(?i:delta)|u(?=_))[ _.-]*(.+)",
        r"d_?(.+)",
    )
]
_SPREADS = [re.compile(shape) for shape in (rf"(.+?)[ _.-]*\(?{_SPREAD}\)?", rf"{_SPREAD}[ _.-]*\(?(.+?)\)?")]
_LONGEST = 200  # characters of a name that is tried


def _parts(column: Column) -> tuple[str, str]:
    """The name without its unit, and the unit."""
    match = _WITH_UNIT.fullmatch(column.name) if len(column.name) <= _LONGEST else None
    return (match[1], "".join(match.groups("")[1:]).strip()) if match else (column.name[:_LONGEST], "")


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
    owners = {column: _owner(column, numeric, _BOUNDS) for column in numeric}
    return {column: owner for column, owner in owners.items() if owner}


def is_in_percent(errors: Column, owner: Column) -> bool:
    """Whether the header makes the errors per cent of the values. Any other difference of units is refused."""
    unit, own = _parts(errors)[1], _parts(owner)[1]
    if unit and own and unit not in (own, "%"):
        raise InputError(f"{quoted(errors.name)} and {quoted(owner.name)} have different units; convert the errors")
    return unit == "%" != own


def doubt_of(column: Column, columns: Sequence[Column]) -> tuple[str, Column | None] | None:
    """For a column such as sd or error: "spread" or "error", and the column that its name points to, if any."""
    name = _parts(column)[0]
    if (owner := _owner(column, columns, _SPREADS)) or re.fullmatch(_SPREAD, name):
        return "spread", owner
    return ("error", None) if re.fullmatch(f"{_ERROR}|{_SIGN}", name) else None
