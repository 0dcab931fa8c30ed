"""What the suites share."""

import contextlib
import runpy
import statistics
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gauss import System

PEER_LIMIT = 60.0  # seconds for a whole problem


def problem_files() -> list[Path]:
    """The published problems, from the folder beside the checkout; without it, the examples."""
    root = Path(__file__).resolve().parents[1]
    files = sorted((root.parent / "shared" / "problems").glob("*.json"))
    if not files:
        print("../shared/problems is absent, so the examples stand in for it", file=sys.stderr)
    return files or [root / "examples" / f"{name}.toml" for name in ("symmetric", "bridge", "truss")]


def shared_script() -> Path:
    """families.py, in the folder beside the checkout."""
    script = Path(__file__).resolve().parents[2] / "shared" / "families.py"
    if not script.is_file():
        raise SystemExit("this suite needs ../shared/families.py")
    return script


def shared_family(name: str, *arguments: object) -> "System":
    """A system of families.py."""
    from gauss import System

    return System(**runpy.run_path(str(shared_script()))[name](*arguments))


def timed(work: Callable[[], object], budget: float = 1.0) -> tuple[float, object]:
    """The median time of up to nine calls, as many as fit the budget, and the last answer. Loading is left out."""
    from affine.clock import now

    times: list[float] = []
    start = now()
    while not times or (len(times) < 9 and now() - start < budget):
        before = now()
        answer = work()
        times.append(now() - before)
    return statistics.median(times), answer


def peak_megabytes(pid: int) -> int:
    """Of a process so far; zero once it has ended, and on systems other than Linux."""
    with contextlib.suppress(OSError):
        for line in Path(f"/proc/{pid}/status").read_text().splitlines():
            if line.startswith("VmHWM"):
                return int(line.split()[1]) // 1024
    return 0


def with_mean(rows: list[dict], label: str, column: str) -> list[dict]:
    """The rows, then the geometric mean and the least of a column, over the rows that have it."""
    ratios = [row[column] for row in rows if isinstance(row.get(column), float)]
    if not ratios:
        return rows
    mean = {label: f"**geometric mean of {len(ratios)}**", column: statistics.geometric_mean(ratios)}
    return [*rows, mean, {label: "**least**", column: min(ratios)}]
