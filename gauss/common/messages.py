"""Parts of errors and notes, worded for a caller in Python or for a user of the command."""

import difflib
import sys
import warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType

from affine.decimals import quoted
from affine.errors import InputError

_OURS = ("affine", "gauss", "pps", "tiehull", "contextlib", "functools")  # our decorators add frames of the last two
_FLAGS = {"unknowns": "unknown", "outputs": "output"}  # a flag is repeated where a keyword takes a list
_layouts: ContextVar[list[str] | None] = ContextVar("layouts", default=None)  # None unless a command runs


class at:
    """A context that puts the place in front of any complaint about input."""

    def __init__(self, place: str) -> None:
        self.place = place

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        if isinstance(error, InputError):
            raise InputError(f"{self.place}: {error}") from None


def warn(message: str) -> None:
    """Say that input was read in one of several possible ways. The warning points at the line that called tiehull."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and str(frame.f_globals.get("__name__")).partition(".")[0] in _OURS:
        frame = frame.f_back
        level += 1
    warnings.warn(message, UserWarning, stacklevel=level)


@contextmanager
def for_command() -> Iterator[list[str]]:
    """Within it, `option` names flags, and the list collects what `state_layout` is told."""
    layouts: list[str] = []
    token = _layouts.set(layouts)
    try:
        yield layouts
    finally:
        _layouts.reset(token)


def option(keyword: str, value: bool | str | None = None) -> str:
    """An option as its user writes it: `intercept=False` in Python is `--no-intercept` for the command."""
    text = f'"{value}"' if isinstance(value, str) else ""
    if _layouts.get() is None:
        return f"{keyword}={value if isinstance(value, bool) else text}"
    flag = ("--no-" if value is False else "--") + _FLAGS.get(keyword, keyword).replace("_", "-")
    return f"{flag} {value if isinstance(value, str) and value.isalpha() else text}".rstrip()


def state_layout(rows: int, columns: int, roles: str) -> None:
    """Give the command the line that it prints under a result from a table."""
    if (layouts := _layouts.get()) is not None:
        layouts.append(f"Read {count(rows, 'row')} of {count(columns, 'column')}: {roles}.")


def unknown(kind: str, word: str, known: Collection[str], plural: str = "") -> InputError:
    """The error for a word that is not among the known ones, with the nearest of them."""
    message = f"unknown {kind} {quoted(word)}"
    folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word.casefold()[:100], folded, n=1)
    plural = plural or f"{kind}s"
    message += f"; the {plural} are {listing(known)}" if known else f"; there are no {plural}"
    return InputError(message + (f"; did you mean {quoted(folded[near[0]])}?" if near else ""))


def listing(words: Collection[str], most: int = 14) -> str:
    shown = [quoted(word)[1:-1] for word, _ in zip(words, range(most), strict=False)]
    return ", ".join(shown) + (f" and {len(words) - most} more" if len(words) > most else "")


def shape_text(rows: int, columns: int) -> str:
    return f"{count(rows, 'row')} and {count(columns, 'column')}"


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
