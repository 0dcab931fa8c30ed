"""The equations and objectives as the checker sees them, and the rules by which a node gives way to others.

A proof follows one point p*: it minimises the objective, has of all such points the most parameters at an end of their
ranges, and has Rohn's pattern. Each rule gives nodes of which one holds p* if their parent did.
"""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import lcm
from typing import NamedTuple

from affine.decimals import exact_text, quoted
from gauss.common.messages import shape_text
from gauss.exact.system import System, family_of
from gauss.written.expressions.algebra import Expression
from pps.exact.certificates import formulas
from pps.exact.certificates.formulas import Box, Formula, Plane, Range, Sides, middle, radius, require, variables
from pps.exact.certificates.inequalities import (
    Entries,
    Form,
    Part,
    Pause,
    Pencil,
    Solution,
    derivative,
    strained,
    transposed,
)
from pps.exact.certificates.verdict import LEAST_SQUARES, OVERDETERMINED, SQUARE

MOST_EQUATIONS = 200  # outputs included; for least squares, equations and unknowns together


class Node(NamedTuple):
    box: Box  # the parameters; in a search of the solutions, then (x, -1)
    inside: frozenset[int] = frozenset()  # parameters that are at neither end of their whole range

    def narrowed(self, k: int, lo: Fraction, hi: Fraction) -> list["Node"]:
        """The part with lo <= p_k <= hi, if there is one."""
        lo, hi = max(lo, self.box[k][0]), min(hi, self.box[k][1])
        return [Node((*self.box[:k], (lo, hi), *self.box[k + 1 :]), self.inside)] if lo <= hi else []


