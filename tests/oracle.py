"""Random tied systems, and a judge of their hulls that uses none of tiehull's arithmetic.

An entry is a list of terms (coefficient, {parameter: power}).
"""

import random
from dataclasses import dataclass
from fractions import Fraction
from math import prod

import numpy as np

from gauss import System

KINDS = ("untied", "symmetric", "skew", "toeplitz", "bars", "dense", "nonlinear", "point")


@dataclass
class Case:
    rows: list  # of [A | b]
    ranges: dict

    def system(self):
        def text(entry):
            return " + ".join(f"({c})" + "".join(f" * {p}^({k})" for p, k in ps.items()) for c, ps in entry) or "0"

        cells = [[text(entry) for entry in row] for row in self.rows]
        return System([row[:-1] for row in cells], [row[-1] for row in cells], parameters=self.ranges)

    def at(self, values, number=Fraction):
        return [
            [sum(number(c) * prod(values[p] ** k for p, k in ps.items()) for c, ps in entry) for entry in row]
            for row in self.rows
        ]

    def scaled(self, rows, columns):
        table = [
            [[(c * r * s, ps) for c, ps in entry] for entry, s in zip(row, columns, strict=True)]
            for row, r in zip(self.rows, rows, strict=True)
        ]
        return Case(table, self.ranges)


def eliminate(rows):
    """The determinant, and the solution unless that is zero."""
    rows, n, determinant = [[Fraction(v) for v in row] for row in rows], len(rows), Fraction(1)
    for k in range(n):
        best = next((i for i in range(k, n) if rows[i][k]), None)
        if best is None:
            return 0, None
        rows[k], rows[best] = rows[best], rows[k]
        determinant *= rows[k][k] * (1 if best == k else -1)
        rows[k] = [v / rows[k][k] for v in rows[k]]
        for i in set(range(n)) - {k}:
            rows[i] = [v - rows[i][k] * w for v, w in zip(rows[i], rows[k], strict=True)]
    return determinant, [row[n] for row in rows]


def random_case(kind, seed):
    rng = random.Random(f"{kind} {seed}")
    n, ranges = rng.choice([1, 2, 2, 3, 3, 3, 4]), {}
    spread, grain = rng.choice([0.05, 0.3, 1, 2]), rng.choice([1, 2, 10, 1000])

    def number(size):
        return Fraction(round(rng.uniform(-size, size) * grain), grain)

    def parameter(middle, radius):
        ranges[name := f"p{len(ranges)}"] = (middle - radius, middle + radius)
        return name

    def free():
        return parameter(number(2), abs(number(spread + 1 / grain)) * (kind != "point"))

    diagonal = rng.choice([0, 2, 4, 8])
    rows = [[[(Fraction(diagonal * rng.choice([1, 1, -1])), {})] * (i == j) for j in range(n + 1)] for i in range(n)]
    places = [(i, j) for i in range(n) for j in range(n + 1)]
    if kind in ("bars", "dense", "nonlinear"):
        for i, j in places:
            rows[i][j].append((number(2), {}))
        names = [parameter(1 + abs(number(1)), Fraction(rng.randint(1, 9), 10)) for _ in range(rng.randint(1, 4))]
        names += [free()] * (kind != "bars" or rng.random() < 0.5)
        for t in range(len(names) + 2 * (kind == "nonlinear")):
            powers = {names[t % len(names)]: 1}
            if kind == "nonlinear":
                chosen = rng.sample(names, rng.randint(1, 2))
                powers = {p: rng.choice([1, 1, 2, 3, -1 if ranges[p][0] > 0 else 1]) for p in chosen}
            l, u = ([rng.choice([0, 1, -1, number(1)]) for _ in range(n + 1)] for _ in range(2))
            rank_one = kind == "bars" or rng.random() < 0.5
            for i, j in places:
                rows[i][j].append((Fraction(l[i] * u[j] if rank_one else rng.choice([0, number(1)])), powers))
        return Case(rows, ranges)
    groups = {}
    for i, j in places:
        group = (i, j)
        if j < n and kind in ("symmetric", "skew", "toeplitz"):
            group = i - j if kind == "toeplitz" else (min(i, j), max(i, j))
        if group not in groups:
            groups[group] = free()
        rows[i][j].append((Fraction(-1 if kind == "skew" and i > j else 1), {groups[group]: 1}))
    return Case(rows, ranges)


def promising_points(case, rounds=6, samples=300):
    """Exact points near the extremes of each unknown, from a random search in floating point."""
    rng, names, n = np.random.default_rng(0), list(case.ranges), len(case.rows)
    lo, hi = (np.array([float(ends[side]) for ends in case.ranges.values()]) for side in (0, 1))
    best = rng.random((2 * n, len(names)))
    for step in range(rounds):
        noise = rng.normal(size=(2 * n, samples, len(names))) * 4.0 ** (1 - step * rng.random((2 * n, samples, 1)))
        noise *= rng.random(noise.shape) < (0.4 if step else 1)
        shares = np.concatenate([best, np.clip(best[:, None] + noise, 0, 1).reshape(-1, len(names))])
        cells = case.at(dict(zip(names, (lo + shares * (hi - lo)).T, strict=True)), float)
        table = np.array([[cell + np.zeros(len(shares)) for cell in row] for row in cells]).transpose(2, 0, 1)
        table[np.linalg.det(table[:, :, :n]) == 0, :, :n] = np.eye(n)
        x = np.linalg.solve(table[:, :, :n], table[:, :, n:])[:, :, 0]
        best = shares[np.concatenate([x.argmin(axis=0), x.argmax(axis=0)])]
    return [
        {p: a + Fraction(share) * (b - a) for (p, (a, b)), share in zip(case.ranges.items(), row, strict=True)}
        for row in best.tolist()
    ]


def holds(interval, value):
    return interval.lo <= value <= interval.hi


def check_evidence(case, evidence):
    assert all(a <= point[p] <= b for point in evidence.points for p, (a, b) in case.ranges.items())
    determinants = [eliminate(case.at(point))[0] for point in evidence.points]
    assert determinants == [0] or determinants[0] * determinants[1] < 0


def check_box(case, box, points):
    """The box holds the solutions at the points, whose determinants have one sign."""
    answers = [eliminate(case.at(point)) for point in points]
    assert all(determinant * answers[0][0] > 0 for determinant, _ in answers)
    assert all(holds(side, value) for _, x in answers for side, value in zip(box, x, strict=True))


def check_hull(case, result, points):
    if result.status == "singular":
        check_evidence(case, result.evidence)
    elif result.status != "undecided":
        check_box(case, result.outer, points)
        for i, unknown in enumerate(result.unknowns):
            for claim, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
                if point is not None or result.status == "optimal":
                    assert all(a <= point[p] <= b for p, (a, b) in case.ranges.items())
                    assert holds(claim, eliminate(case.at(point))[1][i])


# Each holds a singular matrix, for p in [0.9, 1].
SINGULAR = [
    [["[-1, 1]"]],
    [["[0, 1]"]],
    [[0, 0], [0, 0]],
    [["0.1", "0.2"], ["0.3", "0.6"]],
    [["0.3", "-0.3"], ["-0.7", "0.7"]],
    [["p", 1], [1, "p"]],
    [["p", "2*p"], ["3*p^2", "6*p^2"]],
    [[1, 2, 3], [4, 5, 6], [7, 8, "8 + p"]],
    [["1e-320*p", "1e-320"], ["1e300", "1e300"]],
]
