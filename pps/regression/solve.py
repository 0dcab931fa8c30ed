"""The hull of a fit to a table."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.aliases import alias_of
from gauss.common.budget import Budget
from gauss.common.messages import at, listing, warn
from gauss.exact.objectives import Objective
from gauss.exact.points import Evidence
from gauss.exact.system import Outputs, System, asked, family_of, objectives_of, with_family
from gauss.written.expressions.ranges import Span
from gauss.written.files.source import label_of
from pps.findings import Unknown
from pps.options import Settings
from pps.regression.columns import columns_of, is_path
from pps.regression.inverse import inverse, readings
from pps.regression.model import Model
from pps.regression.points import predictions
from pps.regression.result import Fit
from pps.regression.roles import model_of
from pps.result import Hull
from pps.transforms.weights import approx_weighted

if TYPE_CHECKING:
    from pps.strategies.parameters.user import Basic


def fit(
    table: Any,
    response: str | None = None,
    predictors: Iterable[str] | str | None = None,
    *,
    error: Any = None,
    weights: Any = None,
    degree: int = 1,
    intercept: bool = True,
    drop_missing: bool = False,
    predict: Any = None,
    invert: Any = None,
    outputs: Outputs = None,
    sheet: str | None = None,
    decimal: str | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    basic: "str | Basic" = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
) -> Fit:
    """The least and the greatest value of each least-squares coefficient, over all data within the stated errors.

    table: the path of a CSV, TSV or xlsx file, a pandas DataFrame, or a mapping from names to columns. A cell is a
        number or an interval. Two columns such as PulseMin and PulseMax are the one variable Pulse, and one such as
        y_err or dy holds the errors of y.
    response: by default the column y, or else the last one that holds numbers.
    predictors: by default all other columns that hold numbers. Text gives levels, and dates give days.
    error: 0.05, "1%", "rounded" for half a unit of the last digit typed, the name of a column, "3*sd", a sum such as
        "0.002+1%", or an array. Give one for all columns; or a mapping from names to them, with the key None for all
        others; or a list such as ["1%", "year=0"].
    weights: on the squared residuals; the name of a column, or an array.
    degree: fit a polynomial in the one predictor.
    drop_missing: leave out the rows that lack a value, with a warning. Otherwise such a row is an error.
    predict: points at which to bound the fitted value, as for `Fit.predict`.
    invert: a reading of the response, or a list of them. Bounds the x at which a straight line gives each.
    outputs: expressions in the coefficients, which are also called b0 (the intercept), b1, b2 and so on.
    sheet, decimal: as for `System.load`.

    The other options are those of `hull`.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress)
    with at(label_of(table)) if is_path(table) else nullcontext():
        columns = columns_of(table, sheet, decimal)
        model = model_of(columns, response, predictors, error, weights, degree, intercept, drop_missing)
        del columns  # a long table takes much room
        _check_outputs(model, outputs)
        unknowns = unknowns if unknowns is None or isinstance(unknowns, str) else list(unknowns)
        return _Question(model, settings, unknowns, outputs, readings(model, invert), decimal).answer(predict)


def _check_outputs(model: Model, outputs: Outputs) -> None:
    """In an expression, the name x^2 would be read as the square of the coefficient x."""
    texts = outputs.values() if isinstance(outputs, Mapping) else [outputs] if isinstance(outputs, str) else outputs
    for text in () if texts is None else texts:
        for name in model.unknowns[len(model.unknowns) - model.degree + 1 :]:
            if isinstance(text, str) and text != name and re.search(rf"(?<!\w){re.escape(name)}(?![0-9])", text):
                advice = f"write {alias_of(name)} for the coefficient, or a product for the power"
                raise InputError(f"in {quoted(text)}, {name} may be a coefficient or a power of one; {advice}")


