"""The pictures, under the name that they have in the first release."""

from tiehull.plots import closing_bounds, fitted_band, joint_range, solution_set, tornado

__all__ = ["closing_bounds", "fitted_band", "joint_range", "solution_set", "tornado"]
