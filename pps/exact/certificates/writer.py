"""From the hull that the search found to a certificate of it."""

import math
from dataclasses import replace
from typing import Any

import pps
from affine.errors import InputError
from affine.interval import Interval
from gauss.common.budget import Budget
from gauss.common.limits import MAX_FILE_BYTES
from gauss.common.messages import warn
from gauss.exact.system import System
from gauss.written.files.source import Path
from pps.exact.certificates import output
from pps.exact.certificates.checker import LEAST_SQUARES, SQUARE, Problem
from pps.exact.certificates.inequalities import Rejected
from pps.exact.certificates.trees import Cover, Tree
from pps.options import Settings
from pps.result import Hull, Unknown

_LIMITS = ("tol", "time_limit", "memory_limit", "progress")  # the options that the proof heeds too
_SEARCH_SHARE = 0.25  # of the time
_GRACE = 1.0  # seconds that a proof with no finite bound yet gets, however short the limit
_REPORT = 0.1  # seconds between reports of progress
_MEMORY_PER_BYTE = 40  # bytes of a tree for each byte of its text


def certify(system: System, certificate: Path, *, lstsq: bool = False, **options: Any) -> Hull:
    """`hull`, or `lstsq`, with the same options, that also writes a proof for `verify` to the file `certificate`.

    The result's `outer` is exactly what the certificate claims. Bounds that cannot be certified within the limits are
    widened, with the status "limit". With "singular" or "undecided" nothing is written, and a warning says so.
    Ties that are not linear in the parameters raise affine.InputError at once.
    """
    if options.get("start") is not None or options.get("method") == "pss":
        raise InputError("no certificate can be written with a start box or the method pss")
    settings = Settings(**{key: options[key] for key in _LIMITS if key in options})
    writer = _Writer(system, LEAST_SQUARES if lstsq else SQUARE, settings)
    output.check_writable(certificate)
    search = pps.lstsq if lstsq else pps.hull
    options["time_limit"] = settings.time_limit * _SEARCH_SHARE
    result = search(system, **options)
    if result.status in ("optimal", "limit"):
        result = writer.prove(result)
    if result.status in ("optimal", "limit"):
        output.write(certificate, writer.document(result))
    else:
        warn("no certificate was written, because no finite bounds were proved in exact arithmetic")
    return result


class _Stop(Exception):
    """Carries the reason, as `Hull.stopped` has it."""


class _Writer:
    def __init__(self, system: System, kind: str, settings: Settings) -> None:
        try:
            self.problem = Problem(system, kind, self._pause)
        except Rejected as reason:
            raise InputError(f"no certificate can be written: {reason}") from None
        self.kind, self.settings = kind, settings
        self.cover, self.trees = Cover(self.problem), list[Tree]()

    def prove(self, found: Hull) -> Hull:
        """As much of the hull as can be certified."""
        self.found, self.stopped = found, found.stopped
        self.budget = Budget(self.settings.time_limit - found.seconds, catch_interrupt=True)
        self.quiet = Budget(_REPORT)
        if found.stopped == "interrupt":
            self.budget.interrupt()
        self.enough: list[float] = []  # for each tree, the bound at which its gap is within the tolerance
        for unknown in found.unknowns:
            i, allowed = self.problem.names.index(unknown.name), self._allowed_gap(unknown)
            for sense, goal, best in ((1, unknown.min.lo, unknown.min.hi), (-1, -unknown.max.hi, -unknown.max.lo)):
                self.trees.append(Tree(self.problem, i, sense, goal))
                self.enough.append(math.nextafter(best - allowed, math.inf))
        with self.budget:
            try:
                self._grow()
            except _Stop as stop:
                self.stopped = stop.args[0]
        return self._snapshot()

    def _allowed_gap(self, unknown: Unknown) -> float:
        return 0.999 * (self.settings.tol * max(unknown.max.lo - unknown.min.hi, 0.0) + unknown._floor)

    def _behind(self) -> list[Tree]:
        return [
            tree for tree, enough in zip(self.trees, self.enough, strict=True) if tree.bound < min(enough, tree.goal)
        ]

    def _grow(self) -> None:
        while self.cover.stack:
            self.cover.advance()
        while behind := self._behind():
            for tree in behind:
                tree.advance()
        # The search's own bound may be much closer than the tolerance asks, and is worth a little more work.
        for tree in self.trees:
            for _ in range(50 + tree.visits // 4):
                if tree.bound < tree.goal:
                    tree.advance()

    def _pause(self) -> None:
        """Stop at a limit, and report progress."""
        if reason := self.budget.reason:
            finite = all(tree.bound > -math.inf for tree in self.trees)
            if finite or self.budget.elapsed >= _GRACE:
                raise _Stop(reason)
        elif self.quiet.late():
            self.quiet = Budget(_REPORT)
            text = self.cover.text + sum(tree.text for tree in self.trees)
            if text > min(0.9 * MAX_FILE_BYTES, self.settings.memory_limit / _MEMORY_PER_BYTE):
                raise _Stop("memory")
            if progress := self.settings.progress:
                self.budget.report(lambda: progress(self._snapshot()))

    def _snapshot(self) -> Hull:
        found, bounds = self.found, [tree.bound for tree in self.trees]
        nodes = found.nodes + len(self.cover.steps) + sum(tree.visits for tree in self.trees)
        result = replace(found, nodes=nodes, seconds=found.seconds + self.budget.elapsed, stopped=self.stopped)
        if min(bounds) == -math.inf:
            unknowns = tuple(Unknown(name, Interval.entire(), Interval.entire()) for name in found.names)
            return replace(result, status="undecided", unknowns=unknowns)
        unknowns = tuple(
            replace(unknown, min=Interval(lower, unknown.min.hi), max=Interval(unknown.max.lo, -upper))
            for unknown, lower, upper in zip(found.unknowns, bounds[::2], bounds[1::2], strict=True)
        )
        if found.status == "optimal" and not self._behind():
            return replace(result, unknowns=unknowns, stopped=None)
        return replace(result, status="limit", unknowns=unknowns)

    def document(self, result: Hull) -> dict[str, Any]:
        unknowns = [
            {"name": u.name, "outer": u.to_dict()["outer"], "lower": list(lower.steps()), "upper": list(upper.steps())}
            for u, lower, upper in zip(result.unknowns, self.trees[::2], self.trees[1::2], strict=True)
        ]
        head = {"format": 1, "problem": self.kind, "determinant": self.cover.sign}
        return head | {"regularity": self.cover.steps, "unknowns": unknowns}
