"""Faults of wiring, which leave the equations singular whatever the values are."""

from collections.abc import Iterable

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.messages import listing, option
from gauss.written.circuits.lines import GROUND, Part

Tree = dict[str, tuple[str, Part] | None]  # each node's parent and the part between them; parents come first


def forest(roots: Iterable[str], edges: Iterable[tuple[str, str, Part]]) -> Tree:
    """Trees that span all that can be reached from the roots. A root that an earlier one reaches is no root."""
    neighbours: dict[str, list[tuple[str, Part]]] = {}
    for a, b, part in edges:
        neighbours.setdefault(a, []).append((b, part))
        neighbours.setdefault(b, []).append((a, part))
    tree: Tree = {}
    for root in roots:
        queue = [] if root in tree else [root]
        tree.setdefault(root, None)
        for node in queue:
            for other, part in neighbours.get(node, ()):
                if other not in tree:
                    tree[other] = node, part
                    queue.append(other)
    return tree


def branches(parts: Iterable[Part]) -> list[tuple[str, str, Part]]:
    return [(part.nodes[0], part.nodes[1], part) for part in parts]


def check_senses(parts: list[Part]) -> None:
    letters = {part.name.lower(): part.letter for part in parts}
    for part in parts:
        wanted, kind = ("l", "inductor") if part.letter == "k" else ("veh", "voltage source")
        for name in part.senses:
            if letters.get(name.lower(), "?") not in wanted:
                raise InputError(f"{part.place}: {part.name}: there is no {kind} {quoted(name)}")


def check_grounded(parts: list[Part], direct: bool) -> None:
    """Every node must reach ground by currents that can adjust, and also by voltages that matter.

    Otherwise the rows of some nodes add up to zero, or their columns do.
    """
    if not any(GROUND in part.nodes for part in parts):
        raise InputError("no part is connected to ground, which is node 0")
    both = branches(part for part in parts if part.letter in ("rlveh" if direct else "rclveh"))
    currents = branches(part for part in parts if part.letter in "fg")
    voltages = [(part.nodes[2], part.nodes[3], part) for part in parts if part.letter in "eg"]
    for edges in (currents, voltages):
        reached = forest([GROUND], both + edges)
        for part in parts:
            for node in part.nodes:
                if node not in reached:
                    at_dc = direct and any(each.letter == "c" for each in parts)
                    hint = f" at DC; for AC, give {option('frequency')}" if at_dc else ""
                    cause = f"the node {quoted(node)} is floating: it has no path to ground{hint}"
                    raise InputError(f"{part.place}: {part.name}: {cause}")


def check_no_loop(parts: list[Part]) -> None:
    """Of parts that each fix their voltage."""
    tree = forest((part.nodes[0] for part in parts), branches(parts))
    used = {link[1].name for link in tree.values() if link}
    for part in parts:
        if part.name not in used:
            first, second = (_to_root(node, tree) for node in part.nodes[:2])
            loop = first ^ second | {part.name}
            kinds = "voltage sources" if all(each.letter in "veh" for each in parts if each.name in loop) else None
            names = listing([each.name for each in parts if each.name in loop])
            raise InputError(
                f"{part.place}: {part.name} closes a loop of {kinds or 'voltage sources, shorts or inductors'} "
                f"({names}), so its current is not determined; add a resistance"
            )


def _to_root(node: str, tree: Tree) -> set[str]:
    names = set()
    while link := tree[node]:
        node = link[0]
        names.add(link[1].name)
    return names
