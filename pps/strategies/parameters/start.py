"""The proof that a family is regular, which comes before any bound, and the choice of the basic method."""

import math
from dataclasses import replace

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.points import Evidence
from gauss.methods.preconditioned.regularity import Regularity
from gauss.methods.registry import method_named
from gauss.rounded.prepared import Prepared
from gauss.written.expressions.algebra import Expression
from pps.options import Settings
from pps.strategies.parameters.kernels.state import ELIMINATION, EXTERNAL, PARAMETRIC
from pps.strategies.parameters.memory import require_room
from pps.strategies.parameters.user import user_method
from pps.strategies.parameters.worker import Plan, Worker

_COMPILED = {"auto": PARAMETRIC, "parametric": PARAMETRIC, "interval-affine": ELIMINATION}
_QUICK_COVER = 4000  # nodes, after which auto asks the elimination
_ELIMINATION_UP_TO = 60  # unknowns


class Start:
    """With `keep`, nodes that are set aside are kept, and the memory limit is on the nodes alone."""

    def __init__(
        self, prepared: Prepared, settings: Settings, keep: bool, formulas: tuple[Expression, ...] = ()
    ) -> None:
        basic = settings.basic
        mode = EXTERNAL if callable(basic) else _COMPILED.get(basic, EXTERNAL)
        external = None
        if mode == EXTERNAL:
            external = user_method(basic) if callable(basic) else method_named(basic).prepare
        self._room = math.inf if keep else settings.memory_limit
        self._may_eliminate = basic == "auto" and len(prepared.scaled.unknown_shifts) <= _ELIMINATION_UP_TO
        rules = settings.sign_test, settings.split == "widest", keep
        self._plan = Plan(prepared, settings.tol, mode, external, *rules, self._may_eliminate, formulas)
        self._regularity: Regularity | None = None

    @property
    def nodes(self) -> int:
        return self._regularity.nodes if self._regularity else 0

    @property
    def evidence(self) -> Evidence | None:
        return self._regularity.evidence if self._regularity else None

    @property
    def has_failed(self) -> bool:
        return self._regularity is not None and self._regularity.verdict in ("singular", "undecided")

    def find_worker(self, budget: Budget, turn: Budget) -> Worker | None:
        """Go on for a turn, of a run with that budget. Once the family is proved regular, a worker for its search."""
        plan = self._plan
        if self._regularity is None:
            require_room(plan.prepared, 2, self._room)  # a worker has the root's matrices and a node's
            if worker := _enclosing(plan):
                return worker
            require_room(plan.prepared, 3, self._room)
            self._regularity = Regularity(plan.prepared)
        regularity = self._regularity
        regularity.run(budget, _QUICK_COVER if self._may_eliminate else math.inf, turn.left)
        if regularity.verdict == "regular":
            return Worker(replace(plan, strains=regularity.strains))
        if self._may_eliminate and regularity.verdict != "singular" and not budget.late():
            self._may_eliminate = False
            return _enclosing(replace(plan, mode=ELIMINATION))
        return None


def _enclosing(plan: Plan) -> Worker | None:
    """A worker, if the plan's basic method encloses the whole box."""
    worker = Worker(plan)
    if worker.enclosed:
        return worker
    box = worker.external.enclose(worker.root.lo, worker.root.hi) if worker.external else None
    return Worker(replace(plan, strains=box)) if box is not None and np.isfinite(box).all() else None
