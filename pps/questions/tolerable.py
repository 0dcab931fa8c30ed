"""The tolerable set."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from affine.clock import loading
from gauss.exact.matrix import block
from gauss.exact.system import System, Ties, as_system, family_of, part_of
from pps.estimates.tolerable import paths_by_parameter
from pps.findings import Question, Room
from pps.options import Settings, chosen
from pps.questions.common import check_real, result_of
from pps.result import Hull
from pps.run.run import Run

_VERDICTS = {
    "empty": "Proved: no x keeps A x inside b for all parameter values",
    "singular": "Proved: the tolerable set holds a whole line, since all matrices are singular, such as this one",
    "undecided": "Undecided: the tolerable set could be proved neither bounded nor empty",
}


def tolerable(
    system: Any,
    b: Any = None,
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    progress: Callable[[Hull], None] | None = None,
) -> Hull:
    """The hull of the x for which A x lies in b, whatever the parameters of A are. The status is "empty" if none does.

    Give a System; or A and b, with `ties` and `parameters` as for a System. The ties must be linear, or merge into
    linear ones, and no parameter of an entry of b may show anywhere else. Outputs play no part.

    A witness is a point of the set. The result's `room` has the point that keeps farthest from the ends of b, and a box
    around it that lies inside the set. The options are those of `hull`.
    """
    settings = Settings(tol, time_limit, progress=progress)
    system = without_outputs(as_system(system, b, ties, parameters))
    wanted = chosen(system.unknowns, unknowns)
    with loading():
        from pps.strategies.tolerable.strategy import TolerablePrograms

    run = Run(wanted, settings)
    strategy = TolerablePrograms(run, family_of(system), system.unknowns, list(wanted.values()))
    with run:
        run.drive(strategy)
    by_atom = {name: strategy.paths(k) for k, name in enumerate(wanted)}
    paths = partial(paths_by_parameter, family_of(system), by_atom)
    question = Question("tolerable point", paths, _VERDICTS, witnessed="unknown")
    roomiest = strategy.roomiest()
    return replace(result_of(run, system, question), room=Room(*roomiest) if roomiest else None)


def without_outputs(system: System) -> System:
    check_real(system, "a tolerable set")
    m, n = system.shape
    return part_of(system, block(family_of(system), range(m), n, with_b=True))
