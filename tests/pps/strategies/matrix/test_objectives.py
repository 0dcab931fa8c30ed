"""What `examine` promises of a node, whatever the level: a search with a good witness would hide a broken promise."""

from fractions import Fraction

import numpy as np
import pytest

from gauss.exact.system import System, family_of
from pps.questions.matrix import pencil_of
from pps.strategies.matrix.determinant import Determinant
from pps.strategies.matrix.eigenvalue import Eigenvalue
from pps.strategies.matrix.inertia import Inertia, polygon
from pps.strategies.matrix.pencil import Pencil
from tests.pps.questions.test_matrix import close_family, random_family


def assert_promise_kept(objective, rng):
    count = objective.space.count
    for width in (2.0, 0.6, 0.1):
        lo = rng.uniform(-1, 1 - width, (1, count))
        hi = lo + width
        shares = np.clip(rng.uniform(-0.5, 1.5, (40, count)), 0, 1)
        points = lo + width * shares
        values = objective.approx_values(points)
        with np.errstate(all="ignore"):
            found = objective.examine(lo, hi, np.array([-np.inf]), np.quantile(values, rng.choice([0.1, 0.6])) + 1e-9)
        assert found.lower[0] <= values.min() + 1e-12
        # The best sample has a point at least as good in what is left: its nearest one, or one of the corners.
        best = np.clip(points[values.argmin()], found.lo[0], found.hi[0])
        corners = np.where(rng.uniform(size=(40, count)) < 0.5, found.lo, found.hi)
        mixed = np.where(objective.two_ends, corners, best)
        assert objective.approx_values(np.vstack([best, mixed])).min() <= values.min() + 1e-12


@pytest.mark.parametrize("seed", range(8))
def test_eigenvalues(seed):
    A, M, ranges = random_family(100 + seed, symmetric=True)
    pencil = Pencil(family_of(pencil_of(System(A, M=M, parameters=ranges))))
    rng = np.random.default_rng(seed)
    assert_promise_kept(Eigenvalue(pencil, seed % 2), rng)
    assert_promise_kept(Eigenvalue(pencil, seed % 2).negated(), rng)


@pytest.mark.parametrize("seed", range(20))
def test_determinants(seed):
    A, _, ranges = random_family(100 + seed, symmetric=False)
    objective = Determinant(family_of(System(A, [0] * len(A), parameters=ranges)))
    rng = np.random.default_rng(seed)
    assert_promise_kept(objective, rng)
    assert_promise_kept(objective.negated(), rng)


def test_the_polygon_holds_the_unit_disc():
    corners = [tuple(map(Fraction, corner)) for corner in polygon()]
    for (p, q), (r, s) in zip(corners, corners[1:] + corners[:1], strict=True):
        area = p * s - q * r
        assert area > 0 and area**2 >= (r - p) ** 2 + (s - q) ** 2  # the side is at least 1 from the origin
        assert Fraction(1 - float(p)) == 1 - p and Fraction(1 + float(p)) == 1 + p


@pytest.mark.parametrize("seed", range(10))
def test_each_proof_of_near_eigenvalues_holds_in_any_basis(seed):
    pencil = Pencil(family_of(pencil_of(close_family(seed, 4))))
    rng, space, k = np.random.default_rng(seed), pencil.space, 1 + seed % 2
    objective = Eigenvalue(pencil, k)
    lo, hi = space.whole()[:, None] * 0.5
    points = np.clip(rng.uniform(-3, 3, (300, space.count)), lo, hi)
    values = objective.approx_values(points)
    level = np.quantile(values, 0.2)
    inertia = Inertia(pencil, 1.0, k, space.expand(lo, hi), level)
    basis = np.linalg.eigh(pencil.A.whole.approx_at(points[values.argmin()][None])[0])[1]
    proofs = [*inertia.second_order(), *inertia.second_order(basis)]
    assert proofs
    x = 2 * points[values < level][:, inertia.free]
    for proof in proofs:
        assert proof.lower <= values.min()
        floors = [each.least + np.abs(each.slopes).sum() + x @ each.slopes for each in proof.minorants]
        assert (np.min(floors, axis=0) < 0).all()


def test_interlacing_is_sharp_where_the_eigenvector_has_a_zero():
    A = [["[0, 0.5]", "[-1, 1]", "[-1, 1]"], ["[-1, 1]", "[2, 3]", "[0.5, 1]"], ["[-1, 1]", "[0.5, 1]", "[2, 3]"]]
    pencil = Pencil(family_of(pencil_of(System(A, ties="symmetric"))))
    unit = 2.0**-pencil.shift  # the least lambda2 is 1, with the eigenvector (0, 1, -1)
    inertia = Inertia(pencil, 1.0, 1, pencil.space.expand(*pencil.space.whole()[:, None]), 1.01 * unit)
    lower = max(proof.lower for proof in inertia.by_interlacing(np.array([0, 1, -1]) / 2**0.5))
    assert 0.9 * unit < lower <= unit
