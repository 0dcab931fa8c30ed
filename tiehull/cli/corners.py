"""--corners: for each witness, the circuit as a plain netlist with that witness's values."""

from __future__ import annotations

import os
import re
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from fractions import Fraction
from itertools import combinations
from pathlib import Path
from typing import TYPE_CHECKING, Any

from affine.errors import InputError
from gauss.common.text_tables import plain
from gauss.written.circuits import is_netlist
from gauss.written.files.source import label_of
from tiehull.cli.tables import check_target

if TYPE_CHECKING:
    from gauss.written.circuits.circuit import Circuit
    from gauss.written.circuits.lines import Part
    from pps.requirements.result import Check
    from pps.result import Hull

Corner = tuple[str, str, Mapping[str, Any]]  # the end of its file's name, what it shows, and the witness

_MARK = "* Corner written by tiehull: "
_ON_INDUCTORS = "* Parasitics are parts of their own. In LTspice, add Rser=0 to each inductor."


def add_corners(parser: ArgumentParser) -> None:
    parser.add_argument_group("witnesses of a netlist").add_argument(
        "--corners", metavar="OUT", help="write a netlist for each: low.cir gives low-min.cir, low-max.cir and so on"
    )


def check_corners(arguments: Namespace) -> None:
    """Refuse what could not be written, before the work is done."""
    if arguments.corners is None:
        return
    if not is_netlist(arguments.file):
        raise InputError("--corners: this goes with a netlist")
    if arguments.no_ties or arguments.corners == "-":
        raise InputError("--corners: it needs a file's name, and does not go with --no-ties")
    check_target(_path(arguments, "min"), arguments.file)


def corners_of(hull: Hull) -> list[Corner]:
    """With several outputs, the files are numbered in their order."""
    corners = []
    for k, unknown in enumerate(hull.unknowns, start=1):
        number = f"{k}-" if len(hull.unknowns) > 1 else ""
        for side, word, witness in (("min", "least", unknown.min_at), ("max", "greatest", unknown.max_at)):
            if witness is not None:
                corners.append((number + side, f"the {word} {unknown.name}", witness))
    return corners


def breaking_corners(check: Check) -> list[Corner]:
    """The files have the numbers of the requirements."""
    numbered = enumerate(check.requirements, start=1)
    return [(str(k), f"values that break {each.text}", each.at) for k, each in numbered if each.at is not None]


def write_corners(arguments: Namespace, corners: list[Corner]) -> None:
    """No file is replaced, but one that this wrote."""
    paths = [_path(arguments, ending) for ending, _, _ in corners]
    for path in paths:
        check_target(path, arguments.file)
        if os.path.lexists(path) and not _is_corner(path):
            raise InputError(f"{label_of(path)}: this file exists; remove it, or give --corners another name")
    for path, (_, purpose, witness) in zip(paths, corners, strict=True):
        try:
            Path(path).write_text(netlist_at(arguments.circuit, witness, purpose), encoding="utf-8")
        except OSError as error:
            raise InputError(f"{label_of(path)}: cannot be written: {str(error.strerror).lower()}") from None
        print(f"Wrote {plain(path)}: {plain(purpose)}", file=sys.stderr)
    if not corners:
        print("tiehull: there is no witness, so --corners wrote nothing", file=sys.stderr)


def _path(arguments: Namespace, ending: str) -> str:
    out = arguments.corners
    if os.path.isdir(out) or out.endswith(os.sep):
        out = os.path.join(out, Path(arguments.file).stem + ".cir")
    stem, suffix = os.path.splitext(out)
    return f"{stem}-{ending}{suffix or '.cir'}"


def _is_corner(path: str) -> bool:
    try:
        with open(path, "rb") as file:
            return file.read(len(_MARK)) == _MARK.encode()
    except OSError:
        return False


def netlist_at(circuit: Circuit, witness: Mapping[str, Any], purpose: str) -> str:
    """It is flat, since two copies of a subcircuit may need different values, and it holds only ideal parts."""
    parts = circuit.approx_parts_at(witness)
    names = _plain_names([part.name for part, _, _ in parts], [part.letter for part, _, _ in parts])
    inner = [node for part, _, _ in parts for node in part.nodes]
    nodes = _plain_names(list(dict.fromkeys(inner)), None)
    lines = [_MARK + plain(purpose)]
    lines += [_ON_INDUCTORS] * any(part.letter == "l" for part, _, _ in parts)
    for part, value, phase in parts:
        name, senses = names[part.name.lower()], [names[each.lower()] for each in part.senses]
        if part.letter == "k":
            pairs = enumerate(combinations(senses, 2))
            lines += [f"{name}{f'_{k}' * (len(senses) > 2)} {a} {b} {value!r}" for k, (a, b) in pairs]
        else:
            words = [*(nodes[node.lower()] for node in part.nodes), *senses, _value_text(circuit, part, value, phase)]
            is_short = part.letter == "r" and value == 0  # which a simulator would replace by a small resistance
            lines.append(f"{'V' * is_short}{name} {' '.join(words)}")
    if circuit.band is None:
        return "\n".join([*lines, ".op", ".end", ""])
    frequency = float(Fraction(witness.get("frequency", circuit.band[0])))
    return "\n".join([*lines, f".ac lin 1 {frequency!r} {frequency!r}", ".end", ""])


def _value_text(circuit: Circuit, part: Part, value: float, phase: float) -> str:
    if part.letter not in "vi":
        return repr(value)
    return f"DC {value!r}" if circuit.band is None else f"DC 0 AC {value!r} {phase!r}"


def _plain_names(names: list[str], letters: list[str] | None) -> dict[str, str]:
    """By key, distinct names that every simulator takes. That of a part must start with its letter."""
    found: dict[str, str] = {}
    taken = {"gnd"}
    for k, name in enumerate(names):
        text = re.sub(r"[.#$(),]", "_", name)
        if letters and text[0].lower() != letters[k]:
            text = f"{letters[k].upper()}_{text}"
        while text.lower() in taken:
            text += "_"
        taken.add(text.lower())
        found[name.lower()] = text
    return found
