"""Every method that applies to one system, with its ties and without."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from affine.floats import require_ieee
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.exact.objectives import Formula, Objective, over_box
from gauss.exact.redundancy import squared
from gauss.exact.system import System, family_of, objectives_of
from gauss.methods.enclose import apply_method
from gauss.methods.method import Options
from gauss.methods.registry import METHODS
from gauss.methods.result import json_pair
from gauss.rounded.merging import merge
from pps.result import Hull
from pps.solve import hull

_TIMED_AGAIN = 1.0  # seconds below which a method runs twice, since its first run loads code
_MOST_UNKNOWNS = {"contractor": 30, "pss": 30, "interval-affine": 100, "affine": 100, "gauss": 500}
_PIVOT, _DOMINANCE = "every choice of a pivot may be zero", "the preconditioned matrix is not proved an H-matrix"
_FAILURES = {
    "parametric": "the ranges are too wide for its bound to converge",
    "interval-affine": _PIVOT,
    "affine": _PIVOT,
    "gauss": _PIVOT,
    "gauss-seidel": f"no box to start from: {_DOMINANCE}",
    "hbr": _DOMINANCE,
    "krawczyk": "the spectral radius of |I - C A| is not proved below one",
    "contractor": "no box to start from: hbr and parametric fail",
}
_SINGULAR = "the system holds a singular matrix"
_STOPS = {"time": "the time ran out", "memory": "the memory ran out", "interrupt": "interrupted"}


@dataclass(frozen=True)
class Trial:
    """One method's run. `status` is that of a result, or "skipped". Without a finite box, `note` says why."""

    method: str
    ties: bool
    status: str
    seconds: float | None = None
    outer: tuple[Interval, ...] | None = None
    note: str = ""

    def excess(self, reference: "Trial") -> float | None:
        """The mean, over the unknowns that vary, of how much wider this box is than the other, as a share of that."""
        if self.outer is None or reference.outer is None:
            return None
        ratios = [a.width / b.width for a, b in zip(self.outer, reference.outer, strict=True) if _varies(b)]
        mean = sum(ratios) / len(ratios) - 1 if ratios else math.nan
        return mean if math.isfinite(mean) else None

    def to_dict(self, reference: "Trial") -> dict[str, Any]:
        head = {"method": self.method, "ties": self.ties, "status": self.status, "seconds": self.seconds}
        outer = self.outer and list(map(json_pair, self.outer))
        return {**head, "outer": outer, "excess": self.excess(reference), "note": self.note}


def _varies(side: Interval) -> bool:
    """By more than rounding would make it seem to."""
    return side.width > max(1e-12 * abs(side).hi, 1e-100)


def trials(system: System, unknowns: Iterable[str] | None, tol: float, time_limit: float) -> Iterator[Trial]:
    """The first is the hull of the system as given. They end after a search that Ctrl-C has stopped."""
    require_ieee()
    wanted, loose = objectives_of(system, unknowns), system.untied()
    tied = family_of(loose) is not family_of(system) and not set(loose.parameters) <= set(system.parameters)
    for ties, given in [(tied, system), (False, loose)][: 1 + tied]:
        variant = squared(given)
        (m, n), singular = variant.shape, False
        for method in ["pps", "pss", *METHODS[1:]] if m == n else ["pss"]:
            if m == n and n > _MOST_UNKNOWNS.get(method, n):
                yield Trial(method, ties, "skipped", note=f"slow above {_MOST_UNKNOWNS[method]} unknowns")
            elif method == "pss" and any(isinstance(objective, Formula) for objective in wanted.values()):
                yield Trial(method, ties, "skipped", note="takes only linear outputs")
            elif method in ("pps", "pss"):
                result = hull(given, method=method, tol=tol, time_limit=time_limit, unknowns=wanted)
                singular |= result.status == "singular"
                yield _search_trial(method, ties, result)
                if result.stopped == "interrupt":
                    return
            else:
                yield _enclosure_trial(method, ties, variant, list(wanted.values()), singular)


def _search_trial(method: str, ties: bool, result: Hull) -> Trial:
    why = _STOPS.get(result.stopped or "", "floating point can resolve no more")
    gap = max(unknown.gap for unknown in result.unknowns) if result.status == "limit" else 0.0
    notes = {
        "optimal": "the hull",
        "limit": f"{why}, at a gap of {gap:.2g}",
        "singular": _SINGULAR,
        "empty": "no point satisfies all the equations",
    }
    outer = result.outer if result.status in ("optimal", "limit") else None
    return Trial(method, ties, result.status, result.seconds, outer, notes.get(result.status, why))


def _enclosure_trial(method: str, ties: bool, system: System, wanted: list[Objective], singular: bool) -> Trial:
    for _ in range(2):
        watch = Budget()
        box = apply_method(method, merge(family_of(system)).family, Options())
        if (seconds := watch.elapsed) > _TIMED_AGAIN:
            break
    if box is None:
        return Trial(method, ties, "undecided", seconds, note=_SINGULAR if singular else _FAILURES[method])
    sides = list(map(Interval, box.lo.tolist(), box.hi.tolist()))
    return Trial(method, ties, "enclosed", seconds, tuple(over_box(objective, sides) for objective in wanted))
