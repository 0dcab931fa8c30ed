"""SPICE netlists, from their text to nodal equations. `circuit.py` has the order of the steps."""

import os


def is_netlist(path: str | os.PathLike[str]) -> bool:
    return os.path.splitext(path)[1].lower() in (".cir", ".net", ".sp", ".spice", ".ckt")
