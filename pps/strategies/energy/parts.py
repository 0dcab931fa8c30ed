"""The work on one part of the box of parameters: descend to a good corner, then move the centre of the bound."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Box, Floats
from gauss.rounded.springs.model import Springs
from pps.strategies.energy.bound import Trial
from pps.strategies.energy.footing import Footing
from pps.strategies.energy.objectives import Objective

_MOST_STEPS = 12  # of one kind; grids and lattices at ±5 % need three to six
_HIGHEST_FLOOR = 1e-9  # of a value: a gap that rounding causes above this still counts as a gap
_WORTH = 0.02  # the share of the gap that a step must win for another to follow


class Cut(NamedTuple):
    """The parameter has a new end: its lower one for side 0, its upper one for side 1.

    The value is strictly inside its range. None stands for its other end, which fixes it.
    """

    parameter: int
    side: int
    value: float | None


class Corner(NamedTuple):
    """A corner of the box after the cuts. `high` has a bit for each parameter, set where it is at its upper end."""

    cuts: tuple[Cut, ...]
    high: np.ndarray
    value: float = np.inf  # at or above the objective there
    floor: float = 0.0  # a gap that counts as rounding there


@dataclass(frozen=True, order=True)
class Part:
    """The objective is at least `lower` all over the box after the cuts."""

    lower: float = -np.inf
    cuts: tuple[Cut, ...] = field(default=(), compare=False)
    best: Corner | None = field(default=None, compare=False)
    corner: np.ndarray | None = field(default=None, compare=False)  # to try next
    centre: Floats | None = field(default=None, compare=False)  # to try next, once the descent has ended
    steps: int = field(default=0, compare=False)  # of the present kind
    finished: bool = field(default=False, compare=False)  # only a split can raise `lower`
    worst: tuple[int, float] = field(default=(0, 0.0), compare=False)  # the parameter that loses most, and its share


@dataclass(frozen=True, eq=False)
class Advance:
    """A task: steps on a part until it is finished, its lower end is enough, or the seconds are spent."""

    springs: Springs
    footing: Footing
    objective: Objective
    part: Part
    enough: float
    seconds: float

    def __call__(self) -> tuple[Part, int]:
        """The part after them, and their number."""
        budget, part, steps = Budget(self.seconds), self.part, 0
        with np.errstate(all="ignore"):
            while not steps or not (part.finished or part.lower >= self.enough or budget.late()):
                part = self._step(part)
                steps += 1
        return part, steps

    def _step(self, part: Part) -> Part:
        outer, _ = _after(self.springs, part.cuts)
        box = self.springs.ranges(*outer)
        if part.centre is not None:
            return self._recentre(part, box)
        if part.corner is not None:
            return self._descend(part, outer, box)
        middle = outer.lo / 2 + outer.hi / 2
        trial = self._trial(self.springs.sign * self.springs.atoms.approx_values(middle), box)
        lower = max(part.lower, trial.lower(box).lower)
        return replace(part, lower=lower, corner=np.packbits(self._slopes(trial, middle) < 0))

    def _trial(self, centre: Floats, box: Box) -> Trial:
        return Trial(self.springs, self.footing, self.objective, np.clip(centre, *box))

    def _slopes(self, trial: Trial, p: Floats) -> Floats:
        return self.springs.atoms.approx_slopes(p, self.springs.sign * trial.slope)

    def _descend(self, part: Part, outer: Box, box: Box) -> Part:
        """Try a corner as a witness and as a centre. The next one has each parameter where its slope points."""
        assert part.corner is not None
        _, inner = _after(self.springs, part.cuts)
        high = np.unpackbits(part.corner, count=len(outer.lo)).astype(bool)
        p = np.where(high, inner.hi, outer.lo)
        around = self.springs.ranges(p, np.where(high, outer.hi, inner.lo))  # holds the atoms at the exact corner
        around = Box(np.maximum(around.lo, box.lo), np.minimum(around.hi, box.hi))
        trial = self._trial(around.lo, box)
        bound, value = trial.lower(box), trial.upper(around)
        lower = max(part.lower, bound.lower)
        better = part.best is None or value < part.best.value
        rounding = 4 * max(value - trial.value, bound.rounding)
        floor = min(rounding, _HIGHEST_FLOOR * (abs(trial.value) or trial.magnitude))
        best = Corner(part.cuts, part.corner, value, floor) if better else part.best

        slopes, widths = self._slopes(trial, p), outer.hi - outer.lo
        turned = np.where(high, slopes > 0, slopes < 0)
        if better and part.steps < _MOST_STEPS and np.abs(slopes * widths)[turned].sum() > _WORTH * (value - lower):
            return replace(part, lower=lower, best=best, corner=np.packbits(high ^ turned), steps=part.steps + 1)
        losses = self.springs.atoms.approx_shares(outer.lo / 2 + outer.hi / 2, widths, bound.losses)
        if not losses.sum() > bound.rounding:
            return replace(part, lower=lower, best=best, finished=True, worst=(0, 0.0))
        worst = int(losses.argmax()), float(losses.max() / losses.sum())
        return replace(part, lower=lower, best=best, centre=trial.approx_centre(box), steps=0, worst=worst)

    def _recentre(self, part: Part, box: Box) -> Part:
        """A parameter whose slope is near zero loses least with the centre inside its range."""
        assert part.centre is not None and part.best is not None
        trial = self._trial(np.nan_to_num(part.centre), box)
        lower = max(part.lower, trial.lower(box).lower)
        if part.steps < _MOST_STEPS and (not part.steps or lower - part.lower > _WORTH * (part.best.value - lower)):
            return replace(part, lower=lower, centre=(part.centre + trial.approx_centre(box)) / 2, steps=part.steps + 1)
        return replace(part, lower=lower, centre=None, finished=True)


def halves(springs: Springs, objective: Objective, part: Part) -> list[Part]:
    """The part, split in its worst parameter. There are no halves if no float lies inside that one's range."""
    k = part.worst[0]
    lo, hi = (float(end[k]) for end in _after(springs, part.cuts)[1])
    middle = lo / 2 + hi / 2
    sides = (0, 1) if lo < middle < hi else ()
    value = None if _is_monotone(springs, objective, k) else middle
    return [Part(part.lower, (*part.cuts, Cut(k, side, value)), corner=part.corner) for side in sides]


