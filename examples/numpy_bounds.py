"""A chain of 30 springs, from NumPy arrays: what is the symmetry of its matrix worth?"""

import numpy as np

from tiehull import System, hull

n = 30
A = 3 * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
b = np.cos(np.arange(n) * 2.0)
radius = 0.05 * np.abs(A)

for ties in (None, "symmetric"):
    result = hull(System.from_bounds(A - radius, A + radius, b, b, ties=ties))
    print(f"ties={ties}: {result.status}, x15 in {result['x15'].outer:.5}")
