"""Whole commands, beside `python -c "import numba"`: the median of seven runs, which take turns."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.measure import peak_megabytes

_ROOT = Path(__file__).resolve().parents[1]
_COMMAND = ["-c", "import sys; from tiehull.cli import main; sys.exit(main())"]
_RUNS = {
    "import numba": ["-c", "import numba"],
    "tiehull --help": [*_COMMAND, "--help"],
    "tiehull solve": [*_COMMAND, "solve", "examples/symmetric.toml"],
}


def _run(arguments: list[str], cache: str) -> tuple[float, int]:
    """Seconds and peak megabytes."""
    start, quiet = time.perf_counter(), subprocess.DEVNULL
    # An installed package has its bytecode, so a checkout gets it too, whatever the environment says.
    environment = os.environ | {"NUMBA_CACHE_DIR": cache, "PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
    process = subprocess.Popen([sys.executable, *arguments], cwd=_ROOT, env=environment, stdout=quiet, stderr=quiet)
    peak = 0
    while process.poll() is None:
        peak = max(peak, peak_megabytes(process.pid))
        time.sleep(0.005)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, arguments)
    return time.perf_counter() - start, peak


def run() -> list[dict]:
    with tempfile.TemporaryDirectory() as cache:
        first = _run(_RUNS["tiehull solve"], cache)
        rounds = [{name: _run(arguments, cache) for name, arguments in _RUNS.items()} for _ in range(7)]
    seconds = {name: statistics.median(results[name][0] for results in rounds) for name in _RUNS}
    rows = [
        {
            "command": name,
            "seconds": value,
            "over the import": value / seconds["import numba"],
            "peak MB": rounds[-1][name][1],
        }
        for name, value in seconds.items()
    ]
    return [*rows, {"command": "the first tiehull solve, which compiles", "seconds": first[0], "peak MB": first[1]}]
