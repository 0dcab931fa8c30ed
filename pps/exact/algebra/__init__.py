"""Exact algebra on the faces of the box. No floating point, and no compiled code."""

__all__: list[str] = []
