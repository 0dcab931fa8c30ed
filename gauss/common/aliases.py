"""Names that come from the labels of a table, and still answer to the names by position."""

from collections.abc import Iterable


class Label(str):
    """Such as "load" with the alias "x1", or "A[top,load]" with the alias "A[1,1]"."""

    alias: str


def label(text: str, alias: str) -> Label:
    name = Label(text)
    name.alias = alias
    return name


def alias_of(name: str) -> str:
    """The name itself, if it has no other."""
    return name.alias if isinstance(name, Label) else name


def resolved(key: str, names: Iterable[str]) -> str:
    """The name whose alias is the key, or else the key."""
    return next((name for name in names if isinstance(name, Label) and name.alias == key), key)
