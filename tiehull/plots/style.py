"""What all pictures share."""

from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import ScalarFormatter
from matplotlib.transforms import ScaledTranslation

from affine.interval import Interval
from gauss.common.text_tables import plain

# These stay apart in grey and for the colour-blind.
BLUE, PALE_BLUE, ORANGE, PALE_ORANGE, GREY = "#0b5c9e", "#79b2dd", "#c8650a", "#fbdfbc", "#555555"
_FIGURE: dict[str, Any] = {"figsize": (7.0, 5.0), "layout": "constrained"}

_LONGEST = 70  # characters of a user's text


def new_figure() -> Figure:
    """A figure for a file. It needs no display."""
    return Figure(**_FIGURE)


def axes_or_new(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    from matplotlib import pyplot

    return pyplot.subplots(**_FIGURE)[1]


def literal(text: str) -> str:
    """Users' text, on one short line and with no formulas read into it."""
    line = plain(text if len(text) <= _LONGEST else f"{text[: _LONGEST - 1]}…")
    return line.replace("$", r"\$") if matplotlib.rcParams["text.parse_math"] else line


def draw_box(ax: Axes, x: Interval, y: Interval, **style: Any) -> None:
    ax.add_patch(Rectangle((x.lo, y.lo), x.hi - x.lo, y.hi - y.lo, fill=False, **style))


def say(ax: Axes, why: str) -> None:
    """Tell why there is nothing to draw."""
    ax.text(0.5, 0.5, why, ha="center", va="center", transform=ax.transAxes)
    ax.tick_params(left=False, bottom=False, labelleft=False, labelbottom=False)


def finish(ax: Axes, title: str, x: str, y: str) -> Axes:
    """Add the labels, and a legend below the picture, where it hides nothing."""
    ax.set(title=literal(title), xlabel=literal(x), ylabel=literal(y))
    ax.spines[["top", "right"]].set_visible(False)
    for axis in (ax.xaxis, ax.yaxis):
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_powerlimits((-3, 6))
    if ax.get_legend_handles_labels()[0]:
        below = ax.transAxes + ScaledTranslation(0, -0.45, ax.figure.dpi_scale_trans)
        ax.legend(loc="upper center", bbox_to_anchor=(0.5, 0), bbox_transform=below, ncols=2, frameon=False)
    return ax
