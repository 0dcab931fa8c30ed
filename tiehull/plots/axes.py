"""What the axes of a picture can show: unknowns, outputs, and expressions in them."""

from collections.abc import Iterable

from affine.errors import InputError
from gauss.exact.objectives import Objective, UnknownNameError
from gauss.exact.system import System, objectives_of, with_outputs
from gauss.written.expressions.tokens import is_name


def shown(system: System, texts: Iterable[str] | str) -> tuple[System, dict[str, Objective]]:
    """The objectives of these names or expressions, in order, and a system that has them. A complex one gives two."""
    wanted: dict[str, Objective] = {}
    for text in [texts] if isinstance(texts, str) else map(str, texts):
        try:
            wanted |= objectives_of(system, text)
        except UnknownNameError:
            if is_name(text):
                raise
            system, added = with_outputs(system, text, "unknowns")
            wanted |= added
    return system, wanted


def one_shown(system: System, text: str | None) -> tuple[System, str]:
    """As `shown`, for a picture of one real value: by default the first. Gives its name."""
    system, wanted = shown(system, list(objectives_of(system))[:1] if text is None else text)
    name, *others = wanted
    if others:
        raise InputError(f"{text} is complex; choose a real value, such as {name} or abs({text})")
    return system, name
