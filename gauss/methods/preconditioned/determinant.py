"""The proved sign of a determinant."""

from affine.kernels.compiler import subkernel
from gauss.methods.preconditioned.centre import gamma
from gauss.methods.preconditioned.work import Centre
from gauss.rounded.layout import TINY


@subkernel
def factor_sign(c: Centre) -> int:
    """The sign of the determinant of a matrix within A_error of A, which this widens to that end; 0 if it has none.

    Computed triangular factors are exact for a matrix within gamma_n |L||U| of the given one (Higham, Accuracy and
    Stability of Numerical Algorithms, theorem 9.3). If all matrices that near are then proved regular, they share its
    sign. Overwrites C and uses the first row of sums.
    """
    n, X, order, sign = len(c.A), c.C, c.sums[0], 1
    for i in range(n):
        order[i] = i
        for j in range(n):
            X[i, j] = c.A[i, j]
    for k in range(n):
        best = k
        for i in range(k + 1, n):
            best = i if abs(X[i, k]) > abs(X[best, k]) else best
        for j in range(n):
            X[k, j], X[best, j] = X[best, j], X[k, j]
        order[k], order[best] = order[best], order[k]
        if not abs(X[k, k]) > 0.0:
            return 0
        sign *= (1 if X[k, k] > 0.0 else -1) * (1 if best == k else -1)
        for i in range(k + 1, n):
            multiplier = X[i, k] = X[i, k] / X[k, k]
            for j in range(k + 1, n if multiplier != 0.0 else 0):
                X[i, j] -= multiplier * X[k, j]
    for i in range(n):
        row = c.A_error[int(order[i])]
        for k in range(i + 1):
            # The first TINY covers a multiplier that underflowed, the second a product that did.
            weight = gamma(n) * (abs(X[i, k]) if k < i else 1.0) + TINY
            for j in range(k, n):
                row[j] += weight * abs(X[k, j])
        for j in range(n):
            row[j] = row[j] * c.grow + TINY
    return sign
