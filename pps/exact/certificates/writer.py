"""From the hull that the search found to a certificate of it."""

import math
from collections.abc import Sequence
from typing import Any

from affine.errors import InputError
from gauss.common.budget import Budget, BudgetSpentError
from gauss.common.limits import MAX_FILE_BYTES
from gauss.common.messages import warn
from gauss.exact.system import System, names_of
from gauss.written.files.source import Path
from pps.exact.certificates import output
from pps.exact.certificates.checker import LEAST_SQUARES, SQUARE, Problem
from pps.exact.certificates.inequalities import Rejected
from pps.exact.certificates.trees import Cover, Tree
from pps.least_squares.solve import lstsq as least_squares
from pps.options import Settings, chosen
from pps.result import Hull
from pps.run.run import Run
from pps.run.strategy import Strategy
from pps.solve import hull

_LIMITS = ("tol", "time_limit", "memory_limit", "progress")  # the options that the proof heeds too
_FINITE = ("optimal", "limit")  # the statuses that come with finite bounds
_SEARCH_SHARE = 0.25  # of the time
_GRACE = 1.0  # seconds that a proof with no finite bound yet gets, however short the limit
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
    kind = LEAST_SQUARES if lstsq else SQUARE
    try:
        problem = Problem(system, kind)
    except Rejected as reason:
        raise InputError(f"no certificate can be written: {reason}") from None
    output.check_writable(certificate)
    names = list(chosen(names_of(system), options.get("unknowns")))
    run = Run(names, settings, system, lstsq)  # its time includes that of the search
    search = least_squares if lstsq else hull
    options.update(unknowns=names, time_limit=settings.time_limit * _SEARCH_SHARE)
    result = search(system, **options)
    if result.status in _FINITE:
        proof = _Proof(run, problem, result)
        with run:
            run.drive(proof)
        result = run.result()
    if result.status in _FINITE:
        output.write(certificate, proof.document(kind, result))
    else:
        warn("no certificate was written, because no finite bounds were proved in exact arithmetic")
    return result


class _Proof(Strategy):
    """Proves again, in exact arithmetic, the bounds that a search has found.

    The ledger gets the search's witnesses but not its lower ends, so it holds only those that the trees prove.
    """

    def __init__(self, run: Run, problem: Problem, found: Hull) -> None:
        self._run = run
        self._found = found
        self._cover = Cover(problem)
        self._trees: list[Tree] = []  # one for each bound
        self._grace = Budget(_GRACE)
        problem.pause = self._pause
        run.nodes = found.nodes
        if found.stopped == "interrupt":
            run.budget.interrupt()
        for k, name in enumerate(run.ledger.names):
            unknown, i = found[name], problem.names.index(name)
            self._trees += [Tree(problem, i, 1, unknown.min.lo), Tree(problem, i, -1, -unknown.max.hi)]
            run.ledger.reach(2 * k, unknown.min.hi, unknown._floor, unknown.min_at)
            run.ledger.reach(2 * k + 1, -unknown.max.lo, unknown._floor, unknown.max_at)

    def work(self, turn: Budget) -> str | None:
        try:
            while behind := self._behind():
                for part in behind:
                    part.advance()
                    if self._is_too_long():
                        return "memory"
                if turn.late() and self._is_finite() and self._behind():
                    return None
            self._polish()
        except BudgetSpentError:
            return None  # the trees are valid, and the run knows why it has to stop
        return self._found.stopped or "rounding"

    def report(self) -> Sequence[float]:
        self.nodes = len(self._cover.steps) + sum(tree.visits for tree in self._trees)
        return [tree.bound for tree in self._trees] if self._is_finite() else [-math.inf] * len(self._trees)

    def _behind(self) -> Sequence[Cover | Tree]:
        """The proof of regularity until it is complete, and then the trees of open bounds that can still gain."""
        if self._cover.stack:
            return [self._cover]
        ledger = self._run.ledger
        ledger.prove(self.report())
        trees = (self._trees[b] for b in ledger.open_bounds())
        return [tree for tree in trees if tree.bound < tree.goal]

    def _polish(self) -> None:
        """The search's own bound may be much closer than the tolerance asks, and is worth a little more work."""
        for tree in self._trees:
            for _ in range(50 + tree.visits // 4):
                if tree.bound < tree.goal and not self._is_too_long():
                    tree.advance()

    def _is_finite(self) -> bool:
        return all(tree.bound > -math.inf for tree in self._trees)

    def _is_too_long(self) -> bool:
        text = self._cover.text + sum(tree.text for tree in self._trees)
        return text > min(0.9 * MAX_FILE_BYTES, self._run.settings.memory_limit / _MEMORY_PER_BYTE)

    def _pause(self) -> None:
        """Called inside a step, which may be long."""
        if not self._run.goes_on() and (self._is_finite() or not self._grace.left):
            raise BudgetSpentError

    def document(self, kind: str, result: Hull) -> dict[str, Any]:
        unknowns = [
            {"name": u.name, "outer": u.to_dict()["outer"], "lower": list(lower.steps()), "upper": list(upper.steps())}
            for u, lower, upper in zip(result.unknowns, self._trees[::2], self._trees[1::2], strict=True)
        ]
        head = {"format": 1, "problem": kind, "determinant": self._cover.sign}
        return head | {"regularity": self._cover.steps, "unknowns": unknowns}
