import pytest

from tiehull import InputError, System
from tiehull.plots import closing_bounds, solution_set
from tiehull.plots.style import new_figure

LAG = System([["1 + 1j*w"]], ["[1, 2]"], parameters={"w": (1, 2)})


@pytest.mark.parametrize(
    ("texts", "labels", "sides"),
    [
        ("x1", ("re(x1)", "im(x1)"), (0.2, 1, -1, -0.4)),
        (["abs(x1)^2", "degrees(arg(x1))"], ("abs(x1)^2", "degrees(arg(x1))"), (0.2, 2, -63.43, -45)),
    ],
)
def test_a_set_of_a_complex_unknown_or_of_two_formulas_fills_its_hull(texts, labels, sides):
    ax = solution_set(LAG, texts, ax=new_figure().add_subplot(), untied=False)
    assert (ax.get_xlabel(), ax.get_ylabel()) == labels
    filled = ax.collections[0].get_paths()[0].get_extents()
    assert (filled.x0, filled.x1, filled.y0, filled.y1) == pytest.approx(sides, rel=0.03)


def test_progress_needs_a_real_value():
    assert closing_bounds(LAG, "db(x1)", ax=new_figure().add_subplot()).get_ylabel() == "db(x1)"
    with pytest.raises(InputError, match=r"x1 is complex; choose a real value, such as re\(x1\)"):
        closing_bounds(LAG, "x1")
