"""The tape of a family, run on forms."""

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from affine.kernels.curves import linearise_curve
from affine.kernels.forms import FIRST, HI, LO, Form, Linearisation, assign, condense, linearise_sum
from affine.kernels.products import linearise_product, linearise_quotient
from affine.kernels.rounding import INF, add_up, mul_up
from gauss.exact.family import Floats, Indices
from gauss.methods.elimination.workspace import Workspace, apply, share
from gauss.rounded.functions import CURVES
from gauss.rounded.tape import Op, Tape

_STEP_SYMBOLS = 64  # at most, in one step of the tape


def new_steps(tape: Tape, keep: int) -> Floats:
    """Room for the form of each step."""
    return np.empty((len(tape.op), FIRST + 2 * min(keep, _STEP_SYMBOLS) + 2))


def curves_of(tape: Tape) -> Indices | None:
    """The curve of each step that has one. None if no step has, which spares their compilation."""
    return CURVES[tape.op] if (tape.op >= Op.POWER).any() else None


@subkernel
def _linearise_extreme(x: Form, y: Form, greatest: bool) -> Linearisation:
    """max(x, y), or min(x, y) = x + y - max(x, y).

    For -b <= x - y <= a, and alpha + beta = 1 with neither negative, max(x, y) - alpha x - beta y is
    max(beta (x - y), alpha (y - x)), which lies between 0 and max(beta a, alpha b).
    """
    a, b = max(add_up(x[HI], -y[LO]), 0.0), max(add_up(y[HI], -x[LO]), 0.0)
    beta = 1.0 - (a / (a + b) if 0.0 < a + b < INF else 1.0 if a > b else 0.0)
    alpha = 1.0 - beta  # exact: either beta >= 1/2, or it was itself an exact difference from 1
    gap = max(mul_up(beta, a), mul_up(alpha, b))
    if greatest:
        return alpha, beta, (0.0, gap), (max(x[LO], y[LO]), max(x[HI], y[HI]))
    return beta, alpha, (-gap, 0.0), (min(x[LO], y[LO]), min(x[HI], y[HI]))


@lean_kernel
def run_tape(work: Workspace, tape: Tape, kinds: Indices | None, parameters: Floats, steps: Floats) -> None:
    """Fills in the form of each step."""
    z, keep = work.spare[0], (steps.shape[1] - FIRST) // 2 - 1
    for s in range(len(steps)):
        op = tape.op[s]
        if op == Op.PARAMETER.value:
            condense(z, parameters[tape.left[s]], work.keep)
        elif op == Op.CONSTANT.value:
            assign(z, (tape.lo[s], tape.hi[s]))
        else:
            x, y = steps[tape.left[s]], steps[tape.right[s] if op < Op.POWER.value else tape.left[s]]
            line = linearise_sum(x, (1.0, 1.0), y)
            if op == Op.MULTIPLY.value:
                line = linearise_product(x, y, work.scratch)
            elif op == Op.DIVIDE.value:
                line = linearise_quotient(x, y, work.scratch)
            elif op in (Op.MIN.value, Op.MAX.value):
                line = _linearise_extreme(x, y, op == Op.MAX.value)
            elif kinds is not None and op != Op.ADD.value:
                line = linearise_curve((kinds[s], (tape.lo[s], tape.hi[s])), (x[LO], x[HI]))
            apply(z, x, y, line, work.mixed)
        condense(steps[s], z, keep)
        share(steps[s], work.symbol, work.keep)
