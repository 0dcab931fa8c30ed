import math

import pytest

from affine import InputError


@pytest.mark.parametrize(
    ("text", "dialect", "value"),
    [
        ("4k7", None, 4700),
        ("4R7", None, 4.7),
        ("R47", None, 0.47),
        ("4L7", None, 0.0047),
        ("1μ", None, 1e-6),
        ("2MEGohm", None, 2e6),
        ("2M", None, 2e-3),
        ("1mil", None, 25.4e-6),
        ("10Ω", None, 10),
        ("1e3k", None, 1e6),
        ("2x", "xyce", 2e6),
        ("'a + B'", None, 8),
        ("{ f(a, 1k) / 2 }", None, 1003),
        ("{-a**2 + 5}", None, 1),
        ("{2^3}", "ngspice", 8),
        ("{2**3**2}", "ngspice", 64),
        ("{(-2)**3}", "ngspice", 8),
        ("{(-2)**3}", "ltspice", -8),
        ("{5 + (1^0)}", "ltspice", 6),
        ("{log(100)}", "xyce", 2),
        ("{log(100)}", "pspice", math.log(100)),
        ("{a < b ? floor(pi) : 1/0}", None, 3),
        ("{limit(9, 1, b) + table(3, 2, 10, 4, 20)}", None, 21),
        ("1k tc=0.01,0.001 temp=37", None, 1200),
        ("1k scale=3 m=2", None, 1500),
    ],
)
def test_values(text, dialect, value, load, probe):
    lines = f"I1 0 n 1\nR1 n 0 {text}\n.param b = 3 * a a=2\n.func f(x, y) {{x*y + b}}\n"
    assert probe(load(lines, dialect=dialect), "V(n)") == pytest.approx(value)


@pytest.mark.parametrize("text", ["2^3", "log(10)", "(-2)**3"])
def test_dialects_that_disagree_must_be_named(text, load):
    with pytest.raises(InputError, match=r"line 3: R1: .*does not show its dialect; give dialect="):
        load(f"I1 0 n 1\nR1 n 0 {{{text}}}\n")


def test_a_file_may_show_its_dialect(load, probe):
    assert probe(load("I1 0 n 1\nR1 n 0 {2^3}\n", ".title KiCad schematic\n"), "V(n)") == pytest.approx(8)
    assert probe(load("I1 0 n 1\nL1 n 0 1\n", "* coil.asc\n"), "V(n)") == pytest.approx(1e-3)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (".param a={b} b={a}", "defined in a circle"),
        (".param a={c}", r'R1: a \(line 4\): unknown parameter "c"'),
        (".param a={1/0}", "divides by zero"),
        (".param a={sqrt(-1)}", "negative"),
        (".param a={V(n)}", "not linear"),
        (".param a={__import__(1)}", "unknown function"),
        (".param a={3V3}", "is not a number"),
        (".param a={1 +}", "unexpected"),
        (".func f(x) {f(x)}\n.param a={f(1)}", "passes a limit"),
        (
            ".param a={f30(1)}\n.func f0(x) x\n" + "".join(f".func f{k + 1}(x) f{k}(x)+f{k}(x)\n" for k in range(30)),
            "limit",
        ),
        (".param a={floor(x)}\n.step param x 1 5 1", '"floor" jumps'),
    ],
)
def test_bad_formulas(lines, cause, load):
    with pytest.raises(InputError, match=cause):
        load(f"I1 0 n 1\nR1 n 0 {{a}}\n{lines}\n")
