"""A user's own basic method."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from affine.errors import InputError
from affine.interval import Interval
from gauss.exact.family import Box, Family
from gauss.exact.system import System, system_of
from gauss.methods.method import Options, Solver
from gauss.methods.result import Enclosure
from pps.strategies.parameters.external import Prepare

Basic = Callable[[System], Enclosure | Sequence[Interval] | None]


def _prepare(basic: Basic, family: Family, _: Options) -> Solver:
    names = tuple(f"x{i + 1}" for i in range(family.shape[1]))

    def solve(box: Box) -> Box | None:
        answer = basic(system_of(replace(family, lo=box.lo.copy(), hi=box.hi.copy()), names))
        if answer is None or (isinstance(answer, Enclosure) and answer.partial):
            return None
        sides = [Interval(side) for side in (answer.outer if isinstance(answer, Enclosure) else answer)]
        if len(sides) != len(names):
            raise InputError(f"basic: the method returned {len(sides)} intervals for {len(names)} unknowns")
        if not all(side.is_bounded for side in sides):
            return None
        return Box(np.array([side.lo for side in sides]), np.array([side.hi for side in sides]))

    return solve


def user_method(basic: Basic) -> Prepare:
    return functools.partial(_prepare, basic)
