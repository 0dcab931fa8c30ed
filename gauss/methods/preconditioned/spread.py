"""How far the solutions, and the rows of the inverse, can move from their values at the centre.

Identity (1) of `centre` gives |d| <= rhs + M|d|, where M >= |K| for K = V - P A(q0) - P L D(q - q0), and rhs bounds
the noise and the first-order term P L D(q - q0) xi0. That term is summed atom by atom, which keeps the ties.
"""

import math

import numpy as np

from affine.kernels.compiler import lean_kernel, subkernel
from gauss.exact.family import Floats
from gauss.methods.preconditioned.centre import gamma, size, take_centre, take_middle, take_radius
from gauss.methods.preconditioned.dense import Library, add_dots, add_product, add_rows, approx_invert, fill
from gauss.methods.preconditioned.work import Centre, Spread, Work
from gauss.rounded.atoms import Atoms, atom_ranges
from gauss.rounded.layout import HUGE, TINY, Model, Vectors

NO_CENTRE, CENTRED, ENCLOSED = 0, 1, 2
Flag = np.bool_  # numba would compile a kernel once for True and once for False


@subkernel
def _first_order(model: Model, c: Centre, s: Spread) -> bool:
    """Fill in rhs and the atoms' part of W. False if rhs is exactly zero."""
    n, left = len(c.A), model.left
    weights, column = s.scratch[0, : len(c.G)], s.scratch[1, : len(s.rhs)]
    fill(weights, 0.0)
    for u in range(len(s.rhs)):
        s.rhs[u], column[u] = c.noise[u], 0.0
        fill(s.W[u], 0.0)
    for t in range(len(c.q0)):
        radius, count = c.radius[t], model.start[t + 1] - model.start[t]
        if radius == 0.0:
            continue
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            l, strain, reach = piece.left, c.xi0[piece.right], radius * (abs(piece.value) + piece.error)
            s.W[piece.right, l] += reach if piece.right != n else 0.0
            if count == 1:
                weights[l] += reach * abs(strain)
                continue
            for u in range(len(column)):
                column[u] += piece.value * strain * c.G[l, u]
            weights[l] += radius * gamma(count) * size(piece.value, piece.error) * abs(strain)
            for a in range(left.start[l], left.start[l + 1] if l >= n else 0):  # G[l] is P l only to rounding
                error = gamma(left.start[l + 1] - left.start[l]) * size(left.items[a].value, left.items[a].error)
                weights[left.items[a].index] += reach * abs(strain) * error
        for u in range(len(column) if count > 1 else 0):
            s.rhs[u] += radius * abs(column[u])
            column[u] = 0.0
    moves = 0.0
    for l in range(len(weights)):
        moves += weights[l]
    add_rows(s.rhs, weights, c.H)
    for u in range(len(s.rhs)):
        moves += s.rhs[u]
    return moves != 0.0


@subkernel
def take_defect(right: Vectors, c: Centre, s: Spread, library: Library) -> None:
    """Make M such that |V - P A(q0)| <= M + A_error H, all transposed."""
    n, M = len(c.A), s.M
    for u in range(len(M)):
        fill(M[u], 0.0)
    add_product(M, c.A, c.G, library)
    for u in range(len(M)):
        for a in range(right.start[u], right.start[u + 1]):
            item = right.items[a]
            if item.index < n:
                M[item.index, u] = abs(M[item.index, u] - item.value) + item.error
    for j in range(n):
        for u in range(len(M)):
            M[j, u] = abs(M[j, u])


@subkernel
def _contraction(right: Vectors, c: Centre, s: Spread, library: Library) -> None:
    """M = |V - P A| + W H, with the errors of A and of the product joined to W."""
    take_defect(right, c, s, library)
    for j in range(len(c.A)):
        for i in range(len(c.A)):
            s.W[j, i] += c.A_error[j, i]
    add_product(s.M, s.W, c.H, library)
    s.Q[0, 0] = math.nan


@subkernel
def _times(out: Floats, X: Floats, v: Floats, transposed: Flag) -> None:
    fill(out, 0.0)
    if transposed:
        add_dots(out, X, v)
    else:
        add_rows(out, v, X)


