"""A formula in the eigenvalues, such as sqrt(lambda1) / (2 pi), as an objective."""

import math

import numpy as np

from affine.interval import Interval
from gauss.exact.family import Floats
from gauss.exact.objectives import Formula, over_box
from gauss.rounded.scaling import shifted_number
from gauss.written.expressions.algebra import Expression, parameters_of
from pps.strategies.matrix.eigenvalue import Eigenvalue
from pps.strategies.matrix.objective import Examined, Objective
from pps.strategies.matrix.pencil import Pencil

_STEP = 1e-7  # of a difference quotient, as a share of the eigenvalue
_BY_SIZE = 0.1  # the share of the scores that goes by the size of a parameter's terms, since a slope may be zero


class OfEigenvalues(Objective):
    """In f, the factor ~k stands for eigenvalue k. It must be defined on the whole box."""

    shift = 0

    def __init__(self, pencil: Pencil, f: Expression) -> None:
        self._pencil = pencil
        self._f = f
        self._parts = {factor: Eigenvalue(pencil, ~factor) for factor in sorted(parameters_of(f))}
        self.space = pencil.space
        self.two_ends = np.zeros(self.space.count, dtype=bool)

    def negated(self) -> "OfEigenvalues":
        return OfEigenvalues(self._pencil, -self._f)

    def _over(self, ends: list[tuple[float, float]]) -> Interval:
        """Holds f, while each of its eigenvalues is between these ends, in the pencil's units."""
        shift = self._pencil.shift
        ends = [(shifted_number(lo, shift, up=False), shifted_number(hi, shift, up=True)) for lo, hi in ends]
        if not np.isfinite(ends).all():
            return Interval.entire()
        return over_box(Formula(self._f), {key: Interval(*pair) for key, pair in zip(self._parts, ends, strict=True)})

    def _approx(self, eigenvalues: Floats) -> float:
        value = self._over([(each, each) for each in eigenvalues.tolist()])
        return value.mid if value.is_bounded else math.inf

    def approx_values(self, points: Floats) -> Floats:
        columns = np.reshape([part.approx_values(points) for part in self._parts.values()], (-1, len(points)))
        return np.array([self._approx(column) for column in columns.T])

    def _approx_terms(self, point: Floats) -> tuple[float, Floats]:
        """The value, and for each eigenvalue a row with its part of the gradient."""
        pairs = [part.approx_gradient(point) for part in self._parts.values()]
        eigenvalues = np.array([value for value, _ in pairs])
        value = self._approx(eigenvalues)
        steps = np.diag(_STEP * (np.abs(eigenvalues) + _STEP))
        slopes = [(self._approx(eigenvalues + step) - value) / step.sum() for step in steps]
        terms = np.array([slope * gradient for slope, (_, gradient) in zip(slopes, pairs, strict=True)])
        return value, np.nan_to_num(terms.reshape(len(pairs), len(point)), posinf=0.0, neginf=0.0)

    def approx_gradient(self, point: Floats) -> tuple[float, Floats]:
        value, terms = self._approx_terms(point)
        return value, terms.sum(axis=0)

    def at_witness(self, point: Floats) -> tuple[float, float]:
        value = self._over([part.at_witness(point) for part in self._parts.values()])
        return value.lo, value.hi

    def examine(self, lo: Floats, hi: Floats, lower: Floats, level: float, best: Floats | None = None) -> Examined:
        middle = (lo + hi) / 2
        ends = [(_least(part, lo, hi), -_least(part.negated(), lo, hi)) for part in self._parts.values()]
        expansion = self.space.expand(lo, hi)
        by_slope = np.abs(self._approx_terms(middle[0])[1]).sum(axis=0) * (hi - lo)
        by_size = expansion.by_parameter(expansion.atoms.rad * (self._pencil.A.sizes + self._pencil.M.sizes))
        scores = by_slope / (by_slope.sum() or 1.0) + _BY_SIZE * by_size / (by_size.sum() or 1.0)
        return Examined(np.array([self._over(ends).lo]), lo, hi, scores, middle)


def _least(eigenvalue: Eigenvalue, lo: Floats, hi: Floats) -> float:
    """At or below it on one node: if it falls below a level there, it stays above what `examine` gives."""
    level = float(eigenvalue.approx_values((lo + hi) / 2)[0])
    return min(float(eigenvalue.examine(lo, hi, np.array([-np.inf]), level).lower[0]), level)
