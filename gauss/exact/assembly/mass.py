"""A second matrix M that shares parameters with A. The family of both has the rows of A, and then those of M."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.assembly.build import Builder
from gauss.exact.assembly.formulas import split
from gauss.exact.assembly.grid import Grid, grid_of
from gauss.exact.assembly.ties import Groups, groups_of
from gauss.exact.family import Family
from gauss.written.values.containers import is_list, unpacked
from gauss.written.values.parameters import Parameters
from gauss.written.values.places import place_name

_PLACE = re.compile(r"\bA\[(\d+),(\d+)\]")
_MATRIX = re.compile(r"^A\b|(?<=columns of )A\b|(?<=shape: )A\b")


def zeros_for(A: Any, shape: Any) -> list[int]:
    """A b for a problem that has none. What is wrong with A or its shape is found later."""
    if is_list(shape) and len(shape) and isinstance(shape[0], int | np.integer):
        return [0] * min(shape[0], 10**6)
    if hasattr(A, "tocoo"):
        return [0] * A.shape[0]
    return [0] * len(unpacked(A)) if is_list(unpacked(A)) else []


def with_mass(A: Any, M: Any, shape: Any, ties: tuple[str, ...], given: Any) -> Family:
    """The named ties hold within each of the two matrices. Either can be a list of places, if there is a shape."""
    top = grid_of(A, zeros_for(A, shape), shape, tied=bool(ties))
    try:
        bottom = grid_of(M, zeros_for(M, shape), shape, tied=bool(ties))
    except InputError as error:
        raise InputError(_MATRIX.sub("M", str(error))) from None
    n = top.n
    if (top.m, bottom.m, bottom.n) != (n, n, n):
        raise InputError(f"A is {top.m} by {n} and M is {bottom.m} by {bottom.n}; they must be square, and of one size")
    offset = n * (n + 1)
    grid = Grid(2 * n, n, top.parts | {offset + place: parts for place, parts in bottom.parts.items()})
    groups = groups_of(ties, n, n)
    if groups is not None:
        groups = Groups(np.concatenate([groups.leader, groups.leader + offset]), np.tile(groups.sign, 2), ties)
    with _naming_mass(n):
        parameters = Parameters(given, formulas=True, imaginary=True)
        builder = Builder(2 * n, n, parameters)
        spans, formulas = split(grid, parameters, groups)
        for place, expression in formulas.items():
            with at(place_name(place, n)):
                builder.add(*divmod(place, n + 1), expression)
        if builder.is_complex:
            raise InputError("M: it goes only with real entries, in both A and M")
        return named_for_mass(builder.finish(spans, groups))


def named_for_mass(family: Family) -> Family:
    """With names such as M[1,2] for the parameters of the lower rows."""
    return replace(family, names=[in_mass(name, family.shape[1]) for name in family.names])


def in_mass(text: str, n: int) -> str:
    """With each place past row n of A called by its place in M."""
    return _PLACE.sub(lambda place: f"M[{int(place[1]) - n},{place[2]}]" if int(place[1]) > n else place[0], text)


@contextmanager
def _naming_mass(n: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(in_mass(str(error), n)) from None