@subkernel
def _approx_solve(s: Spread, rhs: Floats, out: Floats, transposed: Flag, grow: float, library: Library) -> bool:
    """A vector a little above (I - M)^-1 rhs. False if the spectral radius of M seems to reach one."""
    N, other = len(out), s.scratch[1, : len(out)]
    if math.isnan(s.Q[0, 0]):
        for i in range(N):
            for j in range(N):
                s.Q[i, j] = -s.M[i, j]
            s.Q[i, i] += 1.0
        if not approx_invert(s.Q, library):
            s.Q[0, 0] = math.nan
            return False
    _times(out, s.Q, rhs, transposed)
    _times(other, s.Q, out, transposed)
    for i in range(N):
        out[i] = abs(out[i]) + 8.0 * (grow - 1.0) * abs(other[i]) + 4.0 * TINY
        if not s.Q[i, i] > 0.5:
            return False
    return True


@subkernel
def _majorant(s: Spread, rhs: Floats, out: Floats, transposed: Flag, slack: float, grow: float, lib: Library) -> bool:
    """out >= (I - M)^-1 rhs, a share of about `slack` too large at most. False proves nothing.

    If rhs + M v < v for a positive v, the spectral radius of M is below one and rhs + M v is such a bound.
    """
    N, image = len(out), s.scratch[0, : len(out)]
    patience = 0 if not math.isnan(s.Q[0, 0]) else 3 + N // 4
    for i in range(N):
        out[i] = rhs[i] * (1.0 + slack) + 4.0 * TINY
    for step in range(patience + 6):
        if step == patience and not _approx_solve(s, rhs, out, transposed, grow, lib):
            return False
        _times(image, s.M, out, transposed)
        proved = True
        for i in range(N):
            image[i] = (image[i] + rhs[i]) * grow + TINY
            proved &= image[i] < out[i] <= HUGE
        for i in range(N):
            out[i] = image[i] if proved else image[i] * (1.0 + slack + 8.0 * (grow - 1.0)) + 4.0 * TINY
        if proved:
            return True
    return False


@subkernel
def take_spread(model: Model, work: Work, slack: float) -> bool:
    """rho >= |xi - xi0| for every solution. Success also proves every matrix regular: a null vector has |d| <= M|d|."""
    c, s = work.centre, work.spread
    moves = _first_order(model, c, s)
    _contraction(model.right, c, s, work.library)
    if not _majorant(s, s.rhs, s.rho, Flag(False), slack, c.grow, work.library):
        return False
    if not moves:
        fill(s.rho, 0.0)
    s.rho[len(c.A)] = 0.0
    return True


@subkernel
def add_row_spread(work: Work, sizes: Floats, radius: Floats, slack: float) -> bool:
    """Add to the radius a bound on |w'A(q)^-1 L - w'P L| for any |w| <= sizes, after `take_spread` has succeeded.

    V A^-1 = (I - K)^-1 P, so that difference is at most z'|P L|, where z' = |w|' M (I - M)^-1.
    """
    c, s = work.centre, work.spread
    z = s.scratch[2, : len(s.M)]
    fill(s.rhs, 0.0)
    add_dots(s.rhs, s.M, sizes)
    for u in range(len(z)):
        s.rhs[u] = s.rhs[u] * c.grow + TINY
    if not _majorant(s, s.rhs, z, Flag(True), slack, c.grow, work.library):
        return False
    add_dots(radius, c.H, z)
    for l in range(len(radius)):
        radius[l] = radius[l] * c.grow + TINY
    return True


@lean_kernel
def enclose_strains(model: Model, atoms: Atoms, work: Work, lo: Floats, hi: Floats, slack: float) -> int:
    """ENCLOSED: |xi - xi0| <= rho, and A is regular, for lo <= p <= hi. CENTRED: only the centre is filled in.

    A negative slack asks for the centre alone.
    """
    atom_ranges(atoms, lo, hi)
    c = work.centre
    if not (take_middle(model, c, atoms.lo, atoms.hi) and take_radius(model, c, atoms.lo, atoms.hi)):
        return NO_CENTRE
    if not take_centre(model, c, work.spread.rho, work.library):
        return NO_CENTRE
    return ENCLOSED if slack >= 0.0 and take_spread(model, work, slack) else CENTRED
