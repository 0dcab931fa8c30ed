import io
import math
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.patches import Rectangle

import pps
from affine import InputError, Quantity
from gauss import System
from tests.paths import EXAMPLES
from tiehull import plots
from tiehull.plots.quantities import quantities_of

SYMMETRIC = System.load(EXAMPLES / "symmetric.toml")
SINGULAR = System([["[-1, 2]", 0], [0, 1]], [1, "[1, 2]"])


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def boxes(ax):
    return {box.get_label(): box.get_bbox().extents.tolist() for box in ax.patches if isinstance(box, Rectangle)}


def filled(ax):
    return [each.get_paths()[0] for each in ax.collections if each.filled]


def words(ax):
    """Each run of text, as an SVG file has it. A formula would fall apart into its letters."""
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file := io.BytesIO(), format="svg")
    return [each.text for each in ElementTree.fromstring(file.getvalue()).iter("{http://www.w3.org/2000/svg}text")]


def test_the_set_with_ties_lies_in_the_set_without(ax):
    assert plots.solution_set(SYMMETRIC, ax=ax, methods="interval-affine") is ax
    tied, untied = filled(ax)
    points = [(1, -1), (2.35, -1), (3, -1.5), (1.9, 1.5), (3, 1), (0.2, 0.8)]
    assert tied.contains_points(points).tolist() == [True, True, False, False, False, False]
    assert untied.contains_points(points).tolist() == [True, True, True, True, False, False]
    assert boxes(ax)["hull with ties, proved"] == pytest.approx([0, -2, 1 + math.sqrt(2), 1], abs=1e-3)
    assert boxes(ax)["hull without ties, proved"] == pytest.approx([0, -2, 4, 2], abs=1e-3)
    assert ax.get_xlim()[0] < boxes(ax)["interval-affine enclosure, proved"][0] < 0


def test_least_squares_in_the_order_asked_for(ax):
    plots.solution_set(System.load(EXAMPLES / "line.toml"), ["intercept", "slope"], ax=ax, lstsq=True)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("intercept", "slope")
    assert boxes(ax)["hull, proved"][1::2] == pytest.approx([0.50564, 0.71182], abs=1e-4)
    assert filled(ax)[0].get_extents().extents == pytest.approx(boxes(ax)["hull, proved"], abs=5e-3)
    assert legend(ax) == ["solutions, sampled", "hull, proved"]


def test_a_singular_system_shows_both_branches(ax):
    plots.solution_set(SINGULAR, ax=ax, methods=["parametric"])
    assert legend(ax) == ["some solutions, sampled", "hull: singular", "parametric enclosure: none found"]
    assert filled(ax)[0].contains_points([(-2, 1.5), (0, 1.5), (2, 1.5)]).tolist() == [True, False, True]


