"""ngspice as the judge of circuits, and random circuits for it to judge."""

import os
import re
import shutil
import subprocess

import pytest


def ngspice(folder, netlist, probes):
    """The complex value of each probe, in the netlist's own .op or .ac analysis."""
    if not shutil.which("ngspice"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("ngspice is not installed")
    prints = "".join(f"let p{k} = {probe}\nprint p{k}\n" for k, probe in enumerate(probes))
    control = f".options noopac\n.control\nset numdgt=15\nrun\n{prints}quit\n.endc\n.end\n"
    path = folder / "judged.cir"
    path.write_text(netlist.removesuffix(".end\n") + control)
    done = subprocess.run(["ngspice", "-n", "-b", str(path)], capture_output=True, text=True, timeout=60, check=False)
    values = re.findall(r"^p[0-9]+ = (\S+)", done.stdout, re.MULTILINE)
    assert len(values) == len(probes), done.stdout + done.stderr
    return [complex(*map(float, value.split(","))) for value in values]


def random_circuit(rng, tol=""):
    """Lines with every kind of part, and probes that ngspice reads too. Resistors join each node to ground."""
    nodes = ["0", *(f"n{k}" for k in range(rng.randint(3, 6)))]
    lines, probes = [], [f"v({node})" for node in nodes[1:]]

    def pair():
        return " ".join(rng.sample(nodes, 2))

    def size():
        return rng.randint(10, 99) / 10

    def stiff(name, rest):
        """It goes to a new node, so it closes no loop."""
        new = f"m{len(nodes)}"
        lines.append(f"{name} {' '.join(rng.sample([new, rng.choice(nodes)], 2))} {rest}")
        lines.append(f"R{name} {new} {rng.choice(nodes)} {size()}k{tol}")
        nodes.append(new)
        probes.extend([f"v({new})", f"i({name})"])

    lines += [f"R{k} {node} {rng.choice(nodes[:k])} {size()}k{tol}" for k, node in enumerate(nodes) if k]
    stiff("V1", f"DC {size()} AC {size()} {rng.randint(-180, 180)}{tol}")
    stiff("V2", f"{size()} AC")
    stiff("E1", f"{pair()} {size() / 20}{tol}")
    stiff("H1", f"V2 {size() * 20}{tol}")
    for k in (1, 2, 3):
        stiff(f"L{k}", f"{size() * 100}m{tol}")
    lines += [f"K1 L1 L2 {rng.choice([-1, 1]) * size() / 10}", f"I1 {pair()} DC {size()}m AC {size()}m 30{tol}"]
    lines += [f"C1 {pair()} {size() * 10}n{tol}", f"C2 {pair()} {size() * 10}n m=2"]
    lines += [f"G1 {pair()} {pair()} {size() * 10}u{tol}", f"F1 {pair()} {rng.choice(['V2', 'E1'])} {size() / 30}"]
    lines += [".subckt tee a b c params: r=1k", "R1 a x {r}", f"R2 x b {{2*r}}{tol}", "C1 x c 33n", ".ends"]
    lines += [f"X1 {pair()} 0 tee r={size()}k m=3", f"X2 {pair()} n0 tee"]
    return "\n".join(["random", *lines, ""]), probes
