"""The two-sided bounds of an unknown, as the search closes them."""

import numpy as np
from matplotlib.axes import Axes

from affine.errors import InputError
from gauss.common.budget import Budget
from gauss.common.digits import gaps_text
from gauss.common.messages import shape_text
from gauss.exact.family import Family
from gauss.exact.objectives import Objective, expression_of
from gauss.exact.redundancy import squared
from gauss.exact.system import System, family_of, objectives_of
from pps.options import Settings
from pps.result import Hull
from pps.run.run import Run
from pps.strategies.parameters.strategy import ParameterSplitting
from pps.transforms.extended import extended_family
from tiehull.plots import style
from tiehull.plots.axes import one_shown


def closing_bounds(
    system: System,
    unknown: str | None = None,
    *,
    ax: Axes | None = None,
    lstsq: bool = False,
    tol: float = 1e-6,
    time_limit: float = 10.0,
    basic: str = "auto",
) -> Axes:
    """Search for the extremes of an unknown, by default the first, or an expression. Draw what is proved, by node.

    Each extreme lies in a band: a proof gives its outer edge and a witness its inner. Options as for `hull`.
    """
    system, name = one_shown(system, unknown)
    system = system if lstsq else squared(system)
    family = extended_family(system) if lstsq else family_of(system)
    m, n = system.shape
    if m != n and not lstsq:
        raise InputError(f"A has {shape_text(m, n)}; this picture needs a square system, or least squares")
    history = _history(family, objectives_of(system, name), Settings(tol, time_limit, basic, workers=1))
    last, ax = history[-1], style.axes_or_new(ax)
    if last[0].outer.is_bounded:
        _draw(ax, history)
    else:
        style.say(
            ax, "Proved singular: there are no finite bounds" if last.evidence else "No finite bounds were proved"
        )
    label = "boxes of parameters examined"
    if last.status == "limit":
        label += f" (stopped early, at a gap of {gaps_text([last[0].gap])[0]})"
    return style.finish(ax, system.title, label, name)


class _SmallSteps(ParameterSplitting):
    """Ends each turn once the nodes have grown by a twentieth, and keeps what was proved before it."""

    history: list[Hull]

    def advance(self, turn: Budget) -> int:
        if self.store.visits:
            self.history.append(self.run.result())
        return self.worker.advance(self.store, max(1, self.store.visits // 20))


def _history(family: Family, wanted: dict[str, Objective], settings: Settings) -> list[Hull]:
    with Run(wanted, settings) as run:
        search = _SmallSteps(run, family, list(map(expression_of, wanted.values())))
        search.history = []
        run.drive(search)
    return [*search.history, run.result()]


def _draw(ax: Axes, history: list[Hull]) -> None:
    nodes = [max(1, result.nodes) for result in history]
    nodes.append(nodes[-1] * 3 // 2 + 1)  # so that the last state has a length
    ends = np.array(
        [[u.max.hi, u.max.lo, u.min.lo, u.min.hi] for (u,) in (r.unknowns for r in [*history, history[-1]])]
    )
    ends[~np.isfinite(ends)] = np.nan
    looks = ("greatest", style.ORANGE, style.PALE_ORANGE), ("least", style.BLUE, style.PALE_BLUE)
    for (extreme, line, fill), (outer, inner) in zip(looks, ends.T.reshape(2, 2, -1), strict=True):
        ax.fill_between(nodes, inner, outer, step="post", color=fill, alpha=0.6, linewidth=0)
        ax.step(nodes, outer, where="post", color=line, label=f"{extreme} value: proved bound")
        ax.step(nodes, inner, "--", where="post", color=line, label=f"{extreme} value: best found so far")
    ax.set(xscale="log", xlim=(nodes[0], nodes[-1]))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    if nodes[-1] < 10 * nodes[0]:
        ax.set_xscale("linear")
        ax.locator_params(axis="x", integer=True)
    else:
        ax.tick_params(axis="x", which="minor", labelbottom=False)
    # A first enclosure can be so wide that the hull would be a line.
    top, bottom = ends[-1, 0], ends[-1, 2]
    if top > bottom and np.nanmax(ends) - np.nanmin(ends) > 5 * (top - bottom):
        ax.set_ylim(bottom - 2 * (top - bottom), top + 2 * (top - bottom))
