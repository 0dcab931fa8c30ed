"""The tornado chart of what matters most."""

import numpy as np
from matplotlib.axes import Axes

from affine.errors import InputError
from pps.estimates.explain import leaders
from pps.result import Hull
from tiehull.plots import style


def tornado(result: Hull, unknown: str | None = None, *, ax: Axes | None = None, most: int = 12) -> Axes:
    """Draw the ranking of `result.explain()` for one unknown, by default the first, with the `most` largest shares.

    A parameter's two bars are the estimates `down` and `up` of its Influence. Each says where the parameter then is.
    """
    if not isinstance(result, Hull):
        raise InputError(f"expected the result of hull, lstsq or fit, not {type(result).__name__}")
    if not isinstance(most, int) or most < 1:
        raise InputError(f"most: must be a whole number that is one or more, not {most!r}")
    name = result[0 if unknown is None else unknown].name
    first, rest = leaders(result.explain()[name], most)
    rows = [(each.parameter, each.share, each.down, each.up, each.at_min, each.at_max) for each in first]
    if rest:
        share = sum(each.share for each in rest)
        rows.append(
            (f"{len(rest):,} more", share, sum(each.down for each in rest), sum(each.up for each in rest), "", "")
        )
    ax = style.axes_or_new(ax)
    ax.set_yticks(range(len(rows)), [f"{style.literal(row[0])}  {row[1]:.1%}" for row in rows])
    if rows:
        _, _, down, up, at_min, at_max = zip(*rows, strict=True)
        # Bars on the same side of zero share their row.
        shift = 0.17 * (np.multiply(np.sign(down), np.sign(up)) > 0)
        sides = (down, at_min, -1, style.PALE_BLUE, "least"), (up, at_max, 1, "#f0a95c", "greatest")
        for changes, places, sign, colour, extreme in sides:
            heights, label = 0.68 - 2 * shift, f"towards the {extreme} value"
            bars = ax.barh(np.arange(len(rows)) + sign * shift, changes, heights, color=colour, label=label)
            words = [place if change else "" for place, change in zip(places, changes, strict=True)]
            ax.bar_label(bars, words, padding=3, color=style.GREY, fontsize="small")
        ax.axvline(0, color=style.GREY, linewidth=0.8)
        ax.use_sticky_edges = False
        ax.margins(x=0.12)
        ax.set_ylim(len(rows) - 0.4, -0.6)
    else:
        why = "no parameter was seen to move it" if result[name].outer.is_bounded else result.status
        style.say(ax, f"No ranking: {why}")
    title = result._system.title if result._system else ""
    return style.finish(ax, title, f"estimated change of {name} from the middle case", "")
