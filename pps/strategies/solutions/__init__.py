"""Searches that partition the solution set: Shary's PSS, which also serves systems that are not square."""
