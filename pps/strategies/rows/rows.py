"""A family whose rows vary independently, in the working coordinates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from gauss.exact.family import Family, Floats, Indices
from pps.strategies.rows.blocks import joined, slices
from pps.strategies.rows.rounding import Wide, approx_product, approx_whitener, gamma, mantissas, product, up

_ITEMS = 2  # terms or parameters in a block, for each row that one takes
_MOST_DEGREE = 40  # binomial coefficients stay exact
_MOST_COEFFICIENTS = 30_000_000


class Layout(NamedTuple):
    """Term t is a multiple of parameter[t]^power[t]. Parameter k varies in one row, where it fills slot[k]."""

    parameter: Indices
    power: Indices
    varying: Indices  # the parameters that have some width and show in a term
    row: Indices  # of each of those
    slot: Indices
    columns: Indices | None  # of each slot, if every parameter is just one entry


def layout_of(family: Family) -> Layout | None:
    """None unless each entry is a sum of powers of single parameters, none of which varies in two rows."""
    count, terms = len(family.lo), family.terms
    factors = [next(iter(monomial)) if len(monomial) == 1 else (None, 0) for monomial in family.monomials]
    if not all(isinstance(factor, int) and 0 < power <= _MOST_DEGREE for factor, power in factors):
        return None
    parameter, power = terms.atom, np.broadcast_to(np.int64(1), terms.atom.shape)
    if factors:
        table = np.array(factors, dtype=np.int64)
        parameter = np.concatenate([np.arange(count), table[:, 0]])[terms.atom]
        power = np.concatenate([np.ones(count, dtype=np.int64), table[:, 1]])[terms.atom]
    is_wide = family.lo != family.hi
    moves = slice(None) if is_wide.all() else is_wide[parameter]  # a slice copies nothing
    owner, row, column = parameter[moves], terms.row[moves], terms.column[moves]
    home = np.full(count, -1)
    home[owner] = row
    if (home[owner] != row).any():
        return None
    width = family.constant.shape[1]
    if (
        np.count_nonzero(home >= 0) == len(owner)
        and (power[moves] == 1).all()
        and np.bincount(row * width + column, None, 1).max() < 2
    ):
        used = np.bincount(column, minlength=width) > 0
        return Layout(parameter, power, owner, row, (np.cumsum(used) - 1)[column], np.flatnonzero(used))
    varying = np.flatnonzero(home >= 0)
    slot = _ranks(home[varying])
    if (slot.max() + 1) * power.max() * family.constant.size > _MOST_COEFFICIENTS:
        return None
    return Layout(parameter, power, varying, home[varying], slot, None)


def _ranks(groups: Indices) -> Indices:
    """For each item, how many of its group come before it."""
    order = np.argsort(groups, kind="stable")
    ranks = np.empty_like(order)
    ranks[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
    return ranks


@dataclass(frozen=True)
class Rows:
    """Row i is centre[:, i] plus the sum of taylor[d - 1, l, :, i] u^d over its slots l, for |u| <= reach[l, i].

    `taylor` has one place on its last axis if all rows move in the same directions. The solution in the family's own
    units is 2^shifts (x, 1) @ basis, without its last place.
    """

    family: Family
    layout: Layout
    centre: Floats
    taylor: Floats
    reach: Floats
    signs: Floats  # whether each varying parameter rises or falls with its u
    slope_error: Floats  # by slot and coordinate: bounds the error of dz/du, and of a product with it
    fuzz: Floats  # by coordinate: bounds the error of a row, and of a product with it
    noise: Floats  # g' noise x bounds the error of a sum over the rows of (z . g)(z . x), however it is worked out
    basis: Wide
    shifts: Indices

    @property
    def approx_whitener(self) -> Floats:
        """v @ this is a direction v in the family's own scaled coordinates."""
        return self.basis.head[:-1, :-1]

    @cached_property
    def bare(self) -> "Rows":
        """Without the parts that only `values` needs, which are most of the bytes."""
        absent: dict[str, Any] = dict.fromkeys(("family", "layout", "signs"))
        return replace(self, **absent)

    @cached_property
    def is_polynomial(self) -> bool:
        """Whether the rows are curved, but each only in slot 0, while its other slots move only b."""
        return len(self.taylor) > 1 and not self.taylor[1:, 1:].any() and not self.taylor[0, 1:, :-1].any()

    def values(self, offsets: Floats) -> list[Fraction]:
        """The exact parameter values for which the u of all slots stand."""
        layout, values, hi = self.layout, list(map(Fraction, self.family.lo.tolist())), self.family.hi.tolist()
        reach = self.reach[layout.slot, layout.row]
        shares = self.signs * offsets[layout.slot, layout.row] / np.where(reach > 0, reach, 1.0)
        for k, share in zip(layout.varying.tolist(), shares.tolist(), strict=True):
            if share >= 1:
                values[k] = Fraction(hi[k])
            elif share > -1:  # the two roundings of the share are within the fuzz
                values[k] += (Fraction(hi[k]) - values[k]) * (1 + Fraction(repr(share))) / 2
        return values


