"""From the hull that the search found to a certificate of it."""

import contextlib
import math
from collections.abc import Sequence
from typing import Any

from affine.errors import InputError
from gauss.common.budget import Budget, BudgetSpentError
from gauss.common.messages import at, warn
from gauss.exact.assembly.outputs import listed_outputs
from gauss.exact.objectives import expression_of
from gauss.exact.system import System, asked, family_of
from gauss.written.files.source import Path
from gauss.written.values.entries import is_sympy
from pps.exact.certificates.draft import SEARCH_SHARE, Draft, declining
from pps.exact.certificates.problem import Objective
from pps.exact.certificates.trees import Cover, StuckError, Tree
from pps.least_squares.solve import lstsq as least_squares
from pps.options import Settings
from pps.result import Hull
from pps.run.run import Run
from pps.run.strategy import Strategy
from pps.solve import hull

_LIMITS = ("tol", "time_limit", "memory_limit", "progress")  # the options that the proof heeds too
_GRACE = 1.0  # seconds that a proof with no finite bound yet gets, however short the limit


def certify(system: System, certificate: Path, *, lstsq: bool = False, **options: Any) -> Hull:
    """`hull`, or `lstsq`, with the same options, that also writes a proof for `verify` to the file `certificate`.

    The result's `outer` is exactly what the certificate claims. Bounds that cannot be certified within the limits are
    widened, with the status "limit". Without finite bounds nothing is written, and a warning says so.
    A function for which the checker has no rule, such as exp or sin, raises affine.InputError at once.
    """
    if options.get("start") is not None or options.get("method") == "pss":
        raise InputError("no certificate can be written with a start box or the method pss")
    settings = Settings(**{key: options[key] for key in _LIMITS if key in options})
    family_of(system)  # refuses anything but a System
    outputs = _texts(options.get("outputs"))
    whole, wanted = asked(system, options.get("unknowns"), outputs)
    draft = Draft(whole, certificate, lstsq)
    with declining():
        objectives = [Objective(expression_of(each), sense) for each in wanted.values() for sense in (1, -1)]
    run = Run(wanted, settings, whole, lstsq)  # its time includes that of the search
    options.update(time_limit=settings.time_limit * SEARCH_SHARE)
    options.update({"outputs": outputs} if outputs else {"unknowns": list(wanted)})
    result = (least_squares if lstsq else hull)(system, **options)
    if _is_finite(result):
        with run, contextlib.suppress(StuckError):
            draft.begin(run)
            run.drive(_Proof(run, draft, objectives, result))
        result = run.result()
    if not _is_finite(result):
        warn("no certificate was written, because no finite bounds were proved in exact arithmetic")
        return result
    unknowns = [
        {"name": u.name, "outer": u.to_dict()["outer"], "lower": list(lower.steps()), "upper": list(upper.steps())}
        for u, lower, upper in zip(result.unknowns, draft.trees[::2], draft.trees[1::2], strict=True)
    ]
    draft.write(outputs=outputs, unknowns=unknowns)
    return result


def _is_finite(result: Hull) -> bool:
    return result.status in ("optimal", "limit") and all(side.is_bounded for side in result.outer)


def _texts(outputs: Any) -> list[str]:
    """Further outputs, as the certificate records them."""
    texts = []
    with at("outputs"):
        for name, value in listed_outputs([] if outputs is None else outputs):
            if is_sympy(value):
                from gauss.written.expressions.symbolic import text_of

                name, value = (text_of(value),) * 2 if name == str(value) else (name, text_of(value))
            if not isinstance(value, str):
                raise InputError(f"for a certificate, give {name} as text")
            texts.append(value if name == value else f"{name} = {value}")
    return texts


class _Proof(Strategy):
    """Proves again, in exact arithmetic, the bounds that a search has found.

    The ledger gets the search's witnesses but not its lower ends, so it holds only those that the trees prove.
    """

    def __init__(self, run: Run, draft: Draft, objectives: list[Objective], found: Hull) -> None:
        self._run = run
        self._found = found
        self._draft = draft
        self._grace = Budget(_GRACE)
        draft.problem.pause = self._pause
        run.nodes = found.nodes
        if found.stopped == "interrupt":
            run.budget.interrupt()
        for k, unknown in enumerate(found.unknowns):
            draft.add(objectives[2 * k], unknown.min.lo)
            draft.add(objectives[2 * k + 1], -unknown.max.hi)
            run.ledger.reach(2 * k, unknown.min.hi, unknown._floor, unknown.min_at)
            run.ledger.reach(2 * k + 1, -unknown.max.lo, unknown._floor, unknown.max_at)

    def work(self, turn: Budget) -> str | None:
        try:
            while behind := self._behind():
                for part in behind:
                    if ended := self._draft.advance(part, self._run.settings.memory_limit):
                        return ended
                if turn.late() and self._is_finite() and self._behind():
                    return None
            self._polish()
        except BudgetSpentError:
            return None  # the trees are valid, and the run knows why it has to stop
        return self._found.stopped or "rounding"

    def report(self) -> Sequence[float]:
        self.nodes = self._draft.nodes
        trees = self._draft.trees
        return [tree.bound for tree in trees] if self._is_finite() else [-math.inf] * len(trees)

    def _behind(self) -> Sequence[Cover | Tree]:
        """The proof of regularity until it is complete, and then the trees of open bounds that can still gain."""
        if self._draft.cover.stack:
            return [self._draft.cover]
        ledger = self._run.ledger
        ledger.prove(self.report())
        trees = (self._draft.trees[b] for b in ledger.open_bounds())
        return [tree for tree in trees if tree.bound < tree.goal]

    def _polish(self) -> None:
        """The search's own bound may be much closer than the tolerance asks, and is worth a little more work."""
        for tree in self._draft.trees:
            for _ in range(50 + tree.visits // 4):
                if tree.bound >= tree.goal or self._draft.advance(tree, self._run.settings.memory_limit):
                    break

    def _is_finite(self) -> bool:
        return not self._draft.cover.stack and all(tree.bound > -math.inf for tree in self._draft.trees)

    def _pause(self) -> None:
        """Called inside a step, which may be long."""
        if not self._run.goes_on() and (self._is_finite() or not self._grace.left):
            raise BudgetSpentError
