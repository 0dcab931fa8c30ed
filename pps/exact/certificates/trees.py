"""Searches for proofs. They apply the checker's own rules, so what they find is what it accepts."""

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
from pps.exact.certificates.checker import Node, Problem, Step
from pps.exact.certificates.hints import blame, enclosed

_FOR_ENDS = 3  # favours a parameter of rank one, which one split removes for good


def _halves(problem: Problem, node: Node, k: int) -> tuple[Step, list[Node]]:
    lo, hi = node.box[k]
    parts = [(lo, (lo + hi) / 2), ((lo + hi) / 2, hi)]
    step = {"step": "split", "parameter": problem.parameters[k], "parts": [list(map(exact_text, p)) for p in parts]}
    return step, problem.split(node, k, parts)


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

    def advance(self) -> None:
        problem, node = self.problem, self.stack[-1]
        part = problem.part(node)
        if part.sign == -self.sign:
            raise ArithmeticError("a family that was proved regular holds a singular matrix")
        self.sign, children = part.sign, list[Node]()
        if x := enclosed(part.x):
            step: Step = {"step": "regular", "x": x[0]}
        else:
            k = max(zip(blame(part.x), part.free, strict=True))[1]
            step, children = (_ends if problem.has_rank_one(k) else _halves)(problem, node, k)
        self.stack[-1:] = reversed(children)
        self.steps.append(step)
        self.text += _length(step)


@dataclass(slots=True)
class _Branch:
    bound: float = -math.inf  # on this node, by the step "bound" with these weights
    weights: list[int] | None = None
    step: Step | None = None
    children: list["_Branch"] = field(default_factory=list)

    @property
    def leaf(self) -> Step:
        return {"step": "bound", "x": self.weights}


class Tree:
    """The proof of a lower bound on sense * x_i, best first, towards `goal`. The family must be regular."""

    def __init__(self, problem: Problem, i: int, sense: int, goal: float) -> None:
        self.problem, self.i, self.sense, self.goal = problem, i, sense, goal
        self.root, self.visits, self._order = _Branch(), 0, itertools.count(-1, -1)
        self.text = 0  # at least the length of the steps in JSON
        self._open = [(-math.inf, 0, problem.root, self.root)]
        lines = problem.lines(Node(tuple((lo, lo) for lo, _ in problem.root.box)))
        # The pattern decides nothing unless the lone parameters link some rows and columns in a ring.
        self._patterned = len(problem.lone) > len(lines) - len({group for group, _ in lines.values()})

    @property
    def bound(self) -> float:
        """What is proved so far, which never falls. Each open node has an ancestor whose own bound is its key."""
        return min(self._open[0][0], self.goal) if self._open else self.goal

    def advance(self) -> None:
        """Treat the node of the least bound. If the problem's `pause` raises, the tree stays valid."""
        key, _, node, branch = self._open[0]
        step, children = self._visit(node, branch, key)
        branch.step, branch.children = step, [_Branch() for _ in children]
        heapq.heappop(self._open)
        for child, twig in zip(children, branch.children, strict=True):
            heapq.heappush(self._open, (max(key, branch.bound), next(self._order), child, twig))
        self.visits += 1
        self.text += max(_length(step), _length(branch.leaf))

    def _visit(self, node: Node, branch: _Branch, inherited: float) -> tuple[Step | None, list[Node]]:
        """The node's step and its children. An ancestor has proved the bound `inherited` on it."""
        problem = self.problem
        if cycle := self._cycle(node):
            return {"step": "cycle", "parameters": [problem.parameters[k] for k in sorted(cycle)]}, []
        if self._patterned and (nodes := problem.pattern(node)) != [node]:
            return {"step": "pattern"}, nodes
        part = problem.part(node)
        if not (found := enclosed(part.x)):
            return self._divide(node, zip(part.free, blame(part.x), strict=True))
        branch.weights, x = found
        least = part.least(self.i, self.sense, x)
        branch.bound = _claimable(least)
        if least >= self.goal:
            # One float less, if the text of the goal would claim too much; but never below what `bound` has said.
            self.goal = min(self.goal, max(branch.bound, inherited))
            return None, []
        if not part.free:
            raise ArithmeticError("an exact solution lies outside the bounds that the search proved")
        adjoint = part.adjoint(self.i, problem.pause)
        if not (found := enclosed(adjoint)):
            return self._divide(node, zip(part.free, blame(adjoint), strict=True))
        weights, y = found
        ranges = {k: part.derivative(place, x, y) for place, k in enumerate(part.free)}
        signs = {k: 1 if lo > 0 else -1 for k, (lo, hi) in ranges.items() if lo > 0 or hi < 0}
        if signs:
            named = {problem.parameters[k]: sign for k, sign in signs.items()}
            step = {"step": "signs", "signs": named, "x": branch.weights, "y": weights}
            return step, problem.fixed(node, {k: self.sense * sign for k, sign in signs.items()})
        scores = ((k, max(-lo, hi) * (_FOR_ENDS if problem.has_rank_one(k) else 1)) for k, (lo, hi) in ranges.items())
        return self._divide(node, scores)

    def _divide(self, node: Node, scores: Iterable[tuple[int, float]]) -> tuple[Step, list[Node]]:
        """Split the parameter of the highest score. Lone ones that the pattern would fix together add theirs up."""
        problem, lines = self.problem, self._patterned and self.problem.lines(node)
        totals, first = defaultdict[int, float](int), dict[object, int]()
        for k, score in scores:
            link = frozenset((lines[lone[0]][0], lines[~lone[1]][0])) if lines and (lone := problem.lone.get(k)) else k
            totals[first.setdefault(link, k)] += score
        k = max(totals, key=totals.__getitem__)
        by_ends = problem.has_rank_one(k) or (problem.is_skew(k) and k not in node.inside)
        return (_ends if by_ends else _halves)(problem, node, k)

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
