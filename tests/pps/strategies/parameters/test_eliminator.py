"""The elimination as a basic method, against exact strains, adjoint strains and derivatives."""

import math
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

from gauss import System
from gauss.exact.system import family_of
from gauss.rounded.prepared import prepare
from pps import hull
from pps.strategies.parameters import eliminator
from pps.strategies.parameters.kernels.state import node_of, row_length
from tests.oracle import KINDS, Case, check_hull, eliminate, holds, promising_points, random_case

SKEW = System([[3, "[0, 2]", 1], ["[-2, 0]", 2, "[-1, 2]"], [-1, "[-2, 1]", 3]], [1, "[-1, 2]", 1], ties="skew")


def dyadic_case(seed):
    """Tied and linear, with rows out of order. Its numbers are floats, and so is all of the kernels' model."""
    rng = random.Random(seed)
    n = rng.randint(2, 5)
    rows = [[[(Fraction(rng.randint(-2, 2) + 9 * (i == j)), {})] for j in range(n + 1)] for i in range(n)]
    ranges = {}
    for k in range(rng.randint(2, 6)):
        ranges[f"p{k}"] = (Fraction(-rng.randint(1, 6), 8), Fraction(rng.randint(1, 6), 8))
        l, u = ([rng.choice([0, 0, 1, -1]) for _ in range(n + 1)] for _ in range(2))
        places = [(i, j, l[i] * u[j]) for i in range(n) for j in range(n + 1)]
        if k % 2:
            places = [(rng.randrange(n), rng.randint(0, n), rng.choice([1, -1])) for _ in range(2)]
        for i, j, c in places:
            rows[i][j].append((Fraction(c), {f"p{k}": 1}))
    rng.shuffle(rows)
    return Case(rows, ranges)


def dense(vectors, length):
    table = np.zeros((len(vectors.start) - 1, length), dtype=object)
    for v, row in enumerate(table):
        for item in vectors.items[vectors.start[v] : vectors.start[v + 1]]:
            row[item["index"]] = Fraction(item["value"])
    return table


def exact_at(model, point, i):
    """The strains followed by the adjoint strains, and the derivatives of x_i, all in the kernels' units."""
    n = model.constant.shape[1]
    left, right = dense(model.left, n), dense(model.right, n + 1)
    pieces = [model.pieces[model.start[t] : model.start[t + 1]].tolist() for t in range(len(point))]
    table = np.vectorize(Fraction, otypes=[object])(model.constant[0])
    for p, own in zip(point, pieces, strict=True):
        table = table + sum(p * Fraction(c) * np.outer(left[l], right[u]) for l, u, c, _ in own)
    x = eliminate([[*row[:n], -row[n]] for row in table])[1]
    y = eliminate([[*table[:, j], int(j == i)] for j in range(n)])[1]
    xi, eta = right @ np.array([*x, 1]), left @ np.array(y)
    return [*xi, *eta], [-sum(Fraction(c) * eta[l] * xi[u] for l, u, c, _ in own) for own in pieces]


@pytest.mark.parametrize("symbols", [3, 1000])
def test_no_point_as_good_as_the_witness_is_cut_off(symbols, monkeypatch):
    monkeypatch.setattr(eliminator, "symbol_budget", lambda _: symbols)
    checked = narrowed = 0
    for seed in range(20):
        rng, prepared = random.Random(seed), prepare(family_of(dyadic_case(seed).system()))
        model, count = prepared.scaled.model, len(prepared.parameters)
        if model.pieces["error"].any() or model.left.items["error"].any() or model.right.items["error"].any():
            continue
        node, derivatives = node_of(np.zeros(row_length(count, model)), count), np.empty((count, 2))
        method = eliminator.Eliminator(prepared, node, derivatives)
        for visit in range(4):
            if visit % 2 == 0:  # every other visit uses the factors again
                for k, (lo, hi) in enumerate(zip(*prepared.scaled.outer, strict=True)):
                    node.lo[k], node.hi[k] = rng.choice([(lo, hi), (lo, hi), (lo, 0), (hi, hi)])
            i, sense = rng.randrange(model.constant.shape[1]), rng.choice([1, -1])
            ends = [(Fraction(lo), Fraction(hi)) for lo, hi in zip(node.lo, node.hi, strict=True)]
            points = [[lo + (hi - lo) * rng.choice([0, 0, 1, 1, Fraction(1, 3)]) for lo, hi in ends] for _ in range(8)]
            answers = sorted((exact_at(model, point, i) for point in points), key=lambda pair: sense * pair[0][i])
            node.least[:], node.most[:] = -math.inf, math.inf
            if not method.narrow(i, sense, splits=True):
                continue
            before = (node.most - node.least).sum()
            (node.most if sense > 0 else node.least)[i] = math.nextafter(answers[2][0][i], sense * math.inf)
            capped = (node.most - node.least).sum()
            method.narrow(i, sense, splits=True)
            for strains, _ in answers[:3]:
                assert all(
                    lo <= z <= hi for lo, z, hi in zip(node.least.tolist(), strains, node.most.tolist(), strict=True)
                )
            for _, slopes in answers:
                assert all(lo <= sense * d <= hi for (lo, hi), d in zip(derivatives.tolist(), slopes, strict=True))
            checked += 1
            narrowed += (node.most - node.least).sum() < capped - before / 100
    assert checked >= 40 and narrowed >= checked / 2


