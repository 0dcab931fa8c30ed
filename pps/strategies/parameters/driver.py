"""A whole search on a square family: first the proof that it is regular, then the bounds."""

import contextlib
import functools
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from affine.clock import now
from affine.floats import require_ieee
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.exact.family import Family, Floats
from gauss.exact.points import Evidence, Point
from gauss.exact.rational.constants import constant_unknowns
from gauss.methods.preconditioned.regularity import Regularity
from gauss.methods.preconditioned.work import work_bytes
from gauss.methods.registry import method_named
from gauss.rounded.prepared import prepare
from gauss.rounded.scaling import shifted, shifted_brackets
from pps.options import Settings
from pps.result import Hull, Unknown
from pps.strategies.parameters.blas import one_blas_thread
from pps.strategies.parameters.forest import new_bounds
from pps.strategies.parameters.kernels.loop import DONE, PAUSED
from pps.strategies.parameters.kernels.state import EXTERNAL, FALLBACK, PARAMETRIC
from pps.strategies.parameters.leftovers import leftovers
from pps.strategies.parameters.memory import require_room
from pps.strategies.parameters.parallel import Team, remote_team
from pps.strategies.parameters.user import user_method
from pps.strategies.parameters.warm import load_kernels
from pps.strategies.parameters.worker import Plan, Worker

_REPORT = 0.1  # seconds between reports of progress
_ALONE = 0.05  # seconds before other workers are worth starting
_THREAD_TASK = 0.1  # seconds
_GRACE = 0.5  # seconds that tasks get to come back after the search has stopped
_QUICK_COVER = 4000  # nodes, after which auto asks the elimination
_ELIMINATION_UP_TO = 60  # unknowns
_SUSPECT = 100  # visits, after which an unknown that no witness has moved may be constant


