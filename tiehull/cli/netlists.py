"""The options that go with a netlist, and what a result says of it."""

from __future__ import annotations

import warnings
from argparse import ArgumentParser, Namespace
from typing import Any

from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.netlists import check_options, circuit_system
from gauss.exact.system import System
from gauss.written.files.source import label_of

_READING = ("frequency", "tolerance", "nominal", "dialect", "include")


def add_netlist(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("netlist").add_argument
    add("--frequency", metavar="HERTZ", help="AC at 1k, or over a whole band such as '[10, 900]' (default: DC)")
    add("--tolerance", action="append", metavar="PARTS=SIZE", help="such as 'R*=1%%'; repeatable, and later ones win")
    add("--nominal", action="store_true", help="set every part to its nominal value")
    add("--dialect", metavar="NAME", help="ngspice, ltspice, pspice or xyce, where the file leaves it open")
    add("--include", action="append", metavar="FOLDER", help="also let the netlist include files from here; repeatable")
    parser.set_defaults(circuit=None)


def reading(arguments: Namespace) -> dict[str, Any]:
    """The keyword arguments of `System.load` and `Circuit` that come from `add_netlist`."""
    return {name: getattr(arguments, name) for name in _READING}


def _check_others(arguments: Namespace) -> None:
    others = ("ties", "sheet", "decimal", "error", "fixed_point")
    check_options(arguments.file, {}, {name: getattr(arguments, name) for name in others})


def load(arguments: Namespace) -> System:
    """The system of a netlist. Its Circuit is left in `arguments.circuit`."""
    from gauss.written.circuits.circuit import Circuit

    with at(label_of(arguments.file)):
        _check_others(arguments)
        arguments.circuit = Circuit(arguments.file, **reading(arguments))
        return circuit_system(arguments.circuit)


def load_response(arguments: Namespace, output: str | None) -> tuple[System, System, str]:
    """For a Bode picture: the system over --frequency or else the .ac range, the nominal one, and the output."""
    from gauss.written.circuits.circuit import Circuit

    options = reading(arguments)

    def read(**changes: Any) -> Circuit:
        return Circuit(arguments.file, **options | changes)

    with at(label_of(arguments.file)):
        _check_others(arguments)
        with warnings.catch_warnings(record=True):  # the last reading gives the notes
            if options["frequency"] is None:
                options["frequency"] = read(frequency=1).approx_sweep()
            if options["frequency"] is None:
                raise InputError("it has no .ac line; give a band, such as --frequency '[10, 100k]'")
            nominal = read(nominal=True)
        circuit = arguments.circuit = read()
        if output is None:
            named = [node for node in circuit.nodes if node.lower().lstrip("/") in ("out", "vout", "output", "vo")]
            if len(named) != 1:
                raise InputError(f"say what to draw, such as --unknown 'V({circuit.nodes[-1]})'")
            output = f"V({named[0]})"
        return circuit_system(circuit), circuit_system(nominal), output


def parts_entry(arguments: Namespace) -> dict[str, Any]:
    """What JSON says of the parts. It is empty unless a netlist was read."""
    if (circuit := getattr(arguments, "circuit", None)) is None:
        return {}
    varying, fixed = circuit.varying()
    return {"parts": {"varying": len(varying), "fixed": fixed}}


def print_parts(arguments: Namespace) -> None:
    if circuit := getattr(arguments, "circuit", None):
        print(circuit.summary())
