"""Shrinks a patch, and a box around the pair, to what a greatest point allows."""

from typing import NamedTuple

import numpy as np

from gauss.exact.family import Floats
from pps.strategies.rows.blocks import joined, summed
from pps.strategies.rows.kernels import Linear, greatest, room
from pps.strategies.rows.patch import Patch, combine
from pps.strategies.rows.rounding import TINY, UNIT, gamma, norm, up, zonotope_radius, zonotope_sums


class Ball(NamedTuple):
    """Holds vectors v = (g, 0) or (x, 1), one in each row. Each solves A'(z . v) + rhs = 0, with rhs = e or 0.

    It is a box, cut by a sphere about the same centre.
    """

    centre: Floats
    radius: Floats
    length: Floats  # the radius of the sphere
    rhs: Floats

    def take(self, rows: list[int]) -> "Ball":
        return Ball(*(part[rows] for part in self))


class Images(NamedTuple):
    """Of a ball's vectors v: z . v for each row, and dz/du . v for each slot, with radii."""

    value: Floats
    radius: Floats
    move: Floats  # the part of the radius that comes from the row's own parameters
    base: Floats  # that, and rounding: all but |a . (v - centre)|
    slope: Floats
    slope_radius: Floats


def images(patch: Patch, centre: Floats, radius: Floats, length: Floats | None = None) -> Images:
    """For boxes, or with `length` for the parts of a Ball."""
    size, slope = np.abs(centre) + radius, centre @ patch.slope
    turn, rounding, sway = radius @ np.abs(patch.slope), size @ patch.slope_radius, radius @ patch.magnitude
    if length is None:
        move = combine(np.abs(slope) + turn + rounding, patch.radius)
    else:
        turn = np.minimum(turn, length[:, None] * patch.slope_lengths[:, None])
        sway = np.minimum(sway, np.outer(length, patch.lengths))
        move = np.minimum(combine(turn, patch.radius), np.outer(length, patch.deviation_lengths))
        move += combine(np.abs(slope) + rounding, patch.radius)
    base = move + (size @ patch.rows.fuzz)[:, None]
    return Images(centre @ patch.z, base + sway, move, base, slope, turn + rounding)


def approx_solutions(gram: Floats, inverse: Floats, like: Ball) -> Floats:
    """The vectors of a ball's kinds at the point that has this sum of z z'."""
    result = like.centre.copy()
    result[:, :-1] = -(like.rhs + like.centre[:, -1:] * gram[-1, :-1]) @ inverse
    return result


def defect(gram: Floats, noise: Floats, vectors: Floats, rhs: Floats) -> Floats:
    """At or above |A'(z . v) + rhs|, at the point that has this sum of z z'."""
    return np.abs(vectors @ gram[:, :-1] + rhs) + 2 * np.abs(vectors) @ noise[:, :-1] + gamma(len(gram)) * np.abs(rhs)


def _pull(patch: Patch, vectors: Floats) -> tuple[Floats, Floats]:
    """A'((z + dz) . v) = A'(dz . v) + A0'(z . v) + dA'(z . v) all over the patch, with z and A0 those of the middle.

    Bounds on dz . v, and on the last term.
    """
    seen = images(patch, vectors, np.zeros_like(vectors))
    return seen.move, np.abs(seen.value) @ patch.deviation[:-1].T


def first_ball(patch: Patch, targets: Floats, least: float) -> Ball:
    """Holds x, and then the g of each target e, all over the patch, where no eigenvalue of N is below `least`.

    v - v0 = -A^+ (dz . v0) - N^-1 (A'(z . v0) + rhs), with z that of the middle.
    """
    n, rhs = targets.shape[1], np.vstack([np.zeros(targets.shape[1]), targets])
    centre = np.zeros((len(rhs), n + 1))
    centre[0, n] = 1.0
    centre = approx_solutions(patch.gram, patch.inverse, Ball(centre, centre, centre[:, n], rhs))
    pulls = (_pull(block, centre) for block in patch.blocks())
    squares, rest = summed(((move * move).sum(axis=1), rest) for move, rest in pulls)
    rest += defect(patch.gram, patch.rows.noise, centre, rhs)
    length = up(up(np.sqrt(squares)) / np.sqrt(least) + norm(rest) / least, patch.z.size)
    return Ball(centre, np.outer(length, np.arange(n + 1) < n), length, rhs)


def tightened(patch: Patch, ball: Ball) -> Ball | None:
    """A ball that keeps every vector of this one that belongs to a point of the patch. None if there is none.

    With A, N and z those of the middle, any C and any v0, a true vector v and its true images w satisfy
    v - v0 = (I - C N)(v - v0) - C (A'(z . v0) + rhs) - C A' (dz . v) - C dA' w.
    """
    n, C, noise = len(patch.inverse), patch.inverse, patch.rows.noise
    in_box, in_sphere, bends, pushed, grams, totals = summed(_sways(block, ball, C) for block in patch.blocks())
    centre = approx_solutions(patch.gram, C, ball)
    distance = (np.abs(ball.centre - centre) + ball.radius)[:, :n]
    # The sum of bend_i |a_i . d| is at most |bend| |A| |d|.
    in_sphere += np.outer(ball.length * patch.matrix_norm, up(np.sqrt(bends), patch.z.size))
    rest = defect(patch.gram, noise, centre, ball.rhs) + 3 * (np.abs(ball.centre) + ball.radius) @ noise[:, :n]
    rest = rest @ np.abs(C).T + distance @ np.abs(np.eye(n) - C @ patch.gram[:n, :n]).T
    rest += np.minimum(in_box, in_sphere)
    radius = up(rest + pushed + 2 * UNIT * np.abs(centre[:, :n]), patch.z.size)
    return _common(
        ball, centre, radius, up(norm(rest) + zonotope_radius(grams, totals, len(patch.index)), patch.z.size)
    )