def _add_at(total: Wide, places: Indices, values: Wide) -> None:
    """Add into the flattened total. Places may repeat."""
    layers = np.zeros_like(places) if np.diff(np.sort(places)).all() else _ranks(places)
    flat = Wide(*(part.reshape(-1) for part in total))
    for layer in range(layers.max(initial=-1) + 1):
        chosen = np.flatnonzero(layers == layer)
        for part, new in zip(flat, flat.at(places[chosen]).plus(values.at(chosen)), strict=True):
            part[places[chosen]] = new


def _powers(base: Wide, which: Indices, powers: Indices) -> Wide:
    table = [Wide.of(np.ones_like(base.head)), base]
    while len(table) <= powers.max(initial=0):
        table.append(table[-1].times(base))
    return Wide(*map(np.array, zip(*table, strict=True))).at((powers, which))


class _Scaled(NamedTuple):
    """[A | b]' with each column scaled to magnitude one, and each parameter as middle + radius u for |u| <= 1."""

    centre: Wide
    coefficient: Wide
    middle: Wide
    radius: Wide
    sizes: Indices  # the exponent of each column


def _ranges(family: Family, block: slice) -> tuple[Any, ...]:
    """Of some parameters: the parts of their middles and their radii, each over 2^exponent, and those exponents."""
    (lo, lo_size), (hi, hi_size) = mantissas(family.lo[block]), mantissas(family.hi[block])
    own = np.maximum(lo_size, hi_size)
    lo, hi = lo.shifted(lo_size - own - 1), hi.shifted(hi_size - own - 1)
    return *lo.plus(hi), *hi.plus(lo.negated()), own


def _constants(family: Family, block: slice) -> tuple[Any, ...]:
    """Of some rows, transposed: the parts of their mantissas, and their exponents."""
    columns = family.constant[block].T
    return _flat(*mantissas(columns if columns.dtype == object else np.ascontiguousarray(columns)))


def _flat(wide: Wide, sizes: Indices) -> tuple[Any, ...]:
    return *wide, sizes


def _scaled(family: Family, layout: Layout) -> _Scaled:
    terms, m = family.terms, family.shape[0]
    *parts, own = joined(partial(_ranges, family), len(family.lo), _ITEMS)
    middle, radius = Wide(*parts[:3]), Wide(*parts[3:])
    *parts, constant_size = joined(partial(_constants, family), m)
    centre = Wide(*parts)
    *parts, term_size = joined(lambda block: _flat(*mantissas(terms.coefficient[block])), len(terms.row), _ITEMS)
    coefficient = Wide(*parts)
    for block in slices(len(term_size), _ITEMS):
        term_size[block] += layout.power[block] * own[layout.parameter[block]]
    sizes = constant_size.max(axis=1)
    np.maximum.at(sizes, terms.column, term_size)
    sizes[sizes < -(2**30)] = 0
    for block in slices(m):
        place = np.s_[:, block]
        centre.put(place, centre.at(place).shifted(constant_size[place] - sizes[:, None]))
    for block in slices(len(term_size), _ITEMS):
        column, base = terms.column[block], middle.at(layout.parameter[block])
        coefficient.put(block, coefficient.at(block).shifted(term_size[block] - sizes[column]))
        powers = _powers(base, np.arange(len(column)), layout.power[block])
        _add_at(centre, column * m + terms.row[block], coefficient.at(block).times(powers))
    return _Scaled(centre, coefficient, middle, radius, sizes)


def _radii(layout: Layout, scaled: _Scaled) -> Iterator[tuple[slice, Wide]]:
    """Where each varying parameter is one entry: the signed radii of those entries, by blocks of `layout.varying`."""
    term = np.empty(len(scaled.radius.head), dtype=np.int64)
    term[layout.parameter] = np.arange(len(layout.parameter))
    for block in slices(len(layout.varying), _ITEMS):
        k = layout.varying[block]
        yield block, scaled.coefficient.at(term[k]).times(scaled.radius.at(k))


