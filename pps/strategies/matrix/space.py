"""The box of parameters in positions, and the atoms of a family over a part of it."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from affine.kernels.compiler import lean_kernel
from gauss.exact.family import Family, Floats, fractions_of, whole_box
from gauss.exact.matrix import Entries, parameters_in
from gauss.exact.points import Point
from gauss.rounded.atoms import Atoms, atom_ranges, chain_rule, new_atoms
from gauss.rounded.balls import Ball, SparseMap, above
from gauss.rounded.merging import merge
from gauss.rounded.scaling import exponents, shifted
from gauss.rounded.tape import record

Flags = NDArray[np.bool_]


class Expansion(NamedTuple):
    """The atoms over nodes, whose positions are `position.mid` + d, with |d| <= `position.rad`.

    Monomial j is its `atoms.mid` + sum_k linear[j, k] d_k + e_j, with |e_j| <= error[j]. Its derivative by position k
    lies between the two `derivatives[j, k]`, which are both zero if it does not hold that parameter.
    """

    position: Ball
    atoms: Ball  # the positions, then the monomials
    linear: Floats
    error: Floats
    derivatives: Floats

    def by_parameter(self, by_atom: Floats) -> Floats:
        """Share out a nonnegative weight of each atom among its parameters, as far as each can move it."""
        count = self.position.mid.shape[-1]
        moves = np.minimum(np.abs(self.derivatives).max(axis=-1), 1e30) * self.position.rad[:, None, :]
        shares = moves / np.maximum(moves.sum(axis=-1, keepdims=True), 1e-300)
        return by_atom[:, :count] + (by_atom[:, None, count:] @ shares)[:, 0]

    def directions(self, rises: Flags, falls: Flags) -> tuple[Flags, Flags]:
        """From whether something never falls as each atom rises, or never rises, the same for each parameter."""
        count = self.position.mid.shape[-1]
        up, down = self.derivatives[..., 0] >= 0, self.derivatives[..., 1] <= 0
        with_atom, against = rises[:, count:, None], falls[:, count:, None]
        never_falls = ((up & down) | (up & with_atom) | (down & against) | (with_atom & against)).all(axis=1)
        never_rises = ((up & down) | (up & against) | (down & with_atom) | (with_atom & against)).all(axis=1)
        return rises[:, :count] & never_falls, falls[:, :count] & never_rises


@lean_kernel
def _enclose(atoms: Atoms, lo: Floats, hi: Floats, ranges: Floats, slopes: Floats) -> None:
    """For each box, the range of each monomial. Row j of `slopes`, if it has rows, gets the gradient of monomial j."""
    count = lo.shape[1]
    for node in range(len(lo)):
        atom_ranges(atoms, lo[node], hi[node])
        for j in range(ranges.shape[1]):
            ranges[node, j, 0], ranges[node, j, 1] = atoms.lo[count + j], atoms.hi[count + j]
        for j in range(slopes.shape[1]):
            slopes[node, j, count + j, 0], slopes[node, j, count + j, 1] = 1.0, 1.0
            chain_rule(atoms, slopes[node, j])


class Space:
    """The family as `constant` + sum_t atom_t * matrices[t], exactly.

    Atom k < count is the position of parameter k of the merged family. The others are its monomials, each scaled to
    magnitude one.
    """

    @np.errstate(all="ignore")
    def __init__(self, family: Family) -> None:
        self._names = family.names
        self._merged = merge(family)
        family = self._merged.family
        lo, hi = fractions_of(family.lo), fractions_of(family.hi)
        self._middles, self._radii = (lo + hi) / 2, (hi - lo) / 2
        # Balls are for numbers near one, so those of parameter k are over 2^shifts[k].
        sizes = np.maximum(abs(lo), abs(hi))
        self._shifts = np.where(sizes == 0, 0, exponents(sizes))
        scales = np.array([Fraction(2) ** -shift for shift in self._shifts.tolist()], dtype=object)
        self._lo, self._hi, self._radius = (Ball.rounded((x * scales).astype(float)) for x in (lo, hi, self._radii))
        self._outer = whole_box(family)
        self.count = len(lo)
        self.atoms = self.count + len(family.monomials)
        self._tape = record(family)
        units = self._monomial_units()
        self._tape = record(family, [1 / unit for unit in units])
        self.holds = _holders(family)
        self.constant, self.matrices = self._in_positions(family, units)
        self.varies = np.array([bool(matrix) for matrix in self.matrices[: self.count]], dtype=bool)
        self.varies |= self.holds.any(axis=0) & (lo < hi)

    def _monomial_units(self) -> list[Fraction]:
        points = np.outer([-1, -0.382, 0.236, 1], np.ones(self.count))
        sizes = np.abs(self._monomials(points, points, slopes=False)[0])
        sizes = np.where(np.isfinite(sizes), sizes, 0.0).max(axis=(0, 2))
        return [Fraction(2) ** exponent for exponent in np.frexp(sizes)[1].tolist()]

    def _in_positions(self, family: Family, units: list[Fraction]) -> tuple[Entries, list[Entries]]:
        rows, columns = (index.tolist() for index in np.nonzero(family.constant))
        constant = {place: Fraction(family.constant[place]) for place in zip(rows, columns, strict=True)}
        factors = [*self._radii, *units]
        matrices: list[Entries] = [{} for _ in factors]
        for t, i, j, coefficient in zip(*(column.tolist() for column in family.terms), strict=True):
            if factors[t]:
                matrices[t][i, j] = Fraction(coefficient) * factors[t]
            if t < self.count:
                constant[i, j] = constant.get((i, j), 0) + Fraction(coefficient) * self._middles[t]
        return {place: value for place, value in constant.items() if value}, matrices

    def _at(self, positions: Floats) -> Ball:
        """The scaled parameters, as means of their ends: an end keeps its digits, however large the other is."""
        return (self._lo * (Ball(-positions) + 1.0) + self._hi * (Ball(positions) + 1.0)) * 0.5

    def _monomials(self, lo: Floats, hi: Floats, slopes: bool) -> tuple[Floats, Floats]:
        """Their ranges, and their derivatives by the parameters themselves."""
        monomials = self.atoms - self.count
        ranges = np.empty((len(lo), monomials, 2))
        derivatives = np.zeros((len(lo), monomials * slopes, self.atoms, 2))
        if monomials:
            least = np.maximum(shifted(self._at(lo).lo, self._shifts, up=False), self._outer.lo)
            most = np.minimum(shifted(self._at(hi).hi, self._shifts, up=True), self._outer.hi)
            boxes = np.ascontiguousarray(least), np.ascontiguousarray(most)
            _enclose(new_atoms(self._tape, self.count), *boxes, ranges, derivatives)
        return ranges, derivatives[:, :, : self.count]

    def expand(self, lo: Floats, hi: Floats) -> Expansion:
        position = Ball.between(lo, hi)
        ranges, derivatives = self._monomials(lo, hi, slopes=True)
        if self.atoms == self.count:
            return Expansion(position, position, derivatives[..., 0], ranges[..., 0], derivatives)
        derivatives = self._by_position(derivatives)
        slopes = Ball.between(derivatives[..., 0], derivatives[..., 1])
        moves = position.rad[:, None, :] > 0
        linear, doubt = np.where(moves, slopes.mid, 0.0), np.where(moves, slopes.rad, 0.0)
        centre = Ball.between(*np.moveaxis(self._monomials(position.mid, position.mid, slopes=False)[0], -1, 0))
        # The mean value theorem. Where that is no better than the plain range, the monomial is a symbol of its own.
        error = above(centre.rad + (doubt * position.rad[:, None, :]).sum(axis=-1), self.count)
        whole = Ball.between(ranges[..., 0], ranges[..., 1])
        smooth = error < whole.rad
        mid = np.where(smooth, centre.mid, whole.mid)
        atoms = Ball.joined([position, Ball(mid, (whole - mid).size)], axis=1)
        linear = np.where(smooth[..., None], linear, 0.0)
        return Expansion(position, atoms, linear, np.where(smooth, error, whole.rad), derivatives)

    def _by_position(self, derivatives: Floats) -> Floats:
        """Times the radius of each parameter, rounded outward, but never across zero."""
        least = (self._radius * shifted(derivatives[..., 0], self._shifts, up=False)).lo
        most = (self._radius * shifted(derivatives[..., 1], self._shifts, up=True)).hi
        least = np.where(derivatives[..., 0] >= 0, np.maximum(least, 0.0), least)
        most = np.where(derivatives[..., 1] <= 0, np.minimum(most, 0.0), most)
        return np.where(self.holds[:, :, None], np.stack([least, most], axis=-1), 0.0)

    def approx_atoms(self, points: Floats) -> Floats:
        return np.hstack([points, self._monomials(points, points, slopes=False)[0].mean(axis=-1)])

    def approx_gradient(self, point: Floats, by_atom: Floats) -> Floats:
        """By the positions, from that by the atoms."""
        derivatives = self._monomials(point[None], point[None], slopes=True)[1][0].mean(axis=-1)
        derivatives = shifted(derivatives * self._radius.mid, self._shifts, up=True)
        derivatives = np.nan_to_num(derivatives, posinf=0.0, neginf=0.0)
        return (by_atom[: self.count] + by_atom[self.count :] @ derivatives) * self.varies

    def whole(self) -> Floats:
        """The two ends of the node that holds every member."""
        return np.outer([-1.0, 1.0], self.varies) + 0.0

    def around(self, point: Floats) -> tuple[Floats, Floats]:
        """A batch of one node, which holds the point's `witness`."""
        step = np.where(point == np.round(point), 0.0, np.spacing(np.abs(point)))
        return (point - step)[None], (point + step)[None]

    def witness(self, point: Floats) -> Point:
        """The original parameters, where each position is the shortest decimal that rounds to the point's."""
        positions = np.array([Fraction(repr(position)) for position in point.tolist()], dtype=object)
        return Point(self._names, self._merged.original(list(self._middles + self._radii * positions)))


