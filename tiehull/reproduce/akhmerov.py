"""Akhmerov's Examples 2.1 and 7.1 to 7.3."""

import statistics
from collections.abc import Iterator, Sequence

import numpy as np

from affine.interval import Interval
from gauss.exact.system import System, family_of
from gauss.methods.enclose import apply_method, enclose
from gauss.methods.method import Options
from pps.exact.hull import exact_hull
from pps.solve import hull
from tiehull.reproduce.families import akhmerov_bounds
from tiehull.reproduce.figures import AGREES, DIFFERS, Figure, Part, box, closed_form, finished, holds, share

SOURCE = "R. R. Akhmerov, Interval-affine Gaussian algorithm for constrained systems"

# n, r_max, N, the systems that each elimination solved, K_ave; then the size of our smaller sample
TABLE_2 = (
    (5, 500, 1000, (422, 652, 668), "2.21", 400),
    (10, 100, 200, (0, 151, 156), "9.62", 100),
    (15, 35, 200, (0, 157, 162), "4.79", 50),
    (20, 23, 200, (0, 124, 144), "4.30", 25),
    (25, 15, 50, (0, 22, 26), "2.42", 12),
)
_SLOPES = "The paper leaves the slopes of a product or a quotient open. Ours lose under 0.3 % of the width here."
_SLOPES_COST = 0.003


def parts(full: bool) -> Iterator[Part]:
    yield _square_less_cube()
    yield _hansen()
    yield _ning_kearfott()
    figures = [figure for row in TABLE_2 for figure in _random_test(*row[:-1], None if full else row[-1])]
    note = (
        "K_ave is the mean ratio of the boxes' diagonals, without the ties and with them. That ratio has no bound "
        "where the untied elimination nearly fails, so its mean varies widely between samples."
    )
    yield Part("Example 7.3, Table 2: random symmetric systems that each elimination solves", figures, note)


def _square_less_cube() -> Part:
    system = System([[1]], ["x^2 * (1 - x)"], parameters={"x": "[0, 1]"}, unknowns=["y"])
    ours, exact = finished(hull(system, tol=1e-9))[0].outer, exact_hull(system)[0]
    verdict = AGREES if 0.5 in ours else DIFFERS
    figure = Figure("x^2 (1 - x) on [0, 1]", "holds 0.5", f"{ours:.7}", verdict, closed_form(exact))
    reason = "A slip: 0.5 is a value of x at which the difference is not zero, which is all that the example needs."
    return Part("Example 2.1", [figure.because(reason, holds(ours, exact))])


def _eliminated(name: str, system: System, published: Sequence[str], unit: str) -> Iterator[Figure]:
    ours, exact = enclose(system, "interval-affine", precondition=False), exact_hull(system)
    for figure, bounds, truth in zip(box(name, published, ours, unit, exact), ours.outer, exact.unknowns, strict=True):
        printed = Interval(figure.published)
        near = bounds in printed + Interval(-1, 1) * (_SLOPES_COST * printed.width)
        yield figure.because(_SLOPES, near and holds(bounds, truth))


def _hansen() -> Part:
    A = [["[0.7, 1.3]" if i == j else "[-0.3, 0.3]" for j in range(3)] for i in range(3)]
    b, figures = ["[-14, -7]", "[9, 12]", "[-3, 3]"], list[Figure]()
    for ties, published in (
        (None, ["[-101, 71]", "[-62.25, 99]", "[-90, 90]"]),
        ("symmetric", ["[-101, 64.8]", "[-56.06, 99]", "[-90, 90]"]),
        ("skew", ["[-46.58, 21.44]", "[-14.98, 42.03]", "[-31.33, 31.33]"]),
    ):
        figures += _eliminated(ties or "no ties", System(A, b, ties), published, "0.01")
    return Part("Example 7.1: Hansen's system, by interval-affine elimination", figures)


def _mirrored(ties: str) -> System:
    """The system (7.1), with its lower triangle taken from the upper."""
    wide, narrow = ("-3", "3.01"), ("-3", "2.99")
    upper = {(0, 1): wide, (0, 2): wide, (0, 3): wide, (1, 2): narrow, (1, 3): narrow, (2, 3): wide}
    A = [["[15, 17]"] * 4 for _ in range(4)]
    for (i, j), (lo, hi) in upper.items():
        A[i][j], A[j][i] = f"[{lo}, {hi}]", f"{'-' * (ties == 'skew')}[{lo}, {hi}]"
    return System(A, ["[-6, -2]", "[4, 5]", "[-2, 4]", "[8, 10]"], ties)


def _ning_kearfott() -> Part:
    figures = list[Figure]()
    for ties, loose, tied in (
        (
            "symmetric",
            ["[-1.0313, 0.4958]", "[-0.3472, 0.9745]", "[-0.7703, 0.9190]", "[0.1495, 1.2524]"],
            ["[-1.0312, 0.4363]", "[-0.2897, 0.9745]", "[-0.7610, 0.9189]", "[0.1735, 1.2523]"],
        ),
        (
            "skew",
            ["[-1.0303, 0.4948]", "[-0.3470, 0.9730]", "[-0.7708, 0.9170]", "[0.1495, 1.2510]"],
            ["[-0.8536, 0.3693]", "[-0.2279, 0.7831]", "[-0.6104, 0.7370]", "[0.1672, 0.9932]"],
        ),
    ):
        system = _mirrored(ties)
        figures += _eliminated(f"{ties}, untied", system.untied(), loose, "1e-4")
        figures += _eliminated(ties, system, tied, "1e-4")
    return Part("Example 7.2: Ning and Kearfott's system, by interval-affine elimination", figures)


def _diagonal(method: str, system: System) -> float:
    """Of the method's box; infinite if it fails."""
    found = apply_method(method, family_of(system), Options(precondition=False))
    return np.inf if found is None else float(np.linalg.norm(found.hi - found.lo))


def _random_test(n: int, r: float, size: int, solved: Sequence[int], ratio: str, runs: int | None) -> Iterator[Figure]:
    random, diagonals = np.random.default_rng([2005, n]), np.empty((runs or size, 3))
    for row in diagonals:
        bounds = akhmerov_bounds(random, n, r)
        loose, tied = System.from_bounds(*bounds), System.from_bounds(*bounds, "symmetric")
        row[:] = _diagonal("gauss", loose), _diagonal("interval-affine", loose), _diagonal("interval-affine", tied)
    finite = np.isfinite(diagonals)
    for name, printed, ours in zip(("interval", "interval-affine", "symmetric"), solved, finite.sum(0), strict=True):
        yield share(f"n = {n}, {name}", (printed, size), (int(ours), len(finite)))
    ratios = [loose / tied for _, loose, tied in diagonals[finite[:, 1] & finite[:, 2]]]
    mean = f"{statistics.mean(ratios):.2f}, median {statistics.median(ratios):.2f}" if ratios else "none solved"
    yield Figure(f"n = {n}, K_ave", ratio, mean)
