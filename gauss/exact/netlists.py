"""The system of a circuit."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from affine.errors import InputError
from gauss.common.messages import option
from gauss.exact.system import System, objectives_of, with_conventions, with_outputs
from gauss.written.circuits import is_netlist
from gauss.written.files.source import Path

if TYPE_CHECKING:
    from gauss.written.circuits.circuit import Circuit


def check_options(path: Path, for_netlists: dict[str, Any], for_others: dict[str, Any]) -> None:
    """Refuse an option that the file has no use for."""
    for name, value in (for_others if is_netlist(path) else for_netlists).items():
        if value is not None and value is not False and not (isinstance(value, list) and not value):
            why = "does not go with a netlist" if is_netlist(path) else "is for a .cir, .net, .sp or .spice netlist"
            raise InputError(f"{option(name).rstrip('=')} {why}")


def circuit_system(circuit: Circuit) -> System:
    """Its outputs may use V(a,b), I(part) and the names of parts. By default it lists the voltages of nodes.

    A voltage that a source fixes is an output, not an unknown.
    """
    arguments, probes = circuit.problem()
    system = with_conventions(System(**arguments), probes)
    voltages = [f"V({node})" for node in circuit.nodes]
    unknowns = set(arguments["unknowns"])
    if fixed := [name for name in voltages if name not in unknowns]:
        system, _ = with_outputs(system, fixed)
    known = objectives_of(system)
    return with_conventions(system, probes, [name for name in voltages if name in known or f"re({name})" in known])
