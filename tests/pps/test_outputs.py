"""Nonlinear outputs and complex systems, from the text to the proved bounds."""

import random
from fractions import Fraction

import mpmath
import pytest

from tiehull import InputError, System, enclose, exact_hull, hull, lstsq

LAG = System([["1 + 1j*w"]], [1], parameters={"w": (1, 2)})
TURN = System([[1, "t"], ["-t", 1]], [1, 0], parameters={"t": (-2, 1)})
RANGES = {"p": (-1, 1), "q": (1, 2)}
FUNCTIONS = {name: getattr(mpmath, name) for name in ("sqrt", "exp", "sin", "atan", "re", "im", "conj", "arg")}
FUNCTIONS |= {"abs": abs, "min": min, "max": max, "db": lambda z: 20 * mpmath.log10(abs(z))}


@pytest.fixture(autouse=True)
def _precise():
    with mpmath.workdps(50):
        yield


def assert_extremes(unknown, least, greatest):
    assert unknown.min.lo <= least <= unknown.min.hi
    assert unknown.max.lo <= greatest <= unknown.max.hi


def test_magnitude_and_phase_of_a_lag():
    result = hull(LAG, outputs=["abs(x1)", "phase = degrees(arg(x1))", "db(x1)"], unknowns="x1")
    assert result.status == "optimal"
    assert result.names == ("abs(x1)", "phase", "db(x1)", "re(x1)", "im(x1)")
    assert_extremes(result["abs(x1)"], 1 / mpmath.sqrt(5), 1 / mpmath.sqrt(2))
    assert_extremes(result["phase"], -mpmath.degrees(mpmath.atan(2)), -45)
    assert_extremes(result["db(x1)"], -10 * mpmath.log10(5), -10 * mpmath.log10(2))
    assert_extremes(result["im(x1)"], -0.5, Fraction(-2, 5))


def test_a_product_is_extreme_inside_the_range():
    result = hull(TURN, outputs="x1*x2")
    assert result.status == "optimal"
    assert_extremes(result[0], -3 * mpmath.sqrt(3) / 16, 3 * mpmath.sqrt(3) / 16)
    assert float(result[0].max_at["t"]) == pytest.approx(3**-0.5, abs=1e-2)
    (influence,) = result.explain()["x1*x2"]
    assert (influence.at_min, influence.at_max) == ("inside", "inside")
    assert influence.up - influence.down == pytest.approx(3 * 3**0.5 / 8, rel=1e-3)


def test_least_squares_with_a_formula():
    # x1 is the mean of b, which runs from -1/3 to 2/3.
    result = lstsq([[1], [1], [1]], ["[-1, 1]", "[0, 1]", 0], outputs={"y": "x1^2 - x1"})
    assert_extremes(result["y"], -0.25, Fraction(4, 9))


def test_complex_least_squares_minimises_the_modulus():
    # x1 = (conj(1) * 1 + conj(1j) * p) / 2
    result = lstsq([[1], [1j]], [1, "[1, 3]"])
    assert_extremes(result["re(x1)"], 0.5, 0.5)
    assert_extremes(result["im(x1)"], -1.5, -0.5)


@pytest.mark.parametrize(
    "ask",
    [
        lambda: hull(TURN, outputs="x1*x2", method="pss"),
        lambda: hull(TURN, outputs="x1*x2", start="[-1, 1]"),
        lambda: hull([[1], [1]], ["[0, 2]", "[1, 3]"], outputs="x1*x1"),
        lambda: exact_hull(System([[1]], ["[0, 1]"], outputs={"y": "x1^2"})),
    ],
)
def test_methods_that_take_no_formula_say_so(ask):
    with pytest.raises(InputError, match="takes only linear outputs"):
        ask()


def _entry(draw, is_complex):
    units = ["1", "1j", "(1 - 0.5j)"] if is_complex else ["1"]
    atoms = ["1", "p", "q", "p*q/2", "1/q", *(["exp(1j*p)", "1/(q + 1j*p)", "conj(p + 0.5j)^2"] * is_complex)]
    return f"{draw.randint(-2, 2)}/4*{draw.choice(units)}*{draw.choice(atoms)}"


def _value(draw, depth, is_complex):
    """Text that is defined everywhere, and complex only if it may be."""
    if not depth:
        return draw.choice(["x1", "x2", "(x1 - 2*x2)", "(p*x1 + x2 - 0.25)", "q", *(["(1j*x2 + p)"] * is_complex)])
    u, v = (_value(draw, draw.randrange(depth), is_complex) for _ in range(2))
    a, b = (_real(draw, each, is_complex) for each in (u, v))
    forms = [f"{u}*{v}", f"{u} - {v}", f"{u}**2", f"{u}/(2 + {b}**2)", f"abs({u})", f"max({a}, {b})", f"min({a}, p)"]
    forms += [f"sqrt(1 + {a}**2)", f"sin({a})", f"exp({u}/4)", f"db(2 + sin({a}))"]
    if is_complex:
        forms += [f"conj({u})*{v}", f"{u}/(1j + {b})**2", f"abs({u}/(1 + 1j*{b}))", f"db((1j + {a})/(2j - {b}))"]
        forms += [f"arg({a} - 0.5j)", f"arg((1 + 1j*{a})/(2 + 1j*{b}))"]
    return f"({draw.choice(forms)})"


def _real(draw, text, is_complex):
    return f"{draw.choice(['re', 'im', 'abs'])}({text})" if is_complex else text


def _at(A, b, outputs, point):
    """The value of each name, by plain mpmath."""
    names = FUNCTIONS | {name: mpmath.mpf(value.numerator) / value.denominator for name, value in point.items()}

    def value(text):
        return mpmath.mpmathify(eval(text.replace("^", "**"), names))

    names["x1"], names["x2"] = mpmath.lu_solve([list(map(value, row)) for row in A], list(map(value, b)))
    values = {name: value(text) for name, text in outputs.items()}
    reals = {name: z.real for name, z in values.items() if abs(z.imag) < 1e-45}
    return reals | {f"{part}({name})": FUNCTIONS[part](z) for name, z in values.items() for part in ("re", "im")}


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_random_outputs_against_mpmath(seed, is_complex):
    draw = random.Random(seed)
    A = [[f"{4 * (i == j)} + {_entry(draw, is_complex)}" for j in range(2)] for i in range(2)]
    b = [f"{draw.randint(-3, 3)} + 4*{_entry(draw, is_complex)}" for _ in range(2)]
    outputs = {f"y{k}": _value(draw, 1 + k, is_complex) for k in range(3)}
    system = System(A, b, parameters=RANGES, outputs=outputs)
    result, box = hull(system, unknowns=system.outputs, tol=1e-3, time_limit=0.5), enclose(system)
    slack = mpmath.mpf("1e-40")  # the oracle's own rounding
    for _ in range(15):
        point = {name: lo + (hi - lo) * Fraction(draw.randint(0, 8), 8) for name, (lo, hi) in RANGES.items()}
        values = _at(A, b, outputs, point)
        for name in system.outputs:
            for side in (result[name].outer, box[name]):
                assert side.lo - slack <= values[name] <= side.hi + slack
    for unknown in result.unknowns:
        assert unknown.outer.is_bounded
        assert _at(A, b, outputs, unknown.min_at)[unknown.name] <= unknown.min.hi + slack
        assert _at(A, b, outputs, unknown.max_at)[unknown.name] >= unknown.max.lo - slack
