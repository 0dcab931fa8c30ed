"""The verdicts on the requirements of one system."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence

from affine.floats import bracket
from affine.interval import Interval
from gauss.common.budget import BudgetSpentError
from gauss.exact.objectives import Formula, Objective
from gauss.exact.requirements import Limit
from gauss.exact.system import is_linearised
from gauss.written.expressions.algebra import Expression
from gauss.written.expressions.domain import Need
from pps.proofs.bounds import range_at_any_angle, reason
from pps.proofs.domains import Defect, defects_of
from pps.proofs.points import Values, at_point, closing_in
from pps.proofs.prover import Inequality, Outcome, Prover
from pps.requirements.result import Requirement
from pps.run.claims import BROKEN, PROVED, UNDECIDED

_NO_SOLUTION = "the equations have no solution"
_LINEARISED = "it fails only where the error of a linearised quantity varies freely; write that entry as text"
_TOO_CLOSE = "its extreme is too close to the limit to tell"


def decide(
    prover: Prover, texts: Sequence[str], limits: Sequence[Sequence[Limit]], objectives: Mapping[str, Objective]
) -> tuple[Requirement, ...]:
    defects = defects_of(prover, objectives, logarithms=False)
    inequalities = {limit: _inequality(limit, objectives[limit.output]) for each in limits for limit in each}
    if prover.run.ledger.evidence is not None:
        return tuple(Requirement(text, UNDECIDED, Interval.entire()) for text in texts)
    defined = [limit for limit in inequalities if limit.output not in defects]
    found = prover.decide([[inequalities[limit]] for limit in defined])
    outcomes = {limit: outcome for limit, (outcome,) in zip(defined, found, strict=True)}
    for limit in inequalities.keys() - outcomes.keys():
        outcomes[limit] = _despite(prover, inequalities[limit], defects[limit.output])
    requirements = []
    for text, own in zip(texts, limits, strict=True):
        notes = [reason(defects[limit.output]) for limit in own if limit.output in defects]
        requirements.append(_requirement(prover, text, [outcomes[limit] for limit in own], next(iter(notes), None)))
    return tuple(requirements)


def _inequality(limit: Limit, objective: Objective) -> Inequality:
    f = objective.expression if isinstance(objective, Formula) else Expression.of(objective)
    return Inequality(f, limit.sense, limit.limit, limit.strict)


def _requirement(prover: Prover, text: str, outcomes: list[Outcome], note: str | None) -> Requirement:
    slack = Interval(min(each.slack.lo for each in outcomes), min(each.slack.hi for each in outcomes))
    if all(each.verdict == PROVED for each in outcomes):
        return Requirement(text, PROVED, slack)
    if broken := [each for each in outcomes if each.verdict == BROKEN]:
        if is_linearised(prover.system):
            return Requirement(text, UNDECIDED, slack, note=_LINEARISED)
        return Requirement(text, BROKEN, slack, min(broken, key=lambda each: each.slack.hi).at, note)
    if prover.run.ledger.empty:
        note = _NO_SOLUTION
    elif note is None and slack.is_bounded and not prover.stopped:
        note = _TOO_CLOSE
    return Requirement(text, UNDECIDED, slack, note=note)


def _despite(prover: Prover, inequality: Inequality, defect: Defect) -> Outcome:
    """No search can take this formula. The inequality fails where the formula is undefined, and often nearby."""
    slack = Interval.entire()
    with contextlib.suppress(BudgetSpentError), prover.run.budget.share(1 / 2):
        if defect.condition.need is Need.OFF_CUT and prover.is_regular:
            slack = range_at_any_angle(prover, inequality.slack)
        if inequality.holds_at(slack.lo):
            return Outcome(PROVED, slack)
        for point in _suspects(prover, defect):
            value = prover.family and at_point(prover.family, point).of(inequality.slack)
            if value and not inequality.holds_at(value[1]):
                return Outcome(BROKEN, Interval(slack.lo, bracket(value[1])[1]), point)
    return Outcome(UNDECIDED if defect.at is None else BROKEN, slack, defect.at)


def _suspects(prover: Prover, defect: Defect) -> Iterator[Values]:
    if defect.changes_sign is None or prover.family is None:
        yield from defect.near
        return
    for pair in closing_in(prover.family, defect.changes_sign, *defect.near):
        yield from pair
