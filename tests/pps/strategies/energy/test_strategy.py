import itertools
import pickle
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse

from gauss.exact.members import instance
from gauss.exact.system import family_of, names_of
from tiehull import InputError, System, check, hull

SPRING = [[1, -1], [-1, 1]]


def solved(system, values):
    """The unknowns and outputs of one member, by Gauss and Jordan in rational arithmetic."""
    rows = instance(family_of(system), values).tolist()
    for j in range(len(rows)):
        pivot = next(i for i in range(j, len(rows)) if rows[i][j])
        rows[j], rows[pivot] = rows[pivot], rows[j]
        top = [value / rows[j][j] for value in rows[j]]
        rows = [
            top if i == j else [a - row[j] * b for a, b in zip(row, top, strict=True)] for i, row in enumerate(rows)
        ]
    return dict(zip(names_of(system), (row[-1] for row in rows), strict=True))


def checked(system, **options):
    """The result, which must hold every corner and some inner points, and the range of each unknown over those."""
    result = hull(system, method="energy", workers=1, **{"tol": 1e-3, "time_limit": 20} | options)
    family, rng = family_of(system), random.Random(0)
    ranges = [(F(lo), F(hi)) for lo, hi in zip(family.lo, family.hi, strict=True)]
    inside = [[lo + (hi - lo) * F(rng.randrange(9), 8) for lo, hi in ranges] for _ in range(10)]
    members = [solved(system, values) for values in [*itertools.product(*ranges), *inside]]
    seen = {}
    for unknown in result.unknowns:
        values = [member[unknown.name] for member in members]
        seen[unknown.name] = min(values), max(values)
        assert unknown.outer.is_bounded
        assert unknown.outer.lo <= min(values) and max(values) <= unknown.outer.hi
        for point, side in ((unknown.min_at, unknown.min), (unknown.max_at, unknown.max)):
            assert all(lo <= value <= hi for value, (lo, hi) in zip(point.values(), ranges, strict=True))
            assert side.lo <= solved(system, list(point.values()))[unknown.name] <= side.hi
    return result, seen


def truss(seed, percent, span=1, loads=False):
    """Six members of rank one on three unknowns, so that the corners give the exact hull."""
    rng = random.Random(seed)
    members = [[int(i == e) for i in range(3)] for e in range(3)]
    members += [[F(rng.randint(-9, 9), 10) for _ in range(3)] for _ in range(3)]
    A = [
        {"row": i + 1, "column": j + 1, "value": f"{u[i] * u[j]}*k{e}"}
        for e, u in enumerate(members)
        for i, j in itertools.product(range(3), repeat=2)
    ]
    sizes = [1, span, *(round(span ** rng.random()) for _ in range(4))]
    rng.shuffle(sizes)
    b = ["[-1, 2]" if loads else rng.randint(1, 5), f"{rng.randint(-5, 5)}/3", "0.1"]
    parameters = {f"k{e}": f"{size} ± {percent}%" for e, size in enumerate(sizes)}
    return System(A, b, shape=(3, 3), parameters=parameters, outputs={"d": "x1 - x2/3 + 0.1", "e": "2*d - x3"})


def mesh(side, factors="1 ± 5%", **options):
    """A square of resistors, earthed at one corner and fed at the opposite one."""
    node = np.arange(side * side).reshape(side, side)
    pairs = np.c_[np.r_[node[:, :-1].ravel(), node[:-1].ravel()], np.r_[node[:, 1:].ravel(), node[1:].ravel()]]
    b = np.eye(1, side * side, side * side - 1)[0]
    return System.from_elements(pairs, SPRING, b, factors=factors, **{"fixed": [0]} | options)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(("percent", "span", "loads"), [(5, 1, False), (5, 10, True), (90, 10, False), (90, 10, True)])
