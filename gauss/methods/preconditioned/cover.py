"""A depth-first split of the box into parts that are each proved regular, with one sign of the determinant.

The determinant is affine in a monotone function of a `two_ends` parameter. So if it has one sign at both ends, it has
that sign between them, and the parts need cover only those ends. There each strain is monotone too, so the parts'
enclosures together enclose the whole box.
"""

from typing import NamedTuple

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.rounding import add_down, add_up
from gauss.exact.family import Floats, Indices
from gauss.methods.preconditioned.boxes import blame_atoms, choose, copy, middle, split_point, take_scores, thin_box
from gauss.methods.preconditioned.determinant import factor_sign
from gauss.methods.preconditioned.spread import NO_CENTRE, enclose_strains, take_spread
from gauss.methods.preconditioned.work import Centre, Work
from gauss.rounded.atoms import Atoms, chain_rule
from gauss.rounded.layout import Model, Records

COVERED, PAUSED, NO_ROOM, SUSPECT = range(4)
DEPTH, SIGN, NODES, STUCK, PROBED = range(5)
_SLACK = 1 / 256


class Cover(NamedTuple):
    stack: Floats  # of boxes, each two rows
    counts: Indices  # the stack's depth; the sign so far; nodes; parts that failed for good; the sign at the point
    strains: Floats  # the two ends of the union of the parts' enclosures
    point: Floats
    thin: Floats
    slopes: Floats
    score: Floats


@subkernel
def _signed(model: Model, atoms: Atoms, work: Work, box: Floats) -> tuple[bool, int, bool]:
    """Whether the box has a centre, the likely sign of the determinant there, and whether all of the box has it."""
    if enclose_strains(model, atoms, work, box[0], box[1], -1.0) == NO_CENTRE:
        return False, 0, False
    sign = factor_sign(work.centre)
    return True, sign, sign != 0 and take_spread(model, work, _SLACK)


@subkernel
def _log_slopes(model: Model, c: Centre, centred: bool, slopes: Floats) -> None:
    """About the derivative of log |det A| by each atom: the trace of A^-1 times its matrix."""
    for t in range(len(slopes)):
        trace = 0.0
        for e in range(model.start[t], model.start[t + 1] if centred else 0):
            piece = model.pieces[e]
            trace += piece.value * c.G[piece.left, piece.right]
        slopes[t, 0], slopes[t, 1] = trace, trace


@subkernel
def _split(parameters: Records, s: Cover, k: int) -> None:
    """Replace the top box by two. The one nearer to the point comes out first."""
    top = s.counts[DEPTH] - 1
    lo, hi = s.stack[top, 0, k], s.stack[top, 1, k]
    for side in range(2):
        copy(s.stack[top + 1, side], s.stack[top, side])
    lower, upper = (top + 1, top) if s.point[k] < split_point(lo, hi) else (top, top + 1)
    s.stack[lower, 1, k] = lo if parameters[k].two_ends else split_point(lo, hi)
    s.stack[upper, 0, k] = hi if parameters[k].two_ends else split_point(lo, hi)
    s.counts[DEPTH] += 1


@lean_kernel
def extend_cover(model: Model, parameters: Records, atoms: Atoms, work: Work, s: Cover, nodes: int) -> int:
    """Treat so many boxes. SUSPECT: the point has another sign than SIGN, or no proved one; PROBED has it, or 0.

    COVERED proves the family regular if STUCK is zero. SIGN is zero until the caller sets it from the first suspect.
    """
    counts, c = s.counts, work.centre
    for _ in range(nodes):
        if counts[DEPTH] == 0 or counts[DEPTH] == len(s.stack):
            return NO_ROOM if counts[DEPTH] else COVERED
        box = s.stack[counts[DEPTH] - 1]
        counts[NODES] += 1
        centred, sign, proved = _signed(model, atoms, work, box)
        if proved and sign == counts[SIGN]:
            for u in range(len(c.xi0)):
                s.strains[0, u] = min(s.strains[0, u], add_down(c.xi0[u], -work.spread.rho[u]))
                s.strains[1, u] = max(s.strains[1, u], add_up(c.xi0[u], work.spread.rho[u]))
            counts[DEPTH] -= 1
            continue
        # Probe the corner towards which the determinant falls, unless the middle itself is of interest.
        _log_slopes(model, c, centred and sign == counts[SIGN], s.slopes)
        chain_rule(atoms, s.slopes)
        for k in range(len(s.point)):
            slope = s.slopes[k, 0] + s.slopes[k, 1]
            s.point[k] = box[0, k] if slope > 0.0 else box[1, k] if slope < 0.0 else middle(box[0, k], box[1, k])
        blame_atoms(model, atoms, c, centred, s.slopes)
        chain_rule(atoms, s.slopes)
        take_scores(parameters, box[0], box[1], s.slopes, s.score)
        k = choose(parameters, box[0], box[1], s.score)
        thin_box(parameters, s.point, s.thin)
        centred, sign, certain = _signed(model, atoms, work, s.thin)
        counts[PROBED] = sign if certain else 0
        if counts[SIGN] == 0 and certain:
            return SUSPECT
        if k >= 0:
            _split(parameters, s, k)
        else:
            counts[DEPTH] -= 1
            counts[STUCK] += 1
        if not certain or sign != counts[SIGN]:
            return SUSPECT
    return PAUSED if counts[DEPTH] else COVERED
