"""Gaussian elimination on interval-affine forms. Interval and affine elimination each leave out one half of a form."""

__all__: list[str] = []
