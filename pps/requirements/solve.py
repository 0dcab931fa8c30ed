"""Pass or fail."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from affine.errors import InputError
from gauss.common.messages import option
from gauss.exact.requirements import read_requirements
from gauss.exact.system import Ties, as_system, held_family, is_linearised, with_family
from gauss.written.expressions.comparisons import requirement_texts
from pps.least_squares.plan import search_fit
from pps.options import Settings
from pps.proofs.prover import Prover
from pps.requirements.decide import decide
from pps.requirements.margin import find_margin, has_defined_entries, scaled
from pps.requirements.result import Check, Requirement
from pps.result import Hull
from pps.run.claims import BROKEN, PROVED, UNDECIDED
from pps.run.run import Run
from pps.solve import search

if TYPE_CHECKING:
    from pps.strategies.parameters.user import Basic

_SINGULAR, _UNDEFINED = "singular", "undefined"
_FAILURES = {BROKEN: "one is broken", _SINGULAR: "a matrix is singular", _UNDEFINED: "an entry is undefined"}
_ONE_SCALE = 0.2  # of the time that is left, for one of the dozen scales that a margin takes


def check(
    system: Any,
    require: Iterable[str] | str | None = None,
    *,
    b: Any = None,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    margin: bool = False,
    lstsq: bool = False,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    basic: "str | Basic" = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
) -> Check:
    """Whether each requirement holds for all parameter values. The search stops as soon as each is decided.

    require: one or several, such as "abs(s1) <= 235e6" or "1 < x1 / x2 < 2". They follow those of the System.
    margin: also find, to 0.01, how far every range can be scaled about its middle with all of them proved.
    lstsq: they speak of the least-squares solutions.
    tol: an extreme that is closer to its limit than this share of its width gets only about a second more.

    The other arguments are those of `hull`.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress)
    system = as_system(system, b, ties, parameters)
    texts = (*system.require, *requirement_texts(require))
    if not texts:
        raise InputError(f'there is no requirement; give one such as "x1 <= 2" with {option("require")}')
    if margin and is_linearised(system):
        raise InputError(f"{option('margin')}: a linearised quantity cannot be scaled; write that entry as text")
    system, objectives, limits = read_requirements(system, texts)

    def status_at(scale: Fraction) -> str:
        family = scaled(held_family(system), scale)
        if scale > 1 and (is_defined := has_defined_entries(family)) is not True:
            return UNDECIDED if is_defined is None else _UNDEFINED
        part = replace(settings, time_limit=_ONE_SCALE * run.budget.left, progress=None)
        with Run((), part) as trial:
            found = decide(Prover(trial, with_family(system, family), searcher, lstsq), texts, limits, objectives)
        run.nodes += trial.nodes
        return _status(trial, found)

    searcher = search_fit if lstsq else search
    with Run((), settings, system) as run:
        prover = Prover(run, system, searcher, lstsq)
        requirements = decide(prover, texts, limits, objectives)
        status, stopped = _status(run, requirements), prover.stopped
        ends, failure = find_margin(status_at, status, run.budget) if margin else (None, "")
        stopped = stopped or (run.budget.reason if margin else None)
    evidence = run.result().evidence
    status = UNDECIDED if status == _SINGULAR and evidence is None else status
    return Check(
        status, requirements, run.nodes, run.budget.elapsed, ends, stopped, evidence, _FAILURES.get(failure, "")
    )


def _status(run: Run, requirements: tuple[Requirement, ...]) -> str:
    statuses = {each.status for each in requirements}
    if run.ledger.evidence is not None:
        return _SINGULAR
    return next(status for status in (BROKEN, UNDECIDED, PROVED) if status in statuses)
