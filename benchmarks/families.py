"""Families of systems that grow with a size."""

from fractions import Fraction

import numpy as np

from gauss import System


def neumaier(n: int, diagonal: int) -> System:
    return System([[diagonal if i == j else "[0, 2]" for j in range(n)] for i in range(n)], ["[-1, 1]"] * n)


def truss(storeys: int) -> System:
    """Mullen and Muhanna's X-braced tower: each bar's stiffness within 3 %, and a side load of 10 ± 0.5 on each storey.

    Node 1 is pinned and node 2 is on a roller. A storey is 1 wide and 3/4 high. The top sway is the last unknown
    but one.
    """
    names = ["dx2", *(f"d{axis}{node}" for node in range(3, 2 * storeys + 3) for axis in "xy")]
    place = {name: i for i, name in enumerate(names, 1)}
    bars = [(1, 2, 1, 0)]
    for a in range(1, 2 * storeys, 2):
        bars += [(a + 2, a + 3, 1, 0), (a, a + 2, 0, 1), (a + 1, a + 3, 0, 1), (a, a + 3, 1, 1), (a + 1, a + 2, -1, 1)]
    A = []
    for a, b, across, up in bars:
        length = Fraction(5, 4) if across and up else Fraction(3, 4) if up else Fraction(1)
        cosines = {"x": across / length, "y": Fraction(3, 4) * up / length}
        strain = {f"d{axis}{node}": sign * cosines[axis] for node, sign in ((a, -1), (b, 1)) for axis in "xy"}
        moves = [(place[name], value) for name, value in strain.items() if value and name in place]
        A += [
            {"row": i, "column": j, "value": f"{200000 / length * u * v} * s{a}_{b}"}
            for i, u in moves
            for j, v in moves
        ]
    loads = ["[9.5, 10.5]" if name[1] == "x" and int(name[2:]) % 2 else 0 for name in names]
    parameters = {f"s{a}_{b}": "[0.97, 1.03]" for a, b, _, _ in bars}
    return System(A, loads, parameters=parameters, unknowns=names, shape=(len(names), len(names)))


def wide(n: int, ties: str, rho: float, seed: int = 1) -> System:
    """Dense and random, with radii D for which the spectral radius of |inverse of the midpoint| D is rho."""
    rng = np.random.default_rng(seed)
    middle, radius = rng.uniform(-1, 1, (n, n)), rng.uniform(0.5, 1, (n, n))
    if ties == "toeplitz":
        diagonal = np.subtract.outer(np.arange(n), np.arange(n))
        middle, radius = middle.ravel()[diagonal], radius.ravel()[diagonal]
    else:
        middle, radius = (middle + (-1 if ties == "skew" else 1) * middle.T) / 2, (radius + radius.T) / 2
    middle += 1.2 * np.sqrt(n) * np.eye(n)
    radius *= rho / np.abs(np.linalg.eigvals(np.abs(np.linalg.inv(middle)) @ radius)).max()
    b = rng.uniform(-1, 1, n)
    return System.from_bounds(middle - radius, middle + radius, b - 0.1, b + 0.1, ties)


def banded(n: int, diagonals: dict[int, str], ties: str | None = None) -> System:
    """The entry in row i and column j is diagonals[j - i], or zero. Each entry of b lies in [-1, 2]."""
    return System([[diagonals.get(j - i, 0) for j in range(n)] for i in range(n)], ["[-1, 2]"] * n, ties=ties)
