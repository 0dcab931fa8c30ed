"""Boxes of parameters: the thin one around a point, and where to split a wide one."""

import math

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import INF, next_down, next_up
from gauss.exact.family import Floats
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.atoms import Atoms
from gauss.rounded.layout import HUGE, SMALL, Model, Records

_WIDE = 8.0  # the ratio of its ends past which a range is split in the logarithm


@subkernel
def copy(target: Floats, source: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


@subkernel
def middle(lo: float, hi: float) -> float:
    return 0.0 if lo == -hi else min(max(0.5 * lo + 0.5 * hi, lo), hi)  # the whole line has no other middle


@subkernel
def split_point(lo: float, hi: float) -> float:
    """The middle; or the geometric mean of a range that spans an order of magnitude, as a band of frequencies may."""
    if 0.0 < _WIDE * lo < hi:
        return math.sqrt(lo) * math.sqrt(hi)
    return middle(lo, hi)


@subkernel
def thin_box(parameters: Records, point: Floats, thin: Floats) -> None:
    """A box around the point that holds the exact values for which it stands.

    Those are the exact end of a range, if the point is at or past that end, and else a short decimal next to it.
    """
    for k in range(len(parameters)):
        p, parameter = point[k], parameters[k]
        if p <= parameter.inner_lo:
            thin[0, k], thin[1, k] = parameter.lo, parameter.inner_lo
        elif p >= parameter.inner_hi:
            thin[0, k], thin[1, k] = parameter.inner_hi, parameter.hi
        else:
            thin[0, k], thin[1, k] = (next_down(p), next_up(p)) if p != 0.0 else (0.0, 0.0)


@subkernel
def blame_atoms(model: Model, atoms: Atoms, c: Centre, centred: bool, slopes: Floats) -> None:
    """Where no enclosure was found: how much a change in each atom, relative to the inverse, disturbs A.

    An atom whose range is too large to work with takes all the blame, even if it shows only in b.
    """
    reach = c.sums[1]
    for l in range(len(reach)):
        reach[l] = 0.0 if centred else 1.0
        for u in range(len(c.xi0) if centred else 0):
            reach[l] += c.H[l, u]
    for t in range(len(slopes)):
        weight = 0.0
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            weight += abs(piece.value) * reach[piece.left] if piece.right != len(c.A) else 0.0
        if model.start[t] < model.start[t + 1] and not (atoms.lo[t] >= -HUGE and atoms.hi[t] <= HUGE):
            weight = INF
        slopes[t, 0], slopes[t, 1] = -weight, weight


@subkernel
def take_scores(parameters: Records, lo: Floats, hi: Floats, slopes: Floats, score: Floats) -> None:
    """|slope| * width for each parameter. Where that is unbounded, the share of its range that is left decides."""
    for k in range(len(lo)):
        width = hi[k] - lo[k]
        value = width * max(-slopes[k, 0], slopes[k, 1])
        if not value < 1e100:
            value = 1e100 * (width / (parameters[k].hi - parameters[k].lo))
        score[k] = value if width > 0.0 else 0.0


@subkernel
def choose(parameters: Records, lo: Floats, hi: Floats, score: Floats) -> int:
    """The parameter of the highest score that can still be split; -1 if there is none."""
    chosen, best = -1, 0.0
    for k in range(len(score)):
        if score[k] > best and lo[k] < hi[k]:
            whole = parameters[k].hi - parameters[k].lo
            if parameters[k].two_ends or (lo[k] < middle(lo[k], hi[k]) < hi[k] and hi[k] - lo[k] > SMALL * whole):
                chosen, best = k, score[k]
    return chosen
