"""The ways to close a bound. Each folder is one strategy of the run, and knows none of the others."""