def test_tall_systems(ax):
    plots.solution_set(System([[1, 0], [0, 1], [1, 1]], ["[1, 2]", "[1, 2]", "[0, 3]"]), ax=ax)
    assert set(map(tuple, ax.patches[0].get_xy().round(6).tolist())) == {(1, 1), (2, 1), (1, 2)}
    ax.clear()
    plots.solution_set(System.load(EXAMPLES / "line.toml"), ax=ax)
    assert legend(ax) == ["hull: empty"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("b", [[1, 0], ["[1e-200, 2e-200]", "1e200"]])
def test_constant_and_extreme_unknowns_get_a_view(b, ax):
    system = System([[3, 0], [0, 1]], b)
    plots.solution_set(system, ax=ax, methods=())
    for side, (lo, hi) in zip(pps.hull(system).outer, (ax.get_xlim(), ax.get_ylim()), strict=True):
        assert lo < side.lo <= side.hi < hi
    assert "x1" in words(ax)


def test_bounds_close_from_both_sides(ax):
    assert plots.closing_bounds(SYMMETRIC, "x1", ax=ax) is ax
    above, below, *_ = (np.asarray(line.get_ydata()) for line in ax.lines)
    assert (np.diff(above) <= 0).all() and (np.diff(below) >= 0).all() and above[0] - below[0] > 1
    assert below[-1] <= 1 + math.sqrt(2) <= above[-1] < below[-1] + 1e-5


def test_bounds_that_do_not_close(ax):
    assert "stopped early" in plots.closing_bounds(SYMMETRIC, ax=ax, time_limit=0).get_xlabel()
    assert "Proved singular: there are no finite bounds" in words(plots.closing_bounds(SINGULAR, ax=ax))


def test_a_tornado_has_the_ranking_and_lumps_the_rest(ax):
    result = pps.hull(System([[1]], ["a - 3*b + c/2 + d/2"], parameters=dict.fromkeys("abcd", "[0, 2]")))
    assert plots.tornado(result, ax=ax, most=2) is ax
    assert [label.get_text() for label in ax.get_yticklabels()] == ["b  60.0%", "a  20.0%", "2 more  20.0%"]
    assert [bar.get_width() for bar in ax.patches] == pytest.approx([-3, -1, -1, 3, 1, 1])
    assert [text.get_text() for text in ax.texts] == ["high", "low", "", "low", "high", ""]
    assert "No ranking: singular" in words(plots.tornado(pps.hull(SINGULAR), ax=ax))


def test_a_joint_range_on_new_axes():
    system = System([[1]], ["a + b"], parameters={"a": "[-1, 1]", "b": "[-1, 1]"})
    ax = plots.joint_range(*quantities_of(system, ["a + b", "a - b"], "here"))
    assert set(map(tuple, ax.patches[0].get_xy().round(6).tolist())) == {(2, 0), (0, 2), (-2, 0), (0, -2)}
    assert list(boxes(ax).values()) == [pytest.approx([-2, -2, 2, 2])]
    pyplot.close(ax.figure)


def test_text_stays_text(ax):
    names, title = ["$a$", r"_b\$ <b>"], r"[red] from $1 to $\frac{"
    system = System([[1, 0], [0, 1]], ["[1, 2]", 1], unknowns=names, title=title)
    assert {title, *names} <= set(words(plots.solution_set(system, ax=ax, methods=())))
    assert {title, names[0]} <= set(words(plots.closing_bounds(system, ax=ax)))
    assert "estimated change of $a$ from the middle case" in words(plots.tornado(pps.hull(system), ax=ax))
    assert set(names) <= set(words(plots.joint_range(Quantity(1, 2), Quantity(3), ax=ax, names=names)))


@pytest.mark.parametrize(
    ("draw", "cause"),
    [
        (lambda: plots.solution_set(System([[1]], [1])), "two different unknowns"),
        (lambda: plots.solution_set(SYMMETRIC, ["x1", "x1"]), "two different unknowns"),
        (lambda: plots.solution_set(SYMMETRIC, ["x1", "y"]), "no unknown is named 'y'"),
        (lambda: plots.solution_set(SYMMETRIC, methods=["best"]), "unknown method"),
        (lambda: plots.solution_set("symmetric.toml"), "expected a tiehull.System"),
        (lambda: plots.closing_bounds(System([[1], [2]], [1, 3])), "square system, or least squares"),
        (lambda: plots.tornado(SYMMETRIC), "expected the result"),
        (lambda: plots.tornado(pps.hull(SYMMETRIC), most=0), "most"),
        (lambda: plots.joint_range(Quantity(1, 2), 3), "two quantities"),
    ],
)
def test_bad_input_leaves_no_figure(draw, cause):
    with pytest.raises(InputError, match=cause):
        draw()
    assert not pyplot.get_fignums()


def test_a_single_solution_is_marked(ax):
    (dot,) = plots.solution_set(System([[2, 0], [0, 4]], [1, 1]), ax=ax, methods=[]).lines
    assert dot.get_xydata().tolist() == [pytest.approx([0.5, 0.25])]


def test_a_redundant_equation_does_not_keep_a_set_from_being_drawn(ax):
    A = [["-p", "q"], ["p", "-q"], [1, 1]]
    chain = System(A, [0, 0, 1], parameters={"p": "[1, 2]", "q": "[1, 3]"})
    plots.solution_set(chain, ax=ax)
    assert "solutions with ties, sampled" in legend(ax)
    assert boxes(ax)["hull with ties, proved"] == pytest.approx([1 / 3, 1 / 4, 3 / 4, 2 / 3], abs=1e-3)
    assert plots.closing_bounds(chain, ax=ax.figure.add_subplot()).get_xlabel() == "boxes of parameters examined"
    assert "share of x1" in str(pps.hull(chain).explain())
