"""Closed forms, for people."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gauss.common.text_tables import paragraphs, plain
from gauss.exact.points import MOST_SHOWN

if TYPE_CHECKING:
    from pps.exact.formulas import Solution
    from pps.exact.result import ExactHull, Extreme

_VERDICTS = {
    "proved": "Proved: every solution lies in these ranges, and each end is reached at the parameter values given.",
    "attained": "Each value above is reached. Other solutions may lie beyond one that is only attained;\n"
    "a search for the hull bounds them, and a longer time limit may prove more.",
    "singular": "Proved singular: the columns of the matrix are linearly dependent at or between these points.",
    "undecided": "Undecided: neither finite bounds nor a singular matrix could be proved.",
}


def extremes(result: ExactHull) -> list[tuple[str, str, Extreme]]:
    """Each extreme, after "min" or "max" and its unknown's name."""
    return [(side, u.name, extreme) for u in result.unknowns for side, extreme in (("min", u.min), ("max", u.max))]


def is_exact(extreme: Extreme, decimal: str) -> bool:
    from sympy import Rational

    return bool(extreme.value.is_Rational and Rational(decimal) == extreme.value)


def exact_hull_text(result: ExactHull, digits: int = 30) -> str:
    blocks = [_extreme_text(f"{side} {plain(name)}", extreme, digits) for side, name, extreme in extremes(result)]
    return paragraphs(*blocks, _VERDICTS[result.status], str(result.evidence or ""))


def _extreme_text(heading: str, extreme: Extreme, digits: int) -> str:
    lines = [f"{heading} = {extreme.value}  ({extreme.label})"]
    if (decimal := extreme.decimal(digits)) != str(extreme.value):
        lines.append(f"    {'=' if is_exact(extreme, decimal) else '~'} {decimal}")
    values = [f"{plain(parameter)} = {value}" for parameter, value in list(extreme.at.items())[:MOST_SHOWN]]
    if len(values) < len(extreme.at):
        values.append(f"and {len(extreme.at) - len(values):,} more, which the JSON lists")
    if values:
        lines.append(f"    at {', '.join(values)}")
    return "\n".join(lines)


def solution_text(result: Solution) -> str:
    formulas = [f"{plain(name)} = {value}" for name, value in result.formulas.items()]
    ranges = []
    for name, symbol in result.symbols.items():
        span = result.parameters[symbol]
        ranges.append(f"    {symbol}{'' if symbol.name == name else f' = {name}'} in [{span.start}, {span.end}]")
    return paragraphs("\n".join(formulas), "\n".join(["where", *ranges]) if ranges else "")
