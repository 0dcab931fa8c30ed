"""An iteration from a user's box, and the proof, where one is found, that this box lost no solution."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from affine.interval import Interval
from gauss.exact.assembly.start import Start, start_sides
from gauss.exact.family import Box, Family, whole_box
from gauss.methods.method import Options
from gauss.methods.registry import method_named


def start_box(start: Start, unknowns: Sequence[str], outputs: int = 0) -> Box:
    """One interval for all unknowns, or a list with one for each, rounded outward. Outputs are left free."""
    sides = [Interval(*side) for side in start_sides(start, unknowns)] + [Interval.entire()] * outputs
    return Box(np.array([side.lo for side in sides]), np.array([side.hi for side in sides]))


def _inside(box: Box | None, outer: Box) -> bool:
    return box is not None and bool((outer.lo <= box.lo).all() and (box.hi <= outer.hi).all())


def from_start(method: str, family: Family, options: Options, start: Box, known: Box | None) -> tuple[Box | None, bool]:
    """A box that holds the solutions inside `start`, or None if there are none; and whether it holds all solutions.

    `known`, if given, holds all solutions and proves the family regular. It closes the open sides of `start`.
    """
    first = start
    if known is not None:
        first = Box(*np.where(np.isfinite(start), start, known))
        if (first.lo > first.hi).any():
            return None, False
    box = method_named(method).narrow(family, options, first)
    if box is None:
        return None, False
    box = Box(np.maximum(box.lo, first.lo), np.minimum(box.hi, first.hi))
    if (box.lo > box.hi).any():
        return None, False
    if _inside(known, start):
        return box, True
    # If no solution lies on the boundary of `start`, the parameters with a solution inside have regular matrices (a
    # line of solutions would leave `start`), and so form a set both open and closed: none of the box, or all of it.
    if not ((start.lo < box.lo).all() and (box.hi < start.hi).all()):
        return box, False
    corner = replace(family, hi=family.lo)
    return box, _inside(method_named("parametric").prepare(corner, Options())(whole_box(corner)), start)
