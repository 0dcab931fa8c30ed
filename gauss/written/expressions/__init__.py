"""Expressions in named parameters."""

__all__: list[str] = []
