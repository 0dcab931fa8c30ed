"""Whether a formula is defined at every solution. No search may bound one that is not.

The conditions of a formula come inner first, so each speaks of an expression that is already proved defined, and with
that continuous. The solutions of a regular family form a connected set, so a denominator with both signs has a zero.
"""

import contextlib
import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from gauss.common.budget import BudgetSpentError
from gauss.exact.objectives import Formula, Objective
from gauss.written.expressions.algebra import Call, Expression
from gauss.written.expressions.domain import Condition, Need
from gauss.written.expressions.operations import UNIT, call
from pps.proofs.cut import crossing
from pps.proofs.points import Values
from pps.proofs.prover import Inequality, Outcome, Prover
from pps.proofs.shapes import is_never_negative, lone_factor, powers_in, vanishing
from pps.run.claims import BROKEN, PROVED

_SHARE = 0.5  # of the time left, for one round; the rest is for the outputs that are defined
# Shares of its width within which a value touches zero. The second is for the last attempt to keep arg off its cut.
_TOUCH, _TOUCH_CUT = 1e-12, 1e-5
_TOTAL = ("pi", "abs", "min", "max", "sin", "cos", "tanh", "cbrt", "exp", "sinh", "cosh")


class Defect(NamedTuple):
    """A condition that is not proved to hold."""

    condition: Condition
    is_proved: bool  # that it fails
    near: Sequence[Values] = ()  # points where it fails, or comes closest to that
    at: Values | None = None  # one where the formula is proved undefined
    changes_sign: Expression | None = None  # if so, near[0] has it <= 0 and near[1] has it >= 0


def defects_of(prover: Prover, wanted: Mapping[str, Objective], logarithms: bool = True) -> dict[str, Defect]:
    """For each formula that is not proved defined, the first reason. That is arg's cut only if there is no other.

    If the run's ledger gets evidence of a singular matrix, this means nothing.
    Without `logarithms`, a formula counts as defined where `falls_to_infinity` applies.
    """
    prover.refuse_formulas(wanted)
    formulas = {key: each for key, each in wanted.items() if isinstance(each, Formula)}
    waiting = {key: list(formula.conditions) for key, formula in formulas.items()}
    for key, formula in formulas.items():
        if not logarithms and formula.conditions and falls_to_infinity(formula, formula.conditions[-1]):
            waiting[key].pop()
    defects: dict[str, Defect] = {}
    while ready := {key: _take_ready(conditions) for key, conditions in waiting.items() if conditions}:
        found = _decide(prover, list(dict.fromkeys(itertools.chain(*ready.values()))))
        for key, conditions in ready.items():
            for defect in (found[each] for each in conditions if each in found):
                if key not in defects or _is_cut(defects[key]) > _is_cut(defect):
                    defects[key] = defect
            if key in defects and _is_cut(defects[key]):  # no search can take a value that jumps
                jumping = [each for each in waiting[key] if _holds_an_angle(each.expression)]
                waiting[key] = [each for each in waiting[key] if each not in jumping]
                # The range at any angle serves for a further arg, and for a logarithm that is the whole formula.
                for each in reversed(jumping):
                    if each.need is not Need.OFF_CUT and not falls_to_infinity(formulas[key], each):
                        defects[key] = Defect(each, False)
            if key in defects and not _is_cut(defects[key]):
                waiting[key] = []
        if prover.run.ledger.evidence is not None:
            break
    return defects


def falls_to_infinity(formula: Formula, condition: Condition) -> bool:
    """Whether the formula is a log(u) + c for a u that is never negative, and the condition is that u > 0.

    Then a zero of u takes one extreme to infinity, and leaves the other as it is. db of a magnitude is such a formula.
    """
    u, *_ = lone_factor(formula.expression) or (None,)
    if not isinstance(u, Call) or u.function not in ("log", "log2", "log10") or condition != formula.conditions[-1]:
        return False
    return condition.need is Need.POSITIVE and condition.expression == u.argument and is_never_negative(u.argument)


def _holds_an_angle(f: Expression) -> bool:
    return any(isinstance(factor, Call) and factor.function == "atan" for factor, _ in powers_in(f))


def _is_cut(defect: Defect) -> bool:
    return defect.condition.need is Need.OFF_CUT


def _take_ready(conditions: list[Condition]) -> list[Condition]:
    """Remove the first, and those that follow it and speak of expressions which are defined everywhere."""
    ready = [conditions.pop(0)]
    while conditions and all(map(_is_total, subjects(conditions[0]))):
        ready.append(conditions.pop(0))
    return ready


def _is_total(f: Expression) -> bool:
    return all(k > 0 and (not isinstance(u, Call) or u.function in _TOTAL) for u, k in powers_in(f))


