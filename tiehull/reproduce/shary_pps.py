"""The systems (7) and (16) of Shary's paper on ties."""

from collections.abc import Iterator

from gauss.exact.system import System
from gauss.methods.enclose import enclose
from pps.exact.formulas import solution
from pps.exact.hull import exact_hull
from pps.solve import hull
from tiehull.reproduce.figures import Figure, Part, box, finished, formula, side

SOURCE = "S. P. Shary, A parameter partitioning method for interval linear systems with ties (in Russian)"

_HULL = {"x1": "[-7.61868e-8, 2.41421]", "x2": "[-2.00000, 1.00000]"}
_ITERATIONS = {"x1": "1000 + 40", "x2": "1000 + 33"}


def parts(full: bool) -> Iterator[Part]:
    yield _alefeld_kreinovich_mayer()
    yield _numerical_example()


def _system(corner: str) -> System:
    return System([[corner, "[0, 1]"], ["[0, 1]", "[-4, -1]"]], ["[0, 2]"] * 2, "symmetric")


def _alefeld_kreinovich_mayer() -> Part:
    system = _system("1")
    exact, formulas = exact_hull(system), solution(system)
    top = exact["x1"].max
    x2 = formulas["x2"].subs({symbol: top.at[name] for name, symbol in formulas.symbols.items()}).simplify()
    point = {"A[1,2]": "sqrt(2) - 1", "A[2,2]": "-1", "b[1]": "2", "b[2]": "2"}
    figures = [
        formula("max x1", "1 + sqrt(2)", top.value),
        *(formula(f"{name} there", printed, top.at[name]) for name, printed in point.items()),
        formula("x2 there", "-1", x2),
        *box("hull, as for (16)", list(_HULL.values()), finished(hull(system, tol=1e-8)), "1e-5", exact),
    ]
    return Part("System (7), of Alefeld, Kreinovich and Mayer: an extreme that is at no corner", figures)


def _numerical_example() -> Part:
    system = _system("[1, 10]")
    exact = exact_hull(system)
    figures = box("Hansen-Bliek-Rohn", ["[-14.9333, 23.7333]", "[-44.6667, 38.0000]"], enclose(system, "hbr"), "1e-4")
    for name, printed in _HULL.items():
        ours = finished(hull(system, basic="gauss-seidel", unknowns=name, tol=3e-8, workers=1))
        figures.append(side(f"hull, {name}", printed, ours[name].outer, "1e-5", exact[name]))
        figures.append(Figure(f"iterations, {name}", _ITERATIONS[name], f"{ours.nodes} nodes"))
    note = (
        "The printed start box is what Hansen-Bliek-Rohn gives if the other rows' right-hand sides are left "
        "unpreconditioned. Iterations are for the lower bound and the upper."
    )
    return Part("Section 5, system (16): PPS with Gauss-Seidel, from the box of Hansen, Bliek and Rohn", figures, note)