def test_the_bounds_close_on_the_exact_hull(seed, percent, span, loads):
    result, seen = checked(truss(seed, percent, span, loads), unknowns=["x2", "e"], tol=1e-2)
    for unknown in result.unknowns:
        least, greatest = seen[unknown.name]
        assert least in unknown.min and greatest in unknown.max
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("percent", [5, 90])
def test_stiffnesses_may_span_twelve_decades(seed, percent):
    result, seen = checked(truss(seed, percent, 10**12), unknowns="x1", tol=0.05)
    assert seen["x1"][0] in result["x1"].min and seen["x1"][1] in result["x1"].max
    assert result["x1"].gap < 0.1


def test_rounding_is_covered_where_nothing_varies():
    for seed in range(6):
        result, _ = checked(System([["3*k", "-k/7"], ["-k/7", "0.1"]], [f"{seed}/3", "0.7"], parameters={"k": "1.1"}))
        assert result.status == "optimal"


def test_a_netlist_has_reciprocals_and_sources():
    ohms = {name: f"{100 * k} ± 10%" for k, name in enumerate(("R1", "R2", "R3", "R4"), 1)}
    A = [["1/R1 + 1/R2 + 1/R3", "-1/R3"], ["-1/R3", "1/R3 + 1/R4"]]
    result, _ = checked(System(A, ["5/R1", 0], parameters=ohms), tol=1e-6)
    assert result.status == "optimal" and result.nodes <= 12
    result, _ = checked(System(A, ["V/R1", 0], parameters=ohms | {"V": "5 ± 1%"}), unknowns="x2", tol=0.02)
    assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(3))
def test_an_output_may_be_the_current_in_a_resistor(seed):
    rng = random.Random(seed)
    ohms = {f"R{k}": f"{rng.randint(1, 900)} ± 30%" for k in range(1, 6)}
    A = [["1/R1 + 1/R2 + 1/R3", "-1/R3"], ["-1/R3", "1/R3 + 1/R4 + 1/R5"]]
    outputs = {"across": "(x1 - x2)/R3", "supply": "(5 - x1)/R1 + (5 - x2)/R4", "mixed": "across/3 + x2/100 + R5/1000"}
    system = System(A, ["5/R1", "5/R4"], parameters=ohms, outputs=outputs)
    result, _ = checked(system, unknowns=list(outputs), tol=0.1)
    assert result.status == "optimal"


def test_a_parameter_of_rank_two_is_not_fixed_at_its_ends():
    """x1 - x2 = 1/(1 + p) - 4/(4 + p) is least at p = 2, inside the range."""
    system = System([["1 + p", 0], [0, "4 + p"]], [1, 4], parameters={"p": (0.5, 8)}, outputs={"d": "x1 - x2"})
    result, _ = checked(system, unknowns="d", tol=1e-4)
    assert result.status == "optimal" and F(-1, 3) in result["d"].min


def test_float_elements_of_higher_rank_in_groups():
    rng = np.random.default_rng(1)
    roots = rng.normal(size=(4, 2, 3))
    dofs = [[0, 1, 2], [1, 2, 3], [3, 4, 0], [2, 4, 1]]
    system = System.from_elements(
        dofs,
        roots.swapaxes(1, 2) @ roots * (1 + 1e-15 * rng.normal(size=(4, 3, 3))),
        rng.normal(size=5),
        factors=["E", "E*t", "2 + t", "1 ± 20%"],
        fixed=[4],
        parameters={"E": "2 ± 10%", "t": "[0.5, 1]", "wind": "[-1, 1]"},
        b_terms={"wind": [0.1, 0, 0, 0, 7]},
    )
    assert list(system.parameters) == ["E", "t", "wind", "factor[4]"]
    result, _ = checked(system, unknowns=["x1", "x5"], tol=0.05)
    assert result["x1"].gap < 0.1 and result["x5"].outer.width < 1e-9 and result.status == "optimal"


