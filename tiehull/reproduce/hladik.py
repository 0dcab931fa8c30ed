"""Hladík's Examples 1 to 3, with Tables I and II."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from affine.interval import Interval
from gauss.common.digits import seconds_text
from gauss.exact.family import Floats, whole_box
from gauss.exact.system import System, family_of
from gauss.methods.contractor.method import Contractor
from gauss.methods.enclose import enclose
from gauss.methods.method import Options
from gauss.methods.result import Enclosure
from gauss.methods.start import start_box
from pps.exact.hull import exact_hull
from pps.exact.result import ExactHull
from pps.result import Hull
from pps.solve import hull
from tiehull.reproduce.families import hladik_bounds
from tiehull.reproduce.figures import AGREES, EXACTLY, Figure, Part, box, finished, holds, sampled, side, unjudged

SOURCE = "M. Hladík, A contractor for the symmetric solution set"

RULES = {"I": ("S1", "S2", "S3", "S4"), "II": ("S1", "S2", "S3", "S4", "S5")}
# For each n and R, in Table I and then II: seconds, and per cent cut off from verifylss and from verintervalhull
TABLES: dict[int, dict[float, tuple[tuple[float, float, float], ...]]] = {
    5: {
        0.1: ((5.13, 21.8, 18.8), (6.47, 22.1, 19.1)),
        0.5: ((5.52, 29.5, 15.6), (6.29, 30.0, 16.5)),
        1.0: ((5.71, 38.0, 13.1), (6.27, 40.0, 15.0)),
    },
    10: {
        0.1: ((56.3, 36.1, 31.3), (63.9, 36.5, 31.6)),
        0.5: ((54.5, 47.5, 25.5), (64.1, 47.5, 25.5)),
        1.0: ((55.4, 57.8, 19.4), (60.6, 59.2, 20.2)),
    },
    15: {
        0.1: ((218, 43.6, 37.1), (296, 44.9, 38.5)),
        0.5: ((222, 59.6, 31.5), (295, 59.8, 31.9)),
        1.0: ((211, 72.2, 23.9), (270, 72.4, 24.0)),
    },
    20: {
        0.1: ((604, 51.7, 44.1), (1025, 52.1, 44.5)),
        0.5: ((600, 68.3, 36.3), (1085, 68.8, 37.2)),
        1.0: ((573, 80.9, 26.5), (1045, 81.0, 27.6)),
    },
    25: {
        0.1: ((1318, 57.7, 49.3), (3385, 58.0, 49.5)),
        0.5: ((1312, 75.3, 41.0), (3430, 75.7, 41.5)),
        1.0: ((1250, 86.9, 30.8), (3238, 87.2, 31.3)),
    },
}
RUNS = {5: (100, 15), 10: (100, 5), 15: (100, 1), 20: (50, 1), 25: (50, 1)}  # his, and those of our smaller sample

_RANDOM = "Each round draws its linearisations at random, here as in the paper; the last box is the result."


class Runs(NamedTuple):
    """An entry for each random system. All but the first are per cents of a volume that are cut off."""

    seconds: Floats
    from_enclosure: Floats
    from_hull: Floats
    best: Floats  # what the hull with the ties cuts off from that without


def parts(full: bool) -> Iterator[Part]:
    yield _alefeld_mayer()
    yield _behnke()
    yield from _tables(full)


def _rounds(system: System, start: str, published: Sequence[str], exact: ExactHull) -> Iterator[Figure]:
    """Each printed box, which is the same for both unknowns, beside the union of our two sides."""
    family = family_of(system)
    contractor = Contractor(family, Options(rules=frozenset(RULES["I"])))
    boxes = contractor.boxes(whole_box(family), start_box(start, ("x1", "x2")))
    sides = [Interval(min(found.lo), max(found.hi)) if found else Interval.empty() for found in boxes[1:]]
    for k, (printed, ours) in enumerate(zip(published[:-1], sides, strict=False), 1):
        yield side(f"round {k}", printed, ours, "1e-4").because(_RANDOM, holds(ours, exact[0]))
    yield side("last round", published[-1], sides[-1], "1e-4", exact[0])
    yield Figure("rounds", str(len(published)), str(len(sides)))


def _hull(system: System) -> Hull:
    return finished(hull(system, tol=1e-10))


def _untied(system: System, published: str) -> list[Figure]:
    loose = system.untied()
    return box("untied hull", [published] * 2, _hull(loose), EXACTLY, exact_hull(loose))


def _alefeld_mayer() -> Part:
    system = System([[4, "[-1, 1]"], ["[-1, 1]", 4]], [6, 6], "symmetric")
    exact = exact_hull(system)
    rounds = ["[1.0588, 2.0001]", "[1.1670, 2.0001]", "[1.1945, 2.0000]", "[1.1991, 2.0000]"]
    figures = [
        *_rounds(system, "[0, 3]", rounds, exact),
        *box("hull", ["[6/5, 2]"] * 2, _hull(system), EXACTLY, exact),
        *_untied(system, "[18/17, 2]"),
        *unjudged(box("Cholesky", ["[1, 2]", "[9/8, 2]"], enclose(system, "interval-affine"), EXACTLY)),
        *unjudged(box("Gauss", ["[1, 2]", "[18/17, 2]"], enclose(system, "gauss"), EXACTLY)),
    ]
    note = "Beside Cholesky's method stands interval-affine."
    return Part("Example 1: Alefeld and Mayer's system, by the contractor from [0, 3]", figures, note)


def _behnke() -> Part:
    system = System([[3, "[1, 2]"], ["[1, 2]", 3]], ["[10, 10.5]"] * 2, "symmetric")
    exact = exact_hull(system)
    rounds = ["[1.2857, 3.0715]", "[1.5496, 2.8411]", "[1.6722, 2.7589]"]
    rounds += ["[1.7192, 2.7348]", "[1.7350, 2.7280]", "[1.7401, 2.7260]"]
    ours = _hull(system)
    first, second = box("hull", ["[1.8, 2.6875]", "[1.8100, 2.688]"], ours, "1e-4", exact)
    misprint = "A misprint: swapping the unknowns leaves the system as it is, so they have one range."
    figures = [
        *_rounds(system, "[0.8, 4]", rounds, exact),
        first,
        second.because(misprint, side("", first.published, ours[1].outer, EXACTLY).verdict == AGREES),
        *_untied(system, "[9/7, 43/14]"),
        *unjudged(box("Rump", ["[1.623, 2.932]"] * 2, enclose(system, "parametric"), "1e-3")),
    ]
    note = "Beside Rump's method stands parametric."
    return Part("Example 2: Behnke's system, by the contractor from [0.8, 4]", figures, note)


def _cut_off(inner: Hull | Enclosure, outer: Hull | Enclosure) -> float:
    return 100 * (1 - math.prod(a.width / b.width for a, b in zip(inner.outer, outer.outer, strict=True)))


def random_runs(n: int, R: float, rules: Sequence[str], count: int) -> Runs:
    """The contractor, started from the untied hull of each of so many systems."""
    rows = []
    for seed in range(count):
        bounds = hladik_bounds(n, R, seed)
        loose, tied = System.from_bounds(*bounds), System.from_bounds(*bounds, "symmetric")
        start, best = (finished(hull(system)) for system in (loose, tied))
        ours, quick = enclose(tied, "contractor", start=start.outer, rules=rules), enclose(loose, "krawczyk")
        rows.append([ours.seconds, _cut_off(ours, quick), _cut_off(ours, start), _cut_off(best, start)])
    return Runs(*np.array(rows).T)


def _tables(full: bool) -> Iterator[Part]:
    spreads = {}  # a single run has none of its own, and takes that of the size before
    for n, rows in TABLES.items():
        count, figures = RUNS[n][not full], []
        for k, (table, rules) in enumerate(RULES.items()):
            for R, printed in rows.items():
                (seconds, from_enclosure, from_hull), ours = printed[k], random_runs(n, R, rules, count)
                if count > 1:
                    spreads[k, R] = float(ours.from_hull.std(ddof=1))
                name, mean, best = f"Table {table}, R = {R:g}", ours.from_hull.mean(), ours.best.mean()
                verdict = sampled(mean - from_hull, spreads[k, R], (RUNS[n][0], count))
                found = f"{mean:.1f} ± {spreads[k, R] / math.sqrt(count):.1f} %"
                figures += [
                    Figure(f"{name}, from the hull", f"{from_hull} %", found, verdict, f"{best:.1f} %"),
                    Figure(f"{name}, from verifylss", f"{from_enclosure} %", f"{ours.from_enclosure.mean():.1f} %"),
                    Figure(f"{name}, time", f"{seconds} s", seconds_text(ours.seconds.mean())),
                ]
        note = (
            "Ours start from the untied hull, and ± is a standard error. The box of krawczyk stands in for that of "
            "INTLAB's verifylss. The last column is what the hull with the ties cuts off."
        )
        title = f"Example 3: the volume cut off at n = {n}, in {count} of the paper's {RUNS[n][0]} runs"
        yield Part(title, figures, note if n == min(TABLES) else "")
