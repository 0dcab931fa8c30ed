"""The way to a least-squares hull on one run: exact data in rationals, the proof of rank, and then the strategies."""

import operator
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial

import numpy as np

from affine.clock import loading
from affine.errors import InputError
from affine.floats import bracket
from gauss.common.budget import GRACE, Budget
from gauss.common.messages import count
from gauss.exact.centring import centred, point_at, polynomial_parameters
from gauss.exact.members import instance_bounds
from gauss.exact.objectives import Objective, expression_of
from gauss.exact.points import Evidence, Point
from gauss.exact.system import System, family_of, output_rows, system_of
from gauss.rounded.merging import merge
from pps.least_squares.data import Data
from pps.least_squares.full_rank import Values, given_up, prove_rank, try_suspects
from pps.least_squares.rational import normal_equations, null_space
from pps.least_squares.singular import middle_of
from pps.options import Settings
from pps.proofs.bounds import bound_where_defined
from pps.proofs.prover import Prover
from pps.result import Hull
from pps.run.run import Run
from pps.run.strategy import Strategy
from pps.transforms.extended import balanced_weight, extend
from pps.transforms.outputs import Functional

# Sizes of the extended system: up to which it goes first, up to which it gets turns, and the most that is formed.
_SMALL, _MODERATE, MOST_EXTENDED = 40, 250, 3000
_FIRST_TRY, _TRIAL = 0.25, 3.0  # seconds that a strategy has to itself, which often spares loading the other
# Exact data with so few unknowns go to rationals: at once, or after the search has bounded them.
_EXACT_UNKNOWNS, _QUICK_PRODUCTS, _MOST_PRODUCTS = 20, 300_000, 3_000_000
# `Data.fuzz`, past which the basis is changed: once rounding has ended the search, or before it. That costs far more.
_LEAST_FUZZ, _HARD_FUZZ = 1e-12, 1e-6
_HARD_OUTPUTS = "outputs that hold parameters or are not linear"
_QUICK_SECONDS = 1.0  # that those which go at once get, however short the limit


def fitted_hull(
    data: Data, wanted: Mapping[str, Objective], settings: Settings, suspects: Iterable[Values] = ()
) -> Hull:
    """`suspects` are parameter values at which the caller expects A to lack full rank, if it does anywhere."""
    search = partial(search_fit, data=data, suspects=suspects)
    with Run(wanted, settings, data.system, least_squares=True) as run:
        bound_where_defined(Prover(run, data.system, search, True, data.weights), wanted)
    return run.result()


def search_fit(
    run: Run, system: System, wanted: Mapping[str, Objective], data: Data | None = None, suspects: Iterable[Values] = ()
) -> None:
    """Drive the run for the least-squares solutions. Each formula must be defined at every one."""
    m, n = system.shape
    if m < n:
        raise InputError(f"{count(m, 'equation')} cannot determine {count(n, 'unknown')}; give at least as many")
    with np.errstate(all="ignore"):
        _Plan(run, data or Data(system), list(wanted.values())).follow(suspects)
    run.stopped = run.budget.reason or run.stopped or "rounding"


