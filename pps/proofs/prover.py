"""Decides inequalities for all solutions: by a search, and in exact arithmetic where a limit is exactly met."""

import contextlib
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from affine.floats import bracket
from affine.interval import Interval
from gauss.common.budget import Budget, BudgetSpentError
from gauss.exact.family import Family
from gauss.exact.objectives import Formula, Objective, plain
from gauss.exact.redundancy import squared
from gauss.exact.system import System, family_of, fits_dense
from gauss.written.expressions.algebra import Expression
from gauss.written.values.ratios import Ratios
from pps.proofs.equality import is_at_least_zero, simplest_near
from pps.proofs.points import Values, at_point
from pps.proofs.shapes import rational_parts
from pps.run.claims import BROKEN, PROVED, UNDECIDED, Claim, Claims
from pps.run.run import Run
from pps.transforms.extended import extended_family

Search = Callable[[Run, System, Mapping[str, Objective]], None]  # drives the run, whose ledger has those names

_EXACT_SECONDS = 1.0  # for all exact work after one search
_TOUCH_SECONDS = 1.0  # that a search has in any case, however near a witness is to the limit
_LARGEST_EXACT = 500  # equations, past which none is tried


class Inequality(NamedTuple):
    """sense * f >= limit at every solution, or > if `strict`. f is an expression in places, and defined there."""

    f: Expression
    sense: int
    limit: Fraction = Fraction(0)
    strict: bool = False

    @property
    def slack(self) -> Expression:
        return (self.f if self.sense > 0 else -self.f) - Expression.number(self.limit)

    def holds_at(self, slack: Fraction | float) -> bool:
        return slack > 0 if self.strict else slack >= 0


class Outcome(NamedTuple):
    verdict: str
    slack: Interval  # holds the least value of the slack
    at: Values | None = None  # the slack is at most slack.hi here


class Prover:
    """Works within a run, whose limits it keeps to. It adds its nodes there, and evidence of a singular matrix.

    `weights` are those that the search puts on the squared residuals.
    """

    def __init__(
        self, run: Run, system: System, search: Search, least_squares: bool, weights: Ratios | None = None
    ) -> None:
        self.run = run
        self.system = system
        self.stopped: str | None = None  # what cut a search short, as `Hull` has it
        self.is_regular = False  # whether a finite bound has proved it
        self.search = search
        self._least_squares = least_squares
        self._weights = weights

    @cached_property
    def family(self) -> Family | None:
        """A square one with the same solutions at the same places, if there is one of a moderate size."""
        m, n = self.system.shape
        if self._least_squares and m > n:
            return extended_family(self.system, self._weights) if m + n <= _LARGEST_EXACT else None
        if not fits_dense(self.system):
            return None
        family = family_of(squared(self.system))
        return family if family.shape[0] == family.shape[1] else None

    def refuse_formulas(self, wanted: Mapping[str, Objective]) -> None:
        """Unless the solutions are those of a square family, and so a connected set."""
        m, n = self.system.shape
        if (
            m != n
            and not self._least_squares
            and any(isinstance(each, Formula) for each in wanted.values())
            and self.family is None
        ):
            plain(wanted, "pss, the method for a start box or more equations,")

    def decide(
        self, groups: Sequence[Sequence[Inequality]], share: float = 1.0, tol: float | None = None, touch: float = 0.0
    ) -> list[list[Outcome]]:
        """Work on a group ends once one of its inequalities is proved. `share` is of the time that is left.

        Work on a strict one ends soon after a witness has a slack below `touch` times the width of its values.
        """
        numbers = {f: k for k, f in enumerate(dict.fromkeys(each.f for group in groups for each in group))}
        claims = {
            each: Claim(2 * numbers[each.f] + (each.sense < 0), each.limit, each.strict)
            for group in groups
            for each in group
        }
        ledger = _Alternatives(
            [str(k) for k in numbers.values()],
            self.run.settings.tol if tol is None else tol,
            [[claims[each] for each in group] for group in groups],
            touch,
        )
        ledger.interlude = lambda: self._settle(
            {k: claim for k, claim in claims.items() if ledger.meets(claim)}, ledger
        )
        if numbers:
            self._drive(ledger, list(numbers), share)
        self._settle(claims, ledger)
        return [[_outcome(ledger, claims[each]) for each in group] for group in groups]

    def prove_regular(self, f: Expression, share: float) -> bool:
        """By any finite bound on f, which is defined at every solution. Witnesses alone need no regularity."""
        if not self.is_regular and self.run.ledger.evidence is None:
            self.decide([[Inequality(f, 1, Fraction(-sys.float_info.max))]], share)
        return self.is_regular

    def _drive(self, ledger: Claims, expressions: list[Expression], share: float) -> None:
        outer, progress = self.run, self.run.settings.progress
        settings = replace(
            outer.settings,
            time_limit=share * outer.budget.left,
            progress=progress and (lambda _: progress(outer.result())),
        )
        with Run(ledger.names, settings, ledger=ledger) as run:
            self.search(run, self.system, dict(zip(ledger.names, map(_objective, expressions), strict=True)))
        outer.nodes += run.all_nodes
        outer.ledger.evidence = ledger.evidence
        outer.ledger.empty = ledger.empty
        self.is_regular |= max(ledger.lower) > -math.inf
        self.stopped = self.stopped or (None if ledger.settled or run.stopped == "rounding" else run.stopped)

    def _settle(self, claims: Mapping[Inequality, Claim], ledger: "_Alternatives") -> None:
        with contextlib.suppress(BudgetSpentError), self.run.budget.share(most=_EXACT_SECONDS):
            for inequality, claim in claims.items():
                if claim in ledger.undecided(claim.bound) and ledger.lower[claim.bound] > -math.inf:
                    self._exactly(inequality, claim, ledger)

    def _exactly(self, inequality: Inequality, claim: Claim, ledger: "_Alternatives") -> None:
        if (witness := ledger.witnesses[claim.bound]) is not None:
            ledger.exact[claim], point = self.exact_verdict(inequality, witness)
            if point is not None:
                ledger.breakers[claim] = point

    def exact_verdict(self, inequality: Inequality, witness: Values) -> tuple[str, Values | None]:
        """With the point that breaks it, if one does. A finite bound has proved the family regular."""
        if (family := self.family) is None:
            return UNDECIDED, None
        simple = simplest_near(family, witness)
        for point in (simple, witness):
            value = at_point(family, point, exactly=True).of(inequality.slack)
            if value is not None and not inequality.holds_at(value[1]):
                return BROKEN, point
        holds = not inequality.strict and is_at_least_zero(family, inequality.slack, simple)
        return (PROVED if holds else UNDECIDED), None


