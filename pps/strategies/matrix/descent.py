"""Local minima of an objective, as witnesses. Nothing here is proved."""

import numpy as np
from scipy.optimize import minimize

from gauss.exact.family import Floats
from pps.strategies.matrix.objective import Objective

_MOST_JUMPS = 10  # from corner to corner
_MOST_STEPS = 30  # of the quasi-Newton method


def approx_minimum(objective: Objective, point: Floats) -> Floats:
    """Jump to the corner that the gradient points to while that helps, and then go down inside the box."""
    value, gradient = objective.approx_gradient(point)
    for _ in range(_MOST_JUMPS):
        corner = np.where(np.abs(gradient) > 0, -np.sign(gradient), point)
        if (corner == point).all():
            return point
        there, slopes = objective.approx_gradient(corner)
        if not there < value:
            break
        point, value, gradient = corner, there, slopes
    unit = np.abs(gradient).max()
    if not 0 < unit < np.inf:
        return point

    def change(x: Floats) -> tuple[float, Floats]:
        there, slopes = objective.approx_gradient(x)
        return (there - value) / unit, slopes / unit

    options = {"maxfun": _MOST_STEPS, "ftol": 1e-14, "gtol": 1e-10}
    found = minimize(change, point, jac=True, method="L-BFGS-B", bounds=objective.space.whole().T, options=options)
    return np.clip(found.x, -1, 1) if found.fun < 0 else point
