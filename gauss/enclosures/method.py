"""What an enclosure method is.

A method is a module with a function `prepare(family, options)`. That does the work which is the same for every part of
the parameter box, and returns a `Solver`. `enclose` calls the solver once; the search calls it at each node.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from gauss.family import Floats


class Box(NamedTuple):
    lo: Floats
    hi: Floats


@dataclass(frozen=True)
class Options:
    precondition: bool | None = None  # None leaves it to the method


# From a box of parameters, which lies in the family's box rounded outward, to a box that holds every solution.
# Success also proves every matrix regular on that box. None proves nothing.
Solver = Callable[[Box], Box | None]