def test_deviations_from_a_nominal_matrix_may_have_either_sign():
    terms = {"p": np.array([[1.0, -1], [-1, 1]]), "damage": np.array([[-2.0, 0], [0, 0]])}
    ranges = {"p": (-0.1, 0.1), "damage": (0, 0.3)}
    result, _ = checked(System.from_matrices([[3, -1], [-1, 1.5]], [1, 2], parameters=ranges, A_terms=terms))
    assert result.status == "optimal"


def test_very_many_loads_are_bounded_together():
    n = 250
    chain = np.c_[np.arange(n), np.arange(1, n + 1)]
    system = System.from_elements(chain, SPRING, [[1, 2]] * (n + 1), factors=(1, 1.25), fixed=[0])
    end = hull(system, method="energy", unknowns=f"x{n + 1}", tol=0.05)[0]
    assert F(n * (n + 1), 2) / F(5, 4) in end.min and n * (n + 1) in end.max
    assert end.gap < 0.05


def test_a_large_chain_meets_its_closed_form_and_is_explained():
    n = 6000
    ends = np.c_[np.ones(n), np.r_[np.full(n - 1, 1.25), 2]]
    b = np.eye(1, n + 1, n)[0]
    system = System.from_elements(np.c_[np.arange(n), np.arange(1, n + 1)], SPRING, b, factors=ends, fixed=[0])
    result = hull(system, outputs={"tip": f"2*x{n + 1}"})
    assert result.status == "optimal"
    assert 2 * (F(4, 5) * (n - 1) + F(1, 2)) in result["tip"].min and 2 * n in result["tip"].max
    assert result["tip"].min_at[f"factor[{n}]"] == 2
    first = result.explain()["tip"][0]
    assert (first.parameter, first.at_min, first.at_max) == (f"factor[{n}]", "high", "low")
    assert first.share == pytest.approx(0.5 / (0.2 * (n - 1) + 0.5), rel=1e-2)
    with pytest.raises(InputError, match=r"all 6,001 unknowns .* would take about .* with unknowns="):
        hull(system)


def test_a_chain_that_only_memory_keeps_from_the_general_search_is_told_to_name_an_unknown():
    n = 1500
    dofs, b = np.c_[np.arange(n), np.arange(1, n + 1)], np.eye(1, n + 1, n)[0]
    system = System.from_elements(dofs, SPRING, b, factors="1 ± 5%", fixed=[0])
    with pytest.warns(UserWarning) as notes:
        assert hull(system, memory_limit=1e8).stopped == "memory"
    assert "all 1,501 unknowns" in str(notes[0].message) and "unknowns=" in str(notes[0].message)


def test_one_factor_for_a_whole_sparse_matrix():
    n = 5500
    K = sparse.diags([np.r_[np.full(n - 1, 2.0), 1], -np.ones(n - 1), -np.ones(n - 1)], [0, 1, -1])
    system = System.from_matrices(K, np.eye(1, n, n - 1)[0], parameters={"g": (1, 3)}, A_terms={"g": K})
    result = hull(system, unknowns=f"x{n}", tol=1e-4)
    assert result.status == "optimal" and F(n, 4) in result[0].min and F(n, 2) in result[0].max


def test_an_assembled_matrix_need_not_be_dominant():
    """Second differences: K = D'D has the rank n - 2. With the first two unknowns held, x_n has a closed form."""
    n = 120
    D = sparse.diags([1.0, -2.0, 1.0], [0, 1, 2], shape=(n - 2, n))
    held = sparse.diags(np.r_[1.0, 1.0, np.zeros(n - 2)])
    system = System.from_matrices(held, np.eye(1, n, n - 1)[0], parameters={"g": (1, 2)}, A_terms={"g": D.T @ D})
    tip = hull(system, method="energy", unknowns=f"x{n}", tol=0.01)[0]
    rigid, bending = (n - 1) ** 2 + (n - 2) ** 2, sum(k * k for k in range(n - 1))
    assert rigid + F(bending, 2) in tip.min and rigid + bending in tip.max and tip.gap < 0.01
    system = System.from_matrices(held, np.ones(n), parameters={"g": (1, 2)}, A_terms={"g": D.T @ D - held / 100})
    with pytest.raises(InputError, match="that g multiplies is not semidefinite"):
        hull(system, method="energy", unknowns="x1")


