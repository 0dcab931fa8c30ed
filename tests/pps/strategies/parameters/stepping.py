"""A search that is advanced visit by visit, and the exact numbers that its nodes must hold, in the kernels' units."""

import math
from fractions import Fraction

import numpy as np

from affine.floats import bracket
from gauss.common.budget import Budget
from gauss.exact.system import family_of
from gauss.rounded.factoring import factor
from gauss.rounded.prepared import prepare
from pps.options import Settings
from pps.strategies.parameters.forest import new_bounds
from pps.strategies.parameters.kernels.loop import PAUSED
from pps.strategies.parameters.kernels.state import FREE, FRESH, NONE, node_of
from pps.strategies.parameters.kernels.transfer import put_rows
from pps.strategies.parameters.start import Start
from tests.oracle import eliminate


def times_powers(values, shifts):
    return [Fraction(value) * Fraction(2) ** int(shift) for value, shift in zip(values, shifts, strict=True)]


def products(stored, vectors, units):
    """`units`, then its products with the exact vectors. The stored ones give only their signs and powers of two."""
    items, result = iter(stored.items[len(units) :]), list(units)
    for entries in vectors:
        vector = [(j, Fraction(numerator, denominator)) for j, numerator, denominator in entries]
        ratios = [float(next(items)["value"]) / value for _, value in vector]
        scales = [Fraction(math.copysign(2.0 ** round(math.log2(abs(ratio))), ratio)) for ratio in ratios]
        result.append(sum(scale * value * units[j] for scale, (j, value) in zip(scales, vector, strict=True)))
    return result


class Stepper:
    """Bounds 0 and 1 are the minima of x_i and of -x_i. `worker` is None unless the family is soon proved regular."""

    def __init__(self, system, i=0, keep=False, **options):
        self.i = i
        self.prepared = prepare(family_of(system))
        self.vectors = factor(self.prepared.merged.family)[1:]
        self.worker = Start(self.prepared, Settings(**{"tol": 0, **options}), keep).find_worker(Budget(1), Budget(1))
        if self.worker:
            self.restart()

    def restart(self):
        """With no local descent, so that witnesses stay poor."""
        self.store = self.worker.new_store(new_bounds([self.i]), 1e9)
        self.bounds = self.store.forest.bounds
        self.bounds["next_descent"] = 2**60

    def step(self, levels=None):
        """One visit, with these exact values in place of the witnesses'. False if nothing was left to do."""
        if levels is not None:
            self.bounds["best"] = [bracket(level)[1] for level in levels]
        return self.worker.advance(self.store, 1) == PAUSED

    def node(self, row):
        return node_of(row, len(self.prepared.parameters))

    def start_from(self, node):
        """Make it the only node."""
        self.restart()
        self.bounds["heap"] = NONE
        put_rows(self.store.forest, node.row[None])

    def nodes(self, b):
        """Those that are open or kept."""
        forest = self.store.forest
        live, free = forest.rows[: forest.counts[FRESH], 1] == b, forest.counts[FREE]
        while free != NONE:
            live[free], free = False, forest.links[free, 0]
        return [self.node(forest.rows[place]) for place in np.flatnonzero(live)]

    def random_point(self, rng):
        """One that the rules of two ends and of cycles keep."""
        point, parameters = [], self.prepared.parameters
        inside = rng.choice([*np.flatnonzero(parameters["row"] >= 0), None])
        for k, parameter in enumerate(parameters):
            lo, hi = float(parameter["lo"]), float(parameter["hi"])
            at_end = parameter["two_ends"] or (parameter["row"] >= 0 and k != inside) or rng.random() < 0.5
            point.append(rng.choice([lo, hi]) if at_end else min(max(rng.uniform(lo, hi), lo), hi))
        return point

    def strains(self, point):
        """The exact strains and adjoint strains. Each factor of a monomial must be a parameter."""
        family, scaled = self.prepared.merged.family, self.prepared.scaled
        atoms = times_powers(point, scaled.parameter_shifts)
        atoms += [math.prod(atoms[k] ** power for k, power in monomial) for monomial in family.monomials]
        rows = [[Fraction(value) for value in row] for row in family.constant]
        for t, i, j, coefficient in zip(*family.terms, strict=True):
            rows[i][j] += Fraction(coefficient) * atoms[t]
        transposed = [[*(row[j] for row in rows), j == self.i] for j in range(len(rows))]
        x = times_powers(eliminate(rows)[1], -scaled.unknown_shifts)
        y = times_powers(eliminate(transposed)[1], -scaled.row_shifts - scaled.column_shifts[self.i])
        left, right = self.vectors
        return products(scaled.model.right, right, [*x, 1]) + products(scaled.model.left, left, y)

    def values(self, strains):
        """Of the two objectives."""
        return strains[self.i], -strains[self.i]

    def lower(self):
        """The two lower bounds, in the user's units."""
        return np.ldexp(self.store.lower_bounds(), self.prepared.scaled.unknown_shifts[self.i]).tolist()

    def in_kernel_units(self, values):
        return times_powers(values, [-self.prepared.scaled.unknown_shifts[self.i]] * len(values))

    def has(self, b, point, strains):
        """Whether some node holds the point and its strains, and has a lower bound that is true of it."""
        return any(
            (node.lo <= point).all()
            and (node.hi >= point).all()
            and float(node.row[0]) <= self.values(strains)[b]
            and all(lo <= z <= hi for lo, z, hi in zip(node.least.tolist(), strains, node.most.tolist(), strict=True))
            for node in self.nodes(b)
        )
