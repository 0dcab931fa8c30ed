"""The data boxes of a fit, and the band of all curves fitted to data inside them."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from affine.errors import InputError
from gauss.common.messages import unknown
from gauss.exact.family import Floats
from gauss.exact.system import objectives_of
from pps.least_squares.data import Data
from pps.least_squares.plan import fitted_hull
from pps.options import Settings
from pps.regression.model import Model
from pps.regression.result import Fit
from tiehull.plots import style

_POINTS = 41  # along the axis
_TOL = 1e-2
_BAND = "holds every fitted curve"
_MANY = 300  # rows, past which the boxes fade


def fitted_band(
    result: Fit,
    predictor: str | None = None,
    *,
    ax: Axes | None = None,
    time_limit: float = 10.0,
    residuals: bool | None = None,
) -> Axes:
    """Draw the response against one predictor, by default the first, for the result of `fit`.

    The band is the proved range of the fitted value at 41 points, joined by straight lines; a new search finds it.
    Other predictors are held at their means, and each box is moved up or down by what the midpoint fit gives them.
    With `residuals`, a view below shows the same, less the midpoint fit. By default it does so in a new figure.
    """
    if not isinstance(result, Fit) or result._model is None:
        raise InputError(f"expected the result of fit, not {type(result).__name__}")
    model, settings = result._model, Settings(_TOL, time_limit)
    *predictors, response = model.variables
    if not predictors:
        raise InputError("a fit with no predictor has no picture")
    if predictor is not None and predictor not in predictors:
        raise unknown("predictor", str(predictor), predictors)
    residuals = ax is None if residuals is None else residuals
    j = 0 if predictor is None else predictors.index(predictor)
    lo, hi = model.approx_ends()
    held = np.tile((lo / 2 + hi / 2).mean(axis=0)[:-1], (_POINTS, 1))
    held[:, j] = t = np.linspace(lo[:, j].min(), hi[:, j].max(), _POINTS)
    band, curve, coefficients = _band(model, held, settings)
    slopes = coefficients[model.intercept :][: len(predictors)]
    moves = (held[0] - (lo / 2 + hi / 2)[:, :-1]) * slopes
    move, ax = np.delete(moves, j, axis=1).sum(axis=1), style.axes_or_new(ax)
    adjusted = len(predictors) > 1 and np.isfinite(move).all() and not result._exactly
    move = move if adjusted else 0 * lo[:, 0]
    corners = np.array([[lo[:, j], hi[:, j], hi[:, j], lo[:, j]], [lo[:, -1], lo[:, -1], hi[:, -1], hi[:, -1]]])
    corners[1] += move
    _draw_boxes(ax, corners)
    has_band = np.isfinite(band).all() and result.status != "singular"
    if has_band:
        ax.fill_between(t, *band, color=style.PALE_ORANGE, linewidth=0, label=_BAND, zorder=0.5)
    else:
        why = "the errors let the columns be collinear" if result.status == "singular" else "none was proved in time"
        ax.text(0.5, 0.98, f"No band: {why}", ha="center", va="top", transform=ax.transAxes)
        ax.margins(y=0.1)
    has_curve = np.isfinite(curve).all() and not result._exactly
    if has_curve:
        ax.plot(t, curve, color=style.ORANGE, linewidth=1, label="midpoint fit")
    remark = model.codings[predictors[j]].remark if predictors[j] in model.codings else ""
    along = f"{predictors[j]} {remark}".strip()
    style.finish(ax, model.title, along, response + ", other predictors at their means" * bool(adjusted))
    if residuals and has_curve:
        corners[1] -= np.polynomial.Chebyshev.fit(t, curve, model.degree)(corners[0]) if t[0] < t[-1] else curve[0]
        _draw_residuals(ax, corners, t, band - curve if has_band else None)
    return ax


def _draw_residuals(above: Axes, corners: Floats, t: Floats, band: Floats | None) -> None:
    """Boxes and band are often too thin to see beside the range of the response."""
    if (place := above.get_subplotspec()) is None:
        raise InputError("residuals: the axes must be a subplot, which can be split")
    grid = place.subgridspec(2, 1, height_ratios=(3, 2))
    above.set_subplotspec(grid[0])
    below = above.figure.add_subplot(grid[1], sharex=above)
    _draw_boxes(below, corners)
    if band is not None:
        below.fill_between(t, *band, color=style.PALE_ORANGE, linewidth=0, label=_BAND, zorder=0.5)
    below.axhline(0, color=style.ORANGE, linewidth=1, label="midpoint fit")
    style.finish(below, "", "", "residual").set_xlabel(above.get_xlabel())
    if legend := above.get_legend():
        legend.remove()
    above.set_xlabel("")
    above.tick_params(labelbottom=False)


def _band(model: Model, points: Floats, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """At these points: the bounds of the fitted value, and the midpoint fit's. Then its coefficients."""
    terms = (model.terms_at(list(map(Fraction, point))) for point in points.tolist())
    system = model.system({f"point#{k}": each for k, each in enumerate(terms)})
    data = Data(system, model.weights)
    hull = fitted_hull(data, objectives_of(system, system.outputs), settings, model.suspects())
    band = np.array([[side.lo, side.hi] for side in hull.outer]).T
    middle = np.array(data.approx_middle(objectives_of(system).values()))
    return band, middle[-len(points) :], middle[: -len(points)]


def _draw_boxes(ax: Axes, corners: Floats) -> None:
    """`corners` goes by coordinate, corner and box. A dot marks each middle, since a box may be too small to see."""
    fade = min(1.0, (_MANY / corners.shape[-1]) ** 0.5)
    fill, edge = to_rgba(style.PALE_BLUE, 0.25 * fade), to_rgba(style.BLUE, fade)
    ax.add_collection(PolyCollection(list(corners.T), fc=fill, ec=edge, lw=0.7, label="data", rasterized=fade < 1))
    ax.plot(*corners.mean(axis=1), ".", color=style.BLUE, markersize=3, alpha=fade, rasterized=fade < 1, zorder=1)
