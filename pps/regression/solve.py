"""The hull of a fit to a table."""

import math
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import fields, replace
from typing import TYPE_CHECKING, Any

from gauss.common.messages import at
from gauss.exact.points import Evidence
from gauss.exact.system import family_of
from gauss.written.files.source import label_of
from pps.options import Settings, chosen
from pps.regression.columns import columns_of, is_path
from pps.regression.model import Model, model_of
from pps.regression.result import Fit
from pps.result import Hull

if TYPE_CHECKING:
    from pps.strategies.parameters.user import Basic


def fit(
    table: Any,
    response: str | None = None,
    predictors: Iterable[str] | str | None = None,
    *,
    error: Any = None,
    degree: int = 1,
    intercept: bool = True,
    drop_missing: bool = False,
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
        number or an interval. Two columns such as PulseMin and PulseMax are the one variable Pulse.
    response: by default the column y, or else the last one that holds numbers.
    predictors: by default all other columns that hold numbers.
    error: 0.05, "1%", or "rounded" for half a unit of the last digit typed. Give one for all columns; or a mapping
        from names to them, with the key None for all others; or a list such as ["1%", "year=0"].
    degree: fit a polynomial in the one predictor.
    drop_missing: leave out the rows that lack a value, with a warning. Otherwise such a row is an error.
    sheet, decimal: as for `System.load`.

    The other options are those of `hull`.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress)
    with at(label_of(table)) if is_path(table) else nullcontext():
        columns = columns_of(table, sheet, decimal)
        model = model_of(columns, response, predictors, error, degree, intercept, drop_missing)
        return _solve(model, chosen(model.unknowns, unknowns), settings)


def _solve(model: Model, wanted: dict[str, int], settings: Settings) -> Fit:
    from pps.least_squares.data import Data
    from pps.least_squares.plan import fitted_hull

    data = Data(model.system)
    hull = fitted_hull(data, wanted, settings, model.suspects())
    common = {each.name: getattr(hull, each.name) for each in fields(hull)}
    collinear, exactly = _collinear(model, hull.evidence) if hull.evidence else ((), False)
    if model.quantities:  # the middles of the cells do not depend on their ties
        data = Data(replace(model, quantities={}).system)
    values = [math.nan] * len(wanted) if exactly else data.approx_middle(wanted.values())
    middle = {u.name: min(max(value, u.outer.lo), u.outer.hi) for u, value in zip(hull.unknowns, values, strict=True)}
    return Fit(**common, midpoint=middle, dropped=model.dropped, collinear=collinear, _exactly=exactly, _model=model)


def _collinear(model: Model, evidence: Evidence) -> tuple[tuple[str, ...], bool]:
    """Terms that are dependent, and whether they are so at the middles of the data."""
    from pps.least_squares.singular import dependence, middle_of

    family = family_of(model.system)
    at_middle = dependence(family, middle_of(family))
    weights = at_middle or dependence(family, list(evidence.points[0].values())) or ()
    return tuple(name for name, weight in zip(model.unknowns, weights, strict=False) if weight), bool(at_middle)
