"""Outputs that are not linear: five on published problems beside SCIP, and the largest stress of a truss."""

from fractions import Fraction

import pps
from benchmarks import scip
from benchmarks.measure import problem_files, timed, with_mean
from gauss import System
from gauss.exact.objectives import expression_of
from gauss.exact.system import family_of, system_of, with_outputs

OUTPUTS = {
    "wheatstone": "1e6 * (Va - Vb)^2 / R5",  # microwatts, which keeps clear of SCIP's absolute tolerance
    "okumura": "x1 / x5",
    "rump_4x4_symmetric": "x1 * x2",
    "mullen_xtruss_5storey": "sqrt(dx12^2 + dy12^2)",  # how far the top moves
    "hladik2012_ex2": "x1^2 + x2^2",
}
LIMIT = 20.0  # seconds for SCIP. Where they run out, they count as its time, so the ratio is a lower bound.
TRUSS = "mullen_xtruss_20storey"


def beside_scip(name: str, system: System) -> dict:
    system, wanted = with_outputs(system, {"f": OUTPUTS[name]})
    seconds, result = timed(lambda: pps.hull(system, unknowns="f", workers=1))
    row = {"problem": name, "output": f"`{OUTPUTS[name]}`", "nodes": result.nodes, "tiehull, ms": seconds * 1e3}
    assert result.status == "optimal"
    family = family_of(system)
    places = pps.hull(system_of(family, [f"y{j}" for j in range(family.shape[1])]), tol=1e-2)
    reach = 10 * max(max(-side.lo, side.hi) for side in places.outer)
    answer = scip.solve(family, reach, LIMIT, False, formula=expression_of(wanted["f"]))
    if isinstance(answer, str):
        return row | {"beside it, ms": answer} | ({"times as fast": LIMIT / seconds} if answer == "open" else {})
    outer = result["f"].outer
    distance = max(abs(outer.lo - answer[1][0]), abs(outer.hi - answer[1][1])) / max(-outer.lo, outer.hi)
    return row | {"beside it, ms": answer[0] * 1e3, "times as fast": answer[0] / seconds, "differs by": distance}


def stresses(truss: System) -> dict[str, str]:
    """In units of the nominal modulus. Bar i-j has the factor si_j; storeys are 4 wide and 3 high."""
    found = {}
    for factor in (name for name in truss.parameters if name.startswith("s")):
        i, j = map(int, factor[1:].split("_"))
        reach = {"dx": 4 * (i % 2 - j % 2), "dy": 3 * ((j - 1) // 2 - (i - 1) // 2)}
        square = sum(side**2 for side in reach.values())
        terms = [
            f"({Fraction(sign * side, square)})*{axis}{node}"
            for axis, side in reach.items()
            for node, sign in ((i, -1), (j, 1))
            if side and f"{axis}{node}" in truss.unknowns
        ]
        found[f"stress{i}_{j}"] = f"{factor} * ({' + '.join(terms)})"
    return found


def largest_stress(truss: System) -> dict:
    each = stresses(truss)
    truss, _ = with_outputs(truss, each)
    longer, _ = with_outputs(truss, {"largest": f"max({', '.join(f'abs({name})' for name in each)})"})
    all_seconds, all_of_them = timed(lambda: pps.hull(truss, unknowns=list(each), workers=1))
    seconds, result = timed(lambda: pps.hull(longer, unknowns="largest", workers=1))
    assert result.status == all_of_them.status == "optimal"
    greatest = max(max(-side.lo, side.hi) for side in all_of_them.outer)
    return {
        "problem": TRUSS,
        "output": f"the largest of {len(each)} absolute stresses",
        "nodes": result.nodes,
        "tiehull, ms": seconds * 1e3,
        "beside it, ms": all_seconds * 1e3,
        "times as fast": all_seconds / seconds,
        "differs by": abs(result["largest"].outer.hi / greatest - 1),
    }


def run() -> list[dict]:
    files = {path.stem: path for path in problem_files()}
    if TRUSS not in files:
        raise SystemExit("this suite needs ../shared/problems")
    rows = [beside_scip(name, System.load(files[name])) for name in OUTPUTS]
    return [*with_mean(rows, "problem", "times as fast"), largest_stress(System.load(files[TRUSS]))]