class _Alternatives(Claims):
    """A claim is wanted while some group that holds it has none that is proved."""

    def __init__(self, names: list[str], tol: float, groups: list[list[Claim]], touch: float) -> None:
        self._touch, self._grace = touch, Budget(_TOUCH_SECONDS)
        self.interlude: Callable[[], None] | None = None  # exact work, done once if the search goes on for long
        self.breakers: dict[Claim, Values] = {}  # points at which exact arithmetic has broken a claim
        self._groups: dict[Claim, list[list[Claim]]] = {}
        for group in groups:
            for claim in group:
                self._groups.setdefault(claim, []).append(group)
        super().__init__(names, tol, self._groups)

    def undecided(self, b: int) -> list[Claim]:
        return [claim for claim in super().undecided(b) if not all(map(self._is_met, self._groups[claim]))]

    def prove(self, lower: Sequence[float]) -> None:
        super().prove(lower)
        if self.interlude and self._grace.late():
            interlude, self.interlude = self.interlude, None
            interlude()

    def meets(self, claim: Claim) -> bool:
        """Whether the witness is at the limit, but for rounding."""
        return not claim.holds_at(self.reached[claim.bound] - 2 * self.floor[claim.bound])

    def is_near(self, b: int) -> bool:
        """Where the values touch a strict limit along a ridge, the lower end would creep up to it for ever."""
        level = self.reached[b] - self._touch * max(-self.reached[b] - self.reached[b ^ 1], 0.0)
        touches = all(claim.strict and not claim.holds_at(level) for claim in self.undecided(b))
        return super().is_near(b) or (touches and self._grace.late())

    def _is_met(self, group: list[Claim]) -> bool:
        return any(self.verdict(claim) == PROVED for claim in group)


def _objective(f: Expression) -> Objective:
    u, a, c = rational_parts(f) or (f, 0, 0)
    return u if isinstance(u, int) and (a, c) == (1, 0) else Formula(f)


def _outcome(ledger: _Alternatives, claim: Claim) -> Outcome:
    verdict, b = ledger.verdict(claim), claim.bound
    if ledger.evidence is not None or ledger.empty:
        return Outcome(verdict, Interval.entire())
    lo, hi = (_less(end, claim.limit)[side] for side, end in enumerate((ledger.lower[b], ledger.reached[b])))
    lo = max(lo, 0.0) if verdict == PROVED else lo
    hi = min(hi, 0.0) if verdict == BROKEN else hi
    return Outcome(verdict, Interval(lo, hi), ledger.breakers.get(claim, ledger.witnesses[b]))


def _less(end: float, limit: Fraction) -> tuple[float, float]:
    """The floats below and above end - limit."""
    return bracket(Fraction(end) - limit) if math.isfinite(end) else (end, end)
