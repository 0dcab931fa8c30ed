"""Exact points of the polytope, near those that floating point has found."""

from collections.abc import Iterable
from fractions import Fraction

from gauss.exact.rational.elimination import Sparse, subtract
from pps.strategies.tolerable.polytope import Exact, Row, dot, rooms
from pps.strategies.tolerable.programs import shortened

_ACTIVE = Fraction(1, 10**9)  # a room or a product, in the scaled rows, that may really be zero
_GRID = 2**70  # steps towards the centre are multiples of one over this, which keeps the numbers short


def inside(rows: list[Row], x: Exact, centre: Exact | None) -> Exact | None:
    """A point of the polytope near x. `centre` is one that is already known."""
    short = list(map(shortened, x))
    is_near = all(abs(a - b) <= abs(b) / 10**13 + Fraction(1, 10**15) for a, b in zip(short, x, strict=True))
    if is_near and _holds(rows, short):
        return short
    step = None if centre is None else _step(rows, x, centre)
    if (step is None or step > _ACTIVE) and _holds(rows, vertex := _on_faces(rows, x)):
        return vertex
    if centre is None or step is None:
        return None
    return [a + step * (b - a) for a, b in zip(x, centre, strict=True)]


def _holds(rows: list[Row], x: Exact) -> bool:
    return all(room >= 0 for room in rooms(rows, x))


def _step(rows: list[Row], x: Exact, centre: Exact) -> Fraction:
    """The room is concave, so a share s of the way to the centre it is at least (1 - s) room(x) + s room(centre)."""
    pairs = zip(rooms(rows, x), rooms(rows, centre), strict=True)
    shares = [here / (here - there) for here, there in pairs if here < 0]
    return Fraction(-(-max(shares, default=0) * _GRID // 1), _GRID)


def _on_faces(rows: list[Row], x: Exact) -> Exact:
    """A point that lies exactly on the faces that x nearly lies on."""
    n, equations = len(x), []
    for row, room in zip(rows, rooms(rows, x), strict=True):
        if room > _ACTIVE:
            continue
        face: Sparse = {n: -row.r}
        for vector in (row.a | {n: -row.c}, *row.v.values()):
            value = dot(vector, [*x, Fraction(1)])
            if abs(value) <= _ACTIVE * sum(map(abs, vector.values())):
                equations.append(vector)
            else:
                subtract(face, -1 if value > 0 else 1, vector)
        equations.append(face)
    point = [*x, Fraction(1)]
    for j, rest in reversed(echelon(equations, n).items()):
        point[j] = -dot(rest, point)
    return point[:n]


def echelon(equations: Iterable[Sparse], n: int) -> dict[int, Sparse]:
    """For each pivot j among the first n columns, in order: x_j + rest'x = 0, where the rest has no earlier pivot.

    An equation that is left with none of those columns is passed over.
    """
    pivots: dict[int, Sparse] = {}
    for equation in equations:
        row = {j: value for j, value in equation.items() if value}
        for j, rest in pivots.items():
            if j in row:
                subtract(row, row.pop(j), rest)
        if columns := [j for j in row if j < n]:
            j = max(columns, key=lambda column: abs(row[column]))
            pivot = row.pop(j)
            pivots[j] = {k: value / pivot for k, value in row.items()}
    return pivots