@pytest.mark.parametrize("kind", KINDS)
def test_hulls_hold_the_solutions_and_close(kind):
    for seed in range(40, 55):
        case = random_case(kind, seed)
        result = hull(case.system(), basic="interval-affine", time_limit=10)
        check_hull(case, result, promising_points(case))
        assert result.status in ("optimal", "singular")


@pytest.mark.parametrize("size", [12, 160])
@pytest.mark.parametrize("kind", KINDS)
def test_badly_scaled_rows_and_columns(kind, size):
    for seed in range(3):
        case, rng = random_case(kind, seed), random.Random(seed)
        n, points = len(case.rows), promising_points(case)
        case = case.scaled(*([Fraction(10) ** rng.randint(-size, size) for _ in range(k)] for k in (n, n + 1)))
        check_hull(case, hull(case.system(), basic="interval-affine", time_limit=0.1), points)


@pytest.mark.parametrize("unit", [Fraction(10) ** 35, Fraction(10) ** -60])
def test_parameters_and_monomials_that_the_kernels_scale(unit):
    one = Fraction(1)
    rows = [
        [[(4 * one, {}), (1 / unit, {"p": 1})], [(1 / unit**2, {"q": 2})], [(one, {})]],
        [[(-1 / unit, {"p": 1})], [(3 * one, {}), (1 / unit, {"q": 1})], [(1 / unit, {"p": 1})]],
    ]
    case = Case(rows, {"p": (-unit, 2 * unit), "q": (-unit, unit)})
    result = hull(case.system(), basic="interval-affine")
    check_hull(case, result, promising_points(case))
    assert result.status == "optimal"


def test_a_kink_and_a_curve():
    """x1 = (1 + |q|) / (2 + sin p), which is greatest at p = -pi/2 and least at p = pi/2 and q = 0."""
    ranges = {"p": "[-2, 2]", "q": "[-1, 0.5]"}
    system = System([["3 + sin(p)", 1], [1, 1]], ["2 + abs(q)", 1], parameters=ranges)
    result = hull(system, basic="interval-affine")
    assert result.status == "optimal"
    assert holds(result[0].min, Fraction(1, 3)) and holds(result[0].max, 2)


def test_workers_agree_with_the_built_in_method():
    expected = hull(SKEW, basic="parametric", workers=1)
    with ThreadPoolExecutor(2) as pool:
        results = [hull(SKEW, basic="interval-affine", **options) for options in ({"workers": 2}, {"executor": pool})]
    for result in results:
        assert result.status == "optimal"
        for ours, theirs in zip(result.outer, expected.outer, strict=True):
            assert (ours.lo, ours.hi) == pytest.approx((theirs.lo, theirs.hi), abs=1e-5)


def banded_case(n, diagonals):
    """Each entry of these diagonals, and of b, is a parameter of its own."""
    places = {(i, j): diagonals[j - i] for i in range(n) for j in range(n) if j - i in diagonals}
    places |= {(i, n): (-1, 2) for i in range(n)}
    rows = [[[(Fraction(1), {f"p{i}_{j}": 1})] * ((i, j) in places) for j in range(n + 1)] for i in range(n)]
    return Case(rows, {f"p{i}_{j}": tuple(map(Fraction, ends)) for (i, j), ends in places.items()})


@pytest.mark.parametrize("workers", [1, 2])
def test_auto_turns_to_it_on_a_long_search_of_a_sparse_family(workers):
    """Each x_i = (b_i - c_i x_(i-1)) / d_i has parameters of its own, so its range follows from the one before."""
    least = most = 0
    for _ in range(30):
        ends = [Fraction(b - c * x, d) for b in (-1, 2) for c in (-1, 2) for d in (1, 3) for x in (least, most)]
        least, most = min(ends), max(ends)
    system = banded_case(30, {0: (1, 3), -1: (-1, 2)}).system()
    result = hull(system, method="pps", unknowns="x30", workers=workers, time_limit=30)
    assert result.status == "optimal" and result.nodes < 20_000
    assert holds(result[0].min, least) and holds(result[0].max, most)


def test_auto_turns_to_it_where_only_it_proves_regularity():
    case = banded_case(10, {0: (1, 3), -1: (-2, -0.5)} | dict.fromkeys(range(1, 10), (0, 2)))
    result = hull(case.system(), method="pps", unknowns="x10", time_limit=30)
    assert result.status == "optimal"
    assert holds(result[0].min, eliminate(case.at(result[0].min_at))[1][9])
    assert all(holds(result[0].outer, eliminate(case.at(point))[1][9]) for point in promising_points(case, 2, 20))


def test_a_plain_search_does_not_load_it():
    code = "import sys, gauss, pps; pps.hull(gauss.System([['[1, 2]']], [1])); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert "kernels.loop" in modules and "kernels.eliminating" not in modules
