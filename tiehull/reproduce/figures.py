"""A published figure beside ours, and the rules by which the two are compared."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from affine.decimals import parse_interval
from affine.interval import Interval
from gauss.methods.result import Enclosure
from pps.exact.result import ExactHull, ExactUnknown, text
from pps.result import Hull

AGREES, TIGHTER, DIFFERS = "agrees", "tighter", "differs"
EXACTLY = "1e-8"  # the unit for a figure that is printed as an exact number

_STANDARD_ERRORS = 3  # by which two samples may differ and still agree


@dataclass(frozen=True)
class Figure:
    """`exact` is what the true hull gives in the figure's place. A figure only for comparison has no verdict."""

    name: str
    published: str
    ours: str
    verdict: str | None = None
    exact: str | None = None
    reason: str | None = None

    @property
    def unexplained(self) -> bool:
        return self.verdict == DIFFERS and not self.reason

    def because(self, reason: str, applies: bool) -> "Figure":
        """Explains a difference, but only where the caller has checked that the reason accounts for it."""
        return replace(self, reason=reason) if applies and self.verdict == DIFFERS else self


@dataclass(frozen=True)
class Part:
    """One example or table."""

    title: str
    figures: Sequence[Figure]
    note: str = ""


def finished(result: Hull) -> Hull:
    """A search answers Ctrl-C with wider bounds, which must not be judged."""
    if result.stopped == "interrupt":
        raise KeyboardInterrupt
    return result


def closed_form(unknown: ExactUnknown) -> str:
    form = f"[{text(unknown.min.value)}, {text(unknown.max.value)}]"
    return form if unknown.min.proved and unknown.max.proved else f"{form}, attained"


def holds(ours: Interval, unknown: ExactUnknown) -> bool:
    return ours.lo <= Fraction(unknown.min.decimal(60)) and Fraction(unknown.max.decimal(60)) <= ours.hi


def side(name: str, published: str, ours: Interval, unit: str, exact: ExactUnknown | None = None) -> Figure:
    """An end agrees within `unit`, the last printed digit: papers also round inward. `ours` must hold `exact`."""
    (lo, hi), step = parse_interval(published), Fraction(unit)
    if not lo - step <= ours.lo <= ours.hi <= hi + step or (exact and not holds(ours, exact)):
        verdict = DIFFERS
    else:
        verdict = TIGHTER if ours.lo > lo + step or ours.hi < hi - step else AGREES
    return Figure(name, published, f"{ours:.7}", verdict, closed_form(exact) if exact else None)


def box(
    name: str, published: Sequence[str], ours: Hull | Enclosure, unit: str, exact: ExactHull | None = None
) -> list[Figure]:
    """A figure for each unknown."""
    truths = exact.unknowns if exact and exact.unknowns else [None] * len(published)
    rows = zip(ours.names, published, ours.outer, truths, strict=True)
    return [side(f"{name}, {x}", printed, bounds, unit, truth) for x, printed, bounds, truth in rows]


def unjudged(figures: Iterable[Figure]) -> list[Figure]:
    """For what a paper quotes from rival methods."""
    return [replace(figure, verdict=None) for figure in figures]


def number(name: str, published: str, ours: Interval, unit: str) -> Figure:
    value, step = Fraction(published), Fraction(unit)
    verdict = AGREES if value - step <= ours.lo <= ours.hi <= value + step else DIFFERS
    return Figure(name, published, f"{ours.mid:.7g}", verdict)


def formula(name: str, published: str, ours: Any) -> Figure:
    """`ours` is a SymPy expression, and `published` our own text for one."""
    import sympy

    printed = sympy.sympify(published, {symbol.name: symbol for symbol in ours.free_symbols})
    return Figure(name, published, text(ours), AGREES if sympy.simplify(printed - ours) == 0 else DIFFERS)


def sampled(gain: float, spread: float, sizes: tuple[int, int]) -> str:
    """The verdict where our sample's mean is better by `gain`, and one draw has the standard deviation `spread`."""
    if abs(gain) <= _STANDARD_ERRORS * spread * math.sqrt(1 / sizes[0] + 1 / sizes[1]):
        return AGREES
    return TIGHTER if gain > 0 else DIFFERS


def share(name: str, published: tuple[int, int], ours: tuple[int, int]) -> Figure:
    """Each is the number of successes and of trials."""
    pooled, sizes = (published[0] + ours[0]) / (published[1] + ours[1]), (published[1], ours[1])
    verdict = sampled(ours[0] / ours[1] - published[0] / published[1], math.sqrt(pooled * (1 - pooled)), sizes)
    printed, found = (f"{k} of {n}, {100 * k / n:.1f} %" for k, n in (published, ours))
    return Figure(name, printed, found, verdict)
