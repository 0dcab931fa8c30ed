"""The tape of a family, run on forms."""

from affine.kernels import curves
from affine.kernels.compiler import lean_kernel
from affine.kernels.curves import linearise_curve
from affine.kernels.forms import FIRST, HI, LO, assign, condense, linearise_sum
from affine.kernels.products import linearise_product, linearise_quotient
from gauss.elimination.workspace import Workspace, apply, share
from gauss.family import Floats
from gauss.model.tape import Op, Tape

_CURVES = (curves.POWER, curves.SQRT, curves.EXP, curves.LOG, curves.SIN, curves.COS)  # from Op.POWER on


@lean_kernel
def run_tape(work: Workspace, tape: Tape, parameters: Floats, steps: Floats) -> None:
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
            if op == Op.ADD.value:
                line = linearise_sum(x, (1.0, 1.0), y)
            elif op == Op.MULTIPLY.value:
                line = linearise_product(x, y, work.scratch)
            elif op == Op.DIVIDE.value:
                line = linearise_quotient(x, y, work.scratch)
            else:
                p = 1.0 * tape.right[s] if op == Op.POWER.value else 0.5
                line = linearise_curve((_CURVES[op - Op.POWER.value], (p, p)), (x[LO], x[HI]))
            apply(z, x, y, line, work.mixed)
        condense(steps[s], z, keep)
        share(steps[s], work.symbol, work.keep)
