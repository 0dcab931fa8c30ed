"""Linear algebra in exact rationals, for what floating point cannot settle."""
