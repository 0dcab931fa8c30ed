"""The one run that drives every search.

An *objective* is what is bounded: an unknown or an output. Each has two *bounds*, and each bound is a minimum: bound 2k
is the least value of objective k, and bound 2k + 1 the least value of its negative.
"""
