"""The tape of a family, run on forms."""

import numpy as np

from affine.kernels import curves
from affine.kernels.compiler import lean_kernel
from affine.kernels.curves import linearise_curve
from affine.kernels.forms import FIRST, HI, LO, assign, condense, linearise_sum
from affine.kernels.products import linearise_product, linearise_quotient
from gauss.elimination.workspace import Workspace, apply, share
from gauss.family import Floats, Indices
from gauss.model.tape import Op, Tape

_CURVES = {op: getattr(curves, op.name) for op in Op if op >= Op.POWER}


def curves_of(tape: Tape) -> Indices | None:
    """The curve of each step that has one. None if no step has, which spares their compilation."""
    return np.array([_CURVES.get(op, 0) for op in tape.op.tolist()]) if (tape.op >= Op.POWER).any() else None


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
            elif kinds is not None and op != Op.ADD.value:
                p = 1.0 * tape.right[s] if op == Op.POWER.value else 0.5
                line = linearise_curve((kinds[s], (p, p)), (x[LO], x[HI]))
            apply(z, x, y, line, work.mixed)
        condense(steps[s], z, keep)
        share(steps[s], work.symbol, work.keep)
