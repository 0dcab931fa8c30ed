"""Points at which e . x is large, with proved bounds on it there."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from pps.strategies.rows.kernels import greatest
from pps.strategies.rows.narrowing import Ball, approx_solutions, defect, linear
from pps.strategies.rows.patch import Fixed, Patch, approx_inverse
from pps.strategies.rows.rounding import gamma, norm, up


class Witness(NamedTuple):
    """At `point`, e . x lies within `error` of `value`."""

    value: float
    error: float
    pair: Floats
    point: Fixed


def witness_at(patch: Patch, offsets: Floats, ball: Ball, least: float) -> Witness:
    """By (1), whose last term is at most the product of the two defects over the least eigenvalue of N."""
    gram, noise, e = patch.gram if offsets is patch.middle else patch.gram_at(offsets), patch.rows.noise, ball.rhs[0]
    g, x = pair = approx_solutions(gram, approx_inverse(gram), ball)
    error = np.abs(g) @ noise @ np.abs(x) + gamma(len(e)) * (np.abs(e) @ np.abs(x[:-1]))
    error += norm(defect(gram, noise, pair, ball.rhs)).prod() / least
    point = Fixed(gram, patch.index, offsets, patch.fixed)
    return Witness(float(e @ x[:-1] + g @ gram @ x), float(up(error, gram.size)), pair, point)


def climb(patch: Patch, offsets: Floats, ball: Ball, least: float, enough: float, steps: int) -> Witness:
    """Move every row towards its best place for the current pair, until a step gains no more than `enough`."""
    best, rows = witness_at(patch, offsets, ball, least), linear(patch, ball.rhs[0])
    for _ in range(steps):
        if greatest(rows, best.pair, True) - best.value <= enough + 2 * best.error:
            break
        start, goal = best.point.offsets, patch.point(rows.shares)
        for length in (1.0, 0.4, 0.1):
            offsets = goal if length == 1 else np.clip(start + length * (goal - start), patch.lo, patch.hi)
            if (trial := witness_at(patch, offsets, ball, least)).value > best.value:
                break
        gain, best = trial.value - best.value, max(best, trial, key=lambda witness: witness.value)
        if gain <= enough:
            break
    return best
