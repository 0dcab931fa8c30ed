"""Shary and Moradi's Examples 1 to 6, with Tables 3 and 4."""

from collections.abc import Iterator, Mapping, Sequence

from gauss.common.digits import seconds_text
from gauss.exact.system import System
from pps.exact.formulas import solution
from pps.exact.hull import exact_hull
from pps.least_squares.rank import singular_value_test, spectral_radius_test
from pps.least_squares.solve import lstsq
from pps.result import Hull
from pps.solve import hull
from tiehull.reproduce.figures import Figure, Part, box, finished, formula, number, unjudged

SOURCE = "S. P. Shary and B. Moradi, Solving interval linear least squares problems by PPS-methods"

_UNIT = "1e-4"
_BENTBIB = [["[0.1, 0.3]", "[0.9, 1.1]"], ["[8.9, 9.1]", "[0.4, 0.6]"], ["[0.9, 1.1]", "[6.9, 7.1]"]]
# Seconds, iterations and the last error, each for the lower bound and the upper
_TABLE_3 = {
    "x1": ("36.23 + 8.24 s", "132 + 27", "5.5e-6, 1.02e-15"),
    "x2": ("8.92 + 60.96 s", "29 + 225", "9.99e-16, 8.88e-16"),
}
_TABLE_4 = {
    "x1": ("27.02 + 31.87 s", "10 + 12", "6.0e-6, 9.0e-6"),
    "x6": ("34.31 + 275.39 s", "13 + 95", "1.4e-14, 1.1e-5"),
    "x12": ("17.60 + 19.91 s", "7 + 8", "6.7e-6, 1.7e-14"),
}
_COSTS = "Times, iterations and errors are for the lower bound and the upper."


def parts(full: bool) -> Iterator[Part]:
    for example in (_one_parameter, _gay, _bentbib, _rohn, _two_parameters, _wide, _toft):
        yield example()


def _fitted(system: System, unknowns: Sequence[str] | None = None) -> Hull:
    return finished(lstsq(system, tol=1e-9, unknowns=unknowns))


def _hull(system: System, published: Sequence[str], unknowns: Sequence[str] | None = None) -> list[Figure]:
    return box("hull", published, _fitted(system, unknowns), _UNIT, exact_hull(system, lstsq=True, unknowns=unknowns))


def _costs(system: System, table: Mapping[str, tuple[str, str, str]]) -> Iterator[Figure]:
    for name, (seconds, iterations, errors) in table.items():
        ours = finished(lstsq(system, unknowns=name, workers=1))
        yield Figure(f"time, {name}", seconds, seconds_text(ours.seconds))
        yield Figure(f"iterations, {name}", iterations, f"{ours.nodes} nodes")
        yield Figure(f"errors, {name}", errors, f"{ours[name].min.width:.1e}, {ours[name].max.width:.1e}")


def _rank_tests(system: System, radius: str, least: str, greatest: str, ratio: str) -> Iterator[Figure]:
    singular = singular_value_test(system)
    yield number("spectral radius of |(mid A)^+| rad A", radius, spectral_radius_test(system).value, _UNIT)
    yield number("least singular value of mid A", least, singular.limit, _UNIT)
    yield number("greatest singular value of rad A", greatest, singular.value, _UNIT)
    yield number("their ratio", ratio, singular.limit / singular.value, _UNIT)


def _one_parameter() -> Part:
    system = System([["[0, 10]", 2], [-1, 3], [3, -2]], [10, -20, 0])
    line = solution(system, lstsq=True)
    figures = [
        formula("x1(t)", "(250*t - 20)/(13*t**2 + 36*t + 89)", line["x1"]),
        formula("x2(t)", "(-60*t**2 + 50*t - 220)/(13*t**2 + 36*t + 89)", line["x2"]),
    ]
    return Part("Example 1: one parameter", [*figures, *_hull(system, ["[-0.2247, 2.3314]", "[-3.2704, -1.6230]"])])


def _gay() -> Part:
    points = ((1, 2.5), (2, 1.5), (5, 3.5), (6, 4.5), (9, 7.5), (10, 6.5))
    system = System([[f"{x} ± 0.25", 1] for x, _ in points], [f"{y} ± 0.25" for _, y in points])
    rival = unjudged(box("Gay", ["[0.47, 0.736]", "[0.205, 1.829]"], _fitted(system), _UNIT))
    return Part("Example 2: Gay's line", [*_hull(system, ["[0.5056, 0.7118]", "[0.3363, 1.6503]"]), *rival])


def _bentbib() -> Part:
    system = System(_BENTBIB, ["[0.8, 1.2]", "[-0.2, 0.2]", "[1.8, 2.2]"])
    rival = unjudged(box("Bentbib", ["[-0.0558, 0.0232]", "[0.2560, 0.3486]"], _fitted(system), _UNIT))
    return Part("Example 3: Bentbib's system", [*_hull(system, ["[-0.0465, 0.0126]", "[0.2616, 0.3454]"]), *rival])


def _rohn() -> Part:
    system = System(_BENTBIB, ["[0.8, 1.2]", "[0.3, 0.7]", "[6.8, 7.2]"])
    rival = unjudged(box("Rohn", ["[-0.0372, 0.0372]", "[0.9471, 1.0548]"], finished(hull(system)), _UNIT))
    figures = [*_hull(system, ["[-0.0375, 0.0363]", "[0.9467, 1.0543]"]), *rival]
    note = "Rohn encloses the points that satisfy all three equations, so their hull stands beside his box."
    return Part("Example 3, with Rohn's right-hand side", figures, note)


def _two_parameters() -> Part:
    system = System([["[0, 2]", 2], [-1, "[3, 5]"], [5, -2]], [-3, 5, 7])
    return Part("Example 4: two parameters", _hull(system, ["[0.8461, 1.6858]", "[0.1538, 0.9889]"]))


def _wide() -> Part:
    A = [["[-13, -11]", "[-7, -5]"], ["[-3, -1]", "[1, 3]"], ["[5, 7]", "[11, 13]"]]
    system = System(A, ["[-1, 0]", "[0, 1]", "[-1, 1]"])
    figures = [
        *_rank_tests(system, "0.3636", "6.6332", "2.4495", "2.7080"),
        *_hull(system, ["[-0.1460, 0.2222]", "[-0.2222, 0.1998]"]),
        *_costs(system, _TABLE_3),
    ]
    return Part("Example 5, Table 3: wide intervals", figures, _COSTS)


def _toft() -> Part:
    """The matrix (47), with r = 0.1, s = 0.05, theta = 4 and R = 0.2."""
    m, n = 15, 12
    A = [["0"] * n for _ in range(m)]
    for i in range(n):
        A[i][i] = "1 ± 0.1"
        A[i][n - 1] = A[n - 1][i] = f"{i + 1} ± 0.1"
    for i in range(m - n):
        A[n + i][: i + 1] = ["[0, 0.05]"] * i + ["4 ± 0.05"]
    system = System(A, ["1 ± 0.2"] * m)
    figures = [
        *_rank_tests(system, "0.1964", "1", "0.4326", "2.3114"),
        *_hull(system, ["[0.2200, 0.3547]", "[-0.1450, 0.6649]", "[0.1000, 0.1661]"], list(_TABLE_4)),
        *_costs(system, _TABLE_4),
    ]
    return Part("Example 6, Table 4: Toft's system, extended to 15 by 12", figures, _COSTS)
