"""Functions in entries, from the text to the proved bounds."""

import random

import mpmath
import pytest
import sympy

from gauss import System, enclose
from pps import exact_hull, hull
from pps.exact import to_sympy
from tests.gauss.formulas import random_formula, random_point, real

with mpmath.workdps(50):
    PI = +mpmath.pi
    RANGES = [
        ("q^0.4", {"q": (0, 32)}, 0, 4),
        ("q^2.4 - q^p", {"q": (0, 1), "p": (2.5, 3)}, 0, mpmath.mpf("0.8") ** 4 / 5),
        ("q^0.4 + (p - 0.25)^2", {"q": (0, 32), "p": (0, 1)}, 0, 4.5625),
        ("1/(p^2 - p + 1)", {"p": (0, 2)}, real("1/3"), real("4/3")),
        ("1/sqrt((1 - w^2)^2 + (0.2*w)^2)", {"w": (0, 2)}, 1 / mpmath.sqrt(real("9.16")), 5 / mpmath.sqrt(real(".99"))),
        ("abs(p) + p/2", {"p": (-1, 1)}, 0, 1.5),
        ("abs(3*p - 1) + abs(q) - q/2 + p", {"p": (-1, 1), "q": (-2, 2)}, real("1/3"), 6),
        ("max(p, -2*p) + p/2", {"p": (-1, 1)}, 0, 1.5),
        ("min(p, q, 1 - p - q) + p/4", {"p": (0, 1), "q": (0, 1)}, -0.75, real("5/12")),
        ("min(1e20*p, 1) + sqrt(max(q, 0))", {"p": (1, 2), "q": (-4, 4)}, 1, 3),
        ("hypot(p, q) + p/2", {"p": (-1, 3), "q": (-4, 1)}, 0, 6.5),
        ("tan(t°)", {"t": (-45, 60)}, -1, mpmath.sqrt(3)),
        ("tan(2*p - p^2)", {"p": (0, 2)}, 0, mpmath.tan(1)),
        ("asin(p) - acos(p)", {"p": (-1, 1)}, -3 * PI / 2, PI / 2),
        ("atan(p) - p/2", {"p": (0, 2)}, 0, PI / 4 - 0.5),
        (
            "cosh(p) + tanh(q) + sinh(q)",
            {"p": (-1, 2), "q": (0, 1)},
            1,
            mpmath.cosh(2) + mpmath.tanh(1) + mpmath.sinh(1),
        ),
        ("cbrt(p) - p/3", {"p": (-1, 8)}, real("-2/3"), real("2/3")),
        ("log10(p) + log2(q)", {"p": (1, 1000), "q": (0.25, 8)}, -2, 6),
    ]


@pytest.mark.parametrize(("text", "ranges", "least", "greatest"), RANGES, ids=[case[0] for case in RANGES])
def test_bounds_close_on_the_known_range(text, ranges, least, greatest):
    result = hull(System([[1]], [text], parameters=ranges), time_limit=60)
    (x,) = result.unknowns
    assert result.status == "optimal"
    assert x.min.lo <= least <= x.min.hi
    assert x.max.lo <= greatest <= x.max.hi


@pytest.mark.parametrize("extreme", [min, max])
def test_elimination_keeps_an_extreme_tied_to_its_arguments(extreme):
    draw = random.Random(5)
    for _ in range(30):
        ranges = {name: sorted(draw.sample(range(-4, 5), 2)) for name in "pq"}
        share = draw.randint(0, 4) / 4
        text = f"{extreme.__name__}(p, q) - {share}*p - {1 - share}*q"
        (x,) = enclose(System([[1]], [text], parameters=ranges), "interval-affine").outer
        (a, b), (c, d) = ranges.values()
        values = [extreme(p, q) - share * p - (1 - share) * q for p in range(a, b + 1) for q in range(c, d + 1)]
        assert x.lo <= min(values) <= max(values) <= x.hi, (text, ranges)
        assert x.width <= 2 * (max(values) - min(values)) + 1e-12, (text, ranges)


@mpmath.workdps(60)
def test_random_systems_hold_their_members_and_reach_their_witnesses():
    draw, closed = random.Random(6), 0
    for _ in range(40):
        text, f, ranges = random_formula(draw)
        system = System([[f"3 + atan({text})", "p/4"], [0, 1]], [1, text], parameters=ranges)

        def solution(p, q, f=f):
            y = f(real(p), real(q))
            return (1 - real(p) / 4 * y) / (3 + mpmath.atan(y)), y

        result = hull(system, tol=1e-4, time_limit=1)
        boxes = [result.outer, enclose(system, "interval-affine").outer]
        for _ in range(20):
            x = solution(*random_point(draw, ranges))
            assert all(box[i].lo - 1e-50 <= x[i] <= box[i].hi + 1e-50 for box in boxes if box for i in (0, 1)), text
        closed += result.status == "optimal"
        for i, unknown in enumerate(result.unknowns if result.status == "optimal" else ()):
            for claim, point in ((unknown.min, unknown.min_at), (unknown.max, unknown.max_at)):
                assert claim.lo - 1e-50 <= solution(point["p"], point["q"])[i] <= claim.hi + 1e-50, text
    assert closed >= 30


@pytest.mark.parametrize(
    ("text", "ends", "least", "greatest"),
    [
        ("p^0.4", (0, 32), "0", "4"),
        ("cbrt(p)", (-2, 27), "-2**(1/3)", "3"),
        ("atan(p) + log10(p)", (1, 100), "pi/4", "atan(100) + 2"),
        ("max(p, sqrt(2)*p) + abs(p - pi)/2", (1, 2), "sqrt(2) + (pi - 1)/2", "2*sqrt(2) + pi/2 - 1"),
        ("sin(p°)", (30, 60), "1/2", "sqrt(3)/2"),
    ],
)
def test_closed_forms(text, ends, least, greatest):
    x = exact_hull(System([[1]], [text], parameters={"p": ends}))[0]
    assert sympy.simplify(x.min.value - sympy.sympify(least)) == 0
    assert sympy.simplify(x.max.value - sympy.sympify(greatest)) == 0


@mpmath.workdps(40)
def test_each_function_goes_to_sympy_and_back():
    draw = random.Random(7)
    for _ in range(40):
        text, f, ranges = random_formula(draw, 2)
        symbolic, point = to_sympy(System([[text]], [1], parameters=ranges)), random_point(draw, ranges)
        value = symbolic.A[0].subs(dict(zip(symbolic.parameters, point, strict=True))).evalf(40)
        assert abs(value - f(*map(real, point))) < 1e-10, text
        assert symbolic.to_system().shape == (1, 1)
