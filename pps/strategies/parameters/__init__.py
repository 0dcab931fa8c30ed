"""Splitting the box of parameters (PPS), for square families."""
