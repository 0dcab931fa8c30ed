"""Pass or fail."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from affine.errors import InputError
from affine.interval import Interval
from gauss.common.messages import option
from gauss.exact.objectives import Objective
from gauss.exact.requirements import Limit, read_requirements
from gauss.exact.system import System, Ties, as_system, held_family, is_linearised, with_family
from gauss.written.expressions.comparisons import requirement_texts
from gauss.written.values.containers import is_matrix
from pps.least_squares.plan import search_fit
from pps.options import Settings
from pps.proofs.prover import Prover
from pps.requirements.decide import decide
from pps.requirements.eigenvalues import EigenvalueProver, eigenvalues_in, read_on_eigenvalues
from pps.requirements.margin import find_margin, has_defined_entries, scaled
from pps.requirements.result import Check, Requirement
from pps.result import Hull
from pps.run.claims import BROKEN, PROVED, UNDECIDED
from pps.run.run import Run
from pps.solve import search

if TYPE_CHECKING:
    from pps.strategies.parameters.user import Basic

_SINGULAR, _INDEFINITE, _UNDEFINED = "singular", "indefinite", "undefined"
_FAILURES = {
    BROKEN: "one is broken",
    _SINGULAR: "a matrix is singular",
    _INDEFINITE: "M is not positive definite",
    _UNDEFINED: "an entry is undefined",
}
_ONE_SCALE = 0.2  # of the time that is left, for one of the dozen scales that a margin takes


class _Subject(NamedTuple):
    """The requirements of these numbers, as they were read."""

    make_prover: Callable[[Run, System], Prover]
    numbers: list[int]
    system: System
    objectives: dict[str, Objective]
    limits: list[list[Limit]]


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
        One may speak of the `eigenvalues` in place of the solutions: "lambda1 > 0".
    margin: also find, to 0.01, how far every range can be scaled about its middle with all of them proved.
    lstsq: they speak of the least-squares solutions.
    tol: an extreme that is closer to its limit than this share of its width gets only about a second more.

    The other arguments are those of `hull`.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress)
    if b is None and is_matrix(system):  # its eigenvalues need no b
        system = System(system, None, ties, parameters)
    else:
        system = as_system(system, b, ties, parameters)
    texts = (*system.require, *requirement_texts(require))
    if not texts:
        raise InputError(f'there is no requirement; give one such as "x1 <= 2" with {option("require")}')
    if margin and is_linearised(system):
        raise InputError(f"{option('margin')}: a linearised quantity cannot be scaled; write that entry as text")
    subjects = _subjects(system, texts, lstsq)

    def status_at(scale: Fraction) -> str:
        resized = []
        for subject in subjects:
            family = scaled(held_family(subject.system), scale)
            if scale > 1 and (is_defined := has_defined_entries(family)) is not True:
                return UNDECIDED if is_defined is None else _UNDEFINED
            resized.append(subject._replace(system=with_family(subject.system, family)))
        part = replace(settings, time_limit=_ONE_SCALE * run.budget.left, progress=None)
        with Run((), part) as trial:
            found, _ = _decide_all(trial, resized, texts)
        run.nodes += trial.nodes
        evidence = trial.ledger.evidence
        return _INDEFINITE if evidence is not None and evidence.indefinite else _status(trial, found)

    with Run((), settings, subjects[0].system) as run:
        requirements, stopped = _decide_all(run, subjects, texts)
        status = _status(run, requirements)
        ends, failure = find_margin(status_at, status, run.budget) if margin else (None, "")
        stopped = stopped or (run.budget.reason if margin else None)
    evidence = run.result().evidence
    status = UNDECIDED if status == _SINGULAR and evidence is None else status
    return Check(
        status, requirements, run.nodes, run.budget.elapsed, ends, stopped, evidence, _FAILURES.get(failure, "")
    )


def _subjects(system: System, texts: Sequence[str], lstsq: bool) -> list[_Subject]:
    """The eigenvalues, and then the solutions, as far as a requirement speaks of them."""
    first = [k for k, text in enumerate(texts) if eigenvalues_in(system, text)]
    rest = [k for k in range(len(texts)) if k not in first]
    subjects = []
    if first:
        read = read_on_eigenvalues(system, [texts[k] for k in first], first)
        subjects.append(_Subject(EigenvalueProver, first, *read))
    if rest:
        read = read_requirements(system, [texts[k] for k in rest], rest)
        prover = partial(Prover, search=search_fit if lstsq else search, least_squares=lstsq)
        subjects.append(_Subject(prover, rest, *read))
    return subjects


def _decide_all(run: Run, subjects: list[_Subject], texts: Sequence[str]) -> tuple[tuple[Requirement, ...], str | None]:
    """With what has cut a search short. Evidence leaves every requirement undecided."""
    found: dict[int, Requirement] = {}
    stopped = None
    for make_prover, numbers, system, objectives, limits in subjects:
        prover = make_prover(run, system)
        found.update(zip(numbers, decide(prover, [texts[k] for k in numbers], limits, objectives), strict=True))
        stopped = stopped or prover.stopped
        if run.ledger.evidence is not None:
            return tuple(Requirement(text, UNDECIDED, Interval.entire()) for text in texts), stopped
    return tuple(found[k] for k in range(len(texts))), stopped


def _status(run: Run, requirements: tuple[Requirement, ...]) -> str:
    statuses = {each.status for each in requirements}
    if run.ledger.evidence is not None:
        return _SINGULAR
    return next(status for status in (BROKEN, UNDECIDED, PROVED) if status in statuses)
