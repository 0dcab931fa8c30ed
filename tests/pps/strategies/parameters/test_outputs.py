"""Formulas in the unknowns as objectives, against exact solutions."""

import random
from fractions import Fraction

import pytest

from gauss.exact.system import family_of
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.operations import call
from pps.options import Settings
from pps.run.run import Run
from pps.strategies.parameters.outputs import Maximum, Monotone, Outputs, Searched
from pps.strategies.parameters.strategy import ParameterSplitting
from tests.oracle import KINDS, eliminate, holds, promising_points, random_case

U, V, ONE = Expression.of(0), Expression.of(1), Expression.number(1)
FORMULAS = [
    (U * V, lambda u, v: u * v),
    (U**2 + V**2, lambda u, v: u * u + v * v),
    (U / (ONE + V**2), lambda u, v: u / (1 + v * v)),
    (U**3 - U - V, lambda u, v: u**3 - u - v),
    (call("max", call("abs", U), call("abs", V)), lambda u, v: max(abs(u), abs(v))),
    (ONE - call("min", U, V * V) - call("min", U, V * V), lambda u, v: 1 - 2 * min(u, v * v)),
    (call("abs", U - V) + U * V, lambda u, v: abs(u - v) + u * v),
    (call("sqrt", (U - V) ** 2), lambda u, v: abs(u - v)),
]


def test_monotone_functions_and_maxima_are_taken_apart():
    level = Expression.number(20) * call("log10", call("sqrt", U**2 + V**2))
    outputs = Outputs([1, level, call("abs", V)], 2)
    assert outputs.formulas == (U**2 + V**2, call("abs", V)) and outputs.places == [1, 2, 3]
    assert [type(part) for part in outputs.parts] == [Searched, Monotone, Maximum]
    assert Outputs([1, 0], 2).is_plain and not outputs.is_plain and not Outputs([1, 1], 2).is_plain


@pytest.mark.parametrize("kind", KINDS)
def test_formulas_hold_the_values_at_solutions_and_close(kind):
    closed = 0
    for seed in range(32):
        case = random_case(kind, seed)
        if len(case.rows) < 2:
            continue
        formula, value_of = random.Random(f"{kind} {seed}").choice(FORMULAS)
        with Run(["g"], Settings(tol=1e-4, workers=1)) as run:
            strategy = ParameterSplitting(run, family_of(case.system()), [formula])
            for _ in range(20):  # turns, and not seconds, which a busy machine would run out of
                if not run.ledger.settled:
                    run.drive(strategy, seconds=0)
        result = run.result()
        if result.status not in ("optimal", "limit"):
            continue
        closed += result.status == "optimal"
        (g,) = result.unknowns

        def at(point, case=case, value_of=value_of):
            return value_of(*eliminate(case.at({name: Fraction(point[name]) for name in case.ranges}))[1][:2])

        assert all(holds(g.outer, at(point)) for point in promising_points(case))
        assert holds(g.min, at(g.min_at)) and holds(g.max, at(g.max_at))
    assert closed >= 3
