"""From requirements that the search has proved to a certificate of them."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from affine.errors import InputError
from gauss.common.budget import BudgetSpentError
from gauss.common.messages import warn
from gauss.exact.requirements import read_requirements
from gauss.exact.system import System, family_of
from gauss.written.expressions.comparisons import requirement_texts
from gauss.written.files.source import Path
from pps.exact.certificates.checker import claims_of
from pps.exact.certificates.draft import SEARCH_SHARE, Draft, declining
from pps.exact.certificates.trees import StuckError, Tree
from pps.options import Settings
from pps.requirements.eigenvalues import eigenvalues_in
from pps.requirements.result import Check
from pps.requirements.solve import check
from pps.run.claims import PROVED, UNDECIDED
from pps.run.run import Run


def certify_check(
    system: System,
    certificate: Path,
    require: Iterable[str] | str | None = None,
    *,
    lstsq: bool = False,
    **options: Any,
) -> Check:
    """`check`, with the same options, that also writes a proof of the requirements for `verify`.

    The file `certificate` is written only if the status is "proved"; else a warning says so. A requirement that cannot
    be certified within the limits is "undecided". The slack and the margin are not part of the proof.
    """
    settings = Settings(**{key: options[key] for key in ("time_limit", "memory_limit") if key in options})
    require = requirement_texts(require)
    if isinstance(system, System) and any(eigenvalues_in(system, text) for text in (*system.require, *require)):
        raise InputError("a requirement on eigenvalues cannot be certified; check it without a certificate")
    family_of(system)  # refuses anything but a System
    texts = (*system.require, *require)
    whole, targets, limits = read_requirements(system, texts) if texts else (system, {}, [])
    draft = Draft(whole, certificate, lstsq)
    with declining():
        claims = [claims_of(each, targets) for each in limits]
    run = Run((), settings)  # its time includes that of the search
    options.update(time_limit=settings.time_limit * SEARCH_SHARE)
    result = check(system, require, lstsq=lstsq, **options)
    if not result:
        warn("no certificate was written, because not every requirement is proved")
        return result
    if result.stopped == "interrupt":
        run.budget.interrupt()
    trees: list[list[Tree]] = []
    with run:
        try:
            draft.begin(run)
            trees = [[draft.add(claim.objective, claim=claim) for claim in each] for each in claims]
            run.stopped = _complete(draft, run)
        except StuckError:
            run.stopped = "rounding"
    result = replace(result, nodes=result.nodes + draft.nodes, seconds=run.budget.elapsed)
    done = [bool(trees) and all(tree.bound == math.inf for tree in trees[k]) for k in range(len(texts))]
    if all(done):
        proofs = ([list(tree.steps()) for tree in each] for each in trees)
        draft.write(requirements=[{"text": text, "proofs": each} for text, each in zip(texts, proofs, strict=True)])
        return result
    warn("no certificate was written, because not every requirement was proved in exact arithmetic")
    requirements = tuple(
        each if is_done else replace(each, status=UNDECIDED, note=f"it is {PROVED} in floating point only")
        for each, is_done in zip(result.requirements, done, strict=True)
    )
    return replace(result, status=UNDECIDED, requirements=requirements, stopped=run.stopped)


def _complete(draft: Draft, run: Run) -> str | None:
    """Finish the proofs, the cover first. Returns why that could not be done."""

    def pause() -> None:
        if not run.goes_on():
            raise BudgetSpentError

    draft.problem.pause = pause
    ended = None
    while draft.cover.stack and not ended:
        ended = draft.advance(draft.cover, run.settings.memory_limit)
    for tree in draft.trees:
        while tree.bound < math.inf and not ended:
            ended = draft.advance(tree, run.settings.memory_limit)
    return ended