def entry_ranges(family: Family) -> tuple[Wide, Wide, Indices]:
    """For a family without ties: the middles and the signed radii of [A | b]', each row over 2^exponent; and those."""
    layout = layout_of(family)
    assert layout is not None and layout.columns is not None
    scaled = _scaled(family, layout)
    radius = Wide.of(np.zeros_like(scaled.centre.head))
    for block, radii in _radii(layout, scaled):
        _add_at(radius, layout.columns[layout.slot[block]] * family.shape[0] + layout.row[block], radii)
    return scaled.centre, radius, scaled.sizes


def _curves(family: Family, layout: Layout, scaled: _Scaled, basis: Wide) -> tuple[Floats, Floats]:
    """The Taylor coefficients of every row in each of its parameters, and bounds on their errors."""
    (width, m), terms, slots = scaled.centre.head.shape, family.terms, np.full(len(family.lo), -1)
    slots[layout.varying] = layout.slot
    shape = (width, int(layout.power.max()), int(layout.slot.max()) + 1, m)
    total = Wide.of(np.zeros(shape))
    for d in range(1, shape[1] + 1):
        t = np.flatnonzero((layout.power >= d) & (slots[layout.parameter] >= 0))
        k, power = layout.parameter[t], layout.power[t]
        binomials = Wide.of(np.array([float(math.comb(p, d)) for p in range(shape[1] + 1)])[power])
        part = _powers(scaled.middle, k, power - d).times(_powers(scaled.radius, k, np.full_like(k, d)))
        places = np.ravel_multi_index((terms.column[t], d - 1, slots[k], terms.row[t]), shape)
        _add_at(total, places, part.times(binomials).times(scaled.coefficient.at(t)))
    value, error = product(basis, Wide(*(part.reshape(width, -1) for part in total)))
    return np.ascontiguousarray(np.moveaxis(value.reshape(shape), 0, 2)), np.moveaxis(error.reshape(shape), 0, 2)


def _in_basis(basis: Wide, columns: Wide) -> list[Floats]:
    return joined(lambda block: product(basis, columns.at(np.s_[:, block])), columns.head.shape[1])


def rows_of(family: Family, layout: Layout) -> Rows | None:
    """None if the matrix at the middle of the box seems to lack full rank."""
    (m, n), scaled = family.shape, _scaled(family, layout)
    whitener = approx_whitener(scaled.centre.at(slice(n)))
    if whitener is None:
        return None
    basis = Wide.of(np.zeros((n + 1, n + 1)))
    basis.put(np.s_[:n, :n], whitener)
    basis.head[n, n] = -1.0
    centre = _in_basis(basis, scaled.centre)[0]
    origin = approx_product(-(centre[:n] @ centre[n])[None], whitener)  # so that c is the residual of the midpoint fit
    basis.head[n, :n], basis.tail[n, :n] = origin.head, origin.tail
    centre, error = _in_basis(basis, scaled.centre)

    shifts = scaled.sizes[n] - scaled.sizes[:n]
    reach, signs = np.zeros((layout.slot.max(initial=-1) + 1, m)), np.ones(len(layout.slot))
    if layout.columns is None:
        taylor, errors = _curves(family, layout, scaled, basis)
        reach[layout.slot, layout.row] = 1.0
        rounding = gamma(4 * len(taylor) + n + len(reach))
        size, error = np.abs(centre) + np.abs(taylor).sum(axis=(0, 1)), error + errors.sum(axis=(0, 1))
        degrees = np.arange(1.0, len(taylor) + 1)
        slope_error = np.tensordot(degrees, errors + rounding * np.abs(taylor), 1).max(axis=-1)
    else:
        reach_error = np.zeros_like(reach)
        for block, radii in _radii(layout, scaled):
            place = layout.slot[block], layout.row[block]
            radius, reach_error[place] = radii.narrowed()
            reach[place], signs[block] = np.abs(radius), np.where(radius < 0, -1.0, 1.0)
        del scaled
        directions, rounding = np.ascontiguousarray(basis.head.T[layout.columns]), gamma(n + len(reach) + 1)
        taylor, slope_error = directions[None, :, :, None], rounding * np.abs(directions)
        size, error = np.abs(centre) + np.abs(directions).T @ reach, error + np.abs(directions).T @ reach_error
    fuzz = up(error + 2 * rounding * size, n).max(axis=1)
    size += fuzz[:, None]
    # Each row loses a few roundings for each coordinate and slot, and the sum one for each row.
    cross = np.outer(size.sum(axis=1), fuzz)
    noise = up((gamma(m) + 8 * rounding) * (size @ size.T) + cross + cross.T, m)
    bounds = up(slope_error)[:, :, None], fuzz, noise
    return Rows(family, layout, centre, taylor, reach, signs, *bounds, basis, shifts)
