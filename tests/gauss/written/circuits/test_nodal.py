import math
import random
from fractions import Fraction

import pytest

from affine import InputError
from gauss.exact.system import family_of, objectives_of
from pps import hull
from tests.spice import ngspice, random_circuit


@pytest.mark.parametrize("seed", range(12))
def test_random_circuits_match_ngspice(seed, load, probe, tmp_path):
    text, probes = random_circuit(random.Random(seed))
    frequency, analysis = ("1.3k", ".ac lin 1 1.3k 1.3k\n") if seed % 2 else (None, ".op\n")
    varied, _ = random_circuit(random.Random(seed), " tol=1")
    expected = ngspice(tmp_path, text + analysis, probes)
    for system in (load(varied, "", frequency=frequency), load(varied, "", frequency=frequency, nominal=True)):
        assert [probe(system, each) for each in probes] == pytest.approx(expected, rel=1e-8, abs=1e-12)


def test_the_unknowns_are_free_nodes_and_inductors_and_every_node_is_listed(load):
    system = load("V1 in 0 AC 1\nR1 in a 1k tol=1\nL1 a out 1m tol=5\nC1 out 0 1u\n", frequency="[10, 1k]")
    assert system.unknowns == ("re(V(a))", "im(V(a))", "re(V(out))", "im(V(out))", "re(I(L1))", "im(I(L1))")
    assert list(system.parameters) == ["R1", "L1", "frequency"]
    assert "V(in)" in objectives_of(system)


def test_resistors_and_sources_give_a_symmetric_matrix(load):
    system = load("V1 a 0 5\nV2 b c 1\nI1 0 d 1m\nR1 a b 1k\nR2 c d 2k\nR3 d 0 3k\nR4 b e 4k\nR5 e d 5k\n")
    n = system.shape[0]
    matrix = family_of(system).constant[:n, :n]
    assert n == 3 and (matrix == matrix.T).all() and all(matrix.diagonal() > 0)


def test_a_band_from_zero_takes_an_inductor(load, probe):
    system = load("V1 a 0 AC 1\nL1 a b 1\nR1 b 0 1\n", frequency=(0, 2))
    assert probe(system, "V(b)") == pytest.approx(1 / (1 + 2j * math.pi))


def test_a_resistance_may_be_zero_or_reach_it(load, probe):
    system = load("V1 a 0 6\nR1 a b 0\nR2 b c {r}\nR3 c 0 1\n.step param r 0 4 1\n")
    assert probe(system, "I(R1)") == pytest.approx(2)


def test_outputs_are_free_of_case(load, probe):
    system = load("V1 /In GND 6\nR§Top /in N-1 1k\nX1 n-1 half\n.subckt half p\nR1 p q 1k tol=1\nR2 q 0 1k\n.ends\n")
    assert probe(system, "v( /IN , n-1 )/rtop - i(R§TOP)") == pytest.approx(0)
    assert probe(system, "V(x1.Q) + I(x1.r1)*x1.R1 + V(0) + 1e3*I(v1)") == pytest.approx(2)
    for text, cause in [("V(out)", 'unknown node "out"'), ("I(R9)", "unknown part"), ("frequency", "at DC")]:
        with pytest.raises(InputError, match=cause):
            probe(system, text)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("V1 a 0 1\nR1 b c 1\n", 'line 3: R1: the node "b" is floating'),
        ("V1 a 0 1\nC1 a b 1\nC2 b 0 1\n", 'line 3: C1: the node "b" is floating.*at DC'),
        ("I1 0 a 1\nR1 a b 1\n", 'the node "a" is floating'),
        ("V1 a 0 1\nE1 b 0 c 0 2\n", 'E1: the node "c" is floating'),
        ("V1 a 0 1\nG1 b 0 a 0 2\n", 'G1: the node "b" is floating'),
        ("V1 a b 1\nR1 a b 1\n", "no part is connected to ground"),
        ("V1 a 0 1\nV2 b a 1\nV3 b 0 2\n", r"line 4: V3 closes a loop of voltage sources \(V1, V2, V3\)"),
        ("V1 a 0 1\nE1 a 0 a 0 2\n", "E1 closes a loop"),
        ("V1 a 0 1\nL1 a 0 1\n", "L1 closes a loop of voltage sources, shorts or inductors"),
        ("V1 a 0 1\nF1 a 0 V2 1\n", 'F1: there is no voltage source "V2"'),
        ("V1 a 0 1\nK1 L1 L2 1\n", 'K1: there is no inductor "L1"'),
    ],
)
def test_faults_of_wiring_are_named(lines, cause, load):
    with pytest.raises(InputError, match=cause):
        load(lines)


def test_a_sharp_series_resonance_is_bounded(load):
    """A crystal. Its resonance moves through the frequency, so the gain reaches 50 / (50 + 16 + 50)."""
    lines = "V1 in 0 AC 1\nRS in a 50\nL1 a b 10m tol=0.1\nC1 b c 25f tol=0.1\nR1 c out 20 tol=20\nRL out 0 50\n"
    result = hull(load(lines, frequency="10.066meg"), outputs=["abs(V(out))"], tol=0.01, workers=1)
    assert result.status == "optimal" and Fraction(50, 116) in result.unknowns[0].max


def test_inductors_of_a_large_circuit_add_no_unknowns(load, probe):
    lines = "".join(f"L{k} n{k} n{k + 1} 1\n" for k in range(110))
    system = load(f"I1 0 n0 AC 1\n{lines}R1 n110 0 5\n", frequency=1)
    assert probe(system, "V(n0)") == pytest.approx(5 + 220j * math.pi)
    assert not any("I(" in name for name in system.unknowns)
