"""SCIP as a peer: a plain bilinear model, solved once for each bound."""

import math
import time
from typing import Any

import pyscipopt

from gauss.exact.family import Family
from gauss.written.expressions.algebra import Call, Expression, Factor, Monomial


def _monomial(monomial: Monomial, p: list[Any]) -> Any:
    return math.prod(_factor(factor, p) ** power for factor, power in monomial)


def _factor(factor: Factor, p: list[Any]) -> Any:
    if isinstance(factor, Expression):
        return sum(float(c) * _monomial(monomial, p) for monomial, c in factor.terms.items())
    if isinstance(factor, Call):
        return math.pi if factor.function == "pi" else getattr(pyscipopt, factor.function)(_factor(factor.argument, p))
    return p[factor]


def _model(family: Family, reach: float, least_squares: bool) -> tuple[Any, list[Any]]:
    model = pyscipopt.Model()
    model.hideOutput()
    p = [model.addVar(lb=float(lo), ub=float(hi)) for lo, hi in zip(family.lo, family.hi, strict=True)]
    x = [model.addVar(lb=-reach, ub=reach) for _ in range(family.shape[1])]
    atoms = p + [_monomial(monomial, p) for monomial in family.monomials]
    entries = [(i, j, float(c)) for i, row in enumerate(family.constant) for j, c in enumerate(row) if c]
    entries += [(i, j, float(c) * atoms[atom]) for atom, i, j, c in zip(*family.terms, strict=True)]
    rows, columns = [0.0 * x[0] for _ in family.constant], [*x, -1.0]
    for i, j, entry in entries:
        rows[i] = rows[i] + entry * columns[j]
    if least_squares:  # r = A x - b and A'r = 0
        r = [model.addVar(lb=-100 * reach, ub=100 * reach) for _ in rows]
        rows = [row - residual for row, residual in zip(rows, r, strict=True)]
        rows += [sum(entry * r[i] for i, j, entry in entries if j == column) for column in range(len(x))]
    for row in rows:
        model.addCons(row == 0)
    return model, x


def solve(
    family: Family,
    reach: float,
    time_limit: float,
    least_squares: bool,
    unknowns: int | None = None,
    gap: float = 1e-6,
    formula: Expression | None = None,
) -> tuple[float, list[float]] | str:
    """Solver time, and the least and greatest value of the first unknowns, with all of them within ± reach.

    With a `formula` in the unknowns, they are those of that formula.
    Or "open" if the time for all bounds together runs out, and "fails" if SCIP gives up.
    """
    seconds, extremes = 0.0, []
    for i in range(1 if formula else unknowns or family.shape[1]):
        for sense in ("minimize", "maximize"):
            model, x = _model(family, reach, least_squares)
            objective = x[i]
            if formula:  # SCIP takes only a linear objective
                objective = model.addVar(lb=None)
                model.addCons(objective == _factor(formula, x))
            model.setObjective(objective, sense)
            model.setParam("limits/gap", gap)
            model.setParam("limits/time", max(time_limit - seconds, 0.0))
            start = time.perf_counter()
            try:
                model.optimize()
            except Exception:  # pyscipopt has no class of its own for numerical trouble
                return "fails"
            seconds += time.perf_counter() - start
            if model.getStatus() not in ("optimal", "gaplimit"):
                return "open" if model.getStatus() == "timelimit" else "fails"
            extremes.append(model.getObjVal())
    return seconds, extremes
