"""The compiled search.

Each bound is a minimum: of x_i, or of -x_i. The family is already proved regular, so that is attained. Among the points
that attain it, one is *the minimiser*; `rules` says which. A node is a part of the box, and its enclosures and its
lower bound need hold only at the minimiser, if that lies in the node. A node is dropped only if it cannot.
"""

__all__: list[str] = []
