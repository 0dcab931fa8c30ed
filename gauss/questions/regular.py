"""Whether every matrix of a family is regular."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from affine.floats import require_ieee
from gauss.common.budget import GRACE, Budget
from gauss.exact.family import Family
from gauss.exact.points import Evidence
from gauss.exact.rational.determinant import exact_sign
from gauss.exact.redundancy import squared
from gauss.exact.system import Ties, as_system, is_linearised
from gauss.methods.enclose import apply_method
from gauss.methods.method import Options
from gauss.methods.preconditioned.hardness import approx_is_hard
from gauss.methods.preconditioned.regularity import Regularity
from gauss.questions.answer import Answer, check_time_limit
from gauss.questions.parts import square_family, with_unit_right_side
from gauss.rounded.conditioning import conditioned
from gauss.rounded.prepared import Prepared, prepare

_FIRST_NODES = 16  # after which the condition number is estimated
_QUICK_NODES = 4000  # after which the elimination is asked
_ELIMINATION_UP_TO = 60  # unknowns


def is_regular(
    system: Any, *, ties: Ties = None, parameters: Mapping[Any, Any] | None = None, time_limit: float = 60.0
) -> Answer:
    """Whether A(p) is regular for all parameter values. The right-hand side plays no part.

    Give a System, or a matrix with `ties` and `parameters` as for a System.
    Of a tall system, the equations that are combinations of the others are left out first.

    With "no" comes `evidence`: a singular point, or two whose determinants have opposite signs. The answer is
    "undecided" if the time runs out, or if the family is singular or nearly so in a way that no rational point shows.
    """
    require_ieee()
    check_time_limit(time_limit)
    system = as_system(system, None, ties, parameters, matrix_alone=True)
    budget = Budget(time_limit)
    family = with_unit_right_side(square_family(squared(system), "regularity"), 0)
    verdict, evidence = _decide(prepare(family), budget, may_change=True)
    if verdict in (None, "undecided") and _is_one_regular_matrix(family, budget):
        return Answer("yes")
    if verdict == "singular" and is_linearised(system):  # no inputs need give that matrix
        return Answer("undecided")
    return Answer({"regular": "yes", "singular": "no"}.get(verdict or "", "undecided"), evidence)


def _decide(prepared: Prepared, budget: Budget, may_change: bool) -> tuple[str | None, Evidence | None]:
    """As `Regularity` has them. Where rounding may be in the way, the conditioned family is asked."""
    regularity, merged = Regularity(prepared), prepared.merged
    regularity.run(budget, _FIRST_NODES)
    if may_change and regularity.verdict in (None, "undecided") and approx_is_hard(prepared):
        may_change = False
        if found := _decide_conditioned(prepared, budget):
            return found
    regularity.run(budget, _QUICK_NODES)
    if regularity.verdict in (None, "undecided") and not budget.late():
        if merged.family.shape[1] <= _ELIMINATION_UP_TO and apply_method("interval-affine", merged.family, Options()):
            return "regular", None
        regularity.run(budget)
    if may_change and regularity.verdict == "undecided" and (found := _decide_conditioned(prepared, budget)):
        return found
    return regularity.verdict, regularity.evidence


def _decide_conditioned(prepared: Prepared, budget: Budget) -> tuple[str, Evidence | None] | None:
    with budget.share(3 / 4, least=GRACE):
        changed = conditioned(prepared.merged)
    if changed is None:
        return None
    verdict, evidence = _decide(prepare(changed.family), budget, may_change=False)
    return (verdict, changed.evidence(evidence)) if verdict in ("regular", "singular") else None


def _is_one_regular_matrix(family: Family, budget: Budget) -> bool:
    """Whether nothing in A varies and its exact determinant is not 0. Near a singular matrix, floats cannot tell."""
    if (family.terms.column < family.shape[1]).any() and (family.lo != family.hi).any():
        return False
    with budget.share():
        return exact_sign(family, [Fraction(value) for value in family.lo.tolist()]) in (1, -1)
