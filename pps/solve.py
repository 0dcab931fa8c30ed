"""The hull of a linear system."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from affine.clock import loading
from affine.errors import InputError
from gauss.common.budget import GRACE
from gauss.common.messages import shape_text
from gauss.exact.assembly.start import Start, start_sides
from gauss.exact.objectives import Formula, Objective, expression_of, plain
from gauss.exact.redundancy import squared
from gauss.exact.system import Outputs, System, Ties, as_system, asked, family_of
from pps.options import Settings, check_method
from pps.proofs.bounds import bound_where_defined
from pps.proofs.prover import Prover
from pps.result import Hull
from pps.run.run import Run
from pps.run.strategy import Strategy
from pps.strategies.energy.route import drive_energy
from pps.strategies.solutions.strategy import SolutionSplitting

if TYPE_CHECKING:
    from pps.strategies.parameters.user import Basic

_FOR_THE_REST = "pss, the method for a start box or more equations,"


def hull(
    system: Any,
    b: Any = None,
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    method: str = "auto",
    start: Start | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    outputs: Outputs = None,
    basic: "str | Basic" = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
    sign_test: bool = True,
    split: str = "derivative",
) -> Hull:
    """The least and the greatest value of each unknown over all parameter values, each proved from both sides.

    Give a System; or A and b, with `ties` and `parameters` as for a System.
    With more equations than unknowns, the solutions are the points that satisfy them all; see `lstsq` for a fit.
    A system counts as square if the equations beyond that are combinations of the others.

    method: "pps" splits the box of parameters; it needs a square system and no `start`. "pss" splits the solution set;
        its `basic` is "auto", or "gauss-seidel" for the paper's estimate alone. "auto" starts with "pps" where that
        applies, and on small systems lets both take turns. "energy" is the energy bound, for large sparse structures;
        "auto" tries it first on those, and has nothing else past 5,000 unknowns.
    start: seek only the solutions in this box: one interval for all unknowns, or a list with one for each. Unless it
        is proved to hold all solutions, the result is `partial`.
    tol: the gap at which a bound is closed, as a share of its unknown's width, with a floor near rounding level.
    time_limit: seconds for the whole call, without compiling. At a limit or Ctrl-C the result has what is proved.
    unknowns: the names of those to bound; by default all. That of a complex one gives both its parts.
    outputs: expressions to bound in their place, such as "abs(x1)": one, a list, or a mapping from names to them. In a
        list, "d = x1 - x2" gives a name. The result has these, in order, and then any `unknowns`.
    basic: the method that encloses each part of the box: a name that `enclose` takes, or a function from a
        System to an Enclosure, a sequence of Intervals or None. A finite answer must hold every solution of that
        system and prove all its matrices regular.
    workers: threads, by default one for each core; with an executor, the tasks to keep going.
    memory_limit: bytes for the search's matrices and tables.
    executor: a `concurrent.futures.Executor` or a Dask client that takes parts of the search.
    progress: called about ten times a second, with what is proved so far.
    sign_test: whether a derivative of proved sign fixes its parameter at an end.
    split: "derivative" splits the parameter of the largest |derivative| * width, "widest" the widest.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress, sign_test, split)
    system, wanted = asked(as_system(system, b, ties, parameters), unknowns, outputs)
    check_method(method)
    if method in ("pps", "energy") and start is not None:
        raise InputError(f"start: the method {method} takes none; pss does")
    if method == "pss" or start is not None:
        plain(wanted, "the method pss" if method == "pss" else _FOR_THE_REST)
    with Run(wanted, settings, system) as run:
        bound_where_defined(Prover(run, system, partial(search, method=method, start=start), False), wanted)
    return run.result()


def search(
    run: Run, system: System, wanted: Mapping[str, Objective], method: str = "auto", start: Start | None = None
) -> None:
    """Drive the run with the strategies that suit the system. Each formula must be defined at every solution."""
    settings, (m, n) = run.settings, system.shape
    is_usual = (method, settings.basic, settings.sign_test, settings.split) == ("auto", "auto", True, "derivative")
    if (method == "energy" or (is_usual and start is None)) and drive_energy(run, system, wanted, method == "energy"):
        return
    by_parameters, square = method != "pss" and start is None, system
    objectives = list(map(expression_of, wanted.values()))
    places = [objective for objective in wanted.values() if not isinstance(objective, Formula)]
    if by_parameters and m > n:
        with run.budget.share(1 / 4, least=GRACE):
            square = squared(system)
    if by_parameters and square.shape == (n, n):
        with loading():
            from pps.strategies.parameters.rescue import RescuedSplitting

        strategies: list[Strategy] = [RescuedSplitting(run, family_of(square), objectives)]
        if is_usual and places == objectives and run.ledger.by_tolerance:  # a claim needs the proof of regularity
            strategies.append(SolutionSplitting(run, square, places, partner=True))
        run.drive(*strategies)
    elif method == "pps":
        raise InputError(f"A has {shape_text(m, n)}; the method pps needs a square system, and pss does not")
    else:
        plain(wanted, _FOR_THE_REST)
        sides = None if start is None else start_sides(start, system.unknowns)
        if (method, settings.basic, start is None) == ("auto", "auto", True):
            with loading():
                from pps.strategies.solutions.rescue import search_rescued

            search_rescued(run, system, places)
        else:
            run.drive(SolutionSplitting(run, system, places, sides))
