"""Questions other than the solutions: eigenvalues, the determinant and the tolerable set."""
