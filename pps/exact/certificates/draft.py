"""A certificate while it is being found: the proof that holds all solutions, and a tree for each claim."""

import contextlib
import math
from collections.abc import Iterator
from typing import Any

from affine.clock import loading
from affine.errors import InputError
from gauss.common.limits import MAX_FILE_BYTES
from gauss.exact.redundancy import redundant_rows
from gauss.exact.system import System
from gauss.written.files.source import Path
from pps.exact.certificates import output
from pps.exact.certificates.checker import Claim
from pps.exact.certificates.formulas import Rejected
from pps.exact.certificates.problem import Objective, Problem
from pps.exact.certificates.trees import Cover, StuckError, Tree
from pps.exact.certificates.verdict import LEAST_SQUARES, OVERDETERMINED, SQUARE
from pps.run.run import Run
from pps.solve import hull

SEARCH_SHARE = 0.25  # of the time, for the search in floating point
_MEMORY_PER_BYTE = 40  # bytes of a tree for each byte of its text


@contextlib.contextmanager
def declining() -> Iterator[None]:
    """What the checker would not take is bad input to the writer."""
    try:
        yield
    except Rejected as reason:
        raise InputError(f"no certificate can be written: {reason}") from None


class Draft:
    """Making one declines at once a problem that can have no certificate, or a file that cannot be written."""

    def __init__(self, system: System, path: Path, lstsq: bool) -> None:
        m, n = system.shape
        self.system = system
        self.path = path
        self.kind = LEAST_SQUARES if lstsq else OVERDETERMINED if m > n else SQUARE
        with declining():
            self.problem = Problem(system, self.kind)
            self.dropped = redundant_rows(system) if self.kind == OVERDETERMINED else []
            if self.dropped:
                self.problem = Problem(system, self.kind, self.dropped)
        output.check_writable(path)
        self.cover = Cover(self.problem)
        self.trees: list[Tree] = []
        self._tree = Tree
        self._reach: list[float] = []

    def begin(self, run: Run) -> None:
        """Call it before `add`. A system that is not square needs a box around its solutions."""
        if self.problem.is_square:
            return
        with loading():
            from pps.exact.certificates import relaxation

        seconds = run.budget.left * SEARCH_SHARE
        rough = hull(self.system, unknowns=self.system.unknowns, tol=0.1, time_limit=seconds, workers=1)
        sizes = [0.0 if side.is_empty else max(-side.lo, side.hi) for side in rough.outer]
        self._reach = relaxation.reach(self.problem, sizes)
        self.cover = relaxation.Faces(self.problem, self._reach)
        self._tree = relaxation.Combinations

    def add(self, objective: Objective, goal: float = math.inf, claim: Claim | None = None) -> Tree:
        self.trees.append(self._tree(self.problem, objective, goal, claim))
        return self.trees[-1]

    @property
    def nodes(self) -> int:
        return len(self.cover.steps) + sum(tree.visits for tree in self.trees)

    def advance(self, part: Cover | Tree, memory_limit: float) -> str | None:
        """Take one step. Returns why no more can be taken, as `Hull.stopped` has it."""
        try:
            part.advance()
        except StuckError:
            return "rounding"
        text = self.cover.text + sum(tree.text for tree in self.trees)
        return "memory" if text > min(0.9 * MAX_FILE_BYTES, memory_limit / _MEMORY_PER_BYTE) else None

    def write(self, **claims: Any) -> None:
        head: dict[str, Any] = {"format": 2, "problem": self.kind}
        if self.dropped:
            head["dropped"] = [i + 1 for i in self.dropped]
        head |= {"determinant": self.cover.sign} if self.problem.is_square else {"reach": self._reach}
        claims = {key: value for key, value in claims.items() if value}
        output.write(self.path, head | {"regularity": self.cover.steps} | claims)
