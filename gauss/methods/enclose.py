"""One polynomial-time enclosure of all solutions."""

from collections.abc import Collection, Mapping, Set
from typing import Any

import numpy as np

from affine.errors import InputError
from affine.floats import require_ieee
from affine.interval import Interval
from affine.operands import shown
from gauss.common.budget import Budget, current
from gauss.common.messages import shape_text, unknown
from gauss.exact.assembly.start import Start
from gauss.exact.family import Box, Family, whole_box
from gauss.exact.objectives import over_box
from gauss.exact.points import Evidence
from gauss.exact.redundancy import squared
from gauss.exact.system import System, Ties, as_system, family_of, is_linearised, objectives_of, output_rows
from gauss.methods.method import Options
from gauss.methods.preconditioned.hardness import approx_is_hard
from gauss.methods.preconditioned.regularity import Regularity
from gauss.methods.registry import ITERATIVE, RULES, check_name, method_named
from gauss.methods.result import Enclosure
from gauss.methods.start import from_start, start_box
from gauss.rounded.build import to_true
from gauss.rounded.conditioning import conditioned
from gauss.rounded.merging import Merged, merge
from gauss.rounded.prepared import Prepared, prepare
from gauss.written.values.containers import is_list

_ALWAYS_BOTH_UP_TO = 6  # unknowns, up to which auto always tries the elimination as well
_BOTH_UP_TO = 12  # and up to which it does so unless hbr is within _SMALL_EXCESS of the hull
_ELIMINATION_UP_TO = 60  # and up to which it does so if the parametric method has failed
_SMALL_EXCESS = 0.02  # of a width. The elimination takes several times as long as hbr, and gains a part of this
_ROUNDING = 1e-5  # a width below this share of the value may be mostly rounding
_LOOK_NODES, _LOOK_SECONDS = 2000, 2.0  # for the look at regularity after a failure
_CHANGE_SECONDS = 20.0  # for the exact change of a family for which binary64 is not enough
_FEW_FLOATS = 2.0**-44  # a radius of this share of the value is resolved to two or three digits

Rules = str | Collection[str] | None


def apply_method(name: str, family: Family, options: Options) -> Box | None:
    """A finite box that holds every solution on the family's whole box. None proves nothing."""
    box = method_named(name).prepare(family, options)(whole_box(family))
    return box if box is not None and np.isfinite(box).all() else None


def _common(first: Box | None, second: Box | None) -> Box | None:
    if first is None or second is None:
        return first or second
    return Box(np.maximum(first.lo, second.lo), np.minimum(first.hi, second.hi))


def _automatic(family: Family, options: Options) -> Box | None:
    # Without ties, hbr gives the hull of the preconditioned system. parametric then beats it only in rounding.
    tied, n = np.count_nonzero(family.terms.atom[1:] == family.terms.atom[:-1]), family.shape[1]
    box, excess = None, np.inf
    if not tied and options.precondition is False:
        box = apply_method("hbr", family, options)
    elif not tied:
        box, excess = method_named("hbr").box_and_approx_excess(family)
    if box is None or np.count_nonzero(box.hi - _ROUNDING * np.abs(box.hi) <= box.lo):
        box = _common(box, apply_method("parametric", family, options))
    elif n > _ALWAYS_BOTH_UP_TO and excess <= _SMALL_EXCESS:
        return box
    if n <= (_ELIMINATION_UP_TO if box is None else _BOTH_UP_TO):
        box = _common(box, apply_method("interval-affine", family, options))
    return box


def _look(prepared: Prepared) -> tuple[Box | None, Evidence | None, bool]:
    """A short search: the union of its boxes, or evidence, or else whether more splitting would be of no use."""
    regularity, shifts = Regularity(prepared), prepared.scaled.unknown_shifts
    regularity.run(current().share(most=_LOOK_SECONDS), _LOOK_NODES)
    if regularity.verdict != "regular":
        return None, regularity.evidence, regularity.verdict == "undecided"
    lo, hi = regularity.strains
    return to_true(Box(lo[: len(shifts)], hi[: len(shifts)]), shifts), None, False


def _is_mostly_rounding(family: Family, box: Box) -> bool:
    """Whether the box is wide though nothing varies, or beside a parameter whose range is a few floats wide."""
    if family.shape[1] > _ELIMINATION_UP_TO:
        return False
    try:
        lo, hi = family.lo.astype(np.float64), family.hi.astype(np.float64)
    except OverflowError:
        return False
    narrow = hi / 2 - lo / 2 <= _FEW_FLOATS * np.abs(hi)
    if np.count_nonzero(narrow) < len(lo):
        return bool(np.count_nonzero(narrow) and (family.lo[narrow] != family.hi[narrow]).any())
    return bool((box.hi / 2 - box.lo / 2).max() > _FEW_FLOATS * np.abs(box.hi).max())


