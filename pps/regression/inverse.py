"""The x at which a fitted line a + b x gives a reading y, from the ranges of predictions.

For any t, that x is t + (y - (a + b t)) / b. Let B hold every slope b, and not zero. Then the range of the prediction
a + b t bounds x, and where t is an extreme of x, one end of that bound is t itself. The secant method seeks that t.
"""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple

from affine.errors import InputError
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.common.messages import at
from gauss.written.expressions.ranges import Span
from gauss.written.values.containers import is_list, unpacked
from gauss.written.values.entries import read_range
from pps.findings import Unknown
from pps.regression.columns import tidy_name
from pps.regression.model import Model

_MOST_STEPS = 40
_ROUNDING = 2.0**-48  # as a share of x


def readings(model: Model, given: Any) -> dict[str, Span]:
    """By names such as "x(y=0.75)"."""
    items = [] if given is None else unpacked(given) if is_list(unpacked(given)) else [given]
    with at("invert"):
        if len(items) and (len(model.ranges) != 2 or model.degree > 1):
            raise InputError("this needs a straight line, with one predictor and the degree 1")
        name, response = model.variables[0], model.variables[-1]
        return {f"{name}({response}={tidy_name(item)})": read_range(item, prefixes=False) for item in items}


class _End(NamedTuple):
    """The least value of sign * x is at or above `lower`. At the witness, sign * x is at or below `reached`."""

    lower: float = -math.inf
    reached: float = math.inf
    witness: Mapping[str, Fraction] | None = None
    floor: float = 0.0


class _Search:
    """For the least value of sign * x, where the line gives exactly y."""

    def __init__(self, sign: int, y: Fraction, slope: Interval, start: float) -> None:
        self.t = start
        self.end = _End()
        self._sign = sign
        self._y = Interval(y)
        self._slope = slope
        self._last: tuple[float, float] | None = None  # the t before, and the excess there
        self._bracket: dict[bool, float] = {}  # the latest t, by whether its excess is positive

    def take(self, prediction: Unknown) -> None:
        """Learn from the prediction at t, and move t."""
        is_greatest = (self._slope.lo > 0) == (self._sign > 0)
        extreme, witness = (prediction.max, prediction.max_at) if is_greatest else (prediction.min, prediction.min_at)
        end = self.end._replace(lower=max(self.end.lower, self._signed_x(prediction.outer).lo))
        if witness is not None and (reached := self._signed_x(extreme).hi) < end.reached:
            noise = prediction._floor + _ROUNDING * abs(self._y.mid)
            floor = noise / abs(self._slope).lo + _ROUNDING * abs(reached)
            end = end._replace(reached=reached, witness=witness, floor=floor)
        self.end = end
        self._step(extreme.mid - self._y.mid)

    def _signed_x(self, values: Interval) -> Interval:
        return self._sign * (self.t + (self._y - values) / self._slope)

    def _step(self, excess: float) -> None:
        """The extreme prediction is a function of t whose slopes lie in B. At a kink, secants overshoot."""
        slope = self._slope.mid
        if self._last and self._last[0] != self.t:
            secant = (excess - self._last[1]) / (self.t - self._last[0])
            slope = min(max(secant, self._slope.lo), self._slope.hi)
        self._last = self.t, excess
        self._bracket[excess > 0] = self.t
        moved, left, right = self.t - excess / slope, min(self._bracket.values()), max(self._bracket.values())
        if left < right and not left <= moved <= right:
            moved = left / 2 + right / 2
        if math.isfinite(moved):
            self.t = moved


def inverse(
    name: str,
    reading: Span,
    slope: Interval,
    predict: Callable[[list[float]], list[Unknown]],
    tol: float,
    budget: Budget,
) -> Unknown:
    """`slope` is B. `predict` gives the predictions at some t. The first step is taken however late it is."""
    lo, hi = reading if slope.lo > 0 else reading[::-1]
    searches = [_Search(1, lo, slope, 0.0), _Search(-1, hi, slope, 0.0)]
    result = _unknown(name, _End(), _End())
    for _ in range(_MOST_STEPS):
        predictions = predict([search.t for search in searches])
        if not all(each.outer.is_bounded for each in predictions):
            break
        for search, prediction in zip(searches, predictions, strict=True):
            search.take(prediction)
        result = _unknown(name, *(search.end for search in searches))
        if result.gap <= tol or budget.late():
            break
    return result


def _unknown(name: str, low: _End, high: _End) -> Unknown:
    least = Interval(low.lower, min(low.reached, -high.lower))
    greatest = Interval(max(-high.reached, low.lower), -high.lower)
    return Unknown(name, least, greatest, low.witness, high.witness, max(low.floor, high.floor))
