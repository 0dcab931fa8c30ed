"""The energy bound on c'x over a box of atoms. `Springs` and `Footing` define the letters that are not defined here.

Take a centre a in the box, and any x and y, best those with K(a) x = b(a) and K(a) y = c. Let xi and eta be their
strains, and d = k - a. The solution of a member is x + delta, where

    K(k) delta = r + G d          r = rho_x - E delta - B' (d * xi)
    c = K(k) y + q                q = rho_y + B' (-d * eta)

and rho_x and rho_y are the residuals at the centre, with E x and e in the first. So

    c'(x + delta) = c'x + y'(rho_x - E delta) + sum of d * slope + q' K^-1 r + q' K^-1 G d

with slope = G'y - eta * xi, summed by atom. Two inequalities bound the last two terms. For any s > 0, u and v,

    (1)  q' K^-1 r >= -(s q - r / s)' K^-1 (s q - r / s) / 4
    (2)  (B'u + v)' K^-1 (B'u + v) <= sum of u^2 / (k - base) + v'v / sigma

The second holds since K(k) >= B' diag(k - base) B + sigma I. What an atom then loses is convex in k, so it is greatest
at an end of its range.

With `Forces`, c depends on k. The line for c still holds, if eta is B y less their own strains at rest.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar

from gauss.exact.family import Box, Floats
from gauss.rounded.springs.model import Springs
from gauss.rounded.springs.roots import approx_factors
from gauss.rounded.springs.rounding import gamma, length, times, up
from pps.strategies.energy.footing import Footing
from pps.strategies.energy.objectives import Forces, Objective

_LOAD_BALANCES = (0.3, 1.0, 3.0)  # where loads are bounded together; each of these is best on some mesh


class Bound(NamedTuple):
    lower: float
    losses: Floats  # for each atom, what it takes from the value at the centre
    rounding: float  # what rounding takes


class Trial:
    """The two solutions at a centre, and the bounds that follow from them."""

    def __init__(self, springs: Springs, footing: Footing, objective: Objective, centre: Floats) -> None:
        self._springs = springs
        self._footing = footing
        self._centre = centre
        forces = objective.forces
        c = np.zeros(len(springs.load))
        c[objective.places] = objective.c
        rights = springs.approx_load(centre), c + forces.H @ centre if forces else c
        factors = approx_factors(springs.approx_matrix(centre))
        x, y = (0 * c if factors is None else factors.solve(right) for right in rights)
        del factors
        self._xi = springs.strains(x, springs.rest)
        self._eta = springs.strains(y, forces.rest if forces else 0.0)

        load_size = np.abs(springs.load) + times(springs.G_size, np.abs(centre))
        rho_x = springs.residual(centre, springs.load + springs.G @ centre, x, self._xi)
        rho_x = up(rho_x + gamma(springs.roundings) * load_size + springs.load_error + times(springs.F, np.abs(x)))
        rho_y = springs.residual(centre, c, y, self._eta)
        rho_y = up(rho_y + gamma(2) * np.abs(c) + (forces.error if forces else 0.0))
        self._rho_x = length(rho_x)
        self._rho_y = length(rho_y)
        self._y_length = length(y)

        self.value = float(objective.c @ x[objective.places] + objective.offset)
        value_size = np.abs(c) @ np.abs(x) + abs(objective.offset)
        self._value_error = up(gamma(len(objective.c) + 5) * value_size + np.abs(y) @ rho_x, len(x))
        self.magnitude = float(np.abs(c).sum() * np.abs(x).max())  # of the solution, in the objective's units
        self._take_slopes(y)
        if forces:
            self._add_forces(forces, x)

    def _take_slopes(self, y: Floats) -> None:
        springs, (xi, xi_error), (eta, eta_error) = self._springs, self._xi, self._eta
        self._count = len(xi) + len(y)  # at or above the terms of any sum here
        self._cross = springs.by_atom(eta * xi)
        self.slope = springs.G.T @ y - self._cross
        terms = springs.by_atom(np.ones(len(xi))) + np.bincount(springs.G.indices, minlength=len(self._centre))
        size = springs.G_size.T @ np.abs(y) + springs.by_atom(np.abs(eta * xi))
        doubt = springs.by_atom(eta_error * (np.abs(xi) + xi_error) + np.abs(eta) * xi_error)
        # The count covers one more sum, and the product of a slope and d.
        self._slope_error = up(gamma(terms + 6) * size + doubt, self._count)
        self._xi_squares = self._squares(np.abs(xi) + xi_error)
        self._eta_squares = self._squares(np.abs(eta) + eta_error)

    def _add_forces(self, forces: Forces, x: Floats) -> None:
        """At x they are linear in k, with the slope H'x + h."""
        slope = forces.H.T @ x + forces.h
        terms = 2 * forces.H.nnz + np.count_nonzero(forces.h) + 8  # roundings, up to the value or to slope * d
        error = up(gamma(terms) * (abs(forces.H).T @ np.abs(x) + np.abs(forces.h)), terms)
        self.value += float(self._centre @ slope)
        self._value_error = up(self._value_error + np.abs(self._centre) @ error, len(error))

        # y'r holds B y, which is eta + rest.
        springs, (xi, xi_error) = self._springs, self._xi
        doubt = np.abs(forces.rest) * (gamma(np.count_nonzero(forces.rest) + 6) * np.abs(xi) + xi_error)
        self.slope = self.slope + (slope - springs.by_atom(forces.rest * xi))
        self._slope_error = up(self._slope_error + error + springs.by_atom(doubt), self._count)

    def _squares(self, sizes: Floats) -> Floats:
        return up(self._springs.by_atom(sizes * sizes), self._count)

    def lower(self, box: Box) -> Bound:
        """At or below the objective all over a box that holds the centre."""
        s = self._approx_balance(box, recentred=False)
        balances = _LOAD_BALANCES if self._footing.reach is None else (1.0,)
        return max((self._bound(box, 1.0, s, balance) for balance in balances), key=lambda bound: bound.lower)

    def upper(self, box: Box) -> float:
        """At or above the objective all over a very small box that holds the centre."""
        return -self._bound(box, -1.0, self._approx_even_balance(box)).lower

    def _bound(self, box: Box, sign: float, s: float, load_balance: float = 1.0) -> Bound:
        """For sign * objective, whose y is sign * y."""
        springs, (base, sigma, softest, reach) = self._springs, self._footing
        steps = [end - self._centre for end in box]
        gains = [d * d / (end - base) for d, end in zip(steps, box, strict=True)]
        gain, stride = np.maximum(*gains), np.maximum(-steps[0], steps[1])

        # By (2), these bound the lengths of q, of r + E delta and of G d, in the norm of K^-1.
        q = up(np.sqrt(gain @ self._eta_squares + self._rho_y**2 / sigma), len(gain))
        r = up(np.sqrt(gain @ self._xi_squares + self._rho_x**2 / sigma), len(gain))
        if reach is None:
            spread = times(springs.G_size, stride)
            loads = up(length(spread) / np.sqrt(softest))
        else:
            loads = up(reach @ stride, len(gain))
        # In the norm of K, |delta|^2 <= |delta| (r + loads) + |F| |delta|^2 / sigma. This bounds the length of E delta.
        drift = up(springs.F_norm * (r + loads) * np.sqrt(sigma) / (sigma - springs.F_norm))

        (xi, xi_error), (eta, eta_error) = self._xi, self._eta
        error = s * (eta_error + gamma(2) * np.abs(eta)) + (xi_error + gamma(2) * np.abs(xi)) / s
        mixed = self._squares(np.abs(sign * s * eta - xi / s) + error) / 4
        residuals = s * self._rho_y + (self._rho_x + drift) / s
        rounding = up(self._value_error + self._y_length * drift + residuals * residuals / (4 * sigma))
        if reach is None:
            # In that norm |q| |G d| <= t |q|^2 / 2 + |G d|^2 / (2 t), for any t > 0.
            # By Schur's test, the squared length of G d is at most the sum of (|G|' spread) d^2 / stride.
            t = np.clip(load_balance * loads / q, 1e-80, 1e80)
            mixed = mixed + t * self._eta_squares / 2
            rounding = up(rounding + t * self._rho_y**2 / (2 * sigma))
            weights = times(springs.G_size.T, spread) / (2 * t * softest)
            for_loads = [weights * (np.abs(d) / np.maximum(stride, 1e-300)) for d in steps]
        else:
            for_loads = [q * reach] * 2
        ends = [
            up(np.abs(d) * (self._slope_error + more) + g * mixed) - sign * d * self.slope
            for d, g, more in zip(steps, gains, for_loads, strict=True)
        ]
        losses = np.maximum(np.maximum(*ends), 0.0)
        total = up(losses.sum() + rounding, len(losses))
        lower = np.nextafter(sign * self.value - total, -np.inf)
        return Bound(float(lower) if np.isfinite(lower) else -np.inf, losses, float(rounding))

    def approx_centre(self, box: Box) -> Floats:
        """The centre that would give the best bound, if the strains stayed as they are."""
        mixed = self._approx_mixed(self._approx_balance(box, recentred=True))
        return self._approx_centre(box, mixed)

    def _approx_centre(self, box: Box, mixed: Floats) -> Floats:
        """Where the two ends of each range lose the same."""
        base = self._footing.base
        ratio = np.maximum(1 - self.slope / (mixed + 1e-300), 0.0)
        return np.clip(base + np.sqrt((box.lo - base) * (box.hi - base) * ratio), *box)

    def _approx_mixed(self, s: float) -> Floats:
        return np.maximum(s * s * self._eta_squares + self._xi_squares / (s * s) - 2 * self._cross, 0.0) / 4

    def _approx_even_balance(self, box: Box) -> float:
        """The s at which s q and r / s have the same energy."""
        gain = (box.hi - box.lo) ** 2 / (box.lo - self._footing.base)
        r = gain @ self._xi_squares + self._rho_x**2 / self._footing.sigma
        q = gain @ self._eta_squares + self._rho_y**2 / self._footing.sigma
        return float(np.clip(np.nan_to_num((r / q) ** 0.25, nan=1.0), 1e-40, 1e40))

    def _approx_balance(self, box: Box, recentred: bool) -> float:
        """The s that loses least, at this centre or at the best one."""
        linear = [(self._centre - end) * self.slope for end in box]
        softness = [1 / (end - self._footing.base) for end in box]

        def loss(log_s: float) -> float:
            s = np.exp(log_s)
            mixed = self._approx_mixed(s)
            a = self._approx_centre(box, mixed) if recentred else self._centre
            ends = (linear[e] + (box[e] - a) ** 2 * softness[e] * mixed for e in (0, 1))
            return np.maximum(*ends).sum() + (s * self._rho_y + self._rho_x / s) ** 2 / (4 * self._footing.sigma)

        guess = np.log(self._approx_even_balance(box))
        best = minimize_scalar(loss, bounds=(guess - 4, guess + 4), method="bounded", options={"xatol": 0.05})
        return float(np.exp(best.x))
