"""The options that every search takes, and their checks."""

import math
import numbers
import os
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from affine.errors import InputError
from affine.operands import shown
from gauss.methods.registry import check_name
from gauss.methods.result import position
from pps.result import Hull

SEARCHES = ("auto", "pps", "pss", "energy")
SPLITS = ("derivative", "widest")


@dataclass(frozen=True)
class Settings:
    """See `hull`."""

    tol: float = 1e-6
    time_limit: float = 60.0
    basic: str | Callable[..., Any] = "auto"
    workers: int | None = None
    memory_limit: float = 2e9
    executor: Any = None
    progress: Callable[[Hull], None] | None = None
    sign_test: bool = True
    split: str = "derivative"

    def __post_init__(self) -> None:
        for name in ("tol", "time_limit", "memory_limit"):
            value = getattr(self, name)
            if not _is_size(value) or (name == "tol" and value == math.inf):
                raise InputError(f"{name}: must be a number that is zero or more, not {shown(value)}")
        if self.workers is not None and (not isinstance(self.workers, int | numbers.Integral) or self.workers < 1):
            raise InputError(f"workers: must be a whole number that is one or more, not {shown(self.workers)}")
        if self.executor is not None and not hasattr(self.executor, "submit"):
            raise InputError("executor: must be a concurrent.futures.Executor or a Dask client")
        if self.split not in SPLITS:
            raise InputError(f"split: must be one of {', '.join(SPLITS)}, not {self.split!r}")
        if not callable(self.basic):
            check_name(self.basic, "basic")

    @property
    def threads(self) -> int:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return self.workers or cores or 1


def _is_size(value: Any) -> bool:
    """Whether it is a number that is zero or more, and can be made a float."""
    try:
        return isinstance(value, float | int | numbers.Real) and float(value) >= 0
    except OverflowError:
        return False


def check_method(method: str) -> None:
    if method not in SEARCHES:
        raise InputError(f"method: must be one of {', '.join(SEARCHES)}, not {method!r}")


def chosen(names: Sequence[str], unknowns: Iterable[str] | str | None) -> dict[str, int]:
    """The place of each wanted unknown, in the system's order."""
    if unknowns is None:
        return {name: i for i, name in enumerate(names)}
    places = {position(tuple(names), str(name)) for name in ([unknowns] if isinstance(unknowns, str) else unknowns)}
    if not places:
        raise InputError("unknowns: name at least one, or pass None for all")
    return {names[i]: i for i in sorted(places)}