def _conditioned(merged: Merged, options: Options) -> tuple[Box | None, Evidence | None]:
    """A box, or evidence, from the conditioned family."""
    with current().share(most=_CHANGE_SECONDS):
        changed = conditioned(merged)
    if changed is None:
        return None, None
    box, evidence, n = _automatic(changed.family, options), None, merged.family.shape[1]
    box = _common(box, apply_method("parametric", changed.family, options))  # hbr's rounding is not for each unknown
    if box is None:
        box, evidence, _ = _look(prepare(changed.family))
    return box and Box(box.lo[:n], box.hi[:n]), changed.evidence(evidence)


def _options(method: str, precondition: bool | None, start: Start | None, rules: Rules) -> Options:
    check_name(method, "method")
    if precondition not in (None, True, False):
        raise InputError(f"precondition: must be True, False or None, not {shown(precondition)}")
    if start is not None and method not in ITERATIVE:
        raise InputError(f"start: the method {method} takes none; those that do are {', '.join(ITERATIVE)}")
    precondition = None if precondition is None else bool(precondition)
    if rules is None:
        return Options(precondition)
    if method != "contractor":
        raise InputError(f"rules: only the method contractor has them, not {method}")
    words = list(map(str, rules)) if is_list(rules) or isinstance(rules, Set) else str(rules).replace(",", " ").split()
    for word in words:
        if word.upper() not in RULES:
            raise InputError(f"rules: {unknown('rule', word, RULES)}")
    return Options(precondition, frozenset(word.upper() for word in words))


def enclose(
    system: Any,
    b: Any = None,
    method: str = "auto",
    *,
    ties: Ties = None,
    parameters: Mapping[Any, Any] | None = None,
    precondition: bool | None = None,
    start: Start | None = None,
    rules: Rules = None,
) -> Enclosure:
    """A box that holds every solution of a square system. It is proved, but in general wider than the hull.

    Give a System, which the method may follow; or A and b, with `ties` and `parameters` as for a System.
    Equations that are combinations of the others do not count.

    method: "auto" takes the best of the methods that are quick at the system's size. Where the method fails, a short
        search looks for a singular matrix.
    precondition: overrides the method's own choice.
    start: for "gauss-seidel", "krawczyk" and "contractor": one interval for all unknowns, or a list with one for each.
        Unless that box is proved to hold all solutions, the result is `partial`: it covers only those inside.
    rules: the contractor's selection rules, such as "S1,S2,S4"; by default all of S1 to S5.
    """
    require_ieee()
    if isinstance(system, System) and b is not None and method == "auto" and not is_list(b):
        b, method = None, b
    system = as_system(system, b, ties, parameters)
    options = _options(method, precondition, start, rules)
    watch, family, wanted = Budget(), family_of(squared(system)), objectives_of(system)
    names = tuple(wanted)
    m, n = family.shape
    if m != n:
        raise InputError(f"A has {shape_text(*system.shape)}; an enclosure needs a square system")
    merging, evidence, complete = merge(family), None, True
    merged = merging.family
    if start is not None:
        first = start_box(start, system.unknowns, output_rows(system))
        box, complete = from_start(method, merged, options, first, _automatic(merged, Options()))
        if box is None:
            return Enclosure("empty", names, (Interval.empty(),) * len(names), method, watch.elapsed, partial=True)
    else:
        box = _automatic(merged, options) if method == "auto" else apply_method(method, merged, options)
    if box is None:
        prepared = prepare(family)
        box, evidence, is_stuck = _look(prepared)
        if method != "auto":
            box = None
        elif not evidence and (is_stuck or approx_is_hard(prepared)):
            better, evidence = _conditioned(merging, options)
            box = _common(box, better)
        evidence = None if is_linearised(system) else evidence
    elif method == "auto" and _is_mostly_rounding(merged, box):
        box = _common(box, _conditioned(merging, options)[0])
    if box is None or not np.isfinite(box).all():
        status = "singular" if evidence else "undecided"
        return Enclosure(status, names, (Interval.entire(),) * len(names), method, watch.elapsed, evidence)
    sides = list(map(Interval, box.lo.tolist(), box.hi.tolist()))
    outer = tuple(over_box(objective, sides) for objective in wanted.values())
    return Enclosure("enclosed", names, outer, method, watch.elapsed, partial=not complete)
