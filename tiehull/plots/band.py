"""The data boxes of a fit, and the band of all curves fitted to data inside them."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba

from affine.errors import InputError
from gauss.common.messages import unknown
from gauss.exact.family import Floats
from gauss.exact.system import family_of, system_of
from pps.least_squares.data import Data
from pps.least_squares.plan import fitted_hull
from pps.options import Settings
from pps.regression.model import Model
from pps.regression.result import Fit
from pps.transforms.outputs import with_outputs
from tiehull.plots import style

_POINTS = 41  # along the axis
_TOL = 1e-2
_MANY = 300  # rows, past which the boxes fade


def fitted_band(result: Fit, predictor: str | None = None, *, ax: Axes | None = None, time_limit: float = 10.0) -> Axes:
    """Draw the response against one predictor, by default the first, for the result of `fit`.

    The band is the proved range of the fitted value at 41 points, joined by straight lines; a new search finds it.
    Other predictors are held at their means, and each box is moved up or down by what the midpoint fit gives them.
    """
    if not isinstance(result, Fit) or result._model is None:
        raise InputError(f"expected the result of fit, not {type(result).__name__}")
    model, settings = result._model, Settings(_TOL, time_limit)
    *predictors, response = model.variables
    if not predictors:
        raise InputError("a fit with no predictor has no picture")
    if predictor is not None and predictor not in predictors:
        raise unknown("predictor", str(predictor), predictors)
    j = 0 if predictor is None else predictors.index(predictor)
    lo, hi = model.lo.astype(float), model.hi.astype(float)
    held = np.tile((lo / 2 + hi / 2).mean(axis=0)[:-1], (_POINTS, 1))
    held[:, j] = t = np.linspace(lo[:, j].min(), hi[:, j].max(), _POINTS)
    band, curve, slopes = _band(model, held, settings)
    moves = (held[0] - (lo / 2 + hi / 2)[:, :-1]) * slopes
    move, ax = np.delete(moves, j, axis=1).sum(axis=1), style.axes_or_new(ax)
    adjusted = len(predictors) > 1 and np.isfinite(move).all() and not result._exactly
    move = move if adjusted else 0 * lo[:, 0]
    _draw_boxes(ax, lo[:, j], hi[:, j], lo[:, -1] + move, hi[:, -1] + move)
    if np.isfinite(band).all() and result.status != "singular":
        ax.fill_between(t, *band, color=style.PALE_ORANGE, linewidth=0, label="holds every fitted curve", zorder=0.5)
    else:
        why = "the errors let the columns be collinear" if result.status == "singular" else "none was proved in time"
        ax.text(0.5, 0.98, f"No band: {why}", ha="center", va="top", transform=ax.transAxes)
        ax.margins(y=0.1)
    if np.isfinite(curve).all() and not result._exactly:
        ax.plot(t, curve, color=style.ORANGE, linewidth=1, label="midpoint fit")
    return style.finish(ax, model.title, predictors[j], response + ", other predictors at their means" * bool(adjusted))


def _band(model: Model, points: Floats, settings: Settings) -> tuple[Floats, Floats, Floats]:
    """At these values of the predictors: the bounds of the fitted value, and the midpoint fit's. Then its slopes."""
    n, names = len(model.unknowns), [*model.unknowns, *(f"point\n{k}" for k in range(len(points)))]
    weights = np.array([model.terms_at(list(map(Fraction, point))) for point in points.tolist()], dtype=object)
    data = Data(system_of(with_outputs(family_of(model.system), weights), names, len(points)))
    hull = fitted_hull(data, {name: k for k, name in enumerate(names) if k >= n}, settings, model.suspects())
    band = np.array([[side.lo, side.hi] for side in hull.outer]).T
    middle = np.array(data.approx_middle(range(len(names))))
    return band, middle[n:], middle[model.intercept :][: points.shape[1]]


def _draw_boxes(ax: Axes, left: Floats, right: Floats, bottom: Floats, top: Floats) -> None:
    """A dot marks each middle, since a box may be too small to see."""
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]]).transpose(2, 0, 1)
    fade = min(1.0, (_MANY / len(left)) ** 0.5)
    fill, edge = to_rgba(style.PALE_BLUE, 0.25 * fade), to_rgba(style.BLUE, fade)
    ax.add_collection(PolyCollection(list(corners), fc=fill, ec=edge, lw=0.7, label="data", rasterized=fade < 1))
    ax.plot(*corners.mean(axis=1).T, ".", color=style.BLUE, markersize=3, alpha=fade, rasterized=fade < 1, zorder=1)
