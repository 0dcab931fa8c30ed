import numpy as np
import pytest
from scipy import ndimage

from affine import Interval
from gauss import System
from gauss.exact.family import Box
from gauss.exact.system import family_of
from pps.estimates.members import Members
from pps.estimates.orthants import approx_polygons
from pps.estimates.region import approx_region

VIEW = Box(np.array([-4.2, -4.4]), np.array([4.2, 4.1]))


def in_star(x, y):
    """Oettli and Prager's test, for Barth and Nuding's system."""
    room = np.abs(x) + 1.5 * np.abs(y) + 2, 1.5 * np.abs(x) + np.abs(y) + 2
    return (np.abs(3 * x - 0.5 * y) <= room[0]) & (np.abs(0.5 * x + 3 * y) <= room[1])


def in_ring(x, y):
    return (np.hypot(x, y) >= 2) & (np.hypot(x, y) <= 4) & (np.arctan2(y, x) % (2 * np.pi) <= 5)


STAR = System([["[2, 4]", "[-2, 1]"], ["[-1, 2]", "[2, 4]"]], ["[-2, 2]"] * 2)
RING = System([[1, 0], [0, 1]], ["r*cos(t)", "r*sin(t)"], parameters={"r": "[2, 4]", "t": "[0, 5]"})


@pytest.mark.parametrize(("system", "holds"), [(STAR, in_star), (RING, in_ring)])
def test_a_set_that_is_not_convex_is_neither_missed_nor_overdrawn(system, holds):
    region = approx_region(Members(system), (0, 1), VIEW, []) > 0
    centres = (np.arange(len(region)) + 0.5) / len(region)
    truth = holds(*np.meshgrid(*(lo + (hi - lo) * centres for lo, hi in zip(*VIEW, strict=True))))
    assert (region & truth).sum() > 0.99 * truth.sum()
    assert ndimage.distance_transform_edt(~truth)[region].max() <= 4


def test_polygons_of_a_tall_system():
    # The square |x|, |y| <= 2, less the corners that |x + y| <= 3 cuts off.
    system = System([[1, 0], [0, 1], [1000, 1000]], ["[-2, 2]", "[-2, 2]", "[-3000, 3000]"])
    polygons = approx_polygons(family_of(system), [Interval(-2, 2)] * 2, (0, 1), VIEW)
    areas = [(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2 for x, y in (corners.T for corners in polygons)]
    assert areas == pytest.approx([3.5, 4, 4, 3.5])


def test_polygons_follow_the_signs_of_their_orthant():
    corners = np.vstack(approx_polygons(family_of(STAR), [Interval(-4, 4)] * 2, (0, 1), VIEW))
    assert in_star(*(corners * (1 - 1e-9)).T).all()
    assert {(4, 3), (-4, -3), (3, -4), (-3, 4), (0, 1), (-1, 0)} <= set(map(tuple, corners.round(6).tolist()))
