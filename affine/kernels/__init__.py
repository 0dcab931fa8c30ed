"""Compiled arithmetic. Importing a module of this package loads numba."""

__all__: list[str] = []