def _sways(block: Patch, ball: Ball, C: Floats) -> tuple[Floats, ...]:
    """A block's share of the sums that bound the last two terms in `tightened`, where bend >= |C dA'|."""
    n, seen = len(C), images(block, *ball[:3])
    influence, size = C @ block.z[:n], np.abs(seen.value)
    bend = combine(np.abs(C @ block.slope[:, :n]) + np.abs(C) @ block.slope_radius[:, :n], block.radius)
    in_box, in_sphere = (size + seen.radius) @ bend.T, (size + seen.base) @ bend.T
    pushed = seen.move @ np.abs(influence).T
    return in_box, in_sphere, (bend * bend).sum(axis=1), pushed, *zonotope_sums(influence, seen.move)


def _common(ball: Ball, centre: Floats, radius: Floats, length: Floats) -> Ball | None:
    """Holds what a ball has in common with another, whose radii cover the rounding of its ends."""
    new, old = centre[:, :-1], ball.centre[:, :-1]
    old_radius = up(ball.radius[:, :-1] + 2 * UNIT * np.abs(old))
    lo, hi = np.maximum(new - radius, old - old_radius), np.minimum(new + radius, old + old_radius)
    if (lo > hi).any():
        return None
    middle = 0.5 * (lo + hi)
    radius = up(np.maximum(hi - middle, middle - lo))
    length = up(np.min([length + norm(middle - new), ball.length + norm(middle - old), norm(radius)], axis=0))
    radius = np.column_stack([np.minimum(radius, length[:, None]), ball.radius[:, -1]])
    return Ball(np.column_stack([middle, centre[:, -1]]), radius, length, ball.rhs)


def _pairing(slopes: Floats, values: Floats) -> Floats:
    return slopes[:, :, 0] @ values if slopes.shape[2] == 1 else np.einsum("lki,ki->li", slopes, values)


def shaved(patch: Patch, ball: Ball, split: bool) -> Patch | None:
    """The part of the patch in which a greatest point with its pair in the ball can lie. None if there is none.

    `split`: whether the patch may have lost it.
    """
    blocks = patch.blocks()
    lo, hi = joined(lambda _: _stationary(next(blocks), ball), len(patch.index))
    if split:
        reach = patch.rows.reach.take(patch.index, axis=1)
        if (np.minimum(lo, reach) > patch.hi).any() or (np.maximum(hi, -reach) < patch.lo).any():
            return None
    return patch.within(*(np.minimum(np.maximum(end, patch.lo, out=end), patch.hi, out=end) for end in (lo, hi)))


def _stationary(block: Patch, ball: Ball) -> tuple[Floats, Floats]:
    """The ends of the range in which the derivative by each u can vanish.

    It is t ds/du + s dt/du, which lies within `doubt` of rise - fall (u - middle). Where it is positive a greatest
    point has u at its upper end, and likewise below.
    """
    seen = images(block, *ball[:3])
    slope = seen.slope[:, ::-1]
    rise = _pairing(slope, seen.value)
    factors = np.concatenate([np.abs(slope), seen.slope_radius[:, ::-1]], axis=1)
    doubt = _pairing(factors, up(np.concatenate([seen.radius, np.abs(seen.value) + seen.radius]), 4 * len(block.z)))
    fall = np.maximum(-2 * slope[:, 0] * slope[:, 1], TINY * TINY)
    doubt += TINY - fall * block.radius  # each u's own share of s and t is in `fall`; the fuzz covers what rounds
    return block.middle + (rise - doubt) / fall, block.middle + (rise + doubt) / fall


def linear(patch: Patch, e: Floats) -> Linear:
    slope, curve = map(np.ascontiguousarray, (patch.slope, patch.curve))
    work = room(len(patch.radius), len(patch.index), len(curve) + 1)
    return Linear(patch.z, patch.radius, slope, curve, patch.fixed.gram, patch.noise, e, *work)


def upper_bound(patch: Patch, ball: Ball) -> tuple[float, Floats]:
    """At or above e . x at the points of the patch whose x is in the ball, by (1); and a point that comes near it."""
    e, rows = ball.rhs[0], linear(patch, ball.rhs[0])
    first = greatest(rows, ball.centre, True)
    rest, pushed, grams, totals = summed(_remainders(block, ball.centre[:1]) for block in patch.blocks())
    rest += defect(patch.gram, patch.rows.noise, ball.centre[:1], e)
    in_box = ((pushed + rest) @ ball.radius[1, :-1])[0]
    in_sphere = zonotope_radius(grams, totals, len(patch.index))[0] * ball.length[1]
    in_sphere += min(rest[0] @ ball.radius[1, :-1], norm(rest[0]) * ball.length[1])
    second = up(min(in_box, in_sphere), patch.z.size)
    return float(np.nextafter(first + second, np.inf)), patch.point(rows.shares)


def _remainders(block: Patch, g: Floats) -> tuple[Floats, ...]:
    """A block's share of the sums that bound e + N g in (1)."""
    move, rest = _pull(block, g)
    rest += move @ block.deviation[:-1].T  # so that the first part has the A of the middle
    return rest, move @ block.magnitude[:-1].T, *zonotope_sums(block.z[:-1], move)
