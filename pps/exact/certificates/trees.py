"""Searches for proofs. They apply the checker's own rules, so what they find is what it accepts."""

import contextlib
import heapq
import itertools
import json
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from affine.decimals import exact_text
from affine.floats import bracket
from pps.exact.certificates.checker import Claim, Step
from pps.exact.certificates.formulas import Rejected, middle, radius
from pps.exact.certificates.hints import blame, enclosed
from pps.exact.certificates.inequalities import Part, Solution
from pps.exact.certificates.problem import Node, Objective, Problem

_FOR_ENDS = 3  # favours a parameter of rank one, which one split removes for good
_FINEST = 1200  # bits of a denominator; binary64 resolves less, and the reader of numbers has a limit

Move = tuple[Step | None, list[Node]]  # a step and its children; without a step, the node's own bound is enough


class StuckError(Exception):
    """A node proves nothing, and cannot be split: a tie or an output is too near the edge of its domain."""


def halves(problem: Problem, node: Node, k: int, at: Fraction | None = None) -> tuple[Step, list[Node]]:
    (lo, hi), count = node.box[k], len(problem.parameters)
    at = middle((lo, hi)) if at is None else at
    if at.denominator.bit_length() > _FINEST:
        raise StuckError
    parts = [(lo, at), (at, hi)]
    which = {"parameter": problem.parameters[k]} if k < count else {"column": k - count + 1}
    step = {"step": "split", **which, "parts": [[exact_text(Fraction(end)) for end in part] for part in parts]}
    return step, problem.split(node, k, parts)


def share(problem: Problem, node: Node, k: int) -> Fraction:
    """Of its whole range, what the node has left of side k."""
    return radius(node.box[k]) and radius(node.box[k]) / radius(problem.root.box[k])


def widest(problem: Problem, node: Node, symbol: int) -> int:
    """The parameter to blame for a parameter or a tie."""
    return max(problem.inputs.get(symbol) or [symbol], key=lambda k: k not in problem.ties and share(problem, node, k))


def _blamed(problem: Problem, node: Node, part: Part, solution: Solution) -> list[tuple[int, float]]:
    """The free parameters that keep the solution from being enclosed."""
    scores = dict.fromkeys(part.pencil.free, 0.0)
    for symbol, score in zip(part.pencil.shares, blame(solution), strict=False):
        if (k := widest(problem, node, symbol)) in scores:
            scores[k] += score
    return list(scores.items())


def _is_used(problem: Problem, k: int) -> bool:
    return any(problem.terms[l] for l in problem.atoms_of[k])


def _by_width(problem: Problem, node: Node) -> list[tuple[int, float]]:
    """Scores for where no slope is known."""
    free = (k for k, side in enumerate(node.box) if radius(side) and _is_used(problem, k))
    return [(k, float(share(problem, node, k))) for k in free]


def _ends(problem: Problem, node: Node, k: int) -> tuple[Step, list[Node]]:
    return {"step": "ends", "parameter": problem.parameters[k]}, problem.ends(node, k)


def _length(step: Step | None) -> int:
    return len(json.dumps(step)) + 6


def _claimable(bound: Fraction) -> float:
    """The greatest float that is at or below the bound, and whose text in JSON is so too."""
    below = bracket(bound)[0]
    return math.nextafter(below, -math.inf) if below > -math.inf and Fraction(repr(below)) > bound else below


class Cover:
    """The proof that a regular family is so, depth first. It is complete when `stack` is empty."""

    def __init__(self, problem: Problem) -> None:
        self.problem, self.stack, self.sign = problem, [problem.root], 0
        self.steps: list[Step] = []
        self.text = 0  # at least the length of the steps in JSON

    def _visit(self, node: Node) -> tuple[Step, list[Node]]:
        problem = self.problem
        try:
            part = problem.part(node)
        except Rejected:
            scores = _by_width(problem, node)
        else:
            if x := enclosed(part.x):
                if part.sign == -self.sign:
                    raise ArithmeticError("a family that was proved regular holds a singular matrix")
                self.sign = part.sign
                return {"step": "regular", "x": x[0]}, []
            scores = _blamed(problem, node, part, part.x)
        if not scores:
            raise StuckError
        k = max(scores, key=lambda pair: pair[1])[0]
        return (_ends if problem.has_rank_one(k) else halves)(problem, node, k)

    def advance(self) -> None:
        step, children = self._visit(self.stack[-1])
        self.stack[-1:] = reversed(children)
        self.steps.append(step)
        self.text += _length(step)


@dataclass(slots=True)
class Branch:
    bound: float = -math.inf  # on this node, by the step `leaf`
    leaf: Step = field(default_factory=dict)
    step: Step | None = None
    children: list["Branch"] = field(default_factory=list)


