"""Whether every matrix of a family is regular."""

from affine.floats import require_ieee
from gauss.budget import Budget
from gauss.enclosures.enclose import apply_method
from gauss.enclosures.method import Options
from gauss.model.prepared import prepare
from gauss.questions.answer import Answer, check_time_limit
from gauss.questions.parts import square_family, with_unit_right_side
from gauss.redundancy import squared
from gauss.regularity import Regularity
from gauss.system import System

_QUICK_NODES = 4000  # after which the elimination is asked
_ELIMINATION_UP_TO = 60  # unknowns


def is_regular(system: System, *, time_limit: float = 60.0) -> Answer:
    """Whether A(p) is regular for all parameter values. The right-hand side plays no part.

    Of a tall system, the equations that are combinations of the others are left out first.

    With "no" comes `evidence`: a singular point, or two whose determinants have opposite signs. The answer is
    "undecided" if the time runs out, or if the family is singular or nearly so in a way that no rational point shows.
    """
    require_ieee()
    check_time_limit(time_limit)
    budget = Budget(time_limit)
    family = with_unit_right_side(square_family(squared(system), "regularity"), 0)
    regularity = Regularity(prepare(family))
    regularity.run(budget, _QUICK_NODES)
    if regularity.verdict in (None, "undecided") and not budget.late():
        merged = regularity.prepared.merged.family
        if family.shape[1] <= _ELIMINATION_UP_TO and apply_method("interval-affine", merged, Options()) is not None:
            return Answer("yes")
        regularity.run(budget)
    return Answer({"regular": "yes", "singular": "no"}.get(regularity.verdict or "", "undecided"), regularity.evidence)
