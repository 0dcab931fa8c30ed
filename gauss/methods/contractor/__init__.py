"""Hladík's contractor for the symmetric solution set: linear programs over a relaxation that is renewed each round."""

__all__: list[str] = []
