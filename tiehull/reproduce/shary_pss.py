"""The one numerical example of Shary's paper on PSS."""

from collections.abc import Iterator

from gauss.exact.system import System
from pps.exact.hull import exact_hull
from pps.solve import hull
from tiehull.reproduce.figures import Figure, Part, closed_form, finished, number

SOURCE = "S. P. Shary, Optimal solution of interval linear algebraic systems. I"


def parts(full: bool) -> Iterator[Part]:
    system, figures = System([["[2, 4]", "[-2, 1]"], ["[-1, 2]", "[2, 4]"]], ["[-2, 2]"] * 2), []
    whole = finished(hull(system, method="pss", basic="gauss-seidel"))
    for way, r, printed in (("below", "-3.000000001", "2"), ("above", "-2.999999999", "-4")):
        line = finished(hull(system, method="pss", start=[whole["x1"].outer, r], unknowns="x1", tol=1e-9))
        figures.append(number(f"Omega(r), as r nears -3 from {way}", printed, line["x1"].min, "1e-6"))
    for ours, exact in zip(whole.unknowns, exact_hull(system).unknowns, strict=True):
        figures.append(Figure(f"hull, {ours.name}", "drawn only", f"{ours.outer:.7}", exact=closed_form(exact)))
    note = "Omega(r) is the least x1 among the solutions with x2 = r. Ours is taken 1e-9 from -3."
    yield Part("Section 2: Barth and Nuding's system, where the objective jumps", figures, note)
