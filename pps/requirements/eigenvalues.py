"""Requirements on lambda1, lambda2, ... In their expressions, the factor ~k stands for eigenvalue k, from zero."""

import re
from collections.abc import Mapping, Sequence

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at, count
from gauss.exact.definite import at_corners, is_definite_at
from gauss.exact.objectives import Formula, Objective, expression_of
from gauss.exact.requirements import Limit, limits_of
from gauss.exact.system import System, family_of, parameters_read
from gauss.written.expressions.algebra import Expression, parameters_of
from gauss.written.expressions.domain import Need
from gauss.written.expressions.imaginary import holds_unit
from gauss.written.expressions.operations import UNIT, product, total
from gauss.written.expressions.parser import Linear
from gauss.written.expressions.tokens import canonical
from gauss.written.values.definitions import keys_in
from pps.proofs.equality import simplest_near
from pps.proofs.points import Values
from pps.proofs.prover import Inequality, Prover
from pps.proofs.shapes import rational_parts
from pps.questions.matrix import pencil_of, search_eigenvalues
from pps.run.claims import BROKEN, PROVED, UNDECIDED
from pps.run.run import Run

_NAME = re.compile(r"lambda(\d{1,9})")


def eigenvalues_in(system: System, text: str) -> dict[str, int]:
    """The k of each name in the text that stands for an eigenvalue. The system's own names come first."""
    found = {key: int(match[1]) - 1 for key in keys_in(canonical(text)) if (match := _NAME.fullmatch(key))}
    own = {*system.unknowns, *system.outputs, *parameters_read(system).known} if found else ()
    return {key: k for key, k in found.items() if key not in own}


def read_on_eigenvalues(
    system: System, texts: Sequence[str], numbers: Sequence[int]
) -> tuple[System, dict[str, Objective], list[list[Limit]]]:
    """As `read_requirements`, with the pencil for the system."""
    objectives: dict[str, Objective] = {}
    limits = []
    for k, text in zip(numbers, texts, strict=True):
        place = f"require[{k + 1}]"
        with at(place):
            limits.append(limits_of(text))
        objectives |= {limit.output: _formula(system, limit.output, place) for limit in limits[-1]}
    return pencil_of(system), objectives, limits


def _formula(system: System, text: str, place: str) -> Formula:
    parameters = parameters_read(system)
    n = system.shape[1]
    for name, k in eigenvalues_in(system, text).items():
        if not 0 <= k < n:
            raise InputError(f"{place}: there is no {name}; A has {count(n, 'eigenvalue')}, counted from lambda1")
        parameters.add_unknown(name, {k: UNIT})
    refusal = InputError(f"{place}: {quoted(text)} may hold only real formulas in the eigenvalues and in constants")
    if {*system.unknowns, *system.outputs} & set(keys_in(text)):
        raise refusal
    value, conditions = parameters.read_output(text, place, _whole)
    parameters.check_domains()
    f = _whole(value)
    factors = parameters_of(f).union(*(parameters_of(each.expression) for each in conditions))
    if holds_unit(f) or max(factors, default=-1) >= 0 or any(each.need is Need.OFF_CUT for each in conditions):
        raise refusal
    return Formula(f, tuple(conditions))


def _whole(value: Linear) -> Expression:
    return total([part if k < 0 else product([part, Expression.of(~k)]) for k, part in value.items()])


def _search(run: Run, pencil: System, wanted: Mapping[str, Objective]) -> None:
    parts = map(expression_of, wanted.values())
    search_eigenvalues(run, pencil, [~each if isinstance(each, int) else each for each in parts])


class EigenvalueProver(Prover):
    """The eigenvalues are continuous in the parameters, so all that a Prover concludes of solutions holds of them."""

    def __init__(self, run: Run, pencil: System) -> None:
        super().__init__(run, pencil, _search, least_squares=False)
        self.family = None

    def refuse_formulas(self, wanted: Mapping[str, Objective]) -> None:
        """It takes them all."""

    def exact_verdict(self, inequality: Inequality, witness: Values) -> tuple[str, Values | None]:
        """All eigenvalues are at least t where A - t M is positive semidefinite, and at most t where t M - A is."""
        family = family_of(self.system)
        factor, a, c = rational_parts(inequality.slack) or (None, 1, 0)
        if factor != ~(0 if a > 0 else family.shape[1] - 1):
            return UNDECIDED, None
        for point in (simplest_near(family, witness), witness):
            if is_definite_at(family, list(point.values()), a, c, inequality.strict) is False:
                return BROKEN, point
        return (PROVED if at_corners(family, a, c, inequality.strict) else UNDECIDED), None
