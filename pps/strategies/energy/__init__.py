"""The energy bound, for large sparse structures. It needs sparse solves, and no inverse."""
