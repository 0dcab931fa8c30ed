"""The parameter-partitioning search."""

__all__: list[str] = []
