"""Worst cases of circuits, from the file to a gap of 1e-4, beside 1,000 Monte Carlo runs of ngspice. CPU seconds."""

import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path

from benchmarks.measure import PEER_LIMIT
from gauss import System
from gauss.written.circuits.numerals import band_of
from pps import hull
from tiehull.cli import main

_FOLDER = Path(__file__).resolve().parents[2] / "shared" / "circuits"
_RUNS = 1000
_POINTS = 101  # of the sweep of a band
_LIMIT = float(os.environ.get("CIRCUIT_SECONDS", PEER_LIMIT))
_SETTINGS = {"V": "dc", "E": "gain"}  # what `alter` changes, where that is not the part's plain value


def _script(netlist: str, case: dict) -> str:
    """One ngspice process draws each part uniformly, runs the analysis, and prints the output's ends, 1,000 times."""
    lines = [line for line in netlist.splitlines() if not line.startswith(".")]
    analysis, draws, output = "op", [], case["output"]
    if "frequency" in case:
        lo, hi = map(float, band_of(case["frequency"]))
        analysis = f"ac lin {_POINTS if lo < hi else 1} {lo} {hi}"
    for line in lines[1:]:
        if match := re.fullmatch(r"(\w+) .* (\S+) tol=(\S+)", line):
            name, value, percent = match.groups()
            draws.append(f"alter {name} {_SETTINGS.get(name[0], '')} = {value} * (1 + {percent} / 100 * sunif(0))")
            output = re.sub(rf"(?<!\()\b{name}\b", f"@{name}[resistance]", output)
    for ours, theirs in {"degrees(": "180 / pi * (", "arg(": "ph(", "im(": "imag(", "abs(": "mag("}.items():
        output = output.replace(ours, theirs)
    run = [*draws, analysis, f"let y = {output}", "let lo = vecmin(y)", "let hi = vecmax(y)", "print lo hi"]
    control = [".control", "setseed 1", "set numdgt=12", f"repeat {_RUNS}", *run, "destroy all", "end", "quit", ".endc"]
    return "\n".join([*(re.sub(r" tol=\S+", "", line) for line in lines), *control, ".end", ""])


def monte_carlo(case: dict) -> tuple[float, float, float]:
    """The seconds that ngspice takes, and the least and the greatest value that it meets."""
    script = _script((_FOLDER / case["netlist"]).read_text(), case)
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(["ngspice", "-n", "-b"], input=script, capture_output=True, text=True, check=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    values = [float(value) for value in re.findall(r"^(?:lo|hi) = ([^\s,]+)", done.stdout, re.MULTILINE)]
    if len(values) != 2 * _RUNS:
        raise SystemExit(f"ngspice failed on {case}: {done.stderr[-300:]}")
    return seconds, min(values), max(values)


def proved(case: dict, time_limit: float) -> tuple[float, bool]:
    start = time.process_time()
    system = System.load(_FOLDER / case["netlist"], frequency=case.get("frequency"))
    result = hull(system, outputs=[case["output"]], tol=case.get("tol", 1e-4), time_limit=time_limit, workers=1)
    return time.process_time() - start, result.status == "optimal"


def bode_seconds() -> float:
    start = time.process_time()
    with tempfile.TemporaryDirectory() as folder, open(os.devnull, "w") as nowhere, redirect_stdout(nowhere):
        main(["plot", str(_FOLDER / "sallen_key4.cir"), "--kind", "bode", "-o", f"{folder}/bode.png"])
    return time.process_time() - start


def run() -> list[dict]:
    if not _FOLDER.is_dir() or not shutil.which("ngspice"):
        raise SystemExit("this suite needs ../shared/circuits and ngspice")
    cases, rows = json.loads((_FOLDER / "cases.json").read_text()), []
    for case in cases:
        proved(case, 0.01)  # loads the kernels
        seconds, closed = proved(case, _LIMIT)
        theirs, lo, hi = monte_carlo(case)
        least, greatest = case["reached"]
        rows.append(
            {
                "circuit": case["netlist"].removesuffix(".cir"),
                "output": f"`{case['output']}`",
                "frequency": case.get("frequency"),
                "tiehull": seconds if closed else f"open at {_LIMIT:g}",
                "ngspice": theirs,
                "range missed": f"{1 - (hi - lo) / (greatest - least):.0%}",
            }
        )
    faster = sum(isinstance(row["tiehull"], float) and row["tiehull"] < row["ngspice"] for row in rows)
    bode = {"circuit": "sallen_key4", "output": "the Bode picture", "tiehull": bode_seconds()}
    return [*rows, {"circuit": f"**faster on {faster} of {len(rows)}**"}, bode]
