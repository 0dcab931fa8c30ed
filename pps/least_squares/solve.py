"""The hull of the least-squares solutions of a system."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from gauss.system import System, names_of
from pps.least_squares.extended import extended_family
from pps.options import Settings, chosen
from pps.result import Hull
from pps.search.timely import run_search
from pps.search.user import Basic


def lstsq(
    system: System,
    *,
    tol: float = 1e-6,
    time_limit: float = 60.0,
    unknowns: Iterable[str] | str | None = None,
    basic: str | Basic = "auto",
    workers: int | None = None,
    memory_limit: float = 2e9,
    executor: Any = None,
    progress: Callable[[Hull], None] | None = None,
    sign_test: bool = True,
    split: str = "derivative",
) -> Hull:
    """The least and the greatest value of each unknown among the least-squares solutions. Options as for `hull`."""
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress, sign_test, split)
    family, wanted = extended_family(system), chosen(names_of(system), unknowns)
    return replace(run_search(family, wanted, settings), _system=system, _least_squares=True)
