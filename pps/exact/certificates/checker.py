"""Replays a certificate. docs/reference/certificates.md has the format, and why each step is valid."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from affine.decimals import parse_number, quoted
from affine.errors import InputError
from gauss.common.messages import at
from gauss.exact.objectives import expression_of
from gauss.exact.requirements import Limit, read_requirements
from gauss.exact.system import System, family_of, objectives_of, with_outputs
from gauss.written.expressions.algebra import Expression
from gauss.written.files.cells import Stored
from gauss.written.files.source import Path, decode, label_of, read_bytes
from gauss.written.files.syntax import from_json
from pps.exact.certificates.formulas import Rejected, require
from pps.exact.certificates.problem import Node, Objective, Problem
from pps.exact.certificates.verdict import KINDS, Verdict

Step = dict[str, Any]
_STEPS = ("split", "ends", "regular", "bound", "signs", "pattern", "cycle", "empty", "combination")
_SHORT = "the bound on this part does not reach the claim"


class Claim(NamedTuple):
    """The objective is at least the limit; if `strict`, it is above it."""

    objective: Objective
    limit: Fraction
    strict: bool = False

    def holds(self, least: Fraction) -> bool:
        return least > self.limit if self.strict else least >= self.limit


def claims_of(limits: list[Limit], targets: dict[str, Any]) -> list[Claim]:
    """Those of one requirement."""
    return [
        Claim(Objective(expression_of(targets[each.output]), each.sense), each.limit, each.strict) for each in limits
    ]


def _allowed(problem: Problem, claim: Claim | int) -> Sequence[str]:
    if not problem.is_square:
        return "split", "empty", *["combination"] * isinstance(claim, Claim)
    if not isinstance(claim, Claim):
        return "split", "ends", "regular"
    return "split", "bound", "signs", *["ends", "pattern", "cycle"] * claim.objective.is_linear


def _take(problem: Problem, node: Node, step: Step, claim: Claim | int) -> list[Node]:
    """The nodes that one step leaves. In the proof of regularity, the claim is the sign of the determinant."""
    rule, count = _get(step, "step", str), len(problem.parameters)
    if rule not in _STEPS:
        raise InputError(f"unknown step {quoted(rule)}")
    require(rule in _allowed(problem, claim), f"a step {quoted(rule)} has no place in this proof")
    if rule == "split":
        k = count + _get(step, "column", int) - 1 if "column" in step else problem.place(_get(step, "parameter", str))
        require("column" not in step or count <= k < len(node.box), "this proof has no such column to split")
        return problem.split(node, k, [_range(ends, str) for ends in _list(step, "parts", list)])
    if rule == "ends":
        return problem.ends(node, problem.place(_get(step, "parameter", str)))
    if rule == "pattern":
        return problem.pattern(node)
    if rule == "cycle":
        cycle = set(map(problem.place, _list(step, "parameters", str)))
        require(problem.is_cycle(node, cycle), "these are not a cycle of skew parameters inside their ranges")
        return []
    if rule in ("empty", "combination"):
        rows = _numbers(_get(step, "rows", list), int, Stored)
        if rule == "combination" and isinstance(claim, Claim):
            least = claim.objective.least(node.box[count:], lambda c: problem.combination(node, rows, c))
            require(claim.holds(least), _SHORT)
        else:
            require(problem.combination(node, rows, {}) > 0, "this combination of the equations may have a solution")
        return []
    part = problem.part(node)
    x = part.x.enclose(_list(step, "x", int))
    if not isinstance(claim, Claim):
        require(part.sign == claim, "the determinant has the other sign")
        return []
    objective, X = claim.objective, claim.objective.sides(part, x)
    if rule == "bound":
        require(claim.holds(objective.least(X, lambda c: part.least(c, x))), _SHORT)
        return []
    y, signs = objective.adjoint(X, part).enclose(_list(step, "y", int)), {}
    for name in _get(step, "signs", dict):
        k, sign = problem.place(name), objective.sense * _get(step["signs"], name, int)
        lo, hi = problem.derivative(k, part, x, y) or (0, 0)
        require(sign * lo > 0 < sign * hi, f"the derivative by {quoted(name)} is not proved to have this sign")
        signs[k] = sign
    return problem.fixed(node, signs)


def _replay(problem: Problem, what: str, steps: list[Step], claim: Claim | int, roots: Sequence[Node] = ()) -> None:
    stack = [*reversed(roots)] or [problem.root]
    for number, step in enumerate(steps, 1):
        try:
            require(stack, "the proof is already complete")
            stack += reversed(_take(problem, stack.pop(), step, claim))
        except (Rejected, InputError) as error:
            raise type(error)(f"{what}, step {number}: {error}") from None
    require(not stack, f"{what}, step {len(steps) + 1}: it is missing, so a part of the box is left unproved")


def verify(system: System, certificate: Path) -> Verdict:
    """Replay the certificate in this file for the system. One that cannot be read raises affine.InputError."""
    family_of(system)  # refuses a system that is too large, which is no fault of the file
    with at(label_of(certificate)):
        document = from_json(decode(read_bytes(certificate)))
        if _get(document, "format", int) not in (1, 2):
            raise InputError("this version of tiehull reads formats 1 and 2 only")
        given: dict[str, Any] = {"dropped": [], "outputs": [], "requirements": []}
        document = document | given if document["format"] == 1 else given | {"unknowns": []} | document
        kind, unknowns = _get(document, "problem", str), _list(document, "unknowns", dict)
        outer = {_get(u, "name", str): _range(_get(u, "outer", list), int, Stored) for u in unknowns}
        outputs, requirements = _list(document, "outputs", str), _list(document, "requirements", dict)
        texts = tuple(_get(requirement, "text", str) for requirement in requirements)
        if kind not in KINDS or len(outer) < len(unknowns) or not (outer or texts):
            raise InputError('"problem" must be of a known kind, and "unknowns" have one or more distinct names')
        # The requirements come first, so that no name which the certificate defines can change what they mean.
        system, sides, limits = read_requirements(system, texts) if texts else (system, {}, [])
        system, targets = with_outputs(system, outputs) if outputs else (system, {})
        try:
            problem = Problem(system, kind, [i - 1 for i in _list(document, "dropped", int)], document["format"] > 1)
            if problem.is_square:
                _replay(problem, "regularity", _list(document, "regularity", dict), _get(document, "determinant", int))
            else:
                faces = problem.confine(_numbers(_get(document, "reach", list), int, Stored))
                _replay(problem, "reach", _list(document, "regularity", dict), 0, faces)
            for unknown, (name, (lo, hi)) in zip(unknowns, outer.items(), strict=True):
                target = _target(system, targets, name)
                lower, upper = _list(unknown, "lower", dict), _list(unknown, "upper", dict)
                _replay(problem, f"least {name}", lower, Claim(Objective(target, 1), max(lo, _binary64(lo))))
                _replay(problem, f"greatest {name}", upper, Claim(Objective(target, -1), -min(hi, _binary64(hi))))
            for requirement, text, each in zip(requirements, texts, limits, strict=True):
                proofs = _list(requirement, "proofs", list)
                require(len(proofs) == len(each), f"{quoted(text)} needs a proof for each comparison")
                for steps, claim in zip(proofs, claims_of(each, sides), strict=True):
                    _replay(problem, quoted(text), steps, claim)
        except Rejected as failure:
            return Verdict(kind, outer, str(failure), texts, tuple(outputs))
    return Verdict(kind, outer, None, texts, tuple(outputs))


def _target(system: System, added: dict[str, Any], name: str) -> int | Expression:
    with suppress(KeyError):
        added = added if name in added else objectives_of(system, name)
    require(name in added, f"the problem has no unknown {quoted(name)}")
    return expression_of(added[name])


def _binary64(number: Fraction) -> Fraction:
    """The nearest number of 53 bits, which is what most readers of JSON see. A claim must hold either way."""
    exponent = number.numerator.bit_length() - number.denominator.bit_length()
    exponent -= abs(number) < Fraction(2) ** exponent
    unit = Fraction(2) ** max(exponent - 52, -1074)
    return round(Fraction(number, unit)) * unit


def _get(table: Any, key: str, kind: type) -> Any:
    if type(table) is not dict or type(table.get(key)) is not kind:
        raise InputError(f"{quoted(key)} is missing or of the wrong type, so this is not a certificate")
    return table[key]


def _list(table: Any, key: str, kind: type) -> list[Any]:
    return [_get({key: item}, key, kind) for item in _get(table, key, list)]


def _numbers(items: list[Any], *kinds: type) -> list[Fraction]:
    if any(type(item) not in kinds for item in items):
        raise InputError("a finite number is needed: as text in a split, and bare elsewhere")
    return [parse_number(str(item)) for item in items]


def _range(items: list[Any], *kinds: type) -> tuple[Fraction, Fraction]:
    if len(items) != 2:
        raise InputError("a range must be two numbers")
    lo, hi = _numbers(items, *kinds)
    return lo, hi
