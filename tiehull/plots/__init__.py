"""Pictures, with matplotlib. Each function draws on the Axes `ax`, by default a new one, and returns it."""

from gauss.common.extras import require

require("matplotlib", "plot", "drawing")

from tiehull.plots.band import fitted_band  # noqa: E402
from tiehull.plots.bode import bode  # noqa: E402
from tiehull.plots.closing import closing_bounds  # noqa: E402
from tiehull.plots.quantities import joint_range  # noqa: E402
from tiehull.plots.ranking import tornado  # noqa: E402
from tiehull.plots.sets import solution_set  # noqa: E402
from tiehull.plots.tolerable import tolerable_set  # noqa: E402

__all__ = ["bode", "closing_bounds", "fitted_band", "joint_range", "solution_set", "tolerable_set", "tornado"]
