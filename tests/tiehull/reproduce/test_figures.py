import pytest
import sympy

from affine import Interval
from gauss import System
from pps import Hull, exact_hull
from tiehull.reproduce.figures import finished, formula, number, share, side


@pytest.mark.parametrize(
    ("ours", "verdict"),
    [
        ("[1.2, 3.4]", "agrees"),
        ("[1.191, 3.409]", "agrees"),
        ("[1.209, 3.391]", "agrees"),
        ("[1.211, 3.4]", "tighter"),
        ("[1.2, 3.389]", "tighter"),
        ("[1.189, 3]", "differs"),
        ("[2, 3.411]", "differs"),
        (Interval.entire(), "differs"),
        (Interval.empty(), "differs"),
    ],
)
def test_an_end_agrees_to_the_last_printed_digit(ours, verdict):
    assert side("x", "[1.20, 3.40]", Interval(ours), "0.01").verdict == verdict


def test_a_box_that_loses_solutions_is_not_tighter():
    exact = exact_hull(System([[3]], ["[1, 2]"]))[0]
    sound, wrong = (side("x", "[0, 1]", ours, "0.01", exact) for ours in (Interval(1, 2) / 3, Interval("[0.34, 0.7]")))
    assert (sound.verdict, sound.exact) == ("tighter", "[1/3, 2/3]")
    assert wrong.unexplained


def test_a_reason_counts_only_where_it_applies():
    near, far = (number("x", "0.3636", Interval(ours), "1e-4") for ours in ("0.36364", "0.3638"))
    assert near.because("why", True) == near
    assert far.because("why", False).unexplained
    assert not far.because("why", True).unexplained


def test_formulas_are_compared_as_functions():
    t = sympy.Symbol("t", real=True)
    assert formula("x", "(t**2 - 1)/(t - 1)", t + 1).verdict == "agrees"
    assert formula("x", "t + 2", t + 1).verdict == "differs"


@pytest.mark.parametrize(
    ("published", "ours", "verdict"),
    [(100, 90, "agrees"), (100, 60, "differs"), (100, 140, "tighter"), (0, 0, "agrees")],
)
def test_shares_agree_within_sampling_error(published, ours, verdict):
    assert share("x", (published, 200), (ours, 200)).verdict == verdict


def test_an_interrupted_search_is_not_judged():
    with pytest.raises(KeyboardInterrupt):
        finished(Hull("limit", (), 0, 0.0, "interrupt"))
