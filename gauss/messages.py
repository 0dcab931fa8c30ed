"""Parts of error messages."""

import difflib
import warnings
from collections.abc import Collection

from affine.decimals import quoted
from affine.errors import InputError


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
    """Say that input was read in one of several possible ways."""
    warnings.warn(message, UserWarning, stacklevel=2)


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


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
