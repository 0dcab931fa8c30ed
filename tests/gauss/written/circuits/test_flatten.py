import math

import pytest

from affine import InputError

S = 2j * math.pi * 1000


@pytest.mark.parametrize(
    ("line", "admittance"),
    [
        ("L1 a 0 1m Rser=2 Rpar=50 Cpar=1u", 1 / (2 + S * 1e-3) + 1 / 50 + S * 1e-6),
        ("C1 a 0 1u Rser=2 Lser=1m RLshunt=9 Rpar=50 m=2", 2 / (2 + 1 / (S * 1e-6) + 1 / (1 / 9 + 1e3 / S)) + 2 / 50),
        ("L1 a 0 1m\n.backanno", 1 / (1e-3 + S * 1e-3)),
        ("L1 a 0 1m Rser=0", 1 / (S * 1e-3)),
        ("R1 a 0 10 ac=5", 1 / 5),
    ],
)
def test_parasitics(line, admittance, load, probe):
    system = load(f"V1 a 0 AC 1\n{line}\n", frequency="1kHz")
    assert probe(system, "-I(V1)") == pytest.approx(admittance, rel=1e-9)
    assert probe(system, f"I({line[:2]})") == pytest.approx(admittance, rel=1e-9)


def test_the_opamp_has_one_pole(load, probe):
    system = load("V1 a 0 AC 1 Rser=5\nXU1 0 a out opamp Aol=1k GBW=1Meg\n.lib opamp.sub\n", frequency=1000)
    assert probe(system, "V(out)") == pytest.approx(1000 / (1 + 1j))


def test_one_k_couples_each_pair(load, probe):
    lines = "I1 0 a AC 1\nL1 a 0 1\nL2 b 0 4\nL3 0 c 9\nK1 L1 L2 L3 0.5\n"
    system = load(lines, frequency="1k", dialect="ltspice")
    assert [probe(system, f"V({node})") for node in "abc"] == pytest.approx([S, S, -1.5 * S])


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("5Vdc", 5),
        ("DC=5 AC 1", 5),
        ("0 AC 1", 0),
        ("DC 2 SIN(7 1 1k)", 2),
        ("SINE(1 2 1k 0 0 30) AC 1", 2),
        ("SIN 3 1 5", 3),
        ("pulse ({2*2}, 1, 0)", 4),
        ("PWL((0,6) (1,2))", 6),
    ],
)
def test_dc_values_of_sources(text, value, load, probe):
    assert probe(load(f"V1 a 0 {text}\nR1 a 0 1\n"), "V(a)") == pytest.approx(value)


def test_a_call_beats_a_default_which_beats_a_global(load, probe):
    lines = ".param r=1 g=8\n.global top\n.subckt s p PARAMS: r=2\nR1 p top {r + g}\n.ends\n"
    system = load(lines + "V1 top 0 0\nI1 0 a 1\nI2 0 b 1\nX1 a s\nX2 b s params: r = r * 4\n")
    assert [probe(system, "V(a)"), probe(system, "V(b)")] == pytest.approx([10, 12])


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("D1 a 0 1N4148\n.lib missing.lib", "line 3: D1: a diode is not linear"),
        ("X1 a s\n.subckt s p\nQ1 p p 0 npn\n.ends", "line 5: Q1: a transistor is not linear"),
        ("B1 b 0 V=V(a)**2", "line 3: B1: a behavioural source"),
        ("E1 b 0 POLY(1) a 0 0 1 1", "line 3: E1: a source given by a formula"),
        ("C1 a 0 Q=x*x", "line 3: C1"),
        ("C1 a 0 m 1\n.model m CAP C=1 VC1=0.1", "makes it not linear"),
        ("X1 a lm358", 'line 3: X1: unknown subcircuit "lm358"'),
        ("X1 a 0 s\n.subckt s p\n.ends", "s has 1 pin, not 2"),
        ("X1 a s\n.subckt s p\nX1 p s\n.ends", "holds itself"),
        ("X1 a s0\n" + "".join(f".subckt s{k} p\nX1 p s{k + 1}\nX2 p s{k + 1}\n.ends\n" for k in range(30)), "limit"),
        ("R1 a 0 1k Rser=1", '"rser=1" is not read'),
        ("R1 a 0 1,5k", '"5k" is not read'),
        ("R1 a 0 nomodel 1k", 'the model "nomodel" is not defined'),
        ("R1 a 0", "it has no value"),
        ("R1 a 0 1\nr1 a 0 2", "line 4: r1: the part in line 3 has this name too"),
        ("V2 b 0 PWL file=ramp.txt", "line 3: V2"),
        (".options rshunt=1k", "changes the circuit"),
        (".if (1)", '".if" is not read'),
        (".step R9 1 2 1", "cannot be stepped"),
        (".subckt s p", "has no .ends"),
    ],
)
def test_nothing_is_skipped_silently(lines, cause, load):
    with pytest.raises(InputError, match=cause):
        load(f"V1 a 0 1\n{lines}\n")


@pytest.mark.parametrize(
    ("text", "ends"), [("[1k, 2MEG]", (1000, 2e6)), ("2 MHz ± 50%", (1e6, 3e6)), ("1k5..2k", (1500, 2000))]
)
def test_bands(text, ends, load, ranges):
    assert ranges(load("V1 a 0 AC 1\nR1 a 0 1\n", frequency=text)) == {"frequency": ends}


@pytest.mark.parametrize("text", ["1M", "-5", "5 rad", "[2, 1]"])
def test_doubtful_frequencies_are_refused(text, load):
    with pytest.raises(InputError, match="frequency: "):
        load("V1 a 0 AC 1\nR1 a 0 1\n", frequency=text)