class Tree:
    """The proof of a lower bound on the objective, best first, towards `goal`. The family must be regular.

    With a `claim`, the goal is infinite, and a node on which the claim holds has that bound.
    """

    def __init__(self, problem: Problem, objective: Objective, goal: float, claim: Claim | None = None) -> None:
        self.problem, self.objective, self.goal, self.claim = problem, objective, goal, claim
        self.root, self.visits, self._order = Branch(), 0, itertools.count(-1, -1)
        self.text = 0  # at least the length of the steps in JSON
        self._open = [(-math.inf, 0, problem.root, self.root)]
        lines = problem.lines(Node(tuple((lo, lo) for lo, _ in problem.root.box))) if problem.is_square else {}
        # The pattern decides nothing unless the lone parameters link some rows and columns in a ring.
        rings = len(problem.lone) - len(lines) + len({group for group, _ in lines.values()})
        self._patterned = objective.is_linear and rings > 0

    @property
    def bound(self) -> float:
        """What is proved so far, which never falls. Each open node has an ancestor whose own bound is its key."""
        return min(self._open[0][0], self.goal) if self._open else self.goal

    def advance(self) -> None:
        """Treat the node of the least bound. If the problem's `pause` raises, the tree stays valid."""
        key, _, node, branch = self._open[0]
        step, children = self._visit(node, branch, key)
        branch.step, branch.children = step, [Branch() for _ in children]
        heapq.heappop(self._open)
        for child, twig in zip(children, branch.children, strict=True):
            heapq.heappush(self._open, (max(key, branch.bound), next(self._order), child, twig))
        self.visits += 1
        self.text += max(_length(step), _length(branch.leaf))

    def _closes(self, branch: Branch, least: Fraction, inherited: float, final: bool = False) -> bool:
        """Take in a node's bound. If it is `final`, and short of the goal by rounding, the goal gives way."""
        branch.bound = _claimable(least)
        if self.claim:
            branch.bound = math.inf if self.claim.holds(least) else branch.bound
            return branch.bound == math.inf
        if least >= self.goal or final:
            # One float less, if the text of the goal would claim too much; but never below what `bound` has said.
            self.goal = min(self.goal, max(branch.bound, inherited))
            return True
        return False

    def _visit(self, node: Node, branch: Branch, inherited: float) -> Move:
        """An ancestor has proved the bound `inherited` on the node."""
        problem = self.problem
        if cycle := self._cycle(node):
            return {"step": "cycle", "parameters": [problem.parameters[k] for k in sorted(cycle)]}, []
        if self._patterned and (nodes := problem.pattern(node)) != [node]:
            return {"step": "pattern"}, nodes
        try:
            return self._enclose(node, branch, inherited)
        except Rejected:  # a tie or the objective has no range or no slope on so wide a node
            return self._divide(node, _by_width(problem, node))

    def _enclose(self, node: Node, branch: Branch, inherited: float) -> Move:
        problem, objective = self.problem, self.objective
        part = problem.part(node)
        if not (found := enclosed(part.x)):
            return self._divide(node, _blamed(problem, node, part, part.x))
        weights, x = found
        X = objective.sides(part, x)
        branch.leaf = {"step": "bound", "x": weights}
        is_point = not any(_is_used(problem, k) for k in part.pencil.free)
        with contextlib.suppress(Rejected):  # a logarithm may have no bound yet, though its argument has slopes
            if self._closes(branch, objective.least(X, lambda c: part.least(c, x)), inherited, is_point):
                return None, []
        adjoint = objective.adjoint(X, part)
        if not (found := enclosed(adjoint)):
            return self._divide(node, _blamed(problem, node, part, adjoint))
        ranges = {k: problem.derivative(k, part, x, found[1]) for k in part.pencil.free}
        known = {k: ends for k, ends in ranges.items() if ends}
        if signs := {k: 1 if lo > 0 else -1 for k, (lo, hi) in known.items() if lo > 0 or hi < 0}:
            named = {problem.parameters[k]: objective.sense * sign for k, sign in signs.items()}
            return {"step": "signs", "signs": named, "x": weights, "y": found[0]}, problem.fixed(node, signs)
        scores = {k: max(-lo, hi) * radius(node.box[k]) for k, (lo, hi) in known.items()}
        if known != ranges or not any(scores.values()):
            return self._divide(node, _by_width(problem, node))
        return self._divide(node, [(k, score * (_FOR_ENDS if self._by_ends(k) else 1)) for k, score in scores.items()])

    def _by_ends(self, k: int) -> bool:
        return self.objective.is_linear and self.problem.has_rank_one(k)

    def _divide(self, node: Node, scores: Iterable[tuple[int, float]]) -> tuple[Step, list[Node]]:
        """Split the parameter of the highest score. Lone ones that the pattern would fix together add theirs up."""
        problem, lines = self.problem, self._patterned and self.problem.lines(node)
        totals, first = defaultdict[int, float](int), dict[object, int]()
        for k, score in scores:
            link = frozenset((lines[lone[0]][0], lines[~lone[1]][0])) if lines and (lone := problem.lone.get(k)) else k
            totals[first.setdefault(link, k)] += score
        if not totals:
            raise StuckError
        k = max(totals, key=totals.__getitem__)
        by_ends = self._by_ends(k) or (self.objective.is_linear and problem.is_skew(k) and k not in node.inside)
        return (_ends if by_ends else halves)(problem, node, k)

    def _cycle(self, node: Node) -> set[int] | None:
        """What is left of the inside parameters once those that have a row to themselves are gone, if it is a cycle."""
        rows = {k: {i for i, _, _ in self.problem.terms[k]} for k in node.inside}
        while loose := [k for k in rows if rows[k].difference(*(rows[l] for l in rows if l != k))]:
            del rows[loose[0]]
        return set(rows) if self.problem.is_cycle(node, set(rows)) else None

    def steps(self) -> Iterator[Step]:
        """The proof of `bound`, cut off at the first nodes that reach it."""
        claim, stack = self.bound, [self.root]
        while stack:
            branch = stack.pop()
            if branch.bound >= claim or branch.step is None:
                yield branch.leaf
            else:
                yield branch.step
                stack += reversed(branch.children)
