"""One thread's share of a search."""

import itertools
import math
import uuid
from dataclasses import dataclass, field

import numpy as np

from gauss.common.budget import Budget
from gauss.exact.family import Box
from gauss.methods.parametric import strain_box
from gauss.methods.preconditioned.spread import ENCLOSED, enclose_strains
from gauss.methods.preconditioned.work import new_work, work_bytes
from gauss.rounded.atoms import atom_ranges, new_atoms
from gauss.rounded.layout import HUGE, Records
from gauss.rounded.prepared import Prepared
from gauss.rounded.tape import record_formulas
from gauss.written.expressions.algebra import Expression
from pps.strategies.parameters.external import External, Prepare
from pps.strategies.parameters.forest import Store
from pps.strategies.parameters.kernels.enclosing import SLACK
from pps.strategies.parameters.kernels.loop import NO_ROWS, PAUSED, advance
from pps.strategies.parameters.kernels.state import (
    ELIMINATION,
    EXTERNAL,
    PARAMETRIC,
    Problem,
    Searcher,
    new_gradient,
    new_scratch,
    node_of,
    row_length,
)

_SLICE = 0.01  # seconds between returns from the kernel
# A thrifty plan turns to the elimination once a bound has had so many visits, if there are so many unknowns, and
# at most this share of A may be other than zero. In the suite `basic` other searches gain little.
_LONG_SEARCH, _LEAST_UNKNOWNS, _SPARSE = 100, 12, 0.7
_TOKENS = itertools.count(uuid.uuid4().int)


@dataclass(frozen=True)
class Plan:
    """All that a worker needs besides nodes. It can be pickled if its basic method can."""

    prepared: Prepared
    tol: float
    mode: int = PARAMETRIC
    external: Prepare | None = None
    sign_test: bool = True
    widest_first: bool = False
    keep: bool = False
    is_thrifty: bool = False  # whether the elimination is used where it pays, and only there
    formulas: tuple[Expression, ...] = ()  # in the unknowns
    strains: Box | None = None  # an enclosure over the whole box that was found some other way
    token: int = field(init=False, default_factory=_TOKENS.__next__)  # by which a worker knows it again


class Worker:
    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        scaled, parameters = plan.prepared.scaled, plan.prepared.parameters
        model, count = scaled.model, len(parameters)
        self.root = root = node_of(np.zeros(row_length(count, model)), count)
        root.row[0], root.lo[:], root.hi[:] = -math.inf, parameters["lo"], parameters["hi"]
        root.centre[:] = np.minimum(np.maximum(root.lo / 2 + root.hi / 2, root.lo), root.hi)
        root.least[:], root.most[:] = -math.inf, math.inf
        node, scratch, atoms = node_of(np.empty(len(root.row)), count), new_scratch(count, model), scaled.new_atoms()
        self.external = plan.external and External(plan.external, plan.prepared, node, scratch.external)
        self._formulas = new_atoms(record_formulas(plan.formulas, scaled.unknown_shifts), len(scaled.unknown_shifts))
        gradient = new_gradient(self._formulas, model)
        callback = self.external.callback if self.external else (0, 0)
        self._searcher = Searcher(node, atoms, new_work(model), scratch, gradient, callback)
        self._work = new_work(model)
        self.nbytes = 2 * work_bytes(model)
        may_pay = len(scaled.row_shifts) >= _LEAST_UNKNOWNS and not plan.formulas
        self._may_eliminate = plan.is_thrifty and plan.mode == PARAMETRIC and may_pay
        eliminated = plan.mode == ELIMINATION and self._eliminate_root()
        slack = -1.0 if eliminated or plan.mode == EXTERNAL else SLACK
        self._state = enclose_strains(model, atoms, self._work, root.lo, root.hi, slack)
        self.enclosed = eliminated or self._state == ENCLOSED
        known = strain_box(self._work) if self._state == ENCLOSED else plan.strains
        if known is not None:
            least, most = root.least[: len(known.lo)], root.most[: len(known.lo)]
            np.maximum(least, known.lo, out=least)
            np.minimum(most, known.hi, out=most)
        rules = plan.sign_test, plan.widest_first, plan.keep
        loose = parameters
        if plan.formulas:
            loose = parameters.copy()
            loose["two_ends"] = loose["linear"] = False
        self._problem = Problem(model, parameters, loose, root.row, float(plan.tol), plan.mode, *rules)
        cost = len(self._work.centre.xi0) ** 3 + 10 * count + 200
        self._visits = max(1, 10**6 // cost) if plan.mode == PARAMETRIC else 1

    def _eliminate_root(self) -> bool:
        """Give the search the elimination. True if that encloses the whole box."""
        from pps.strategies.parameters.eliminator import Eliminator

        node, root = self._searcher.node, self.root
        derivatives = self._searcher.scratch.derivatives
        self._eliminator = Eliminator(self.plan.prepared, node, derivatives, self.plan.is_thrifty)
        self._searcher = self._searcher._replace(callback=self._eliminator.callback)
        self.nbytes += self._eliminator.nbytes
        node.row[:] = root.row
        if not self._eliminator.narrow():
            return False
        root.row[:] = node.row
        strains = len(self._work.centre.xi0)
        return bool(root.least[:strains].min() >= -HUGE and root.most[:strains].max() <= HUGE)

    def _consider_elimination(self) -> None:
        """Turn to it for the rest of the search, if A is sparse."""
        self._may_eliminate = False
        family = self.plan.prepared.merged.family
        shows = family.constant != 0
        shows[family.terms.row, family.terms.column] = True
        if shows[:, :-1].mean() <= _SPARSE:
            self._eliminate_root()
            self._problem = self._problem._replace(basic=ELIMINATION)
            self._visits = 1

    def ranges(self) -> tuple[list[float], list[float]]:
        """The ends of each unknown and formula, by its place, from the root's strains."""
        if not self.plan.formulas:
            return self.root.least.tolist(), self.root.most.tolist()
        n = len(self.plan.prepared.scaled.unknown_shifts)
        atom_ranges(self._formulas, self.root.least[:n], self.root.most[:n])
        return self._formulas.lo.tolist(), self._formulas.hi.tolist()

    def new_store(self, bounds: Records, memory: float) -> Store:
        return Store(bounds, len(self.root.row), len(self.root.lo), memory)

    def advance(self, store: Store, visits: int) -> int:
        """Make up to so many visits. Returns an outcome of the kernel; NO_ROWS only at the memory limit."""
        goal = store.visits + visits
        while True:
            outcome = advance(self._problem, store.forest, self._searcher, self._work, self._state, goal - store.visits)
            if self.external and self.external.error:
                raise self.external.error
            if outcome != NO_ROWS or not store.make_room(4):
                return outcome

    def run(self, store: Store, budget: Budget) -> int:
        """Advance at least once, and on until the budget is spent."""
        while True:
            if self._may_eliminate and store.forest.bounds["visits"].max() >= _LONG_SEARCH:
                self._consider_elimination()
            before = budget.elapsed
            outcome = self.advance(store, self._visits)
            if outcome != PAUSED:
                return outcome
            self._visits = max(1, int(self._visits * min(4.0, _SLICE / (budget.elapsed - before + 1e-6))))
            if budget.late():
                return outcome
