"""When the energy bound is used. Nothing here loads SciPy."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from affine.clock import loading
from affine.errors import InputError
from gauss.common.limits import LEAST_SPARSE, MAX_UNKNOWNS
from gauss.common.messages import count, option, warn
from gauss.exact.objectives import Objective, plain
from gauss.exact.system import System, fits_dense, sparse_family_of
from pps.run.run import Run

if TYPE_CHECKING:
    from pps.strategies.energy.strategy import EnergyBound

_FEW = 20  # unknowns for each objective. With fewer, the general search's one inverse for all of them is cheaper.
_LEAST_COARSE = 300  # unknowns from which the energy bound reaches a coarse tolerance sooner
_COARSE = 1e-3
_DENSE_BYTES = 85  # that the general search needs, times the square of the number of unknowns and springs
_SECONDS = 8e-5  # for one objective, and each unknown of a plane mesh


def drive_energy(run: Run, system: System, wanted: Mapping[str, Objective], alone: bool) -> bool:
    """Drive the run with the energy bound, if it is to work `alone` or suits the size. True if nothing is to follow."""
    n = system.shape[1]
    if alone or not fits_dense(system):
        refusal = None if fits_dense(system) else _lack_of_time(run, n, len(wanted))
        strategy = _energy_bound(run, system, {} if refusal else wanted)
        if refusal:  # only now, since naming an unknown would not mend the structure
            raise InputError(refusal)
        run.drive(strategy)
        return True
    is_coarse = run.settings.tol >= _COARSE or not run.ledger.by_tolerance
    are_few = n >= _FEW * len(wanted)
    if n < (_LEAST_COARSE if is_coarse and are_few else LEAST_SPARSE):
        return False
    try:
        strategy = _energy_bound(run, system, wanted)
    except InputError:  # the general search needs no structure
        return False
    if _DENSE_BYTES * (n + strategy.rank) ** 2 <= run.settings.memory_limit:
        if not are_few:
            return False
        run.drive(strategy, seconds=run.budget.left / 3)
    elif advice := _lack_of_time(run, n, len(wanted)):
        warn(advice)
        return False
    else:
        run.drive(strategy)
        if run.stopped != "indefinite":
            return True
    return run.ledger.settled or not run.goes_on()


def _lack_of_time(run: Run, n: int, objectives: int) -> str | None:
    """Why not to begin on all n unknowns, unless there is time for them."""
    seconds = _SECONDS * n * objectives
    if objectives < n or seconds <= run.settings.time_limit:
        return None
    size, unit = next(each for each in ((86400, "day"), (3600, "hour"), (1, "second")) if seconds > 2 * each[0] - 2)
    return (
        f"bounding all {objectives:,} unknowns and outputs would take about "
        f"{count(int(float(f'{seconds / size:.2g}')), unit)}; name those that you want with {option('unknowns')}"
    )


def _energy_bound(run: Run, system: System, wanted: Mapping[str, Objective]) -> "EnergyBound":
    """Raises InputError for a system or an output that lacks the structure."""
    with loading():
        from pps.strategies.energy.strategy import EnergyBound

    m, n = system.shape
    places = plain(wanted, "the energy bound")
    try:
        if m != n:
            raise InputError("A is not square")
        return EnergyBound(run, sparse_family_of(system), n, places)
    except InputError as error:
        other = "" if fits_dense(system) else f"; the general search takes up to {MAX_UNKNOWNS:,} unknowns"
        raise InputError(f"the energy bound does not apply: {error}{other}") from None