def _is_monotone(springs: Springs, objective: Objective, parameter: int) -> bool:
    """Whether the objective is monotone in the parameter, wherever the others are. Then its two ends suffice.

    For fixed E and e, x is affine in an atom that has no spring. By Sherman and Morrison it moves one way along a line
    with an atom that has one spring and no column in G. Every bound here holds for all E and e.
    """
    atoms = springs.atoms.holding(parameter)
    stiff = np.array([np.count_nonzero(springs.owner == atom) for atom in atoms])
    loaded = springs.G_size[:, atoms].sum(axis=0) > 0
    used = atoms[(stiff > 0) | loaded]
    if (forces := objective.forces) and (forces.H[:, atoms].nnz or forces.h[atoms].any()):
        return False
    if len(used) != 1 or (stiff + loaded).max() > 1:
        return False
    return bool(used[0] == parameter or springs.outer.lo[parameter] > 0 or springs.outer.hi[parameter] < 0)


def _after(springs: Springs, cuts: tuple[Cut, ...]) -> tuple[Box, Box]:
    """The outer and the inner box of parameters."""
    outer, inner = (Box(box.lo.copy(), box.hi.copy()) for box in (springs.outer, springs.inner))
    for k, side, value in cuts:
        if value is None:
            outer[side][k] = inner[1 - side][k]
            inner[side][k] = outer[1 - side][k]
        else:
            outer[side][k] = inner[side][k] = value
    return outer, inner
