"""The hull of a linear system."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from affine.errors import InputError
from gauss.system import System, family_of, names_of
from pps.options import Settings, chosen
from pps.result import Hull
from pps.search.driver import Search
from pps.search.user import Basic


def hull(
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
    """The least and the greatest value of each unknown over all parameter values, each proved from both sides.

    tol: the gap at which a bound is closed, as a share of its unknown's width, with a floor near rounding level.
    time_limit: seconds for the whole call, without compiling. At a limit or Ctrl-C the result has what is proved.
    unknowns: the names of those to bound; by default all.
    basic: the method that encloses each part of the box: a name that `gauss.enclose` takes, or a function from a
        System to an Enclosure, a sequence of Intervals or None. A finite answer must hold every solution of that
        system and prove all its matrices regular.
    workers: threads, by default one for each core; with an executor, the tasks to keep going.
    memory_limit: bytes for the search's tables.
    executor: a `concurrent.futures.Executor` or a Dask client that takes parts of the search.
    progress: called about ten times a second, with what is proved so far.
    sign_test: whether a derivative of proved sign fixes its parameter at an end.
    split: "derivative" splits the parameter of the largest |derivative| * width, "widest" the widest.
    """
    settings = Settings(tol, time_limit, basic, workers, memory_limit, executor, progress, sign_test, split)
    family, wanted = family_of(system), chosen(names_of(system), unknowns)
    m, n = family.shape
    if m != n:
        raise InputError(f"A has {m} rows and {n} columns; the search needs a square system")
    return replace(Search(family, wanted, settings).run(), _system=system)
