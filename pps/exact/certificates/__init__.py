"""Proofs of bounds that can be replayed in exact arithmetic.

The checker is `formulas`, `inequalities`, `problem` and `checker`, in the order to read them. `verdict` prints its
answer. Nothing else here needs to be trusted.
"""

__all__: list[str] = []
