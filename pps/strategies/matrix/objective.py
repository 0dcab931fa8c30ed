"""What the search needs to know of an objective."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from gauss.rounded.balls import Ball, above
from pps.strategies.matrix.space import Flags, Space


class Examined(NamedTuple):
    """If the least value on a node is below the level, it is at least `lower`, and is reached between `lo` and `hi`."""

    lower: Floats
    lo: Floats
    hi: Floats
    scores: Floats  # how much of the doubt comes from each parameter, over the node as it was
    guesses: Floats  # a point of each node where the value may be low


class Objective(ABC):
    """A function of the position, whose least value is wanted. Its true value is 2^shift times what it gives."""

    space: Space
    shift: int
    two_ends: Flags  # for each parameter, whether the least value is always reached at one of its ends
    batch = 1  # nodes that are best examined at once

    @abstractmethod
    def negated(self) -> "Objective": ...

    @abstractmethod
    def approx_values(self, points: Floats) -> Floats: ...

    @abstractmethod
    def approx_gradient(self, point: Floats) -> tuple[float, Floats]:
        """The value, and its gradient."""

    @abstractmethod
    def at_witness(self, point: Floats) -> tuple[float, float]:
        """The ends of an enclosure of the value at the point's witness."""

    @abstractmethod
    def examine(self, lo: Floats, hi: Floats, lower: Floats, level: float, best: Floats | None = None) -> Examined:
        """Bound and narrow nodes, on which the value is known to be at least `lower`. `best` is a low point."""


def to_ends(lo: Floats, hi: Floats, never_falls: Flags, never_rises: Flags) -> tuple[Floats, Floats]:
    """The sign test: fix each parameter in which the objective is monotone, at the end where it is least."""
    hi = np.where(never_falls, lo, hi)
    return np.where(never_rises, hi, lo), hi


def cut(position: Ball, slopes: Floats, room: Floats) -> tuple[Floats, Floats]:
    """Ends around the points position.mid + position.rad * x with sum_k (|slopes_k| + slopes_k x_k) <= room.

    For |x_k| <= 1 no term is negative, so each is at most the room.
    """
    reach = above(np.maximum(room, 0.0) / np.abs(slopes))
    edge = (Ball(reach) - 1.0) * position.rad
    lo = np.where(slopes < 0, (-edge + position.mid).lo, -np.inf)
    hi = np.where(slopes > 0, (edge + position.mid).hi, np.inf)
    return lo, hi
