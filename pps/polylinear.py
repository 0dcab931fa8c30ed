"""The hull of the solutions of polylinear equations with interval coefficients."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from affine.errors import InputError
from gauss.common.messages import at
from gauss.written.values.containers import is_list, mapping_of, unpacked
from gauss.written.values.parameters import Parameters
from pps.options import Settings, chosen
from pps.result import Hull
from pps.run.run import Run
from pps.strategies.solutions.polylinear import Polylinear
from pps.strategies.solutions.strategy import SolutionSplitting


def polylinear_hull(
    equations: Sequence[str],
    start: Mapping[str, Any],
    *,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    basic: str = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    progress: Callable[[Hull], None] | None = None,
) -> Hull:
    """The least and the greatest value of each unknown over the solutions in a box, by Shary's PSS.

    equations: text such as "[1, 2]*x*y - z = [0, 1]": sums of products, in which no unknown shows twice. Each interval
        varies on its own; for a tie, name the shared coefficient in `start`.
    start: the name and the range of each unknown.

    A witness gives all unknowns and all intervals. The other arguments are those of `hull`.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, progress=progress)
    start = mapping_of(start, "start")
    equations = unpacked(equations)
    if not isinstance(start, Mapping) or not start:
        raise InputError('start: give the name and the range of each unknown, such as {"x": "[0, 3]"}')
    if not is_list(equations) or not len(equations) or not all(isinstance(text, str) for text in equations):
        raise InputError('equations: give a list of text, such as ["x*y = [1, 2]", "x - y = 0"]')
    with at("start"):
        parameters = Parameters(start)
    wanted = chosen(parameters.names, unknowns)
    problem = Polylinear(parameters, equations)
    with Run(wanted, settings) as run:
        run.drive(SolutionSplitting(run, problem, list(wanted.values()), parameters.ranges[: problem.n]))
    return run.result()
