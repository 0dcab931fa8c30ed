"""Numbers: intervals, noise symbols and interval-affine quantities."""
