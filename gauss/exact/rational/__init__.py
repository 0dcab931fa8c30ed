"""Linear algebra in exact rationals, for what floating point cannot settle. It heeds the current budget."""
