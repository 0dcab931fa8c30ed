"""The centre of a box: its matrix, preconditioner, approximate solution, and a bound on all rounding there.

Write xi0 for the approximate strains, d = xi - xi0, h = x - x0, s = V (x0, 1) - xi0, and res for the residual of
the factored equations at q0 and xi0. For any matrix P, every solution satisfies

    d = s - P (res + L D(q0) s) + (V - P A(q0)) h - P L D(q - q0) xi.                                   (1)

`noise` bounds the first two terms.
"""

from affine.kernels.compiler import subkernel
from affine.kernels.rounding import UNIT, add_up, fma, two_sum
from gauss.exact.family import Floats
from gauss.methods.preconditioned.dense import Library, add_rows, approx_invert, fill
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.layout import HUGE, SMALL, TINY, Model, Vectors

_MOST_REFINEMENTS = 12


@subkernel
def size(value: float, error: float) -> float:
    """A magnitude of which the error is at most one rounding."""
    return abs(value) + error / UNIT


@subkernel
def gamma(count: int) -> float:
    """Covers a sum of so many products, each of up to four factors that are off by one rounding of their sizes."""
    return (count + 8) * 2.0 * UNIT


@subkernel
def _flushed(x: float) -> float:
    return 0.0 if abs(x) < SMALL else x


@subkernel
def take_middle(model: Model, c: Centre, lo: Floats, hi: Floats) -> bool:
    """Put q0 in the middle of these ranges of the atoms. False if one is out of range."""
    for t in range(len(lo)):
        used = model.start[t] < model.start[t + 1]
        if used and not (lo[t] >= -HUGE and hi[t] <= HUGE):
            return False
        c.q0[t] = _flushed(0.5 * (lo[t] + hi[t])) if used else 0.0
    return True


@subkernel
def take_radius(model: Model, c: Centre, lo: Floats, hi: Floats) -> bool:
    """How far these ranges of the atoms reach from q0. False if one is out of range."""
    for t in range(len(lo)):
        q = c.q0[t]
        if model.start[t] == model.start[t + 1] or lo[t] == hi[t] == q:
            c.radius[t] = 0.0
        elif lo[t] >= -HUGE and hi[t] <= HUGE:
            c.radius[t] = max(add_up(hi[t], -q), add_up(q, -lo[t]), SMALL)
        else:
            return False
    return True


@subkernel
def _assemble(model: Model, c: Centre) -> None:
    n, constant, left, right = len(c.A), model.constant, model.left, model.right
    for j in range(n):
        for i in range(n):
            c.A[j, i], c.A_error[j, i] = constant[0, i, j], abs(constant[1, i, j]) + constant[2, i, j]
    for t in range(len(c.q0)):
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            value, error = c.q0[t] * piece.value, 8.0 * UNIT * abs(c.q0[t]) * size(piece.value, piece.error)
            for a in range(right.start[piece.right], right.start[piece.right + 1]):
                u = right.items[a]
                for b in range(left.start[piece.left], left.start[piece.left + 1] if u.index < n else 0):
                    l = left.items[b]
                    total = c.A[u.index, l.index] = c.A[u.index, l.index] + value * u.value * l.value
                    # Three products and three inexact factors, then one addition that errs by UNIT * |total|.
                    lost = error * size(u.value, u.error) * size(l.value, l.error) + UNIT * abs(total)
                    c.A_error[u.index, l.index] += lost
    for j in range(n):
        used = 0
        for i in range(n):
            used += c.A[j, i] != 0.0
        for i in range(n):
            c.C[j, i] = c.A[j, i]
            c.A_error[j, i] = c.A_error[j, i] * c.grow + gamma(used) * abs(c.A[j, i])


@subkernel
def _precondition(model: Model, c: Centre) -> bool:
    """G and H from C. False if they are too large."""
    n, left, right = len(c.A), model.left, model.right
    G, H, total = c.G, c.H, 0.0
    for i in range(n):
        for u in range(n):
            G[i, u] = _flushed(c.C[i, u])
        G[i, n] = 0.0
        for u in range(n + 1, G.shape[1]):
            entry = 0.0
            for a in range(right.start[u], right.start[u + 1]):
                entry += right.items[a].value * G[i, right.items[a].index]
            G[i, u] = _flushed(entry)
        for u in range(G.shape[1]):
            H[i, u] = abs(G[i, u])
            total += H[i, u]
    for l in range(n, len(G)):
        fill(G[l], 0.0)
        fill(H[l], 0.0)
        for a in range(left.start[l], left.start[l + 1]):
            item = left.items[a]
            error = gamma(left.start[l + 1] - left.start[l]) * size(item.value, item.error)
            for u in range(G.shape[1]):
                G[l, u] += item.value * G[item.index, u]
                H[l, u] += error * H[item.index, u]
        for u in range(G.shape[1]):
            H[l, u] = (H[l, u] + abs(G[l, u])) * c.grow
    return total <= HUGE