class Search:
    """`wanted` maps the names of the unknowns to bound to their places. With `keep`, see `remaining`."""

    def __init__(self, family: Family, wanted: dict[str, int], settings: Settings, keep: bool = False) -> None:
        require_ieee()
        load_kernels()
        self.wanted, self.settings = wanted, settings
        self.budget = Budget(settings.time_limit, catch_interrupt=True)
        self.deadline = self.budget.deadline
        self.prepared, basic = prepare(family), settings.basic
        self._room = math.inf if keep else settings.memory_limit  # with `keep`, the limit is on the nodes alone
        require_room(self.prepared, 2, self._room)  # a worker has the root's matrices and a node's
        builtin = basic in ("auto", "parametric")
        external = None if builtin else user_method(basic) if callable(basic) else method_named(basic).prepare
        rules = settings.sign_test, settings.split == "widest", keep
        with one_blas_thread(self.prepared):
            self.worker = Worker(
                Plan(self.prepared, settings.tol, PARAMETRIC if builtin else EXTERNAL, external, *rules)
            )
        self._work_bytes = 2 * work_bytes(self.prepared.scaled.model)
        self.store = self.worker.new_store(new_bounds(list(wanted.values())), settings.memory_limit - self._work_bytes)
        self.regular = self.worker.enclosed
        self.stopped: str | None = None
        self._regularity: Regularity | None = None
        self._team: Team | None = None
        self._examined: set[int] = set()
        self._reported: list[tuple[float, Point | None]] = [(math.inf, None)] * (2 * len(wanted))

    def run(self) -> Hull:
        with one_blas_thread(self.prepared), contextlib.ExitStack() as stack:
            # Most searches end in their first slice, and need no handler for Ctrl-C.
            outcome = self.worker.run(self.store, -math.inf) if self.regular else PAUSED
            if outcome == PAUSED:
                stack.enter_context(self.budget)
                if self.prove_regular():
                    outcome = self._bound(stack)
            if self.regular and self.stopped is None:
                self.stopped = "rounding" if outcome == DONE else "memory"
        return self.snapshot()

    def _goes_on(self) -> bool:
        if (progress := self.settings.progress) and not self.budget.late():
            self.budget.report(lambda: progress(self.snapshot()))
        self.stopped = self.budget.reason
        return self.stopped is None

    def _pause(self, seconds: float = _REPORT) -> float:
        return min(now() + seconds, self.deadline)

    def _ask_external(self, plan: Plan) -> bool:
        """Adopt the plan if its external method encloses the whole box."""
        worker = self.worker if plan is self.worker.plan else Worker(plan)
        box = worker.external.enclose(worker.root.lo, worker.root.hi) if worker.external else None
        if box is not None and np.isfinite(box).all():
            self.worker, self.regular = Worker(replace(plan, strains=box)), True
        return self.regular

    def prove_regular(self) -> bool:
        plan = self.worker.plan
        if self.regular or (plan.mode == EXTERNAL and self._ask_external(plan)):
            return True
        require_room(self.prepared, 3, self._room)
        regularity = self._regularity = Regularity(self.prepared)
        regularity.run(self.budget, _QUICK_COVER, _REPORT)
        small = len(self.prepared.scaled.unknown_shifts) <= _ELIMINATION_UP_TO
        if regularity.verdict in (None, "undecided") and self.settings.basic == "auto" and small and self._goes_on():
            elimination = method_named("interval-affine").prepare
            if self._ask_external(replace(plan, mode=FALLBACK, external=elimination)):
                return True
        while regularity.verdict is None and self.stopped is None and self._goes_on():
            regularity.run(self.budget, seconds=_REPORT)
        if regularity.verdict == "regular":
            self.worker, self.regular = Worker(replace(plan, strains=regularity.strains)), True
        elif regularity.verdict == "undecided":
            self.stopped = "rounding"
        return self.regular

    def _bound(self, stack: contextlib.ExitStack) -> int:
        outcome = self.worker.run(self.store, self._pause(_ALONE))
        while outcome == PAUSED and self._goes_on():
            self._close_constants()
            self._team = self._team or self._new_team(stack)
            if self._team:
                outcome = self._team.run(self._pause(), self.deadline)
            else:
                outcome = self.worker.run(self.store, self._pause())
        if self._team:
            self._team.finish(_GRACE)
        return outcome

    def _close_constants(self) -> None:
        """No splitting closes an unknown that a symmetry holds still, since its width is zero. Algebra does."""
        bounds, root = self.store.forest.bounds, self.worker.root
        best, floor, visits = (bounds[field].reshape(-1, 2).sum(axis=1) for field in ("best", "floor", "visits"))
        still = bounds["unknown"][::2][(np.abs(best) <= floor) & (visits >= _SUSPECT)]
        if suspects := set(still.tolist()) - self._examined:
            self._examined |= suspects
            with self.budget.share(most=max(1.0, self.budget.elapsed)):
                values = constant_unknowns(self.prepared.merged.family, suspects)
            for i, value in values.items():
                shift = self.prepared.scaled.unknown_shifts[i : i + 1]
                (root.least[i],), (root.most[i],) = shifted_brackets(np.array([value], dtype=object), -shift)
                bounds["settled"][bounds["unknown"] == i] = -math.inf  # so that no node is worth splitting

    def _new_team(self, stack: contextlib.ExitStack) -> Team | None:
        settings, plan = self.settings, self.worker.plan
        if plan.keep:
            return None
        if settings.executor is not None:
            return remote_team(self.worker, self.store, settings)
        # A basic method in Python holds the interpreter's lock, so threads would only take turns.
        size = int(min(1 if plan.external else settings.threads, settings.memory_limit / 2 / self._work_bytes))
        if size < 2:
            return None
        executor = ThreadPoolExecutor(size, thread_name_prefix="tiehull")
        stack.callback(executor.shutdown, wait=False, cancel_futures=True)
        self.store.most_rows = self.store.most_rows * 0.75 - size * self._work_bytes / self.worker.root.row.nbytes
        return Team(self.worker, self.store, executor, size, _THREAD_TASK, settings.memory_limit / 16 / size, math.inf)

    def _ends(self) -> tuple[Floats, Floats]:
        """For each bound, in the kernels' units, a value at or below the minimum and one at or above it."""
        bounds, root = self.store.forest.bounds, self.worker.root
        lower = self.store.lower_bounds()
        if self._team:
            lower = np.minimum(lower, self._team.lower_bounds())
        places = bounds["unknown"][::2]
        lower[::2], lower[1::2] = (
            np.maximum(lower[::2], root.least[places]),
            np.maximum(lower[1::2], -root.most[places]),
        )
        upper = np.minimum(bounds["best"], -lower.reshape(-1, 2)[:, ::-1].ravel())
        if not (lower <= upper).all():
            raise ArithmeticError("a witness lies outside the enclosures, so the basic method is not sound")
        return lower, upper

    def remaining(self, b: int, seconds: float = 0.0) -> tuple[Floats, Floats]:
        """After a run with `keep`, on a regular family: the lower and the upper corners, in rows, of some boxes.

        One of them holds a point where bound b is reached: the least value of the k-th wanted unknown for b = 2k, its
        greatest for 2k + 1. They are in the merged family's parameters, whose ranges count as rounded outward to
        floats. Up to so many seconds go to making them thinner. This uses the search up: ask once for each bound, and
        take no snapshot afterwards.
        """
        with one_blas_thread(self.prepared):
            lo, hi = leftovers(self.worker, self.store, b, now() + seconds)
        shifts = self.prepared.scaled.parameter_shifts
        return shifted(lo, shifts, False), shifted(hi, shifts, True)

    def _witnesses(self) -> list[Point | None]:
        """For each bound. Only those that have changed since the last call are copied out of the store."""
        forest, names = self.store.forest, self.prepared.merged.family.names
        copies: dict[int, Point] = {}
        for b, (slot, best) in enumerate(
            zip(forest.bounds["slot"].tolist(), forest.bounds["best"].tolist(), strict=True)
        ):
            if best < self._reported[b][0]:
                if slot not in copies:
                    copies[slot] = Point(names, functools.partial(self.prepared.values, forest.witnesses[slot].copy()))
                self._reported[b] = best, copies[slot]
        return [point for _, point in self._reported]

    def snapshot(self) -> Hull:
        """What is proved so far."""
        nodes = self.store.visits + (self._regularity.nodes if self._regularity else 0)
        if not self.regular:
            evidence: Evidence | None = self._regularity.evidence if self._regularity else None
            unknowns = tuple(Unknown(name, Interval.entire(), Interval.entire()) for name in self.wanted)
            return Hull(
                "singular" if evidence else "undecided", unknowns, nodes, self.budget.elapsed, self.stopped, evidence
            )
        bounds, (lower, upper) = self.store.forest.bounds, self._ends()
        best, tol = bounds["best"], self.settings.tol
        width = np.maximum(-(best[::2] + best[1::2]), 0.0).repeat(2)
        closed = bool((upper - lower <= tol * width + bounds["floor"]).all())
        shifts = self.prepared.scaled.unknown_shifts[bounds["unknown"]]
        lo, hi = shifted(lower, shifts, False).tolist(), shifted(upper, shifts, True).tolist()
        floors, at = shifted(bounds["floor"], shifts, True).tolist(), self._witnesses()
        unknowns = tuple(
            Unknown(
                name, Interval(lo[b], hi[b]), Interval(-hi[b + 1], -lo[b + 1]), at[b], at[b + 1], max(floors[b : b + 2])
            )
            for b, name in zip(range(0, len(lo), 2), self.wanted, strict=True)
        )
        status = "undecided" if min(lo) == -math.inf else "optimal" if closed else "limit"
        return Hull(status, unknowns, nodes, self.budget.elapsed, None if status == "optimal" else self.stopped)
