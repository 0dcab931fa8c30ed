"""Keeps the time limit, and hears Ctrl-C, on systems so large that a single node outlasts both."""

import threading
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace

from affine.clock import now
from affine.floats import require_ieee
from affine.interval import Interval
from gauss.common.messages import warn
from gauss.exact.family import Family
from pps.options import Settings
from pps.result import Hull, Unknown
from pps.strategies.parameters.blas import controller
from pps.strategies.parameters.driver import Search
from pps.strategies.parameters.memory import NoRoomError
from pps.strategies.parameters.warm import load_kernels

_LONG_NODES = 500  # unknowns
_GRACE = 0.7  # seconds that the search gets to end by itself
_REPORT = 0.1


def run_search(family: Family, wanted: dict[str, int], settings: Settings) -> Hull:
    """Search a square family, within the limits of time and memory."""
    start = now()
    try:
        if family.shape[1] < _LONG_NODES:
            return Search(family, wanted, settings).run()
        return _run_aside(family, wanted, settings)
    except NoRoomError as error:
        warn(str(error))
        return replace(_nothing_proved(wanted), seconds=now() - start, stopped="memory")


def _nothing_proved(wanted: dict[str, int]) -> Hull:
    line = Interval.entire()
    return Hull("undecided", tuple(Unknown(name, line, line) for name in wanted), 0, 0.0)


def _run_aside(family: Family, wanted: dict[str, int], settings: Settings) -> Hull:
    """Search on another thread. If that is late, its last report stands, and it ends after its node."""
    require_ieee()
    load_kernels()
    controller()
    start, abandoned = now(), threading.Event()
    reports = [_nothing_proved(wanted)]

    def report(result: Hull) -> None:
        reports[0] = result
        if abandoned.is_set():
            raise KeyboardInterrupt

    def work() -> Hull:
        search = Search(family, wanted, replace(settings, progress=report))
        report(search.snapshot())
        return search.run()

    executor, stopped = ThreadPoolExecutor(1, thread_name_prefix="tiehull"), "time"
    future = executor.submit(work)
    try:
        while now() < start + settings.time_limit + _GRACE:
            if wait([future], _REPORT).done:
                return future.result()
            if settings.progress:
                settings.progress(replace(reports[0], seconds=now() - start))
    except KeyboardInterrupt:
        stopped = "interrupt"
    finally:
        abandoned.set()
        executor.shutdown(wait=False)
    last = reports[0]
    return replace(last, seconds=now() - start, stopped=None if last.status in ("optimal", "singular") else stopped)