class _Plan:
    def __init__(self, run: Run, data: Data, objectives: list[Objective]) -> None:
        self._run = run
        self._data = data
        self._objectives = objectives
        self._size = sum(data.system.shape) + output_rows(data.system)  # of the extended system
        self._functionals = data.functionals(objectives)

    def follow(self, suspects: Iterable[Values]) -> None:
        run, data, settings = self._run, self._data, self._run.settings
        m, n = data.system.shape
        if m == n:
            run.drive(self._splitting)
            return
        if self._is_cheap(_QUICK_PRODUCTS) and self._solve_exactly():
            return
        # These options mean something only to the search on the extended system.
        asked = (settings.basic, settings.sign_test, settings.split) != ("auto", True, "derivative")
        rowwise = None if asked else self._functionals
        if self._size <= _SMALL and not asked:
            run.drive(self._splitting, seconds=min(_FIRST_TRY, run.budget.left / 4))
        if self._is_over:
            return
        if self._size > MOST_EXTENDED and not (rowwise and data.layout):
            reason = "these options need" if asked else f"ties between rows, functions, and {_HARD_OUTPUTS} need"
            raise InputError(
                f"{reason} the extended system, whose {self._size:,} equations are past the limit of {MOST_EXTENDED:,}"
            )
        is_hard = bool(rowwise and data.layout) and not data.fuzz < _HARD_FUZZ
        if rowwise and is_hard and self._search_rebased(rowwise, suspects):
            return
        least = prove_rank(run, data, suspects, self._trial) if rowwise or run.ledger.status == "undecided" else 0.0
        if least and data.whole and rowwise:
            with loading():
                from pps.strategies.rows.strategy import RowNarrowing

            self._take_turns(RowNarrowing(run, data.whole, least, data.merged, rowwise))
            if self._is_cheap(_MOST_PRODUCTS) and run.ledger.settled and not len(data.whole.index):
                self._solve_exactly()  # for the last digits
            if not self._is_over and run.stopped == "rounding" and not is_hard and data.fuzz > _LEAST_FUZZ:
                self._search_rebased(rowwise, ())
        elif not self._is_over and not self._solve_exactly() and self._size <= MOST_EXTENDED:
            run.drive(self._splitting)

    def _search_rebased(self, functionals: list[Functional], suspects: Iterable[Values]) -> bool:
        """Work on the rows in a basis that is orthogonal on the data. False if that does not decide their rank."""
        run = self._run
        if self._solve_exactly() or (run.ledger.status == "undecided" and try_suspects(run, self._data, suspects)):
            return True
        with loading():
            from pps.strategies.rows.strategy import RowNarrowing
            from pps.transforms.basis import rebased

        with run.budget.share(3 / 4, least=GRACE):
            found = rebased(merge(self._data.family))
        if not found:
            return False
        changed = found.changed
        data = Data(system_of(changed.family, self._data.system.unknowns), self._data.weights)
        least = prove_rank(run, data, (), self._trial)
        run.ledger.evidence = changed.evidence(run.ledger.evidence)
        if least and data.whole:
            changed = replace(changed, steps=(data.merged, *changed.steps))
            self._take_turns(RowNarrowing(run, data.whole, least, changed, map(found.functional, functionals)))
        return bool(least) or self._is_over

    def _take_turns(self, narrowing: Strategy) -> None:
        self._run.drive(narrowing, seconds=self._trial().left)
        if self._size <= _MODERATE and not self._is_over and self._run.goes_on():
            self._run.drive(narrowing, self._splitting)

    def _trial(self) -> Budget:
        """For work on the rows: all the time, unless the extended system is to get some."""
        return self._run.budget.share(1 / 4, most=_TRIAL) if self._size <= _MODERATE else self._run.budget

    @property
    def _is_over(self) -> bool:
        return self._run.ledger.settled or self._run.budget.interrupted

    @cached_property
    def _splitting(self) -> Strategy:
        """On the extended system, unless A is square."""
        with loading():
            from gauss.rounded.conditioning import Changed
            from pps.strategies.parameters.rescue import RescuedSplitting

        system = self._data.system
        family, (m, n) = family_of(system), system.shape
        moved = None
        if family.monomials and polynomial_parameters(family):  # powers cancel each other; Taylor terms do not
            moved = centred(family, point_at(family, Fraction(1, 2)))
            family = moved.family
        square = family if m == n else extend(family, output_rows(system), balanced_weight(family), self._data.weights)
        objectives = list(map(expression_of, self._objectives))
        return RescuedSplitting(self._run, Changed(square, (moved,)) if moved else square, objectives)

    def _is_cheap(self, products: int) -> bool:
        m, n = self._data.system.shape
        return n <= _EXACT_UNKNOWNS and m * n * n <= products

    def _solve_exactly(self) -> bool:
        """Whether the data are exact and rational, and so have been solved in rationals."""
        family, n, ledger = self._data.family, self._data.system.shape[1], self._run.ledger
        if self._functionals is None or any(map(operator.ne, family.lo, family.hi)):
            return False
        basis = None
        with self._run.budget.share(least=_QUICK_SECONDS if self._is_cheap(_QUICK_PRODUCTS) else 0.0), given_up():
            values = middle_of(family)
            matrix, upper = instance_bounds(family, values)
            if matrix is upper:
                basis = null_space(normal_equations(matrix, self._data.weights), n + 1)
        if basis is None:
            return False
        point = Point(family.names, values)
        if list(basis) != [n]:
            ledger.evidence = Evidence((point,))
            return True
        x = [*(-value for value in basis[n][:n]), Fraction(1)]
        lower = []
        for k, functional in enumerate(self._functionals):
            lo, hi = bracket(sum((weight * x[j] for j, weight in functional.items()), Fraction(0)))
            ledger.reach(2 * k, hi, hi - lo, point)
            ledger.reach(2 * k + 1, -lo, hi - lo, point)
            lower += [lo, -hi]
        ledger.prove(lower)
        return True
