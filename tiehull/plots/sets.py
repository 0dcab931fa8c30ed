"""The solution set of two unknowns, inside its hull."""

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

import gauss
import pps
from affine.errors import InputError
from affine.interval import Interval
from gauss.exact.family import Box
from gauss.exact.objectives import Objective, over_box, plain
from gauss.exact.redundancy import squared
from gauss.exact.system import System, family_of, names_of, objectives_of, output_rows, system_of
from gauss.methods.registry import check_name
from pps.estimates.members import Members
from pps.estimates.orthants import approx_polygons
from pps.estimates.region import approx_region
from pps.transforms.extended import extended_family
from tiehull.plots import style
from tiehull.plots.axes import shown

_ROOM_FOR_ENCLOSURES, _ROOM_FOR_HULLS = 1, 10  # how far past the first hull the picture goes, in its widths
_DASHES = (("--", "#1b7f5c"), (":", "#8a3f8f"), ("-.", style.GREY), ((0, (6, 2, 1, 2, 1, 2)), "#b02e3c"))


class _Set(NamedTuple):
    label: str
    system: System
    hull: pps.Hull
    sides: list[Interval]
    fill: str
    line: str


def solution_set(
    system: System,
    unknowns: Sequence[str] | str | None = None,
    *,
    ax: Axes | None = None,
    lstsq: bool = False,
    untied: bool = True,
    methods: Iterable[str] | str | None = None,
    time_limit: float = 10.0,
) -> Axes:
    """Draw the values that two unknowns or outputs, by default the first two, take together.

    Each may be an expression, as an output is. One that is complex is drawn in its plane, and needs no second.

    The filled sets are sampled, so they can miss a part; the boxes around them are proved.

    lstsq: draw the least-squares solutions. Otherwise those of a tall system satisfy all its equations; of them, only
        the set without ties is filled.
    untied: also draw the set without the ties, if the system has any.
    methods: the enclosures to draw; by default none.
    time_limit: seconds for the search of each hull.
    """
    system, wanted = shown(system, list(objectives_of(system))[:2] if unknowns is None else unknowns)
    if len(wanted) != 2:
        raise InputError("a solution set is drawn for two different unknowns or outputs, or for one that is complex")
    names, axes = list(wanted), list(wanted.values())
    enclosures = _enclosures(system, lstsq, () if methods is None else methods, axes)
    systems = [(system if lstsq else squared(system), "", style.PALE_BLUE, style.BLUE)]
    if untied and _has_ties(system):
        systems = [
            (systems[0][0], " with ties", *systems[0][2:]),
            (system.untied(), " without ties", style.PALE_ORANGE, style.ORANGE),
        ]
    sets = []
    for each, label, fill, line in systems:
        search = pps.lstsq if lstsq else pps.hull
        hull = search(
            each,
            unknowns=names if _is_square(each, lstsq) else _with_linear(each, names),
            tol=1e-4,
            time_limit=time_limit,
        )
        sets.append(_Set(label, each, hull, [hull[name].outer for name in names], fill, line))
    view = _view(sets, axes, enclosures.values())

    ax = style.axes_or_new(ax)
    for layer, each_set in enumerate(sets):
        draw = _draw_region if _is_square(each_set.system, lstsq) else _draw_polygons
        draw(ax, each_set, wanted, view, zorder=1.5 - layer / 4)
    for layer, each_set in enumerate(sets):
        _draw_hull(ax, each_set, view, zorder=2.4 - layer / 4)
    for (method, sides), (dashes, colour) in zip(enclosures.items(), itertools.cycle(_DASHES)):
        _draw_sides(ax, sides, view, f"{method} enclosure", "none found", linestyle=dashes, edgecolor=colour)
    if all(each_set.hull.status == "empty" for each_set in sets):
        style.say(ax, "Proved: no point satisfies all the equations.\nFor a fit, ask for least squares (lstsq).")
    ax.set(xlim=(view.lo[0], view.hi[0]), ylim=(view.lo[1], view.hi[1]))
    return style.finish(ax, system.title, *names)


def _with_linear(system: System, names: list[str]) -> list[str]:
    """These, and all others that are linear: the polygons need their signs."""
    return [*names, *(name for name, objective in objectives_of(system).items() if isinstance(objective, int))]


def _is_square(system: System, lstsq: bool) -> bool:
    """Whether every member has one solution, unless it is singular."""
    return lstsq or system.shape[0] == system.shape[1]


def _has_ties(system: System) -> bool:
    return family_of(system.untied()) is not family_of(system)


def _enclosures(
    system: System, lstsq: bool, methods: Iterable[str] | str, axes: list[Objective]
) -> dict[str, list[Interval]]:
    methods = [methods] if isinstance(methods, str) else list(methods)
    for method in methods:
        check_name(method, "methods")
    if not methods:
        return {}
    family = extended_family(system) if lstsq else family_of(system)
    system = system_of(family, [f"x{j}" for j in range(family.shape[1])], 0 if lstsq else output_rows(system))
    results = (gauss.enclose(system, method) for method in methods)
    return {result.method: [over_box(axis, result.outer) for axis in axes] for result in results}


