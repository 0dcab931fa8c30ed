"""Splits the box of parameters for an objective of the matrix alone: its determinant, or an eigenvalue.

A point of the box is a *position*: for each parameter, -1 at its low end and 1 at its high end. Nodes come in batches,
along the first axis of each array. The arithmetic is that of `gauss.rounded.balls`.
"""
