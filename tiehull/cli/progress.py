"""What is shown on standard error while work goes on."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from gauss.common.messages import count

if TYPE_CHECKING:
    from pps.result import Hull

_QUIET_SECONDS = 0.5  # work that ends sooner gets no bar


def announce_compiling() -> None:
    """Have a first run say why it is slow."""
    from affine.kernels.watch import on_first_compile

    note = "tiehull: compiling what this kind of problem needs, for up to a minute; it is kept for later runs"
    on_first_compile(lambda: print(note, file=sys.stderr, flush=True))


@contextmanager
def progress_bar(tol: float) -> Iterator[Callable[[Hull], None] | None]:
    """The `progress` callback of a search, or None if standard error is not a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    bar = _Bar(tol)
    try:
        yield bar.show
    finally:
        if bar.display is not None:
            bar.display.stop()


def share_done(gaps: list[float], tol: float) -> float:
    """How far the gaps have come from 1 to the tolerance, on a logarithmic scale."""
    goal = min(max(tol, 1e-15), 0.5)
    return sum(math.log(min(max(gap, goal), 1.0)) / math.log(goal) for gap in gaps) / max(len(gaps), 1)


class _Bar:
    def __init__(self, tol: float) -> None:
        self.tol = tol
        self.display: Any = None

    def show(self, result: Hull) -> None:
        if result.seconds < _QUIET_SECONDS:
            return
        if self.display is None:
            self.start()
        gaps = [unknown.gap for unknown in result.unknowns]
        closed, worst = sum(gap <= self.tol for gap in gaps), max(gaps, default=math.inf)
        state = f"{closed}/{len(gaps)} closed, gap {worst:.1e}" if worst < math.inf else "no bound yet"
        text = f"{state}, {count(result.nodes, 'node')}, {result.seconds:.0f} s; Ctrl-C stops"
        self.display.update(self.task, completed=share_done(gaps, self.tol), description=text, refresh=True)

    def start(self) -> None:
        from rich.console import Console
        from rich.progress import BarColumn, Progress, TextColumn

        columns = BarColumn(bar_width=20), TextColumn("{task.description}", markup=False)
        self.display = Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=False)
        self.task = self.display.add_task("", total=1.0)
        self.display.start()
