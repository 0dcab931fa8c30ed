"""Compiles, or loads, every kernel that a search with the default options may need."""

from gauss.system import System, family_of
from pps.options import Settings
from pps.search.driver import Search


def compile_all() -> None:
    wide = System([[1, "[0, 3]"], ["[-3, 0]", 1]], [1, 1])  # regular, but no single enclosure shows it
    search = Search(family_of(wide), {"x1": 0}, Settings(basic="parametric"))
    search.prove_regular()
    search.worker.advance(search.store, 1)
    search.store.put(search.store.take_all(0.0))
