"""What `exact_hull` returns."""

import builtins
import keyword
import numbers
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from affine.errors import InputError
from gauss.common.text_tables import paragraphs, plain
from gauss.exact.points import MOST_SHOWN, Evidence
from gauss.methods.result import position
from pps.exact.algebra.reals import Real, decimal_text, formula

MOST_DIGITS = 100_000
_VERDICTS = {
    "proved": "Proved: every solution lies in these ranges, and each end is reached at the parameter values given.",
    "attained": "Each value above is reached. Other solutions may lie beyond one that is only attained;\n"
    "a search for the hull bounds them, and a longer time limit may prove more.",
    "singular": "Proved singular: the columns of the matrix are linearly dependent at or between these points.",
    "undecided": "Undecided: neither finite bounds nor a singular matrix could be proved.",
}


def check_digits(digits: int) -> None:
    if isinstance(digits, bool) or not isinstance(digits, numbers.Integral) or not 1 <= digits <= MOST_DIGITS:
        raise InputError(f"digits: must be a whole number from 1 to {MOST_DIGITS:,}, not {digits!r}")


@contextmanager
def long_integers() -> Iterator[None]:
    """Lifts Python's limit on the digits of an integer in text, which exact values can pass."""
    limit = getattr(sys, "get_int_max_str_digits", int)()
    if limit:
        sys.set_int_max_str_digits(0)
    try:
        yield
    finally:
        if limit:
            sys.set_int_max_str_digits(limit)


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: Any) -> str:
        name = symbol.name
        taken = keyword.iskeyword(name) or hasattr(sympy, name) or hasattr(builtins, name)
        return f"Symbol({name!r})" if taken else name


def text(value: Any) -> str:
    """Text that `sympy.sympify` reads back, even if a parameter is named E, I or lambda."""
    with long_integers():
        return str(_Printer().doprint(value))


class Extreme:
    """The least or the greatest value of an unknown. At the parameter values `at`, it has exactly this `value`.

    If `proved`, no point of the box does better. Otherwise the value is only attained.
    """

    def __init__(self, value: Real, names: Sequence[str], point: Callable[[], Sequence[Real]], proved: bool) -> None:
        self._value, self._names, self._point, self.proved = value, names, point, proved

    @cached_property
    def value(self) -> Any:
        """A SymPy number: a rational, a quadratic surd, a CRootOf, or a formula in the problem's own functions."""
        with long_integers():
            return formula(self._value)

    @cached_property
    def at(self) -> Mapping[str, Any]:
        """A SymPy number for each parameter."""
        with long_integers():
            return dict(zip(self._names, map(formula, self._point()), strict=True))

    @property
    def label(self) -> str:
        """Either "proved" or "attained"."""
        return "proved" if self.proved else "attained"

    def decimal(self, digits: int = 30) -> str:
        """The value rounded to the nearest decimal of so many significant digits."""
        check_digits(digits)
        return decimal_text(self._value, int(digits))

    def to_dict(self, digits: int = 30) -> dict[str, Any]:
        at = {name: text(value) for name, value in self.at.items()}
        return {"value": text(self.value), "decimal": self.decimal(digits), "proved": self.proved, "at": at}

    def __repr__(self) -> str:
        return f"<Extreme {text(self.value)}, {self.label}>"


@dataclass(frozen=True)
class ExactUnknown:
    """The two extremes of one unknown."""

    name: str
    min: Extreme
    max: Extreme


@dataclass(frozen=True)
class ExactHull:
    """The exact extremes of each unknown. `hull["x1"]` and `hull[0]` give one of `unknowns`.

    `status` is "proved" if every extreme is, and else "attained". It is "singular", with `evidence`, or "undecided" as
    for `hull`; then `unknowns` is empty.
    """

    status: str
    unknowns: tuple[ExactUnknown, ...] = ()
    evidence: Evidence | None = None

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(unknown.name for unknown in self.unknowns)

    def __getitem__(self, key: str | int) -> ExactUnknown:
        return self.unknowns[position(self.names, key)]

    def __str__(self) -> str:
        with long_integers():
            return exact_hull_text(self)

    def to_dict(self, digits: int = 30) -> dict[str, Any]:
        """What the command prints with --json."""
        unknowns = [{"name": u.name, "min": u.min.to_dict(digits), "max": u.max.to_dict(digits)} for u in self.unknowns]
        result = {"format": 1, "status": self.status, "unknowns": unknowns}
        return result | {"evidence": self.evidence.to_dict()} if self.evidence else result


def extremes(result: ExactHull) -> list[tuple[str, str, Extreme]]:
    """Each extreme, after "min" or "max" and its unknown's name."""
    return [(side, u.name, extreme) for u in result.unknowns for side, extreme in (("min", u.min), ("max", u.max))]


def is_exact(extreme: Extreme, decimal: str) -> bool:
    return bool(extreme.value.is_Rational and sympy.Rational(decimal) == extreme.value)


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