@dataclass(frozen=True, eq=False)
class _Question:
    """All that `fit` was asked, but for the predictions."""

    model: Model
    settings: Settings
    unknowns: list[str] | str | None
    outputs: Outputs
    readings: Mapping[str, Span]
    decimal: str | None

    def answer(self, predict: Any) -> Fit:
        from pps.least_squares.data import Data
        from pps.least_squares.plan import fitted_hull

        model, budget = self.model, Budget(self.settings.time_limit)
        points = predictions(model, predict, self.decimal)
        system, wanted = asked(model.system(points), self.unknowns, self.outputs)
        wanted |= objectives_of(system, points) if points else {}
        data = Data(system, model.weights)
        settings = replace(self.settings, time_limit=self.settings.time_limit / (1 + len(self.readings)))
        hull = fitted_hull(data, wanted, settings, model.suspects())
        collinear, exactly = _collinear(model, hull.evidence) if hull.evidence else ((), False)
        if model.is_tied:  # the middles of the cells do not depend on their ties
            data = Data(asked(model.untied().system(points), None, self.outputs)[0], model.weights)
        inverses = self._inverses(budget) if self.readings and hull.status in ("optimal", "limit") else []
        middles = {} if exactly else _approx_middles(data, wanted, self.readings)
        hull = replace(_extended(hull, inverses, budget), _system=_approx_system(system, model))
        return Fit(
            **{each.name: getattr(hull, each.name) for each in fields(hull)},
            midpoint={u.name: min(max(middles.get(u.name, math.nan), u.outer.lo), u.outer.hi) for u in hull.unknowns},
            dropped=model.dropped,
            collinear=collinear,
            _exactly=exactly,
            _model=model,
            _answer=self.answer,
        )

    def _inverses(self, budget: Budget) -> list[Unknown]:
        """There are none if the slope may be zero."""
        model = self.model
        search = partial(
            _linear_ranges, model, replace(self.settings, tol=self.settings.tol / 4, progress=None), budget
        )
        (slope,) = search([[*[Fraction(0)] * model.intercept, Fraction(1)]])
        if slope.outer.lo <= 0 <= slope.outer.hi or not slope.outer.is_bounded:
            warn(f"the slope may be zero, so there are no bounds for {listing(self.readings)}")
            return []

        def predict(points: list[float]) -> list[Unknown]:
            return search([model.terms_at([Fraction(t)]) for t in points])

        found = []
        for name, reading in self.readings.items():
            found.append(inverse(name, reading, slope.outer, predict, self.settings.tol, budget))
        return found


def _linear_ranges(
    model: Model, settings: Settings, budget: Budget, sums: Sequence[Sequence[Fraction]]
) -> list[Unknown]:
    """Of each sum of multiples of the coefficients, in a part of the time that is left."""
    from pps.least_squares.data import Data
    from pps.least_squares.plan import fitted_hull

    system = model.system({f"sum#{k}": each for k, each in enumerate(sums)})
    settings = replace(settings, time_limit=budget.left / 4)
    hull = fitted_hull(Data(system, model.weights), objectives_of(system, system.outputs), settings)
    if hull.stopped == "interrupt":
        budget.interrupt()
    return list(hull.unknowns)


def _extended(hull: Hull, more: list[Unknown], budget: Budget) -> Hull:
    """With further unknowns, which other searches have bounded."""
    if not more:
        return hull
    hull = replace(hull, unknowns=(*hull.unknowns, *more), seconds=budget.elapsed)
    if all(each.gap <= (hull._tol or 0) for each in more):
        return hull
    status = hull.status.replace("optimal", "limit") if all(each.outer.is_bounded for each in more) else "undecided"
    return replace(hull, status=status, stopped=hull.stopped or budget.reason or "time")


def _approx_system(system: System, model: Model) -> System:
    """With the weights in its rows, for estimates."""
    return system if model.weights is None else with_family(system, approx_weighted(family_of(system), model.weights))


def _approx_middles(data: Any, wanted: Mapping[str, Objective], readings: Mapping[str, Span]) -> dict[str, float]:
    """In the fit to the middles of the data."""
    middles = dict(zip(wanted, data.approx_middle(wanted.values()), strict=True))
    if readings:
        *intercept, slope = data.approx_middle(range(len(data.system.unknowns)))
        middles |= {name: (float(sum(y)) / 2 - sum(intercept)) / (slope or math.nan) for name, y in readings.items()}
    return middles


def _collinear(model: Model, evidence: Evidence) -> tuple[tuple[str, ...], bool]:
    """Terms that are dependent, and whether they are so at the middles of the data."""
    from pps.least_squares.singular import dependence, middle_of

    family = family_of(model.system({}))
    at_middle = dependence(family, middle_of(family))
    weights = at_middle or dependence(family, [evidence.points[0][name] for name in family.names]) or ()
    return tuple(name for name, weight in zip(model.unknowns, weights, strict=False) if weight), bool(at_middle)
