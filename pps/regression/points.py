"""The points at which a fit is asked for a prediction."""

import os
import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import at, listing, unknown
from gauss.written.files.source import label_of
from gauss.written.values.containers import is_list, mapping_of, named_columns, unpacked
from pps.regression.columns import Column, columns_of, is_path, tidy_name
from pps.regression.model import Model
from pps.regression.variables import Variables

_MOST = 1000  # points


def predictions(model: Model, given: Any, decimal: str | None = None) -> dict[str, list[Fraction]]:
    """For each point: a name such as "y(x=2)", and what multiplies each unknown there. See `Fit.predict`."""
    found: dict[str, list[Fraction]] = {}
    with at("predict"):
        for table in () if given is None else _tables(model, given):
            if is_path(table):
                with at(label_of(table)):
                    found |= _points(model, columns_of(table, None, decimal))
            else:
                found |= _points(model, columns_of(table, None, decimal))
            if len(found) > _MOST:
                raise InputError(f"there are more than {_MOST:,} points, which is the limit")
    return found


def _tables(model: Model, given: Any) -> Iterator[Any]:
    """Paths, frames, and mappings from names to columns."""
    if getattr(given, "name", None) not in model.codings and not all(map(np.isreal, getattr(given, "keys", tuple)())):
        given = mapping_of(given, "the point")  # a row of a frame
    if isinstance(given, Mapping):
        size = max((len(value) for value in given.values() if is_list(unpacked(value))), default=1)
        for name in given:
            if tidy_name(name).casefold() not in map(str.casefold, model.codings):
                raise unknown("predictor", str(name), model.codings)
        yield {name: value if is_list(unpacked(value)) else [value] * size for name, value in given.items()}
    elif is_path(given) and os.path.isfile(given):
        yield given
    elif isinstance(given, str) and "=" in given:
        pairs = [part.partition("=") for part in re.split(r"[,;](?=[^,;=]*=)", given)]
        if len({name.strip() for name, _, _ in pairs}) < len(pairs):
            raise InputError(f"{quoted(given)} names a predictor twice; give each point on its own")
        yield from _tables(model, {name.strip(): value for name, _, value in pairs})
    elif getattr(given, "ndim", 2) == 2 and named_columns(given) is not None:
        yield given
    elif is_list(items := unpacked(given)):
        for item in items:
            if is_list(unpacked(item)):
                raise InputError("name the predictors of each point, as in {'x': 2, 'u': 3}")
            yield from _tables(model, item)
    elif is_path(given) and re.search(r"\.(csv|tsv|txt|xlsx)$", os.fspath(given), re.IGNORECASE):
        yield given
    elif len(model.codings) == 1:
        yield {name: [given] for name in model.codings}
    else:
        example = ",".join(f"{name}=1" for name in model.codings)
        raise InputError(f"{quoted(str(given))} is no file; give a value for each predictor, as in {quoted(example)}")


def _points(model: Model, columns: list[Column]) -> dict[str, list[Fraction]]:
    variables, rows = Variables(columns), np.arange(len(columns[0].values))
    if absent := [name for name in model.codings if not variables.has(name)]:
        raise InputError(f"there is no value for {listing(absent)}")
    chosen = {name: variables.given(name, "values of a predictor") for name in model.codings}
    values = []
    for name, column in chosen.items():
        for i in column.missing()[:1]:
            raise InputError(f"{column.place(i)}: the value is missing")
        for lo, hi, _ in model.codings[name].cells(column, rows):
            for i in rows[lo != hi][:1]:
                raise InputError(f"{column.place(i)}: give a number here, not an interval")
            values.append(lo)
    points = {}
    for i in rows.tolist():
        place = ", ".join(f"{name}={tidy_name(column.values[i])}" for name, column in chosen.items())
        points[f"{model.variables[-1]}({place})"] = model.terms_at([each[i] for each in values])
    return points
