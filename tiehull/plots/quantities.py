"""The joint range of two quantities."""

from collections.abc import Sequence
from dataclasses import replace

from matplotlib.axes import Axes

from affine.errors import InputError
from affine.interval import Interval
from affine.quantity import Quantity
from gauss.exact.system import System, family_of
from gauss.rounded.tape import record
from gauss.written.expressions.parser import FREE
from gauss.written.expressions.tokens import is_name
from gauss.written.values.parameters import Parameters
from pps.estimates.atoms import run
from tiehull.plots import style


def joint_range(x: Quantity, y: Quantity, *, ax: Axes | None = None, names: Sequence[str] = ("x", "y")) -> Axes:
    """Draw the polygon to which their ties confine two quantities, inside the box of their two ranges."""
    if not (isinstance(x, Quantity) and isinstance(y, Quantity)):
        raise InputError(f"expected two quantities, not {type(x).__name__} and {type(y).__name__}")
    if isinstance(names, str) or len(names) != 2:
        raise InputError("names: give one for each of the two quantities")
    corners, ax = x.approx_joint_range(y), style.axes_or_new(ax)
    ax.fill(*corners.T, facecolor=style.PALE_BLUE, edgecolor=style.BLUE, label="joint range, by their ties")
    if len(corners) == 1:
        ax.plot(*corners.T, "o", color=style.BLUE)
    style.draw_box(ax, x.range, y.range, edgecolor=style.ORANGE, linestyle="--", label="each range on its own")
    return style.finish(ax, "", *names)


def quantities_of(system: System, texts: Sequence[str], place: str) -> list[Quantity]:
    """Expressions in the named parameters of a system, in interval-affine arithmetic. `place` is for messages."""
    family = family_of(system)
    ranges = zip(family.names, family.lo.tolist(), family.hi.tolist(), strict=True)
    parameters = Parameters({name: (lo, hi) for name, lo, hi in ranges if is_name(name)})
    values = [parameters.read([text], place)[0][FREE] for text in texts]
    parameters.check_domains()
    tape = record(replace(family, monomials=tuple(frozenset([(value, 1)]) for value in values)))
    steps = run(tape, [Quantity(Interval(*ends)) for ends in parameters.ranges], Quantity)
    return [steps[step] for step in tape.result]
