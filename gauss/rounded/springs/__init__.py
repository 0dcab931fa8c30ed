"""A sparse family in floating point, as a constant part and springs: matrices that are symmetric and semidefinite."""
