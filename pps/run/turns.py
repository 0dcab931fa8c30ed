"""Which of several strategies works next."""

import math
from collections.abc import Sequence

from pps.run.ledger import Ledger
from pps.run.strategy import Strategy

_LEAD = 6  # the leader gets so many times the time of each other one, which may yet overtake it
_PARTNERS_LEAD = 1.5  # a partner starts with the others' witnesses, which flatters its first turns
_HEAD_START = 0.25  # seconds. A partner's kernels take a while to load, and most searches have ended by then.


class Turns:
    """The leader is the strategy that had the least gap left after the same time."""

    def __init__(self, strategies: Sequence[Strategy], ledger: Ledger) -> None:
        self.strategies = list(strategies)
        self._ledger = ledger
        self._spent = dict.fromkeys(strategies, 0.0)
        self._history: dict[Strategy, list[tuple[float, float]]] = {strategy: [] for strategy in strategies}

    def next(self) -> Strategy:
        if len(self.strategies) == 1:
            return self.strategies[0]
        if all(other.partner for other in self.strategies[1:]) and self.strategies[0].alone:
            return self.strategies[0]
        seconds = min(self._spent[strategy] for strategy in self.strategies)
        leader = min(self.strategies, key=lambda strategy: self._gap_after(strategy, seconds))
        return min(self.strategies, key=lambda strategy: self._due(strategy, leader))

    def _due(self, strategy: Strategy, leader: Strategy) -> float:
        """The leader's time at which a strategy's next turn comes."""
        lead = _PARTNERS_LEAD if leader.partner else _LEAD
        return _HEAD_START * strategy.partner + self._spent[strategy] * (1 if strategy is leader else lead)

    def retire(self, strategy: Strategy) -> None:
        """The strategy can do no more."""
        self.strategies.remove(strategy)
        if not strategy.partner and all(other.partner for other in self.strategies):
            self.strategies.clear()

    def record(self, strategy: Strategy, seconds: float, lower: Sequence[float]) -> None:
        """After a turn of so many seconds, the strategy has proved these lower ends by itself."""
        if len(self.strategies) > 1:
            self._spent[strategy] += seconds
            gap = sum(self._digits_left(b, lower[b]) for b in self._ledger.open_bounds())
            self._history[strategy].append((self._spent[strategy], gap))

    def _digits_left(self, b: int, lower: float) -> float:
        gap = min(self._ledger.reached[b] - lower, 1e300)
        allowance = self._ledger.allowance(b)
        return math.log10(max(gap, allowance)) - math.log10(allowance)

    def _gap_after(self, strategy: Strategy, seconds: float) -> float:
        return next((gap for spent, gap in self._history[strategy] if spent >= seconds), math.inf)
