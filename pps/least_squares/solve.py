"""The hull of the least-squares solutions of a system."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from gauss.exact.system import Outputs, Ties, as_system, asked
from pps.least_squares.data import Data
from pps.least_squares.plan import fitted_hull
from pps.options import Settings
from pps.result import Hull
from pps.strategies.parameters.user import Basic


def lstsq(
    system: Any,
    b: Any = None,
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    outputs: Outputs = None,
    basic: str | Basic = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
    sign_test: bool = True,
    split: str = "derivative",
) -> Hull:
    """The least and the greatest value of each unknown among the x that minimise |A x - b| for some parameter values.

    The arguments and the result are those of `hull`. Finite bounds also prove that A has full rank all over the box;
    the status "singular" comes with values at which it has not.

    Data whose rows vary independently may have millions of entries. Ties between rows, nonlinear outputs, and any
    choice of `basic`, `sign_test` or `split`, need the extended system, which has an equation for each row and unknown.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress, sign_test, split)
    system, wanted = asked(as_system(system, b, ties, parameters), unknowns, outputs)
    return fitted_hull(Data(system), wanted, settings)
