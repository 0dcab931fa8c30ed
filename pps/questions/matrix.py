"""The ranges of the eigenvalues and of the determinant."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from affine.clock import loading
from affine.errors import InputError
from affine.floats import bracket
from gauss.common.messages import shape_text
from gauss.exact.family import Family
from gauss.exact.matrix import block, check_symmetric
from gauss.exact.rational.identities import constant_determinant
from gauss.exact.system import System, Ties, as_system, family_of, mass_family_of, part_of, with_some_b
from gauss.written.expressions.algebra import Expression
from pps.estimates.matrix import approx_determinant_slopes, approx_eigenvalue_slopes, paths_of
from pps.findings import Question
from pps.options import Settings, chosen
from pps.questions.common import check_real, result_of
from pps.result import Hull
from pps.run.run import Run

_FIRST_TRY = 0.25  # seconds of search, after which a determinant without a width is suspected to be constant
_NO_BOUNDS = "Undecided: no finite bounds could be proved, because {why}"
_NO_SIGN = "Undecided: M could not be proved positive definite, or no bounds finite, because {why}"


def eigenvalues(
    system: Any,
    M: Any = None,
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
) -> Hull:
    """The range of each eigenvalue of a symmetric A, or of A u = lambda M u. They are lambda1 <= lambda2 <= ...

    Give a System, whose b plays no part; or A, and perhaps M, with `ties` and `parameters` as for a System.
    M must be symmetric too. If it is not positive definite at some parameter values, the status is "singular", and
    those are the `evidence`. `unknowns` picks some of the eigenvalues. The other options are those of `hull`.
    """
    settings = Settings(
        tol, time_limit, workers=workers, memory_limit=memory_limit, executor=executor, progress=progress
    )
    if M is not None and isinstance(system, System):
        raise InputError("M: a System has its own; give either a System, or its parts")
    if M is None:
        system = as_system(system, None, ties, parameters, matrix_alone=True)
    else:
        system = System(system, None, ties, parameters, M=M)
    system = pencil_of(system)
    wanted = chosen(eigenvalue_names(system), unknowns)
    with Run(wanted, settings) as run:
        search_eigenvalues(run, system, list(wanted.values()))
    family = family_of(system)
    slopes = {name: partial(approx_eigenvalue_slopes, k) for name, k in wanted.items()}
    verdicts = {"undecided": _NO_SIGN if family.shape[0] > family.shape[1] else _NO_BOUNDS}
    return result_of(run, system, Question("eigenvalue", partial(paths_of, system, slopes), verdicts))


def pencil_of(system: System) -> System:
    """The system with the rows of A, then those of any M, and no b. Both must be symmetric."""
    check_real(system, "eigenvalues")
    family = mass_family_of(system) or _square(system, "eigenvalues need")
    check_symmetric(family)
    return part_of(system, family)


def eigenvalue_names(pencil: System) -> list[str]:
    return [f"lambda{k + 1}" for k in range(pencil.shape[1])]


def search_eigenvalues(run: Run, pencil: System, wanted: Sequence[int | Expression]) -> None:
    """Drive a run whose names stand for these: eigenvalue k, from zero, or a formula with the factor ~k for that."""
    with loading():
        from pps.strategies.matrix.definite import prove_definite
        from pps.strategies.matrix.eigenvalue import Eigenvalue
        from pps.strategies.matrix.formula import OfEigenvalues
        from pps.strategies.matrix.pencil import Pencil
        from pps.strategies.matrix.strategy import MatrixSplitting

    family = family_of(pencil)
    m, n = family.shape
    if m == n or prove_definite(run, block(family, range(n, m), n)):
        rounded = Pencil(family)
        objectives = [Eigenvalue(rounded, f) if isinstance(f, int) else OfEigenvalues(rounded, f) for f in wanted]
        run.drive(MatrixSplitting(run, objectives))


def determinant(
    system: Any,
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
) -> Hull:
    """The range of the determinant of A, under the name "determinant". The family may hold singular matrices.

    Give a System, whose b plays no part; or A, with `ties` and `parameters` as for a System. The options are those of
    `hull`.
    """
    settings = Settings(
        tol, time_limit, workers=workers, memory_limit=memory_limit, executor=executor, progress=progress
    )
    system = as_system(system, None, ties, parameters, matrix_alone=True)
    check_real(system, "a determinant")
    system = part_of(system, _square(system, "a determinant needs"))
    with loading():
        from pps.strategies.matrix.determinant import Determinant
        from pps.strategies.matrix.strategy import MatrixSplitting

    with Run(["determinant"], settings) as run:
        search = MatrixSplitting(run, [Determinant(family_of(system))])
        run.drive(search, seconds=_FIRST_TRY)
        if not run.ledger.settled:
            _close_constant(run, family_of(system))
        if not run.ledger.settled and run.goes_on():
            run.drive(search)
    paths = partial(paths_of, system, {"determinant": approx_determinant_slopes})
    return result_of(run, system, Question("determinant", paths, {"undecided": _NO_BOUNDS}))


def _close_constant(run: Run, family: Family) -> None:
    """No splitting closes a determinant that the ties hold still, since its width is zero. Algebra does."""
    ledger = run.ledger
    if None in ledger.witnesses or -sum(ledger.reached) > sum(ledger.floor):
        return
    with run.budget.share(most=1.0):
        value = constant_determinant(family)
    if value is not None:
        lo, hi = bracket(value)
        ledger.prove([lo, -hi])
        for b, reached in enumerate((hi, -lo)):
            ledger.reach(b, reached, hi - lo, ledger.witnesses[b])


def _square(system: System, needs: str) -> Family:
    m, n = system.shape
    if m != n:
        advice = "; if it is from a table whose last column was read as b, add one of zeros" * (m == n + 1)
        raise InputError(f"A has {shape_text(m, n)}; {needs} a square matrix{advice}")
    return block(family_of(with_some_b(system)), range(n), n)
