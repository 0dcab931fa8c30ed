"""What an enclosure method is.

A method is a module with a function `prepare(family, options)`. That does the work which is the same for every part of
the parameter box, and returns a `Solver`. `enclose` calls the solver once; the search calls it at each node.

An iterative method also has `narrow(family, options, start)`. That gives a box which holds those solutions that lie in
the box `start`, or None if it proves that there are none. It says nothing of regularity, so no search may use it.
"""

from collections.abc import Callable
from dataclasses import dataclass

from gauss.exact.family import Box
from gauss.methods.registry import RULES


@dataclass(frozen=True)
class Options:
    precondition: bool | None = None  # None leaves it to the method
    rules: frozenset[str] = frozenset(RULES)


# From a box of parameters, which lies in the family's box rounded outward, to a box that holds every solution.
# Success also proves every matrix regular on that box. None proves nothing.
Solver = Callable[[Box], Box | None]