class Problem:
    """The equations (constant + sum a_k terms[k]) (x, -1) = 0, in integers. The atoms a_k are parameters, then ties.

    An overdetermined system may leave out the `dropped` equations, which loses no solution. Format 1 has no `strains`.
    """

    def __init__(self, system: System, kind: str, dropped: Sequence[int] = (), strains: bool = True) -> None:
        family, (m, n) = family_of(system), system.shape
        rows, size = family.shape
        require(rows + n * (kind == LEAST_SQUARES) <= MOST_EQUATIONS, f"there are more than {MOST_EQUATIONS} equations")
        require(kind != SQUARE or m == n, f"A has {shape_text(m, n)}, so it is not a square system")
        require(kind == OVERDETERMINED or not dropped, "only an overdetermined system can drop equations")
        self.pause: Pause = lambda: None
        self.parameters, count = list(family.names), len(family.names)
        ranges = zip(family.lo.tolist(), family.hi.tolist(), strict=True)
        self.root = Node(tuple((Fraction(lo), Fraction(hi)) for lo, hi in ranges))
        products = (Expression([(monomial, Fraction(1))]) for monomial in family.monomials)
        self.ties = {l: formulas.formula_of(product, in_domain=True) for l, product in enumerate(products, count)}
        self.inputs = {l: sorted(variables(tie)) for l, tie in self.ties.items()}
        self.atoms_of = [[k, *(l for l in self.ties if k in self.inputs[l])] for k in range(count)]
        entries = list(zip(*(column.tolist() for column in family.terms), strict=True))
        entries += [(-1, i, j, v) for i, row in enumerate(family.constant.tolist()) for j, v in enumerate(row) if v]
        if kind == LEAST_SQUARES:  # m more unknowns r, with A x + r = b, and n more rows A'r = 0
            more = [(k, rows + j, size + i, v) for k, i, j, v in entries if i < m and j < n]
            more += [(-1, i, size + i, 1) for i in range(m)]
            entries = [(k, i, j + m * (j == size), v) for k, i, j, v in entries] + more
            rows, size = rows + n, size + m
        kept = {i: place for place, i in enumerate(i for i in range(rows) if i not in dropped)}
        self.is_square, self.size = len(kept) == size, size
        self.scale = lcm(*(Fraction(v).denominator for *_, v in entries))
        self.constant = [[0] * (size + 1) for _ in kept]
        self.terms: list[Entries] = [[] for _ in range(count + len(self.ties))]
        for k, i, j, v in (entry for entry in entries if entry[1] in kept):
            j = -1 if j == size else j
            if k < 0:
                self.constant[kept[i]][j] = int(Fraction(v) * self.scale)
            else:
                self.terms[k].append((kept[i], j, int(Fraction(v) * self.scale)))
        self.of_x = strained(self.terms, size, strains)
        of_A = [[entry for entry in entries if entry[1] >= 0] for entries in self.terms]
        self.of_y = strained([*map(transposed, of_A + self.of_x.matrices)], size, strains)
        self.of_both = [*map(transposed, self.of_y.matrices[len(of_A) :])]  # between the strains of y and those of x
        alone = (k for k in range(count) if self.atoms_of[k] == [k] and len(self.terms[k]) == 1)
        self.lone = {k: (i, j % (size + 1), v) for k in alone for i, j, v in self.terms[k] if radius(self.root.box[k])}

    def pencil(self, node: Node) -> Pencil:
        ties = [formulas.plane(tie, tuple((k, node.box[k]) for k in self.inputs[l])) for l, tie in self.ties.items()]
        return Pencil(self.constant, self.terms, node.box[: len(self.parameters)], ties)

    def part(self, node: Node) -> Part:
        return Part(self.pencil(node), self.of_x, self.of_y, self.pause)

    def confine(self, reach: Sequence[Fraction]) -> list[Node]:
        """Add |x_j| <= reach[j] to the root. The nodes returned hold a multiple of (x, -1) for each x outside."""
        require(len(reach) == self.size and min(reach) > 0, f"the reach must be {self.size} positive numbers")
        box, first = (*self.root.box, *((-r, r) for r in reach)), len(self.parameters)
        self.root, cone = Node((*box, (-1, -1))), Node((*box, (-1, 0)))
        return [face for k in range(first, len(box)) for end in box[k] for face in cone.narrowed(k, end, end)]

    def combination(self, node: Node, rows: Sequence[Fraction], c: dict[int, int]) -> Fraction:
        """A lower bound on c'x at the solutions in the node. The multipliers are for c / max |c|."""
        require(len(rows) == len(self.constant), f"there must be {len(self.constant)} multipliers")
        pencil = self.pencil(node)
        unit = Fraction(max(map(abs, c.values()), default=1), self.scale * pencil.scale)
        return pencil.combination(self.terms, [w * unit for w in rows], c, node.box[len(self.parameters) :])

    def derivative(self, k: int, part: Part, x: list[Form], y: list[Form]) -> Range | None:
        """A positive multiple of the objective's derivative by p_k, through each atom. None if it has no bound."""
        total, count = derivative(self.of_both[k], x, y), len(self.parameters)
        for l in self.atoms_of[k][1:]:
            if not (slope := part.pencil.ties[l - count].slopes[k]):
                return None
            total = formulas.add(total, formulas.multiply(slope, derivative(self.of_both[l], x, y)))
        return total

    def place(self, name: str) -> int:
        require(name in self.parameters, f"the problem has no parameter {quoted(name)}")
        return self.parameters.index(name)

    def has_rank_one(self, k: int) -> bool:
        """Whether p_k acts through one atom that is monotone in it, and whose [A_k | b_k] has rank one at most."""
        atoms = [l for l in self.atoms_of[k] if self.terms[l]] or [k]
        if len(atoms) > 1 or (atoms != [k] and not _is_monotone(self.ties[atoms[0]], k, self.root.box[k])):
            return False
        B = {(i, j): v for i, j, v in self.terms[atoms[0]]}
        r, c = next(iter(B), (0, 0))
        places = ((i, j) for i in {i for i, _ in B} for j in {j for _, j in B})
        return all(B.get((i, j), 0) * B[r, c] == B.get((i, c), 0) * B.get((r, j), 0) for i, j in places)

    def is_skew(self, k: int) -> bool:
        """Whether A_k is skew-symmetric and b_k is zero, and p_k is in no tie."""
        return self.atoms_of[k] == [k] and set(self.terms[k]) == {(j, i, -v) for i, j, v in self.terms[k]}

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


