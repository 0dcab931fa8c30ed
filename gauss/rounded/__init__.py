"""The floating-point form of a family, as the kernels read it."""

__all__: list[str] = []
