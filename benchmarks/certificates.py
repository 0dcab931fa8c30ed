"""Certificates at tol 1e-4: their sizes, and the processor time to write and to verify each, without compiling."""

import json
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import pps
from benchmarks.measure import problem_files
from gauss import System

_ROOT = Path(__file__).resolve().parents[1]
_OPTIONS = {"tol": 1e-4, "time_limit": 600, "workers": 1}
_MOST_UNKNOWNS = 25


def _seconds(work: Callable[[], object]) -> tuple[float, object]:
    before = time.process_time()
    answer = work()
    return time.process_time() - before, answer


def _row(name: str, system: System, write: Callable[[Path], object]) -> dict:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "proof.json")
        writing, result = _seconds(lambda: write(path))
        row = {"problem": name, "status": result.status, "write, s": writing}
        if not path.exists():
            return row
        verifying, verdict = _seconds(lambda: pps.verify(system, path))
        text = path.read_text()
    row |= {"verify, s": verifying, "steps": text.count(json.dumps("step")), "kB": len(text) / 1e3}
    return row | {"verified": "yes" if verdict else verdict.failure}


def of_hull(path: Path) -> dict:
    system, lstsq = System.load(path), path.name.startswith("lsq_")
    (pps.lstsq if lstsq else pps.hull)(system, tol=1e-4, workers=1)  # loads the kernels
    return _row(path.stem, system, lambda proof: pps.certify(system, proof, lstsq=lstsq, **_OPTIONS))


def of_filter() -> list[dict]:
    """A fourth-order filter, whose gain is in [-1.2626, 2.9622] dB at 900 Hz, and [-1.6861, 3.0699] dB up to there."""
    netlist = _ROOT.parent / "shared" / "circuits" / "sallen_key4.cir"
    if not netlist.is_file():
        return []
    system, band = (System.load(netlist, frequency=frequency) for frequency in ("900", "[10, 900]"))
    gain = "db(V(out))"
    pps.hull(system, outputs=gain, tol=1e-4, workers=1)
    return [
        _row("sallen_key4, gain", system, partial(pps.certify, system, outputs=gain, **_OPTIONS)),
        _check("sallen_key4, check", system, f"-1.3 <= {gain} <= 3"),
        _check("sallen_key4, passband", band, f"-2 <= {gain} <= 3.5"),
    ]


def _check(name: str, system: System, require: str) -> dict:
    return _row(name, system, partial(pps.certify_check, system, require=require, **_OPTIONS))


def run() -> list[dict]:
    examples = [_ROOT / "examples" / f"{name}.toml" for name in ("bridge", "truss")]
    files = [
        path for path in dict.fromkeys([*examples, *problem_files()]) if System.load(path).shape[1] <= _MOST_UNKNOWNS
    ]
    return [of_hull(path) for path in files] + of_filter()