@subkernel
def _accumulate(sums: Floats, i: int, a: float, b: float) -> None:
    """Add a * b to sums[0, i] + sums[1, i]. Only the two additions to sums[1, i] round; sums[2, i] takes that."""
    product = a * b
    sums[0, i], lost = two_sum(sums[0, i], product)
    small = lost + fma(a, b, -product)
    sums[1, i] += small
    sums[2, i] += UNIT * (abs(small) + abs(sums[1, i]))


@subkernel
def _take_strains(right: Vectors, c: Centre) -> None:
    """The other strains from x0, with noise >= |s|."""
    fill(c.noise, 0.0)
    for u in range(len(c.A) + 1, len(c.xi0)):
        strain, magnitude = 0.0, 0.0
        for a in range(right.start[u], right.start[u + 1]):
            item = right.items[a]
            strain += item.value * c.xi0[item.index]
            magnitude += size(item.value, item.error) * abs(c.xi0[item.index])
        c.xi0[u] = _flushed(strain)
        if magnitude != 0.0:
            c.noise[u] = gamma(right.start[u + 1] - right.start[u]) * magnitude + SMALL


@subkernel
def _residual(model: Model, c: Centre) -> None:
    """res + L D(q0) s = sums[0, :n] + L e with |e| <= sums[2], in twice the working precision.

    An error that lies along a left vector stays there: in a long truss, |P l| is far below |P| |l|.
    """
    n, constant, left, sums = len(c.A), model.constant, model.left, c.sums
    for part in range(3):
        fill(sums[part], 0.0)
    for i in range(n):
        for j in range(n + 1):
            if constant[0, i, j] != 0.0:
                _accumulate(sums, i, constant[0, i, j], c.xi0[j])
            if constant[2, i, j] != 0.0:
                _accumulate(sums, i, constant[1, i, j], c.xi0[j])
                sums[2, i] += constant[2, i, j] * abs(c.xi0[j])
    for t in range(len(c.q0)):
        for e in range(model.start[t], model.start[t + 1]):
            piece = model.pieces[e]
            stiffness, strain = c.q0[t] * piece.value, c.xi0[piece.right]
            error = abs(fma(c.q0[t], piece.value, -stiffness)) + piece.error * abs(c.q0[t])
            _accumulate(sums, piece.left, stiffness, strain)
            sums[2, piece.left] += error * abs(strain) + (abs(stiffness) + error) * c.noise[piece.right]
    for l in range(sums.shape[1] - 1, -1, -1):
        total, lost = two_sum(sums[0, l], sums[1, l])
        force = sums[0, l] = _flushed(total)
        sums[2, l] += abs(lost) + abs(total - force)
        for a in range(left.start[l], left.start[l + 1] if l >= n else 0):
            item = left.items[a]
            _accumulate(sums, item.index, item.value, force)
            sums[2, item.index] += item.error * abs(force)


@subkernel
def _refine(model: Model, c: Centre, correction: Floats, enough: float) -> bool:
    """Improve x0 until its error is a share `enough` of it. Leaves the last residual, and P times it in correction."""
    n = len(c.A)
    fill(c.xi0, 0.0)
    c.xi0[n], previous = 1.0, HUGE
    for step in range(_MOST_REFINEMENTS):
        _take_strains(model.right, c)
        _residual(model, c)
        fill(correction, 0.0)
        add_rows(correction, c.sums[0, :n], c.G)
        change, largest = 0.0, 0.0
        for j in range(n):
            change, largest = change + abs(correction[j]), max(largest, abs(c.xi0[j]))
        if not change + largest < HUGE:
            return False
        if change <= enough * largest or change > 0.5 * previous or step == _MOST_REFINEMENTS - 1:
            break
        for j in range(n):
            c.xi0[j] = _flushed(c.xi0[j] - correction[j])
        previous = change if step else HUGE
    return True


@subkernel
def take_centre(model: Model, c: Centre, correction: Floats, library: Library) -> bool:
    """Fill in the rest, from q0 and the radius. False if the matrix seems singular, or a number is out of range."""
    n = len(c.A)
    _assemble(model, c)
    if not (approx_invert(c.C, library) and _precondition(model, c)):
        return False
    widest = 0.0
    for t in range(len(c.q0)):
        widest = max(widest, c.radius[t] / (abs(c.q0[t]) + SMALL))
    if not _refine(model, c, correction, 1e-12 if widest > 1e-9 else 0.5 * UNIT):
        return False
    errors, inexact = c.sums[2], 0.0
    for l in range(len(errors)):
        errors[l] += gamma(n) * abs(c.sums[0, l]) if l < n else 0.0
        inexact += errors[l]
    if inexact != 0.0:
        add_rows(c.noise, errors, c.H)
        for u in range(len(c.noise)):
            c.noise[u] = (c.noise[u] + abs(correction[u])) * c.grow + TINY
    return True
