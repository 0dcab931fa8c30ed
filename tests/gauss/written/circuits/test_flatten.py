import math

import pytest

from affine import InputError
from pps import hull
from tests.spice import ngspice

S = 2j * math.pi * 1000


@pytest.mark.parametrize(
    ("line", "admittance"),
    [
        ("L1 a 0 1m Rser=2 Rpar=50 Cpar=1u", 1 / (2 + S * 1e-3) + 1 / 50 + S * 1e-6),
        ("C1 a 0 1u Rser=2 Lser=1m RLshunt=9 Rpar=50 m=2", 2 / (2 + 1 / (S * 1e-6) + 1 / (1 / 9 + 1e3 / S)) + 2 / 50),
        ("L1 a 0 1m\n.backanno", 1 / (1e-3 + S * 1e-3)),
        ("L1 a 0 1m Rser=0", 1 / (S * 1e-3)),
        ('C1 a 0 1u V=50 mfg="Bob\'s parts (old" pn="885 012"', S * 1e-6),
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
        (".step V1:ACMAG 1 2 1", "only the value can be stepped"),
        (".param V1=1\n.step V1 1 2 1", "both a parameter and a part"),
        (".temp 40\n.options temp=50", "temp is set twice; see line 3"),
        (".OPTIONS DISTRIBUTION GAUSS", "changes the circuit"),
        ("V2 b 0 AC 1 SIN(0 1 1k) portnum 1 z0 50", '"portnum"'),
        ("X1 a b s\n.subckt s p gnd\nR1 p gnd 1\n.ends", 'the pin "gnd" of s is a global node, not "b"'),
        ("X1 a s\n.global g\n.subckt s g\nR1 g 0 1\n.ends", 'the pin "g" of s is a global node'),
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


SHADOWED = ".param q=1\n.subckt s p q=3 r=4\nR1 p 0 {r}\n.ends\n"
TWO_DRIFTS = "R1 a 0 m 100 TC=0,0\n.model m RES TC1=0.01\n.temp 37"


@pytest.mark.parametrize(
    ("lines", "in_ngspice", "in_pspice"),
    [
        (SHADOWED + "X1 a s r={2*q}", 6, 2),
        (SHADOWED + "X1 a s r={2*q} q=5", 10, 2),
        ("X1 a s q=5\n.param q=1\n.subckt s p z=1\nR1 p 0 {q*z}\n.ends", 1, 5),
        ("R1 a 0 {g(2)}\n.param x=7\n.func f(y) {x*y}\n.func g(x) {f(x)+1}", 5, 15),
        (TWO_DRIFTS, 100, 110),
    ],
)
def test_where_dialects_disagree_the_user_is_asked(lines, in_ngspice, in_pspice, load, probe, tmp_path):
    lines = f"I1 0 a 1\n{lines}\n"
    assert probe(load(lines, dialect="ngspice"), "V(a)") == pytest.approx(in_ngspice)
    assert probe(load(lines, dialect="pspice"), "V(a)") == pytest.approx(in_pspice)
    with pytest.raises(InputError, match="does not show its dialect"):
        load(lines)
    lines = lines.replace("TC=0,0", "tc1=0")
    assert ngspice(tmp_path, f"title\n{lines}.op\n", ["v(a)"]) == pytest.approx([in_ngspice])


@pytest.mark.parametrize(
    ("lines", "dialect", "value", "note"),
    [
        (SHADOWED + "X1 a s q={q} r={2*q}", None, 2, ""),
        ("R1 a 0 1k m\n.model m res r=2", "ngspice", 1000, ""),
        ("R1 a 0 1k m\n.model m res r=2", None, 2000, "scales"),
        ("R1 a 0 100 tc1=0.01\n.param temp=37", "ngspice", 100, ""),
        ("R1 a 0 100 tc1=0.01\n.param temp=37", "ltspice", 110, "sets that temperature"),
        ("R1 a 0 {temp} tc1=0.01\n.param temp=100\n.temp 37", None, 110, ""),
        ("X1 a s\nR2 $G1 0 2\n.subckt s p\nR1 p $G1 1\n.ends", "xyce", 3, ""),
        ("X1 a s m=2\n.subckt s p\nR1 p 0 12 m=3\n.ends", None, 2, "ngspice 39 differs"),
        ("R1 a 0\n R2 a 0 1\n + 2", "xyce", 2, "line 4 is indented"),
        ("R1 a b 0\nR2 b 0 1", None, 1, "is a short"),
        ("R1 a 0 {10 + (-2**2)}", None, 6, "-(a**b)"),
        ("R1 a 0 {1e6*1mil}", "ngspice", 25.4, "as milli"),
        ("R1 a 0 1\n.sampling param=R1 type=uniform", None, 1, ".sampling line is skipped"),
    ],
)
def test_a_doubtful_reading_gets_a_note(lines, dialect, value, note, load, probe):
    assert probe(load(f"I1 0 a 1\n{lines}\n", dialect=dialect), "V(a)") == pytest.approx(value)
    assert note in load.notes if note else not load.notes


def test_a_stepped_part_keeps_its_model(load):
    outer = hull(load("I1 0 a 1\nR1 a 0 m 1\n.model m RES R=2 DEV=5%\n.step R1:R 100 200 10\n"))["V(a)"].outer
    assert [outer.lo, outer.hi] == pytest.approx([190, 420])
