"""Proofs of bounds that can be replayed in exact arithmetic.

The checker is `checker` and `inequalities`. Nothing else here needs to be trusted.
"""

__all__: list[str] = []
