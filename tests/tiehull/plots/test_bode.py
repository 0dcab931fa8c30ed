from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest

from gauss import System
from tiehull.plots.bode import envelope


def test_each_strip_holds_its_band_and_the_phase_goes_past_the_cut():
    """x = (1 + i p f)^-3 falls in magnitude and in phase as p f grows."""
    lag = "1 + 1j*p*frequency"
    system = System(
        [[lag, 0, 0], [-1, lag, 0], [0, -1, lag]], [1, 0, 0], parameters={"p": "1 ± 5%", "frequency": (1, 4)}
    )
    edges = [Fraction(each) for each in ("1", "1.5", "2", "3", "4")]
    t = np.array([[1.05 * hi, 0.95 * lo] for lo, hi in pairwise(edges)])
    true = -30 * np.log10(1 + t**2), -3 * np.degrees(np.arctan(t))
    for ends, exact in zip(envelope(system, "x3", edges, true[1].mean(axis=1), 60), true, strict=True):
        assert (ends[:, 0] <= exact[:, 0] + 1e-9).all() and (exact[:, 1] <= ends[:, 1] + 1e-9).all()
        assert np.ptp(ends, axis=1) == pytest.approx(np.ptp(exact, axis=1), rel=0.07)
