"""From a problem, and perhaps a start box, to the space that the search covers."""

import math
from collections.abc import Sequence

from affine.clock import loading
from gauss.exact.points import Evidence
from gauss.exact.system import System, family_of
from pps.run.run import Run
from pps.strategies.solutions.equations import Equations, Range, are_bounded, ends
from pps.strategies.solutions.kernels.layout import Program
from pps.strategies.solutions.reduction import Reduced
from pps.strategies.solutions.space import Space
from pps.strategies.solutions.start import enclose_all

_LOOK_NODES = 300  # beyond the first, for a first box that the run can do without
_LINE = (-math.inf, math.inf)


def _holds(start: Sequence[Range], known: Sequence[Range]) -> bool:
    """Whether the start box, which has no sides for outputs, holds the known one."""
    return all(a <= lo and hi <= b for (a, b), (lo, hi) in zip(start, known, strict=False))


def _common(first: Sequence[Range], second: Sequence[Range]) -> list[Range]:
    return [(max(a, lo), min(b, hi)) for (a, b), (lo, hi) in zip(first, second, strict=False)]


class Opening:
    """Where it finds no space, the run's ledger has what is proved instead, and `failure` is the reason to give."""

    def __init__(self, run: Run, places: Sequence[int], sharp: bool, partner: bool) -> None:
        self.failure = "rounding"
        self._run = run
        self._places = places
        self._sharp = sharp
        self._partner = partner

    def of_system(self, system: System, start: Sequence[Range] | None, defined: int = 0) -> Space | None:
        """A space with all solutions, or with those in `start`. `defined` is as in `Equations`."""
        equations, ledger = Reduced(family_of(system)), self._run.ledger
        equations.defined = defined
        if (program := self._program(equations)) is None:
            return None
        known = self._enclose(system, equations, program, self._partner or start is not None)
        if not isinstance(known, list):
            if start is None:
                ledger.evidence = known
                return None
            known = [_LINE] * equations.n
        elif not are_bounded(equations.ranges):  # a tie passes the range of the floats, so the enclosure is all
            if start is None or _holds(start, known):
                ledger.prove([end for k in self._places for end in (ends(known[k][0])[0], -ends(known[k][1])[1])])
            return None
        else:
            space = Space(equations, program, known + equations.ranges, range(equations.n))
            if (self._sharp or start) and not self._tighten(space):
                return None
            if start is None:
                return space
            known = list(zip(*space.whole[:, : equations.n].tolist(), strict=True))
        ledger.partial = not _holds(start, known) or _LINE in known
        ranges = _common(start, known)
        if any(lo > hi for lo, hi in ranges):
            ledger.empty = True
            return None
        ranges += known[len(ranges) :] + equations.ranges
        for j in range(len(start), equations.n):
            if ranges[j] == _LINE:
                ranges[j] = equations.solved_for(equations.stated - equations.n + j, j, ranges)
        return self._within(equations, program, ranges, len(start) if ledger.partial else 0)

    def of_equations(self, equations: Equations, start: Sequence[Range]) -> Space | None:
        """A space with the solutions in `start`."""
        self._run.ledger.partial = True
        program = self._program(equations)
        return program and self._within(equations, program, [*start, *equations.ranges], equations.n)

    def _program(self, equations: Equations) -> Program | None:
        if 3 * 8 * equations.size**2 > self._run.settings.memory_limit:
            self.failure = "memory"
            return None
        return equations.program()

    def _enclose(
        self, system: System, equations: Reduced, program: Program, brief: bool
    ) -> list[Range] | Evidence | None:
        """What the ledger has proved, and a first box of our own unless that bounds every unknown."""
        proved: list[Range] = [_LINE] * equations.n
        lower = self._run.ledger.lower
        for k, lo, negated_hi in zip(self._places, lower[::2], lower[1::2], strict=True):
            proved[k] = lo, -negated_hi
        if are_bounded(proved):
            return proved
        if equations.stated == equations.n:
            with loading():
                from gauss.methods.enclose import enclose

            enclosure = enclose(system)
            if enclosure.status != "undecided":
                return enclosure.evidence or _common(proved, [(side.lo, side.hi) for side in enclosure.outer])
        if not are_bounded(equations.ranges):
            return None
        known = enclose_all(equations, program, self._run, 2 * equations.n + _LOOK_NODES if brief else math.inf)
        if isinstance(known, str):
            self.failure = known
            return None
        return _common(proved, known) if isinstance(known, list) else known

    def _within(self, equations: Equations, program: Program, ranges: list[Range], confined: int) -> Space | None:
        """Only the ranges of the first `confined` unknowns may leave solutions out."""
        if not are_bounded(ranges):
            return None
        space = Space(equations, program, ranges, range(confined, equations.n))
        return space if not self._sharp or self._tighten(space) else None

    def _tighten(self, space: Space) -> bool:
        """Shrink the space by the relaxation, for as long as that pays. False proves that there is no solution."""
        whole, n = space.whole, space.equations.n
        while True:
            before, exact = whole[1, :n] / 2 - whole[0, :n] / 2, True
            for k in range(n):
                for sign in (1.0, -1.0):
                    if not self._run.goes_on(vital=True):
                        return True
                    self._run.nodes += 1
                    lower, j = space.examine(whole, k, sign, math.inf)
                    if lower == math.inf:
                        self._run.ledger.empty = True
                        return False
                    exact = exact and j < 0
            if not (whole[1, :n] / 2 - whole[0, :n] / 2 < (1e-3 if exact else 0.7) * before).any():
                return True
