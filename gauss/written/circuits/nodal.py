"""Modified nodal analysis, as equations in text, with as few unknowns as keep each part of rank one.

A part is stiff if it fixes its voltage: V, E, H, and a short. The stiff parts that nothing senses form a forest. Their
currents are no unknowns, since each tree gets one sum of currents and the tree of ground gets none. Where such a part's
voltage is a number, the node below it is no unknown either. Resistors and sources then give a symmetric matrix.
"""

from itertools import combinations

from gauss.written.circuits.lines import GROUND, Part
from gauss.written.circuits.topology import branches, check_grounded, check_no_loop, check_senses, forest
from gauss.written.circuits.values import Values, frequency_text
from gauss.written.expressions.algebra import parameters_of
from gauss.written.expressions.ranges import Span

# Past this many nodes, symmetry and few unknowns are worth more than a source that varies having rank one, or than an
# inductor having its current. With that current, a sharp series resonance is enclosed on far larger boxes.
_MANY_NODES = 100


class Nodal:
    """`equations` are in the `unknowns`, which they write in backquotes. `band` is None for DC."""

    def __init__(self, parts: list[Part], values: Values, band: Span | None) -> None:
        check_senses(parts)
        self._values = values
        self._direct = band is None or band[1] == 0
        self._s = "" if band is None else f"(pi*{frequency_text(band)}*2j)"
        self._parts = {part.name.lower(): part for part in parts}
        self._mutual = self._couplings(parts)
        wired = [part for part in parts if part.letter != "k"]
        nodes = list(dict.fromkeys(node for part in wired for node in part.nodes if node != GROUND))
        sensed = {name.lower() for part in parts if part.letter in "fh" for name in part.senses}
        stiff = [part for part in wired if self._is_stiff(part)]
        check_grounded(wired, self._direct)
        check_no_loop([part for part in stiff if part.letter not in "eh"])
        check_no_loop(unsensed := [part for part in stiff if part.name.lower() not in sensed])
        self._tree = forest([GROUND, *nodes], branches(unsensed))
        self._below = {link[1].name: node for node, link in self._tree.items() if link}
        large = len(nodes) > _MANY_NODES
        by_impedance = not large or (band is not None and band[0] == 0)
        with_current = [
            part
            for part in wired
            if part.name not in self._below
            and (self._is_stiff(part) or part.name in self._mutual or self._needs_current(part, by_impedance))
        ]
        self._with_current = {part.name for part in with_current}
        self._wired = [part for part in wired if part.name not in self._below]
        self.voltages = self._node_voltages(large, nodes[0] if nodes else "", bool(with_current))
        own = [node for node in nodes if self.voltages[node] == _voltage_name(node)]
        self.unknowns = [f"V({node})" for node in own] + [_current_name(part) for part in with_current]
        sums = self._sums()
        self.equations = [sums.get(node) or self._law(self._tree[node][1]) for node in own]  # type: ignore[index]
        self.equations += map(self._law, with_current)

    def _is_stiff(self, part: Part) -> bool:
        if part.letter == "l" and self._direct:
            return True
        return part.letter in "veh" or (part.letter in "rl" and not part.value.terms)

    def _needs_current(self, part: Part, by_impedance: bool) -> bool:
        """Inductors do if they are written `by_impedance`, and so does a part that may be a short."""
        if part.letter not in "rl" or (part.letter == "l" and by_impedance):
            return part.letter == "l"
        span = self._values.parameters.get(self._values.texts[part.name])
        return isinstance(span, tuple) and span[0] <= 0 <= span[1]

    def _couplings(self, parts: list[Part]) -> dict[str, list[tuple[Part, Part]]]:
        """For each coupled inductor, the others, each with its K."""
        mutual: dict[str, list[tuple[Part, Part]]] = {}
        for part in parts:
            if part.letter == "k" and not self._direct:
                for first, second in combinations((self._parts[name.lower()] for name in part.senses), 2):
                    if first.value.terms and second.value.terms:
                        mutual.setdefault(first.name, []).append((second, part))
                        mutual.setdefault(second.name, []).append((first, part))
        return mutual

    def _node_voltages(self, large: bool, first: str, has_unknown: bool) -> dict[str, str]:
        voltages: dict[str, str] = {}
        for node, link in self._tree.items():
            if link is None or link[1].letter in "eh" or (_varies(link[1]) and not large):
                voltages[node] = "0" if node == GROUND else _voltage_name(node)
                has_unknown |= node != GROUND
            else:
                parent, part = link
                voltages[node] = f"{voltages[parent]} {'+' if node == part.nodes[0] else '-'} {self._drop(part)}"
        if first and not has_unknown:  # a system needs one
            voltages[first] = _voltage_name(first)
        return voltages

    def across(self, a: str, b: str) -> str:
        return f"(({self.voltages[a]}) - ({self.voltages[b]}))"

    def _value(self, part: Part) -> str:
        """With the phase of a source."""
        text, phase = self._values.texts[part.name], self._values.phases.get(part.name)
        return text if phase is None else f"{text}*(cos(radians({phase})) + 1j*sin(radians({phase})))"

    def _drop(self, part: Part) -> str:
        """The voltage across a stiff part, or across one whose current is an unknown."""
        value = self._value(part)
        if part.letter == "v":
            return value
        if part.letter == "e":
            return f"{value}*{self.across(*part.nodes[2:])}"
        if part.letter == "h":
            return f"{value}*{self._sensed(part)}"
        if self._is_stiff(part):
            return "0"
        if part.letter == "r":
            return f"{value}*{self.current(part)}"
        fluxes = [f"{value}*{self.current(part)}"]
        for other, coupling in self._mutual.get(part.name, ()):
            fluxes.append(f"{self._value(coupling)}*sqrt({value}*{self._value(other)})*{self.current(other)}")
        return f"{self._s}*({' + '.join(fluxes)})"

    def _law(self, part: Part) -> str:
        return f"{self.across(*part.nodes[:2])} = {self._drop(part)}"

    def _sensed(self, part: Part) -> str:
        return self.current(self._parts[part.senses[0].lower()])

    def current(self, part: Part) -> str:
        """From the part's first node through it to its second."""
        if part.name in self._with_current:
            return f"`{_current_name(part)}`"
        if part.name in self._below:
            return self._tree_current(part)
        value = self._value(part)
        if part.letter == "r":
            return f"{self.across(*part.nodes)}/{value}"
        if part.letter == "c":
            return "0" if self._direct else f"{self._s}*{value}*{self.across(*part.nodes)}"
        if part.letter == "l":
            return f"{self.across(*part.nodes)}/({self._s}*{value})"
        if part.letter == "g":
            return f"{value}*{self.across(*part.nodes[2:])}"
        return value if part.letter == "i" else f"{value}*{self._sensed(part)}"

    def _tree_current(self, part: Part) -> str:
        """What leaves the nodes below the part by other ways must come in through it."""
        top = self._below[part.name]
        below = {top}
        for node, link in self._tree.items():
            if link and link[0] in below:
                below.add(node)
        crossing = [each for each in self._wired if (each.nodes[0] in below) != (each.nodes[1] in below)]
        leaving = "".join(f" {'+' if each.nodes[0] in below else '-'} {self.current(each)}" for each in crossing)
        return f"(0 {'-' if top == part.nodes[0] else '+'} (0{leaving}))"

    def _sums(self) -> dict[str, str]:
        """For the root of each tree, the equation that says that no current leaves the tree."""
        roots: dict[str, str] = {}
        for node, link in self._tree.items():
            roots[node] = roots[link[0]] if link else node
        leaving = {node: [f"0*{self.voltages[node]}"] for node, link in self._tree.items() if not link}
        for part in self._wired:
            a, b = (roots[node] for node in part.nodes[:2])
            if a != b:
                leaving[a].append(f"+ {self.current(part)}")
                leaving[b].append(f"- {self.current(part)}")
        return {node: f"{' '.join(terms)} = 0" for node, terms in leaving.items()}


def _varies(part: Part) -> bool:
    return part.letter == "v" and bool(parameters_of(part.value) or parameters_of(part.phase))


def _voltage_name(node: str) -> str:
    return f"`V({node})`"


def _current_name(part: Part) -> str:
    return f"I({part.name})"
