"""The work on one box of variables.

Each equation is a sum of terms c * z[u] * z[v], or c * z[u], that equals zero. Each c varies in an interval of its own.
A box is an array of two rows, its lower and its upper ends, all finite.
"""