def test_auto_closes_a_mesh_and_agrees_with_the_general_search():
    result = hull(mesh(20), unknowns="x150", tol=0.03)
    assert result.status == "optimal" and result.nodes < 20
    small = mesh(4)
    general, energy = (hull(small, method=method, unknowns="x7", tol=1e-4)[0] for method in ("pps", "energy"))
    assert not (general.min & energy.min).is_empty and not (general.max & energy.max).is_empty


class Pickling(ThreadPoolExecutor):
    tasks = 0

    def submit(self, task):
        self.tasks += 1
        return super().submit(pickle.loads(pickle.dumps(task)))


def test_tasks_can_be_sent_away(monkeypatch):
    monkeypatch.setattr("pps.run.run._ALONE", 0.0)
    system = mesh(24)
    alone = hull(system, method="energy", unknowns="x24", tol=0.02, workers=1)[0]
    with Pickling(2) as executor:
        result = hull(system, method="energy", unknowns="x24", tol=1e-3, executor=executor, workers=2)
    assert executor.tasks and result.status == "optimal"
    assert not (alone.min & result[0].min).is_empty


def test_a_stall_ends_the_run():
    result = hull(mesh(30, "1 ± 60%"), method="energy", unknowns="x400", workers=1)
    assert (result.status, result.stopped) == ("limit", "stalled") and result.nodes < 400


def test_a_large_model_is_checked():
    system = mesh(72)
    tip = hull(system, unknowns="x5184", tol=1e-3)[0].outer
    limits = [f"abs(x5184) <= {tip.hi * 1.001}", f"abs(x1 - x5184) <= {tip.hi * 0.999}"]
    assert [each.status for each in check(system, limits).requirements] == ["proved", "broken"]


@pytest.mark.parametrize("options", [{"fixed": []}, {"factors": (-1, 1)}, {"factors": (0, 1)}])
def test_a_floating_part_gets_no_box(options):
    result = hull(mesh(5, **options), method="energy", unknowns="x3")
    assert (result.status, result.stopped) == ("undecided", "indefinite")
    assert not result[0].outer.is_bounded and "mechanism" in str(result)


@pytest.mark.parametrize(
    ("A", "outputs", "message"),
    [
        ([[2, "p"], ["p", 2]], None, r"the matrix that p multiplies is not semidefinite at A\[1,2\]"),
        ([["2*p", "p"], [0, "2*p"]], None, r"the matrix that p multiplies is not symmetric at A\[1,2\]"),
        ([["2*p", 1], [0, 2]], None, r"A\[1,2\] differs from A\[2,1\]"),
        ([["sqrt(p)", 0], [0, 2]], None, "a function of p"),
        ([["1e50*p", 0], [0, 2]], None, r"A\[1,1\] passes 1e\+40"),
        ([["p", 0], [0, 2]], "p*x2", "more than the strain of its own member"),
        ([["p", 0], [0, 2]], "x1*x2", "only linear outputs"),
    ],
)
def test_what_breaks_the_structure_is_named(A, outputs, message):
    with pytest.raises(InputError, match=message):
        hull(A, [1, 1], parameters={"p": (1, 1.5)}, outputs=outputs, method="energy")


def test_a_large_system_without_the_structure_is_told_the_limit():
    A = sparse.diags([np.full(5001, 3.0), np.ones(5000)], [0, 1])
    with pytest.raises(InputError, match=r"A\[1,2\] differs from A\[2,1\]; the general search takes up to 5,000"):
        hull(A, np.ones(5001), unknowns="x1")
