"""Replays a certificate. docs/reference/certificates.md has the format, and why each step is valid.

A proof follows one point p*: it minimises the objective, has of all such points the most parameters at an end of their
ranges, and has Rohn's pattern. Each step takes a node off a stack, and puts back nodes of which one holds p* if it did.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from affine.decimals import exact_text, parse_number, quoted
from affine.errors import InputError
from gauss.common.messages import at, shape_text
from gauss.common.text_tables import paragraphs, plain, table_text
from gauss.exact.system import System, family_of, names_of
from gauss.written.files.cells import Stored
from gauss.written.files.source import Path, decode, label_of, read_bytes
from gauss.written.files.syntax import from_json
from pps.exact.certificates.inequalities import Box, Entries, Part, Rejected, require

SQUARE, LEAST_SQUARES = "square system", "least squares"
MOST_EQUATIONS = 200  # outputs included; for least squares, equations and unknowns together
Step = dict[str, Any]


@dataclass(frozen=True)
class Verdict:
    """True if the claim follows; else `failure` names the first step that fails.

    The claim is that the solutions of the `problem`, "square system" or "least squares", are unique and lie in `outer`,
    which has two exact bounds for each unknown that the certificate names.
    """

    problem: str
    outer: dict[str, tuple[Fraction, Fraction]]
    failure: str | None = None

    def __bool__(self) -> bool:
        return self.failure is None

    def __str__(self) -> str:
        each = "least-squares solution" if self.problem == LEAST_SQUARES else "solution of the square system"
        if not self:
            return plain(f"Rejected: {self.failure}.") + f"\nThe claim about each {each} is not proved."
        rows = ([name, *map(exact_text, ends)] for name, ends in self.outer.items())
        line = f"Verified in exact arithmetic: for all parameter values, the {each} is unique and in these ranges."
        return paragraphs(table_text(["unknown", "lower", "upper"], rows), line)


class Node(NamedTuple):
    box: Box
    inside: frozenset[int] = frozenset()  # parameters that are at neither end of their whole range

    def narrowed(self, k: int, lo: Fraction, hi: Fraction) -> list["Node"]:
        """The part with lo <= p_k <= hi, if there is one."""
        lo, hi = max(lo, self.box[k][0]), min(hi, self.box[k][1])
        return [Node((*self.box[:k], (lo, hi), *self.box[k + 1 :]), self.inside)] if lo <= hi else []


class Problem:
    """The square equations (constant + sum p_k terms[k]) (x, -1) = 0, in integers. `pause` is called in long work."""

    def __init__(self, system: System, kind: str, pause: Callable[[], None] = lambda: None) -> None:
        family, (m, n), self.pause = family_of(system), system.shape, pause
        rows, size = family.shape
        require(rows + n * (kind == LEAST_SQUARES) <= MOST_EQUATIONS, f"there are more than {MOST_EQUATIONS} equations")
        self.names, self.parameters = names_of(system), list(family.names)
        ranges = zip(family.lo.tolist(), family.hi.tolist(), strict=True)
        self.root = Node(tuple((Fraction(lo), Fraction(hi)) for lo, hi in ranges))
        require(kind == LEAST_SQUARES or m == n, f"A has {shape_text(m, n)}, so it is not a square system")
        entries = list(zip(*(column.tolist() for column in family.terms), strict=True))
        require(all(k < len(self.parameters) for k, *_ in entries), "the ties are not linear in the parameters")
        entries += [(-1, i, j, v) for i, row in enumerate(family.constant.tolist()) for j, v in enumerate(row) if v]
        if kind == LEAST_SQUARES:  # m more unknowns r, with A x + r = b, and n more rows A'r = 0
            more = [(k, rows + j, size + i, v) for k, i, j, v in entries if i < m and j < n]
            more += [(-1, i, size + i, 1) for i in range(m)]
            entries = [(k, i, j + m * (j == size), v) for k, i, j, v in entries] + more
            size += m
        scale = lcm(*(Fraction(v).denominator for *_, v in entries))
        self.constant = [[0] * (size + 1) for _ in range(size)]
        self.terms: list[Entries] = [[] for _ in self.parameters]
        for k, i, j, v in entries:
            if k < 0:
                self.constant[i][j] = int(Fraction(v) * scale)
            else:
                self.terms[k].append((i, j, int(Fraction(v) * scale)))
        self.lone = {
            k: terms[0] for k, terms in enumerate(self.terms) if len(terms) == 1 and len({*self.root.box[k]}) > 1
        }

    def part(self, node: Node) -> Part:
        return Part(self.constant, self.terms, node.box, self.pause)

    def place(self, name: str) -> int:
        require(name in self.parameters, f"the problem has no parameter {quoted(name)}")
        return self.parameters.index(name)

    def has_rank_one(self, k: int) -> bool:
        """Whether [A_k | b_k] has rank one at most."""
        B = {(i, j): v for i, j, v in self.terms[k]}
        r, c = next(iter(B), (0, 0))
        places = ((i, j) for i in {i for i, _ in B} for j in {j for _, j in B})
        return all(B.get((i, j), 0) * B[r, c] == B.get((i, c), 0) * B.get((r, j), 0) for i, j in places)

    def is_skew(self, k: int) -> bool:
        """Whether A_k is skew-symmetric and b_k is zero."""
        return set(self.terms[k]) == {(j, i, -v) for i, j, v in self.terms[k]}

    def split(self, node: Node, k: int, parts: Iterable[tuple[Fraction, Fraction]]) -> list[Node]:
        children = [child for lo, hi in parts for child in node.narrowed(k, lo, hi)]
        reached, ranges = node.box[k][0], sorted(child.box[k] for child in children)
        for lo, hi in ranges:
            reached = max(reached, hi) if lo <= reached else reached
        require(children and reached == node.box[k][1], f"the parts leave a hole after {quoted(exact_text(reached))}")
        return children

    def ends(self, node: Node, k: int) -> list[Node]:
        """p_k is at its lower end, at its upper end, or inside. At p*, a parameter of rank one is not inside."""
        children = [child for end in self.root.box[k] for child in node.narrowed(k, end, end)]
        return children if self.has_rank_one(k) else [*children, Node(node.box, node.inside | {k})]

    def fixed(self, node: Node, signs: dict[int, int]) -> list[Node]:
        """At p*, a parameter is at its lower end if the derivative by it is positive, and at its upper if negative."""
        nodes = [node] if node.inside.isdisjoint(signs) else []
        for k, sign in signs.items():
            end = self.root.box[k][sign < 0]
            nodes = nodes and nodes[0].narrowed(k, end, end)
        return nodes

    def lines(self, node: Node) -> dict[int, tuple[int, int]]:
        """A group and a sign for each row i and column ~j. Within a group, the signs are those of Rohn's pattern.

        That is: a lone parameter, with the one term v at (i, j), is at its upper end just if v sign_i sign_j > 0.
        """
        lines = {line: (line, 1) for line in range(~len(self.constant), len(self.constant))}
        for k, (i, j, v) in self.lone.items():
            (a, s), (b, t), (lo, hi) = lines[i], lines[~j], node.box[k]
            if a != b and lo == hi and lo in self.root.box[k]:
                flip = 1 if (v * s * t > 0) == (lo == self.root.box[k][1]) else -1
                lines |= {line: (a, flip * sign) for line, (group, sign) in lines.items() if group == b}
        return lines

    def pattern(self, node: Node) -> list[Node]:
        lines = self.lines(node)
        linked = ((k, v, lines[i], lines[~j]) for k, (i, j, v) in self.lone.items())
        return self.fixed(node, {k: -v * s * t for k, v, (a, s), (b, t) in linked if a == b})

    def is_cycle(self, node: Node, cycle: set[int]) -> bool:
        """Whether these parameters could move without moving x until one reaches an end, which is not so at p*."""
        rows = {i for k in cycle for i, _, _ in self.terms[k]}
        return cycle <= node.inside and all(map(self.is_skew, cycle)) and len(cycle) >= max(len(rows), 1)


def _take(problem: Problem, node: Node, step: Step, i: int | None, sense: int, claim: Fraction) -> list[Node]:
    """The nodes that one step leaves. The objective is sense * x_i, or sense * det A if i is None."""
    rule = _get(step, "step", str)
    if rule == "split":
        parts = [_range(ends, str) for ends in _list(step, "parts", list)]
        return problem.split(node, problem.place(_get(step, "parameter", str)), parts)
    if rule == "ends":
        return problem.ends(node, problem.place(_get(step, "parameter", str)))
    if rule not in ("regular", "bound", "signs", "pattern", "cycle"):
        raise InputError(f"unknown step {quoted(rule)}")
    require((rule == "regular") == (i is None), f"a step {quoted(rule)} has no place in this proof")
    if rule == "pattern":
        return problem.pattern(node)
    if rule == "cycle":
        cycle = set(map(problem.place, _list(step, "parameters", str)))
        require(problem.is_cycle(node, cycle), "these are not a cycle of skew parameters inside their ranges")
        return []
    part = problem.part(node)
    x = part.x.enclose(_list(step, "x", int))
    if i is None:
        require(part.sign == sense, "the determinant has the other sign")
        return []
    if rule == "bound":
        require(part.least(i, sense, x) >= sense * claim, "the bound on this part does not reach the claim")
        return []
    y, signs = part.adjoint(i, problem.pause).enclose(_list(step, "y", int)), {}
    for name in _get(step, "signs", dict):
        k, sign = problem.place(name), _get(step["signs"], name, int)
        lo, hi = part.derivative(part.free.index(k), x, y) if k in part.free else (0, 0)
        require(sign * lo > 0 < sign * hi, f"the derivative by {quoted(name)} is not proved to have the sign {sign}")
        signs[k] = sense * sign
    return problem.fixed(node, signs)


def _replay(problem: Problem, what: str, steps: list[Step], i: int | None, sense: int, claim: Fraction) -> None:
    stack = [problem.root]
    for number, step in enumerate(steps, 1):
        try:
            require(stack, "the proof is already complete")
            stack += reversed(_take(problem, stack.pop(), step, i, sense, claim))
        except (Rejected, InputError) as error:
            raise type(error)(f"{what}, step {number}: {error}") from None
    require(not stack, f"{what}, step {len(steps) + 1}: it is missing, so a part of the box is left unproved")


def verify(system: System, certificate: Path) -> Verdict:
    """Replay the certificate in this file for the system. One that cannot be read raises affine.InputError."""
    with at(label_of(certificate)):
        document = from_json(decode(read_bytes(certificate)))
        if _get(document, "format", int) != 1:
            raise InputError("this version of tiehull reads format 1 only")
        regularity, sign = _list(document, "regularity", dict), _get(document, "determinant", int)
        kind, unknowns = _get(document, "problem", str), _list(document, "unknowns", dict)
        outer = {_get(u, "name", str): _range(_get(u, "outer", list), int, Stored) for u in unknowns}
        if kind not in (SQUARE, LEAST_SQUARES) or not 0 < len(outer) == len(unknowns):
            raise InputError(f'"problem" must be "{SQUARE}" or "{LEAST_SQUARES}", and "unknowns" have distinct names')
        proofs = [(_list(unknown, "lower", dict), _list(unknown, "upper", dict)) for unknown in unknowns]
        try:
            problem = Problem(system, kind)
            _replay(problem, "regularity", regularity, None, sign, Fraction(0))
            for (lower, upper), (name, (lo, hi)) in zip(proofs, outer.items(), strict=True):
                require(name in problem.names, f"the problem has no unknown {quoted(name)}")
                i = problem.names.index(name)
                _replay(problem, f"least {name}", lower, i, 1, max(lo, _binary64(lo)))
                _replay(problem, f"greatest {name}", upper, i, -1, min(hi, _binary64(hi)))
        except Rejected as failure:
            return Verdict(kind, outer, str(failure))
    return Verdict(kind, outer)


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


def _range(items: list[Any], *kinds: type) -> tuple[Fraction, Fraction]:
    if len(items) != 2 or any(type(item) not in kinds for item in items):
        raise InputError("a range must be two finite numbers: as text in a split, and bare in a claim")
    return parse_number(str(items[0])), parse_number(str(items[1]))
