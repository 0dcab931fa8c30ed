"""One call, from its settings to its result: the limits, Ctrl-C, progress, workers and the turns of strategies."""

import math
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any

from affine.floats import require_ieee
from gauss.common.budget import GRACE, Budget, BudgetSpentError
from gauss.exact.system import System, is_linearised
from pps.options import Settings
from pps.result import Hull
from pps.run.ledger import Ledger
from pps.run.strategy import Strategy
from pps.run.team import Team
from pps.run.turns import Turns

_TURN = 0.1  # seconds, and as many between reports of progress
_ALONE = 0.05  # seconds before workers are worth starting
_LAST_STEP = 0.7  # seconds past the limit after which a slow step is abandoned


class Run:
    """Bounds the objectives of these names. `system` and `least_squares` tell the result what it is a result of.

    A `ledger` for the same names takes the place of the usual one, which closes each bound to the tolerance.
    Use it as a context, inside which the first Ctrl-C asks it to stop, and exact arithmetic heeds its time limit.
    """

    def __init__(
        self,
        names: Iterable[str],
        settings: Settings,
        system: System | None = None,
        least_squares: bool = False,
        ledger: Ledger | None = None,
    ) -> None:
        require_ieee()
        self.settings = settings
        self.ledger = ledger or Ledger(names, settings.tol)
        self.budget = Budget(settings.time_limit, catch_interrupt=True)
        self.vital = self.budget.share(least=GRACE)  # for the steps that lead to a first box
        self.stopped: str | None = None  # as `Hull` has it
        self.nodes = 0  # examined outside the strategies
        self._system = system
        self._least_squares = least_squares
        self._strategies: list[Strategy] = []
        self._team: Team | None = None
        self._quiet = Budget(_TURN)

    def __enter__(self) -> "Run":
        self.budget.__enter__()
        self.vital.__enter__()
        return self

    def __exit__(self, kind: Any, error: BaseException | None, traceback: Any) -> bool:
        """A step that the limit has cut short ends the run, with what is proved."""
        self.vital.__exit__()
        self.budget.__exit__()
        if self._team:
            self._team.dismiss()
        # Strategies refer to the run. Letting go of them frees their matrices now, and not at some later collection.
        self.nodes, self._strategies, self._team = self.all_nodes, [], None
        if isinstance(error, BudgetSpentError):
            self.stopped = self.budget.reason
        return isinstance(error, BudgetSpentError)

    def goes_on(self, vital: bool = False) -> bool:
        """Whether the limit and Ctrl-C allow another step. Reports progress when that is due.

        A `vital` step is one without which there is no answer. It is allowed a moment, however short the limit.
        """
        progress = self.settings.progress
        if progress and self._quiet.late() and not self.budget.late():
            self.budget.report(lambda: progress(self.result()))
            self._quiet = Budget(_TURN / 2)
        reason = (self.vital if vital else self.budget).reason
        self.stopped = reason or self.stopped
        return reason is None

    def drive(self, *strategies: Strategy, seconds: float = math.inf) -> None:
        """Let the strategies take turns until all is settled, none can go on, or the limit or these seconds run out.

        The first one gets a turn in any case. A strategy may be driven again, and goes on where it was.
        """
        self._strategies += [strategy for strategy in strategies if strategy not in self._strategies]
        self.stopped = None
        turns = Turns(strategies, self.ledger)
        stint = self.budget.share(most=seconds)
        while True:
            strategy = turns.next()
            turn = stint.share(most=_ALONE if self._team is None else _TURN)
            ended = self._take_turn(strategy, turn)
            lower = strategy.report()
            self.ledger.prove(lower)
            if self.ledger.settled:
                return
            turns.record(strategy, turn.elapsed, lower)
            if ended:
                turns.retire(strategy)
            if not turns.strategies:
                self.stopped = self.budget.reason or ended
                break
            if not self.goes_on() or stint.late():
                break
            self._team = self._team or (Team(self.settings, self.budget) if self.budget.elapsed >= _ALONE else None)
        self._recall(strategies)

    def _take_turn(self, strategy: Strategy, turn: Budget) -> str | None:
        if self._team and self._team.work(strategy, turn):
            return None
        return self._work_aside(strategy, turn) if strategy.slow else strategy.work(turn)

    def _work_aside(self, strategy: Strategy, turn: Budget) -> str | None:
        """Work on another thread. If that is late, what was last reported stands, and it ends after its step."""
        thread = ThreadPoolExecutor(1, thread_name_prefix="tiehull")
        future = thread.submit(strategy.work, turn)
        thread.shutdown(wait=False)
        while not wait([future], _TURN).done:
            if not self.goes_on() and not wait([future], _LAST_STEP).done:
                raise BudgetSpentError
        return future.result()

    def _recall(self, strategies: Iterable[Strategy]) -> None:
        if self._team:
            self._team.recall()
            for strategy in strategies:
                self.ledger.prove(strategy.report())

    @property
    def all_nodes(self) -> int:
        return self.nodes + sum(strategy.nodes for strategy in self._strategies)

    def result(self) -> Hull:
        """What is proved so far."""
        ledger = self.ledger
        status, evidence = ledger.status, ledger.evidence
        if status == "singular" and self._system is not None and is_linearised(self._system):
            status, evidence = "undecided", None  # no inputs need give the matrix that was found
        is_stopped = self.stopped and (status in ("limit", "undecided") or not ledger.settled)
        return Hull(
            status,
            ledger.unknowns(),
            self.all_nodes,
            self.budget.elapsed,
            self.stopped if is_stopped else None,
            evidence,
            ledger.partial,
            self._system,
            self._least_squares,
            self.settings.tol,
        )
