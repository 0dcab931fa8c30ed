"""The tolerable set of two unknowns, inside its hull."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

import pps
from affine.errors import InputError
from gauss.exact.family import Floats
from gauss.exact.system import System, family_of
from gauss.methods.result import position
from pps.questions.tolerable import without_outputs
from pps.strategies.tolerable.polytope import rows_of
from pps.strategies.tolerable.programs import Programs
from tiehull.plots import style

_MOST_CORNERS = 200
_FLAT = 1e-6  # a corner that stands out by less than this share of the hull is not drawn


def tolerable_set(
    system: System, unknowns: Sequence[str] | None = None, *, ax: Axes | None = None, time_limit: float = 10.0
) -> Axes:
    """Draw the values that two unknowns, by default the first two, take together in the tolerable set.

    The hull around it, and the box inside it around the point with the most room, are proved.
    """
    system = without_outputs(system)
    names = list(system.unknowns[:2] if unknowns is None else [unknowns] if isinstance(unknowns, str) else unknowns)
    places = [position(system.unknowns, name) for name in names]
    if len(places) != 2 or places[0] == places[1]:
        raise InputError("a tolerable set is drawn for two different unknowns")
    result = pps.tolerable(system, unknowns=names, time_limit=time_limit)
    ax = style.axes_or_new(ax)
    if result.status not in ("optimal", "limit"):
        style.say(
            ax, "Proved: the tolerable set is empty." if result.status == "empty" else "No finite hull was found."
        )
        return style.finish(ax, system.title, *names)
    x, y = (result[name].outer for name in names)
    programs = Programs(rows_of(family_of(system)), system.shape[1])
    corners = _approx_shadow(programs, places, np.array([x.width or 1.0, y.width or 1.0]), time_limit)
    ax.fill(*corners.T, facecolor=style.PALE_BLUE, edgecolor=style.BLUE, linewidth=0.5, label="tolerable set")
    label = "hull" if result.status == "optimal" else "bounds"
    style.draw_box(ax, x, y, label=f"{label}, proved", edgecolor=style.BLUE, linewidth=1.4)
    if room := result.room:
        if room.box:
            style.draw_box(ax, *(room.box[j] for j in places), label="box inside, proved", edgecolor=style.ORANGE)
        ax.plot(*(float(room.point[system.unknowns[j]]) for j in places), "o", color=style.ORANGE, label="most room")
    return style.finish(ax, system.title, *names)


def _approx_shadow(programs: Programs, places: list[int], widths: Floats, seconds: float) -> Floats:
    """The corners of the polytope's projection, anticlockwise. Each side is pushed outward until it is one."""
    units = np.array([float(programs.units[j]) for j in places]) / widths

    def farthest(direction: Floats) -> list[Floats]:
        costs = -direction * units
        solution = programs.least(dict(zip(places, costs / np.abs(costs).max(), strict=True)), seconds)
        return [np.array([float(solution.x[j]) for j in places]) * units] if solution else []

    corners = [corner for direction in ((1, 0), (0, 1), (-1, 0), (0, -1)) for corner in farthest(np.array(direction))]
    k = 0
    while k < len(corners) < _MOST_CORNERS:
        dx, dy = corners[(k + 1) % len(corners)] - corners[k]
        length = np.hypot(dx, dy)
        found = farthest(np.array([dy, -dx])) if length > _FLAT else []
        if found and (found[0] - corners[k]) @ (dy, -dx) > _FLAT * length:
            corners.insert(k + 1, found[0])
        else:
            k += 1
    return np.array(corners).reshape(-1, 2) * widths
