"""V(a,b), I(R1) and the names of parts, in the text of an output."""

import re

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import unknown
from gauss.written.circuits.lines import GROUND, Part
from gauss.written.circuits.nodal import Nodal
from gauss.written.circuits.values import FREQUENCY
from gauss.written.expressions.tokens import DECIMAL

_WORD = re.compile(
    rf"`[^`]*`|{DECIMAL}\w*|(?P<probe>[vViI]) *\((?P<inside>(?:[^()]|\([^()]*\))*)\)"
    r"|(?P<name>[^\W\d](?:[\w§]|\.(?=\w))*)(?P<call> *\()?"
)


class Probes:
    """Called with the text of an output, it gives that text in the unknowns and parameters. Letter case is free."""

    def __init__(self, nodal: Nodal, parts: list[Part], nodes: dict[str, str], values: dict[str, str]) -> None:
        """`nodes` are by their keys, those of ground too. `values` has the text for each name."""
        self._nodal = nodal
        self._nodes = nodes
        self._parts = {part.name.lower(): part for part in parts if part.letter != "k"}
        self._values = {name.lower(): text for name, text in values.items()}

    def __call__(self, text: str) -> str:
        return _WORD.sub(self._spelt, text)

    def _spelt(self, match: re.Match[str]) -> str:
        if match["probe"]:
            words = [word.strip() for word in match["inside"].split(",")]
            if len(words) > (2 if match["probe"] in "vV" else 1):
                raise InputError(f"{quoted(match[0])} is none of V(node), V(a,b) and I(part)")
            return self._voltage(*words) if match["probe"] in "vV" else self._current(*words)
        if not match["name"] or match["call"]:
            return match[0]
        key = match["name"].lower().replace("§", "")
        if key == FREQUENCY and key not in self._values:
            raise InputError("at DC there is no frequency")
        return self._values.get(key, match[0])

    def _voltage(self, *pair: str) -> str:
        for word in pair:
            if word.lower() not in self._nodes:
                raise unknown("node", word, sorted(set(self._nodes.values())))
        a, b, *_ = (*(self._nodes[word.lower()] for word in pair), GROUND)
        return self._nodal.across(a, b)

    def _current(self, name: str) -> str:
        """With that of the parasitics beside the part."""
        part = self._parts.get(name.lower().replace("§", ""))
        if part is None:
            raise unknown("part", name, [each.name for each in self._parts.values()])
        beside = [each for each in self._parts.values() if each.within == part.name and each.nodes[0] == part.nodes[0]]
        return f"({' + '.join(map(self._nodal.current, [part, *beside]))})"
