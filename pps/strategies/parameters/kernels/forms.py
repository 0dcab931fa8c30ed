"""The strains, the adjoint strains and the objective as affine forms in the atoms, with bounds on all rounding.

`gauss.methods.preconditioned.centre` has the letters, and `losses` what the form of a column g is. Each function here
fills in the cut's `origin`, `error` and `objective`, and returns a number `blur`. Then, at the minimiser:

    inner strain u = origin[u] + the form of its column of P L + at most error[u],
    f = f(x0) + the form of `objective` + at most blur.

The errors also cover what `losses` loses in computing those forms, or any combination of them.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import INF
from gauss.methods.preconditioned.dense import add_rows, fill
from gauss.methods.preconditioned.spread import take_defect
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.layout import TINY, Model
from pps.strategies.parameters.kernels.objective import Objective, curvature, doubt
from pps.strategies.parameters.kernels.state import Searcher


@subkernel
def take_defects(model: Model, s: Searcher) -> None:
    """For each strain u, the sum of |E| along its row, where E = V - P A(q0). `grow` makes it an upper bound."""
    c, cut, n = s.work.centre, s.scratch.cut, len(s.work.centre.A)
    defect, errors = cut.defect[: len(c.xi0)], cut.sums[0, :n]
    take_defect(model.right, c, s.work.spread, s.work.library)
    fill(defect, TINY)
    fill(errors, 0.0)
    for j in range(n):
        for u in range(len(defect)):
            defect[u] += s.work.spread.M[j, u]
        for i in range(n):
            errors[i] += c.A_error[j, i]
    add_rows(defect, errors, c.H)


@subkernel
def _rounded_up(c: Centre, error: float) -> float:
    """For a sum of products of numbers, each of which `grow` would make an upper bound."""
    return error * c.grow * c.grow * c.grow + TINY


@subkernel
def strain_forms(s: Searcher, f: Objective) -> float:
    """By identity (1) of the centre. Its term E (x - x0) is at most the defect times the largest |x - x0|."""
    c, node, cut = s.work.centre, s.node, s.scratch.cut
    distance = 0.0
    for j in range(len(c.A)):
        distance = max(distance, node.most[j] - c.xi0[j], c.xi0[j] - node.least[j])
    for u in range(len(c.xi0)):
        cut.origin[u] = c.xi0[u]
        cut.error[u] = c.noise[u] + cut.defect[u] * distance
    for l in range(len(c.G)):
        cut.objective[l] = f.sense * s.gradient.row[l]
        reach = cut.reach[l]
        for u in range(len(c.xi0) if reach != 0.0 else 0):
            cut.error[u] += reach * doubt(c, l, u)
    blur = curvature(s, s.gradient.bend)
    for j in range(len(c.A)):
        blur += abs(s.gradient.weight[j]) * (cut.error[j] + TINY)
    for u in range(len(c.xi0)):
        cut.error[u] = _rounded_up(c, cut.error[u])
    return _rounded_up(c, blur)


@subkernel
def adjoint_forms(s: Searcher, f: Objective) -> float:
    """Pad E with zeros to a square, and let v' = w' - eta'D(q - q0) and z' = v'(I - E)^-1. Then y' = z'P, so

        eta' = v'P L + z'E P L.

    If no defect reaches 1/2, the sum of |z'E| is at most twice that of |v| times the defects, and |v - w| <= reach.
    Also w'x = w'x0 - y'r, with r the residual of x0 at q: the centre's own, and L D(q - q0) (xi0 + s). The minimiser's
    w is within the radius of the weights, and the mean of w within their bend, which bounds the change of g - w'x.
    """
    c, cut, g = s.work.centre, s.scratch.cut, s.gradient
    leak, worst, blur = 0.0, 0.0, curvature(s, g.bend) + curvature(s, g.radius)
    for j in range(len(c.A)):
        leak += (abs(g.weight[j]) + g.radius[j]) * cut.defect[j]
    for u in range(len(c.xi0)):
        worst = max(worst, cut.defect[u])
        leak += cut.reach[u] * cut.defect[u]
        cut.objective[u] = f.sense * c.xi0[u]
        blur += cut.reach[u] * (c.noise[u] + (c.grow - 1.0) * abs(c.xi0[u]))
    leak = 2.0 * leak if worst < 0.25 else INF
    for l in range(len(c.G)):
        error, largest = g.row_error[l], TINY
        for j in range(len(c.A)):
            error += g.radius[j] * c.H[l, j]
        for u in range(len(c.xi0)):
            error += cut.reach[u] * doubt(c, l, u)
            largest = max(largest, c.H[l, u])
        cut.origin[l] = g.row[l]
        cut.error[l] = _rounded_up(c, error + leak * largest)
        residual = c.sums[2, l] + (abs(c.sums[0, l]) if l < len(c.A) else 0.0)
        blur += (abs(cut.middle[l]) + cut.radius[l] + TINY) * residual
    return _rounded_up(c, blur)
