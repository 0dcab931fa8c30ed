"""Verdicts from the two sides of a bound."""

import math
from fractions import Fraction

import pytest

from gauss.exact.system import System, family_of
from pps.options import Settings
from pps.run.claims import Claim, Claims
from pps.run.run import Run
from pps.strategies.parameters.strategy import ParameterSplitting


@pytest.mark.parametrize(
    ("lower", "reached", "limit", "strict", "verdict"),
    [
        (1.0, 2.0, "1", False, "proved"),
        (1.0, 2.0, "1", True, "undecided"),
        (0.0, 1.0, "1", True, "broken"),
        (0.0, 1.0, "1", False, "undecided"),
        (0.1, 1.0, "0.1", True, "proved"),  # the float is above a tenth
        (0.3, 1.0, "0.3", False, "undecided"),  # and this one below three tenths
        (0.0, 0.3, "0.3", False, "broken"),
    ],
)
def test_equality_is_exact(lower, reached, limit, strict, verdict):
    claim = Claim(0, Fraction(limit), strict)
    ledger = Claims(["x"], 1e-6, [claim])
    ledger.reach(0, reached, 0.0, {})
    ledger.prove([lower, -math.inf])
    assert ledger.verdict(claim) == verdict
    assert claim.holds_at(claim.enough) and not claim.holds_at(math.nextafter(claim.enough, -math.inf))
    assert ledger.enough(1) == -math.inf


def test_a_search_decides_several_claims_on_one_bound():
    system = System([["p", 1], [-1, "p"]], [1, 0], parameters={"p": (0.5, 2)})  # x1 = p / (1 + p^2) <= 1/2
    claims = [Claim(1, -Fraction(limit), False) for limit in ("0.6", "0.500000001", "0.499999999", "0.5")]
    with Run(["x1"], Settings(), ledger=Claims(["x1"], 1e-6, claims)) as run:
        run.drive(ParameterSplitting(run, family_of(system), [0]))
    assert [run.ledger.verdict(claim) for claim in claims] == ["proved", "proved", "broken", "undecided"]
    assert run.stopped != "time"
