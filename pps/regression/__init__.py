"""From a table of uncertain data to a least-squares system, and from its hull to a fit."""