def _bounded(sides: Sequence[Interval]) -> bool:
    return all(side.is_bounded and not side.is_empty for side in sides)


def _box(sides: Sequence[Interval]) -> Box:
    return Box(np.array([side.lo for side in sides]), np.array([side.hi for side in sides]))


def _padded(box: Box, share: float) -> Box:
    size = np.maximum(np.abs(box.lo), np.abs(box.hi))
    margin = np.where(size > 1e-60, np.maximum((box.hi - box.lo) * share, size * 1e-11), np.maximum(size, 1e-290))
    return Box(box.lo - margin, box.hi + margin)


def _view(sets: list[_Set], axes: list[Objective], enclosures: Iterable[list[Interval]]) -> Box:
    """The first set and every box that is not far larger. For a set with no finite hull, most of some samples."""
    first = sets[0]
    if _bounded(first.sides):
        core = _box(first.sides)
    else:
        members = Members(first.system)
        samples = members.values(np.random.default_rng(0).uniform(-1, 1, (200, members.count)), axes)
        samples = samples[np.isfinite(samples).all(axis=1)]
        core = Box(*np.percentile(samples, [5, 95], axis=0)) if len(samples) else Box(-np.ones(2), np.ones(2))
    most = _padded(core, _ROOM_FOR_ENCLOSURES)
    boxes = [core, *(box for box in map(_box, enclosures) if _within(box, most))]
    boxes += [_box(each.sides) if _bounded(each.sides) else _padded(core, 1) for each in sets]
    lo, hi = np.min([box.lo for box in boxes], axis=0), np.max([box.hi for box in boxes], axis=0)
    most = _padded(core, _ROOM_FOR_HULLS)
    return _padded(Box(np.maximum(lo, most.lo), np.minimum(hi, most.hi)), 0.04)


def _within(inner: Box, outer: Box) -> bool:
    return bool((outer.lo <= inner.lo).all() and (inner.hi <= outer.hi).all())


def _draw_region(ax: Axes, drawn: _Set, wanted: dict[str, Objective], view: Box, zorder: float) -> None:
    if _bounded(drawn.sides):
        own = _padded(_box(drawn.sides), 0.01)
        view = Box(np.maximum(own.lo, view.lo), np.minimum(own.hi, view.hi))
    points = [point for unknown in drawn.hull.unknowns for point in (unknown.min_at, unknown.max_at) if point]
    members = Members(drawn.system)
    region = approx_region(members, list(wanted.values()), view, [members.position(point) for point in points])
    if region.any():
        x, y = (lo + (hi - lo) * (np.arange(len(region)) + 0.5) / len(region) for lo, hi in zip(*view, strict=True))
        ax.contourf(x, y, region, [0.5, 2], colors=drawn.fill, zorder=zorder, antialiased=True)
        ax.contour(x, y, region, [0.5], colors=drawn.line, linewidths=0.5, zorder=zorder)
        _name_set(ax, drawn)
    else:
        _name_absent(ax, f"solutions{drawn.label}: too few sampled")


def _draw_polygons(ax: Axes, drawn: _Set, wanted: dict[str, Objective], view: Box, zorder: float) -> None:
    if drawn.hull.status != "empty" and not _has_ties(drawn.system):
        first, second = plain(wanted, "this picture").values()
        known = dict(zip(drawn.hull.names, drawn.hull.outer, strict=True))
        outer = [known.get(name, Interval.entire()) for name in names_of(drawn.system)]
        for corners in approx_polygons(family_of(drawn.system), outer, (first, second), view):
            ax.fill(*corners.T, color=drawn.fill, zorder=zorder)
        _name_set(ax, drawn)


def _name_set(ax: Axes, drawn: _Set) -> None:
    label = f"{'' if _bounded(drawn.sides) else 'some '}solutions{drawn.label}, sampled"
    ax.fill([], [], facecolor=drawn.fill, edgecolor=drawn.line, linewidth=0.5, label=label)


def _name_absent(ax: Axes, label: str) -> None:
    ax.fill([], [], fill=False, linewidth=0, label=label)


def _draw_hull(ax: Axes, drawn: _Set, view: Box, zorder: float) -> None:
    status = drawn.hull.status
    label = f"{'bounds' if status == 'limit' else 'hull'}{drawn.label}"
    _draw_sides(ax, drawn.sides, view, label, status, edgecolor=drawn.line, linewidth=1.4, zorder=zorder)
    if _bounded(drawn.sides):
        lo, hi = _box(drawn.sides)
        if (hi - lo < (view.hi - view.lo) / 100).all():  # too small to see
            ax.plot(*lo, "o", color=drawn.line, zorder=zorder)


def _draw_sides(ax: Axes, sides: list[Interval], view: Box, label: str, failure: str, **look: object) -> None:
    if not _bounded(sides):
        _name_absent(ax, f"{label}: {failure}")
        return
    note = "proved" if _within(_box(sides), view) else "past the edges"
    x, y = (side & Interval(lo, hi) for side, lo, hi in zip(sides, *_padded(view, 1), strict=True))
    style.draw_box(ax, x, y, label=f"{label}, {note}", **({"zorder": 2.5, "linewidth": 1.2} | look))
