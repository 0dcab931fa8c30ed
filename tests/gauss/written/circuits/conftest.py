import warnings
from fractions import Fraction

import numpy as np
import pytest

from gauss import System
from gauss.exact.system import family_of, with_outputs
from pps.estimates.members import Members


@pytest.fixture
def load(tmp_path):
    """The system of a netlist, from the lines below its title. Notes are left in `load.notes`."""

    def load(lines, title="title\n", **options):
        (tmp_path / "main.cir").write_bytes(lines if isinstance(lines, bytes) else (title + lines).encode())
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            system = System.load(tmp_path / "main.cir", **options)
        load.notes = "\n".join(str(note.message) for note in notes)
        return system

    return load


@pytest.fixture
def probe():
    """A linear output, with each range at its middle."""

    def probe(system, text):
        system, places = with_outputs(system, {"_re": f"re({text})", "_im": f"im({text})"})
        members = Members(system)
        return complex(*members.values(np.zeros((1, members.count)), list(places.values()))[0])

    return probe


@pytest.fixture
def ranges():
    def ranges(system):
        family = family_of(system)
        return {
            name: (Fraction(lo), Fraction(hi)) for name, lo, hi in zip(family.names, family.lo, family.hi, strict=True)
        }

    return ranges
