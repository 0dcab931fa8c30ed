"""Random tall systems, and a judge of their least-squares hulls that uses none of tiehull's arithmetic."""

import random
from fractions import Fraction

import numpy as np

from gauss import System
from tests.oracle import Case, eliminate, holds

ROWWISE = ("untied", "response", "polynomial", "mixed", "point")
KINDS = (*ROWWISE, "tied")


def random_tall(kind, seed, more=0):
    rng, ranges = random.Random(f"{kind} {seed}"), {}
    n = rng.choice([1, 2, 2, 3, 3, 4])
    m, spread = n + more + rng.choice([1, 2, 4, 12]), rng.choice([0.001, 0.05, 0.2, 0.5, 2])
    grain, noise, offset = rng.choice([1, 10, 1000]), rng.choice([0, 0.3, 5]), rng.choice([0, 0, 0, 50])

    def number(size):
        return Fraction(round(rng.uniform(-size, size) * grain), grain)

    def parameter(middle, wide=True):
        radius = Fraction(round(rng.uniform(0, spread) * 10**4), 10**4) * wide
        ranges[name := f"p{len(ranges)}"] = (middle - radius, middle + radius)
        return name

    rows, x = [], [number(3) for _ in range(n)]
    common = [parameter(0) for _ in range(2 * (kind == "tied"))]
    for _ in range(m):
        t, first = number(4) + offset, int(n == 1)
        a = [t ** (first + j) if kind == "polynomial" else number(4) + offset for j in range(n)]
        middles = [*a, sum(v * w for v, w in zip(a, x, strict=True)) + number(noise)]
        if kind == "polynomial":
            name = parameter(t)
            row = [[(1, {name: first + j} if first + j else {})] for j in range(n)] + [
                [(1, {parameter(middles[n]): 1})]
            ]
        elif kind in ("mixed", "tied"):
            names = common or [parameter(0), parameter(0)]
            row = [[(v, {}), *((number(1), {p: rng.choice([1, 1, 1, 2])}) for p in names)] for v in middles]
        else:
            wide = [rng.random() < 0.8 if kind == "untied" else kind == "response" and j == n for j in range(n + 1)]
            row = [[(1, {parameter(v, w): 1})] for v, w in zip(middles, wide, strict=True)]
        rows.append(row)
    return Case(rows, ranges)


def exact_fit(rows):
    """The least-squares solution of [A | b], or None if A lacks full rank."""
    columns = [[Fraction(v) for v in column] for column in zip(*rows, strict=True)]
    return eliminate([[sum(a * b for a, b in zip(u, v, strict=True)) for v in columns] for u in columns[:-1]])[1]


def rivals(case, result, rounds=5, samples=60):
    """Exact points that a random search in floating point finds best, from the witnesses and from anywhere."""
    rng, names, n = np.random.default_rng(0), list(case.ranges), len(case.rows[0]) - 1
    starts = [point for unknown in result.unknowns for point in (unknown.min_at, unknown.max_at) if point]
    best = [[float((point[p] - a) / ((b - a) or 1)) for p, (a, b) in case.ranges.items()] for point in starts]
    best = np.array(best or rng.random((1, len(names))))
    lo, hi = (np.array([float(ends[side]) for ends in case.ranges.values()]) for side in (0, 1))
    for step in range(rounds):
        noise = rng.normal(size=(len(best), samples, len(names))) * 4.0 ** (
            2 - step * rng.random((len(best), samples, 1))
        )
        noise *= rng.random(noise.shape) < (2 / len(names) if step else 1)
        shares = np.concatenate([best, np.clip(best[:, None] + noise, 0, 1).reshape(-1, len(names))])
        cells = case.at(dict(zip(names, (lo + shares * (hi - lo)).T, strict=True)), float)
        table = np.array([[cell + np.zeros(len(shares)) for cell in row] for row in cells]).transpose(2, 0, 1)
        x = (np.linalg.pinv(table[:, :, :n]) @ table[:, :, n:])[:, :, 0]
        best = shares[np.concatenate([x.argmin(axis=0), x.argmax(axis=0)])]
    return [
        {p: a + Fraction(share) * (b - a) for (p, (a, b)), share in zip(case.ranges.items(), row, strict=True)}
        for row in best.tolist()
    ]


def check_fit(case, result):
    def fit_at(point):
        assert all(a <= point[p] <= b for p, (a, b) in case.ranges.items())
        return exact_fit(case.at(point))

    if result.status == "singular":
        assert [fit_at(point) for point in result.evidence.points] == [None]
    elif result.status != "undecided":
        for point in rivals(case, result):
            assert all(holds(side, value) for side, value in zip(result.outer, fit_at(point), strict=True))
        for j, unknown in enumerate(result.unknowns):
            for claim, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
                if point is not None or result.status == "optimal":
                    assert holds(claim, fit_at(point)[j])


def large(rows, radius):
    random = np.random.default_rng(0)
    A = random.normal(size=(rows, 3))
    b = A @ [1, -2, 3] + random.normal(size=rows)
    return A, b, System.from_bounds(A - radius, A + radius, b - radius, b + radius)
