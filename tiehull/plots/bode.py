"""The proved envelope of a frequency response."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from affine.errors import InputError
from gauss.exact.family import Floats, fractions_of
from gauss.exact.system import System, family_of, with_family, with_outputs
from pps.estimates.members import Members
from pps.solve import hull
from tiehull.plots import style

_FREQUENCY = "frequency"
_STRIPS = 120
_SAMPLES = 6  # of the nominal curve, in each strip
_TOL = 0.03  # of a strip's height: about a pixel where it is tallest


def bode(
    system: System, output: str, *, nominal: System | None = None, ax: Axes | None = None, time_limit: float = 10.0
) -> Axes:
    """Draw the magnitude of a complex output in dB on `ax`, and its phase below, over the parameter `frequency`.

    Its range is cut into 120 strips. Each holds every value at every frequency in it, so nothing is interpolated.
    The curve is that of the system `nominal`, by default this one with each range at its middle.
    `time_limit` is for all strips together. One that is cut short is taller, or grey if it has no bound.
    """
    edges = _edges(system)
    frequencies = np.geomspace(float(edges[0]), float(edges[-1]), _STRIPS * _SAMPLES + 1)
    curve = _approx_response(nominal or system, output, frequencies)
    turns = np.degrees(np.unwrap(np.nan_to_num(np.angle(curve))))
    gains, phases = envelope(system, output, edges, turns[_SAMPLES // 2 :: _SAMPLES], time_limit)
    top, bottom = _two_axes(style.axes_or_new(ax))
    with np.errstate(divide="ignore"):
        _draw(top, edges, gains, frequencies, 20 * np.log10(np.abs(curve)))
    _draw(bottom, edges, phases, frequencies, turns)
    bottom.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 1.5, 3, 4.5, 9, 10]))
    style.finish(bottom, "", "frequency (Hz)", "phase (degrees)")
    style.finish(top, system.title, "", f"{output} (dB)")
    top.legend().remove()
    top.tick_params(labelbottom=False)
    return top


def envelope(
    system: System, output: str, edges: Sequence[Fraction], turns: Floats, time_limit: float
) -> tuple[Floats, Floats]:
    """For each strip between two edges, the ends of the magnitude in dB, and those of the phase in degrees.

    The phase is sought within 180 degrees of the strip's entry of `turns`, so that it goes on past the cut of arg.
    """
    gains, phases = np.empty((2, len(turns), 2))
    for k, (strip, turn) in enumerate(zip(pairwise(edges), turns, strict=True)):
        c, s = (round(1000 * function(math.radians(turn))) for function in (math.cos, math.sin))
        outputs = {"_gain": f"db({output})", "_phase": f"degrees(arg(({output})*(({c}) - ({s})*1j)))"}
        whole, wanted = with_outputs(system, outputs)
        seconds = max(time_limit, 0.0) / min(len(turns) - k, _STRIPS // 4)
        result = hull(_over(whole, *strip), unknowns=wanted, tol=_TOL, time_limit=seconds, workers=1, method="pps")
        if result.stopped == "interrupt":
            raise KeyboardInterrupt
        time_limit -= result.seconds
        gains[k], phases[k] = ([side.lo, side.hi] for side in result.outer)
        phases[k] += turn + math.remainder(math.degrees(math.atan2(s, c)) - turn, 360)
    return gains, phases


def _edges(system: System) -> list[Fraction]:
    family = family_of(system)
    if _FREQUENCY not in family.names:
        raise InputError('a Bode picture needs a range for the parameter "frequency"')
    k = family.names.index(_FREQUENCY)
    lo, hi = Fraction(family.lo[k]), Fraction(family.hi[k])
    if not 0 < lo < hi:
        raise InputError("a Bode picture needs a band of frequencies above zero")
    inner = (min(max(Fraction(edge), lo), hi) for edge in np.geomspace(float(lo), float(hi), _STRIPS + 1)[1:-1])
    return [lo, *inner, hi]


def _over(system: System, lo: Fraction, hi: Fraction) -> System:
    """The system with a part of its band."""
    family = family_of(system)
    ends = fractions_of(family.lo), fractions_of(family.hi)
    k = family.names.index(_FREQUENCY)
    ends[0][k], ends[1][k] = lo, hi
    return with_family(system, replace(family, lo=ends[0], hi=ends[1]))


def _approx_response(system: System, output: str, frequencies: Floats) -> Floats:
    """The complex output, with every other parameter at its middle."""
    lo, *_, hi = _edges(system)
    system, wanted = with_outputs(system, {"_re": f"re({output})", "_im": f"im({output})"})
    members = Members(system)
    positions = np.zeros((len(frequencies), members.count))
    positions[:, members.family.names.index(_FREQUENCY)] = (2 * frequencies - float(lo + hi)) / float(hi - lo)
    re, im = members.values(positions, list(wanted.values())).T
    return re + 1j * im


def _two_axes(ax: Axes) -> tuple[Axes, Axes]:
    """The Axes in the upper half of its place, and a new one in the lower."""
    place = ax.get_subplotspec()
    if place is None:
        raise InputError("ax: a Bode picture needs the Axes of a subplot")
    halves = place.subgridspec(2, 1)
    ax.set_subplotspec(halves[0])
    return ax, ax.figure.add_subplot(halves[1], sharex=ax)


def _draw(ax: Axes, edges: Sequence[Fraction], ends: Floats, frequencies: Floats, curve: Floats) -> None:
    """An infinite end runs off the picture."""
    finite = np.concatenate([ends[np.isfinite(ends)], curve[np.isfinite(curve)]])
    lo, hi = (finite.min(), finite.max()) if len(finite) else (0.0, 0.0)
    margin = 0.05 * (hi - lo) or 1.0
    x = np.array([float(edge) for strip in pairwise(edges) for edge in strip])
    below, above = np.clip(ends, lo - 2 * margin, hi + 2 * margin).repeat(2, axis=0).T
    unbounded = np.isinf(ends).all(axis=1).repeat(2)
    ax.fill_between(x, below, above, where=~unbounded, color=style.PALE_BLUE, linewidth=0, label="holds every response")
    if unbounded.any():
        ax.fill_between(x, below, above, where=unbounded, color=style.GREY, alpha=0.2, linewidth=0, label="no bound")
    ax.plot(frequencies, curve, color=style.BLUE, linewidth=1, label="nominal")
    ax.set(xscale="log", xlim=(x[0], x[-1]), ylim=(lo - margin, hi + margin))
    ax.grid(color=style.GREY, alpha=0.15)
