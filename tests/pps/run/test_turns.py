"""Which strategy works next."""

from collections import Counter

from pps.run.ledger import Ledger
from pps.run.strategy import Strategy
from pps.run.turns import Turns


class Closing(Strategy):
    """Divides its gap by `rate` in each turn."""

    def __init__(self, rate, partner=False):
        self.rate, self.partner, self.gap = rate, partner, 1.0

    def work(self, turn):
        self.gap /= self.rate

    def report(self):
        return [-1 - self.gap] * 2


def order(strategies, count):
    ledger = Ledger(["x"], 1e-12)
    for b in (0, 1):
        ledger.reach(b, -1.0, 0.0, None)
    turns, taken = Turns(strategies, ledger), []
    for _ in range(count):
        taken.append(strategy := turns.next())
        strategy.work(None)
        turns.record(strategy, 0.1, strategy.report())
    return taken


def test_the_faster_strategy_gets_most_turns_and_the_other_some():
    for rates in ((1.01, 1.1), (1.1, 1.01)):
        strategies = [Closing(rate) for rate in rates]
        counts = Counter(strategy.rate for strategy in order(strategies, 70))
        assert counts[1.1] >= 55 and counts[1.01] >= 8


def test_a_partner_joins_late_and_can_take_the_lead():
    first, partner = Closing(1.01), Closing(1.1, partner=True)
    taken = order([first, partner], 70)
    assert taken[:3] == [first] * 3 and taken.count(partner) >= 38


def test_a_partner_stops_with_the_others_but_not_they_with_it():
    first, partner = Closing(2), Closing(2, partner=True)
    for retired, left in ((first, []), (partner, [first])):
        turns = Turns([first, partner], Ledger(["x"], 0.0))
        turns.retire(retired)
        assert turns.strategies == left
