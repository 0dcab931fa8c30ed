"""Rows and columns of pandas objects, paired by their labels."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from affine.errors import InputError
from affine.operands import is_instance, shown
from gauss.common.aliases import label as labelled
from gauss.common.aliases import resolved
from gauss.common.messages import unknown, warn
from gauss.exact.assembly.build import unknown_names
from gauss.written.expressions.tokens import canonical, key_of
from gauss.written.values.containers import is_absent, unpacked
from gauss.written.values.entries import is_sympy

_INSTEAD = "give them the same labels, or pass .to_numpy() to pair them by position"


_PLACE = re.compile(r"A\[(\d+),(\d+)\]|b\[(\d+)\]")


class Captions(NamedTuple):
    """What the rows and the columns of a system are called. Either is empty if they are just numbered."""

    rows: tuple[str, ...] = ()
    columns: tuple[str, ...] = ()

    def of(self, parameter: str) -> str:
        """The name of a parameter, with labels for the numbers of its place."""

        def place(match: re.Match[str]) -> str:
            row = _caption(self.rows, match[1] or match[3])
            return f"b[{row}]" if match[3] else f"A[{row},{_caption(self.columns, match[2])}]"

        text = _PLACE.sub(place, parameter) if self.rows or self.columns else parameter
        return parameter if text == parameter else labelled(text, parameter)


def _caption(captions: tuple[str, ...], number: str) -> str:
    return captions[int(number) - 1] if 0 < int(number) <= len(captions) else number


class Axis:
    """The rows, or the columns, that several objects share. The first object with labels sets their order."""

    def __init__(self, noun: str) -> None:
        self._noun = noun
        self.captions: tuple[str, ...] = ()  # the first labels that are distinct names
        self._known: list[tuple[str, list[Any]]] = []  # who has which labels, in the order that is set

    def along(self, value: Any, name: str) -> Any:
        """The value, with its first axis in this order."""
        value = _as_pandas(value)
        order = self.order(value.index, name) if _is_labelled(value) else None
        return value if order is None else value.iloc[order]

    def order(self, index: Any, name: str) -> list[int] | None:
        """The positions of the labels, in this order. None if they stay where they are."""
        labels = _keys(index)
        others = [(owner, known) for owner, known in self._known if len(known) == len(labels)]
        if any(known == labels for _, known in others):
            return None
        for _, known in others:
            if (order := _permutation(labels, known)) is not None:
                return order
        for owner, known in others:
            self._check_unrelated(labels, known, f"the {self._noun}s of {name} and of {owner}")
        self._known.append((name, labels))
        if not self.captions and all(map(_is_name, labels)) and len(set(labels)) == len(labels):
            self.captions = tuple(canonical(str(each)) for each in index)
        return None

    @staticmethod
    def _check_unrelated(labels: list[Any], known: list[Any], subject: str) -> None:
        """Labels that cannot pair two objects must not speak against pairing them by position."""
        numbered = list(range(len(labels))) in (labels, known)  # what pandas puts where there are no labels
        shared = not set(labels).isdisjoint(known)
        if shared and not numbered:
            mine, theirs = next(pair for pair in zip(labels, known, strict=True) if pair[0] != pair[1])
            raise InputError(f"{subject} cannot be paired: {shown(mine)} stands beside {shown(theirs)}; {_INSTEAD}")
        if shared or not numbered:
            warn(f"{subject} have different labels, and are paired by position")


class Labels:
    """The labels of one system. Columns that are labelled with the names of the unknowns are put in their order."""

    def __init__(self, unknowns: Any, ties: tuple[str, ...]) -> None:
        self.rows = Axis("row")
        self._columns = Axis("column")
        self._unknowns = unknowns
        self._ties = ties
        self._moved = ""  # a matrix whose columns were moved to their unknowns
        self._unnamed = ""  # one whose columns do not name the unknowns, and so could not follow

    def matrix(self, value: Any, name: str) -> Any:
        """A frame, or a list or Series of rows that are Series, in the order of the system; anything else as it is."""
        value = self.rows.along(value, name)
        if is_instance(value, "pandas", "DataFrame"):
            value = self._in_order(value, value.columns, name)
            self._check_mirrored(value, name)
        elif is_instance(value, "pandas", "Series") or isinstance(value, list | tuple):
            value = [self._row(row, f"row {i} of {name}") for i, row in enumerate(unpacked(value), 1)]
        else:
            self._unnamed = name
        if self._moved and self._unnamed:
            raise InputError(
                f"the columns of {self._moved} are not in the order of the unknowns, and those of {self._unnamed} do "
                "not name them; list the unknowns in the order of the columns"
            )
        return value

    @property
    def captions(self) -> Captions:
        return Captions(self.rows.captions, () if self._moved else self._columns.captions)

    def unknowns(self, *tables: Any) -> Any:
        """Those that were given; else the labels of the columns, unless one is like x1 or is a key of the tables."""
        columns = self._columns.captions
        taken = {_key(key) for table in tables if isinstance(table, Mapping) for key in table}
        if self._unknowns is not None or any(re.fullmatch(r"x\d+", name) or key_of(name) in taken for name in columns):
            return self._unknowns
        return [labelled(name, f"x{j}") for j, name in enumerate(columns, 1)] or None

    def _row(self, row: Any, name: str) -> Any:
        if is_instance(row, "pandas", "Series"):
            return self._in_order(row, row.index, name)
        self._unnamed = name
        return row

    def _in_order(self, value: Any, index: Any, name: str) -> Any:
        labels = _keys(index)
        names = _keys(unknown_names(self._unknowns, len(labels)))
        if _permutation(labels, names) is None:
            self._unnamed = name
        order = self._columns.order(labels, name)
        if order is not None:
            value, labels = value.take(order, axis=value.ndim - 1), [labels[j] for j in order]
        if (order := self._by_unknowns(labels, names, name)) is not None:
            self._moved = self._moved or name
            value = value.take(order, axis=value.ndim - 1)
        return value

    def _by_unknowns(self, labels: list[Any], names: list[Any], name: str) -> list[int] | None:
        """Labels that are not the names of the unknowns are renamed by position."""
        misplaced = set(names) & {label for label, own in zip(labels, names, strict=True) if label != own}
        if not misplaced:
            return None
        order = _permutation(labels, names)
        if order is None and self._unknowns is None:  # such as a constant, then x1 and x2
            warn(f"the unknowns are named x1, x2, ... by position, not by the labels of {name}; unknowns= names them")
        elif order is None or self._ties:
            raise InputError(
                f"the column {shown(min(misplaced))} of {name} is not where the unknown of that name is; "
                "list the unknowns in the order of the columns"
            )
        return order

    def _check_mirrored(self, frame: Any, name: str) -> None:
        rows, columns = _keys(frame.index), _keys(frame.columns)
        if {"symmetric", "skew"} & set(self._ties) and rows != columns and _permutation(rows, columns):
            raise InputError(f"ties: the rows and columns of {name} have the same labels in two orders; sort them")


def is_named(value: Any) -> bool:
    """Whether it is a mapping, or a pandas object whose rows are not just numbered."""
    value = _as_pandas(value)
    return isinstance(value, Mapping) or (_is_labelled(value) and _keys(value.index) != list(range(len(value))))


def by_unknown(value: Any, names: Sequence[str]) -> Any:
    """What has an item for each name, as a list in the order of the names. What has no names is only unpacked."""
    if not is_named(value):
        return unpacked(value)
    value = _as_pandas(value)
    pairs = value.items() if isinstance(value, Mapping) else zip(value.index, unpacked(value), strict=True)
    keys, given = _keys(names), {}
    for label, item in pairs:
        key = _key(resolved(label, names) if isinstance(label, str) else label)
        if key not in keys:
            raise unknown("name", shown(label)[1:-1], names, "unknowns")
        if key in given:
            raise InputError(f"the name {shown(label)} is given twice")
        given[key] = item
    for name, key in zip(names, keys, strict=True):
        if key not in given:
            raise InputError(f"{shown(name)} has no value; give one for each unknown")
    return [given[key] for key in keys]


def _is_name(key: Any) -> bool:
    return isinstance(key, str) and key.isprintable() and bool(key)


def _as_pandas(value: Any) -> Any:
    return value.to_pandas() if is_instance(value, "xarray", "DataArray") and value.ndim in (1, 2) else value


def _is_labelled(value: Any) -> bool:
    return is_instance(value, "pandas", "Series") or is_instance(value, "pandas", "DataFrame")


def _keys(labels: Any) -> list[Any]:
    """What labels are compared by. A symbol is its name, and all gaps are one label."""
    return [_key(label) for label in labels]


def _key(label: Any) -> Any:
    if isinstance(label, str) or (is_sympy(label) and label.is_Symbol):
        return key_of(str(label))
    return None if is_absent(label) or label != label else label


def _permutation(labels: list[Any], wanted: list[Any]) -> list[int] | None:
    """Where each wanted label is, if the labels are distinct and are the wanted ones."""
    position = {label: k for k, label in enumerate(labels)}
    if len(position) == len(labels) == len(wanted) and position.keys() == set(wanted):
        return [position[label] for label in wanted]
    return None