def _holders(family: Family) -> Flags:
    """Whether each monomial holds each parameter."""
    holds = np.zeros((len(family.monomials), len(family.lo)), dtype=bool)
    for j, row in enumerate(holds):
        row[list(parameters_in(family, len(family.lo) + j))] = True
    return holds


def scaled(matrix: Entries, rows: list[int], columns: list[int]) -> Entries:
    """Each entry over two to the exponents of its row and its column."""
    return {(i, j): value * Fraction(2) ** -(rows[i] + columns[j]) for (i, j), value in matrix.items()}


class Assembly:
    """The n by n matrix constant + sum_t atom_t * matrices[t]."""

    def __init__(self, constant: Entries, matrices: list[Entries], n: int) -> None:
        parts = enumerate([constant, *matrices])
        entries = {(i * n + j, t): value for t, matrix in parts for (i, j), value in matrix.items()}
        self._map = SparseMap(entries, (n * n, 1 + len(matrices)))
        self._n = n

    def at(self, atoms: Floats) -> Ball:
        """For each row of atoms."""
        return self._map.of_rows(Ball(np.hstack([np.ones((len(atoms), 1)), atoms]))).reshape(-1, self._n, self._n)

    def approx_at(self, atoms: Floats) -> Floats:
        entries = self._map.values @ np.vstack([np.ones(len(atoms)), atoms.T])
        return np.nan_to_num(entries.T.reshape(-1, self._n, self._n), posinf=0.0, neginf=0.0)

    def approx_by_atom(self, by_entry: Floats) -> Floats:
        """The derivatives of something by the atoms, from those by the entries."""
        return (by_entry.ravel() @ self._map.values)[1:]
