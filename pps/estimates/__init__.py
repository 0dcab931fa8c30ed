"""Estimates in plain floating point, for rankings and pictures. Nothing here is proved, and no bound rests on it."""