def subjects(condition: Condition) -> tuple[Expression, ...]:
    """What a condition speaks of: its expression, or the arguments of the call that it holds."""
    if condition.need not in (Need.OFF_CUT, Need.REAL_POWER):
        return (condition.expression,)
    ((held, _),) = next(iter(condition.expression.terms))
    assert isinstance(held, Call)
    return held.arguments


def _groups(condition: Condition) -> Iterator[list[Inequality]]:
    """The condition holds if, in each group, one inequality holds at every solution."""
    need, (f, *others) = condition.need, subjects(condition)
    if need is Need.NOT_ZERO or (need is Need.POSITIVE and is_never_negative(f)):
        yield from map(_off_zero, vanishing(f))
    elif need is Need.NO_POLE:
        yield _off_zero(call("cos", f))
    elif need is Need.POSITIVE:
        yield [Inequality(f, 1, strict=True)]
    elif need is Need.NOT_NEGATIVE and not is_never_negative(f):
        yield [Inequality(f, 1)]
    elif need is Need.AT_MOST_ONE:
        yield [Inequality(UNIT - f, 1)]
    elif need is Need.OFF_CUT:
        yield [Inequality(f, 1, strict=True), *_off_zero(others[0])]
    elif need is Need.REAL_POWER:  # u^v needs u > 0, or else u >= 0 and v > 0
        if not is_never_negative(f):
            yield [Inequality(f, 1)]
        if not (others[0].value is not None and others[0].value > 0):
            yield [Inequality(f, 1, strict=True), Inequality(others[0], 1, strict=True)]


def _off_zero(f: Expression) -> list[Inequality]:
    return [Inequality(f, sense, strict=True) for sense in ((1,) if is_never_negative(f) else (1, -1))]


def _decide(prover: Prover, conditions: list[Condition]) -> dict[Condition, Defect]:
    """In one search. A squared magnitude is near zero only at the square of the tolerance."""
    groups = [(condition, group) for condition in conditions for group in _groups(condition)]
    is_squared = any(is_never_negative(group[0].f) for _, group in groups)
    tol = min(prover.run.settings.tol, 1.0) ** (1 + is_squared)
    found: dict[Condition, Defect] = {}
    decided = prover.decide([group for _, group in groups], _SHARE, tol, _TOUCH)
    for (condition, group), outcomes in zip(groups, decided, strict=True):
        if any(outcome.verdict == PROVED for outcome in outcomes):
            continue
        defect = (
            _at_cut(prover, condition, outcomes)
            if condition.need is Need.OFF_CUT
            else _defect(condition, group, outcomes)
        )
        needs_regular = defect and (_is_cut(defect) or defect.changes_sign is not None)
        if defect and needs_regular and not prover.prove_regular(group[0].f, _SHARE):
            defect = defect._replace(is_proved=False)
        if defect and (condition not in found or defect.is_proved):
            found[condition] = defect
    return found


def _defect(condition: Condition, group: list[Inequality], outcomes: list[Outcome]) -> Defect:
    near = [outcome.at for outcome in outcomes if outcome.at is not None]
    if any(outcome.verdict != BROKEN for outcome in outcomes) or len(near) < len(group):
        return Defect(condition, False, near)
    if len(group) == 1:
        return Defect(condition, True, near, near[0])
    if group[0].f != group[1].f:  # a base of zero and an exponent that is not positive need not come together
        return Defect(condition, False, near)
    return Defect(condition, True, near, changes_sign=group[0].f)


def _at_cut(prover: Prover, condition: Condition, outcomes: list[Outcome]) -> Defect | None:
    """The values lie in no half plane beside the cut. They cross it, or go round its end: then max(re, |im|) > 0."""
    re, im = subjects(condition)
    near = [outcome.at for outcome in outcomes if outcome.at is not None]
    if sides := _crossing(prover, re, im, near):
        return Defect(condition, True, sides, changes_sign=im)
    ((last,),) = prover.decide([[Inequality(call("max", re, im, -im), 1, strict=True)]], _SHARE, touch=_TOUCH_CUT)
    if last.verdict == PROVED:
        return None
    near += [last.at] if last.at is not None else []
    sides = _crossing(prover, re, im, near)
    return Defect(condition, True, sides, changes_sign=im) if sides else Defect(condition, False, near)


def _crossing(prover: Prover, re: Expression, im: Expression, points: list[Values]) -> list[Values]:
    with contextlib.suppress(BudgetSpentError), prover.run.budget.share(_SHARE):
        return crossing(prover.family, re, im, points) if prover.family else []
    return []