class Objective:
    """sense * an unknown or an output. The proof is about sign * core, of which that is a rising function.

    The box X that its methods take holds the range of each unknown.
    """

    def __init__(self, target: int | Expression, sense: int) -> None:
        self.sense = self.sign = sense
        self.core = formulas.formula_of(target, in_domain=False)
        self.outer: list[Formula] = []  # functions of variable 0, innermost first
        while wrapper := _wrapper(self.core):
            outer, self.core, direction = wrapper
            self.outer.insert(0, outer)
            self.sign *= direction
        self.inputs = sorted(variables(self.core))
        self.is_linear = self.core[0] == "variable"

    def sides(self, part: Part, x: list[Form]) -> dict[int, Range]:
        ends = {j: (x[j].centre - x[j].radius, x[j].centre + x[j].radius) for j in self.inputs}
        return {j: formulas.outward(*(Fraction(end, part.d**2) for end in ends[j])) for j in ends}

    def plane(self, X: Sides) -> Plane:
        """Of sign * core."""
        return formulas.plane(("sum", ((self.sign, ((self.core, 1),)),)), tuple((j, X[j]) for j in self.inputs))

    def least(self, X: Sides, bound: Callable[[dict[int, int]], Fraction]) -> Fraction:
        """A lower bound on the objective, given a function that bounds any c'x from below."""
        f = self.plane(X)
        if self.is_linear:
            least = bound({self.core[1]: self.sign})
        else:
            scale, (c,) = _whole(f.tilts)
            least = f.centre - f.error - sum(a * middle(X[j]) for j, a in f.tilts.items()) + Fraction(bound(c), scale)
        value = (self.sign * max(least, f.values[0]),) * 2
        for outer in self.outer:
            value = formulas.evaluate(outer, (formulas.outward(*value),), sloped=False)[0]
        return min(self.sense * end for end in value)

    def adjoint(self, X: Sides, part: Part) -> Solution:
        """y, where A'y is a positive multiple of the gradient of sign * core."""
        slopes = self.plane(X).slopes
        require(all(slopes.values()), "the objective has no bounded slope here")
        return part.adjoint(
            *_whole(*({j: f(slope) for j, slope in slopes.items() if slope} for f in (middle, radius)))[1]
        )


def _is_monotone(tie: Formula, k: int, side: Range) -> bool:
    """Whether the product holds p_k only as one power, which is monotone on this range."""
    powers = [(factor, e) for factor, e in tie[1][0][1] if k in variables(factor)]
    return len(powers) == 1 and powers[0][0] == ("variable", k) and (powers[0][1] == 1 or side[0] * side[1] >= 0)


def _wrapper(formula: Formula) -> tuple[Formula, Formula, int] | None:
    """If it is a + c u, or the root or logarithm of a sum u of squares: that function, u, and its direction."""
    name, parts = formula
    if name in ("sqrt", "log10") and parts[0][0] == "sum":
        if all(c > 0 and all(k % 2 == 0 for _, k in powers) for c, powers in parts[0][1]):
            return (name, (("variable", 0),)), parts[0], 1
    elif name == "sum":
        match [term for term in parts if term[1]]:
            case [(c, ((u, 1),))]:
                terms = tuple((a, powers and ((("variable", 0), 1),)) for a, powers in parts)
                return ("sum", terms), u, 1 if c > 0 else -1
    return None


def _whole(*vectors: dict[int, Fraction]) -> tuple[int, list[dict[int, int]]]:
    """A common denominator, and the vectors times it."""
    scale = lcm(*(a.denominator for vector in vectors for a in vector.values()))
    return scale, [{j: int(a * scale) for j, a in vector.items()} for vector in vectors]
