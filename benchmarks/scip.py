"""SCIP as a peer: a plain bilinear model, solved once for each bound."""

import math
import time
from typing import Any

import pyscipopt

from gauss.expressions.algebra import Call, Expression, Factor, Monomial
from gauss.family import Family


def _monomial(monomial: Monomial, p: list[Any]) -> Any:
    return math.prod(_factor(factor, p) ** power for factor, power in monomial)


def _factor(factor: Factor, p: list[Any]) -> Any:
    if isinstance(factor, Expression):
        return sum(float(c) * _monomial(monomial, p) for monomial, c in factor.terms.items())
    if isinstance(factor, Call):
        return math.pi if factor.function == "pi" else getattr(pyscipopt, factor.function)(_factor(factor.argument, p))
    return p[factor]


def _model(family: Family, reach: float) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParam("limits/gap", 1e-6)
    p = [model.addVar(lb=float(lo), ub=float(hi)) for lo, hi in zip(family.lo, family.hi, strict=True)]
    x = [model.addVar(lb=-reach, ub=reach) for _ in range(family.shape[1])]
    atoms, columns = p + [_monomial(monomial, p) for monomial in family.monomials], [*x, -1.0]
    rows = [[float(c) * column for c, column in zip(row, columns, strict=True) if c] for row in family.constant]
    for atom, i, j, c in zip(*family.terms, strict=True):
        rows[i].append(float(c) * atoms[atom] * columns[j])
    for row in rows:
        model.addCons(sum(row, 0.0 * x[0]) == 0)
    return model, x


def solve(family: Family, places: range, reach: float, time_limit: float) -> tuple[float, list[float]] | None:
    """Solver time, and the least and greatest value of each of these unknowns, with all of them within ± reach.

    None if the time for all bounds together runs out.
    """
    seconds, extremes = 0.0, []
    for i in places:
        for sense in ("minimize", "maximize"):
            model, x = _model(family, reach)
            model.setObjective(x[i], sense)
            model.setParam("limits/time", max(time_limit - seconds, 0.0))
            start = time.perf_counter()
            model.optimize()
            seconds += time.perf_counter() - start
            if model.getStatus() not in ("optimal", "gaplimit"):
                return None
            extremes.append(model.getObjVal())
    return seconds, extremes
