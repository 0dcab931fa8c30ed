"""From a deck to a list of ideal parts: subcircuits are copied in, and parasitics become parts."""

import re
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH
from gauss.common.messages import at, count, option, unknown
from gauss.written.circuits.arithmetic import apply, number
from gauss.written.circuits.deck import Block, Deck
from gauss.written.circuits.dialects import disagreement
from gauss.written.circuits.limits import MAX_PARTS
from gauss.written.circuits.lines import GROUND, Line, Part
from gauss.written.circuits.parasitics import opamp, with_parasitics
from gauss.written.circuits.passives import Model, Setting, passive_value
from gauss.written.circuits.scopes import Definition, Evaluator, Scope
from gauss.written.circuits.sources import drive_of
from gauss.written.circuits.statements import Statement, split_assignments, words_of
from gauss.written.circuits.steps import take_steps, take_temperatures
from gauss.written.expressions.algebra import Expression, parameters_of
from gauss.written.expressions.operations import UNIT

_NODES = {"r": 2, "c": 2, "l": 2, "k": 0, "v": 2, "i": 2, "e": 4, "f": 2, "g": 4, "h": 2}
_NOT_LINEAR = {"d": "a diode", **dict.fromkeys("qmjz", "a transistor"), **dict.fromkeys("sw", "a switch")}
_NOT_READ = {"b": "a behavioural source", **dict.fromkeys("toy", "a transmission line")}
_BEHAVIOURAL = re.compile(r"(?i)\S+ \S+ \S+ (?:poly ?\(|(?:value|vol|cur|table|laplace|freq|chebyshev) ?[={(])")
_IN_PARALLEL = {"r": -1, "l": -1, "h": -1, "c": 1, "i": 1, "g": 1}  # the power of m in the value of m copies
_HARMLESS = ("ic", "noisy", "noise", "pwr", "mfg", "pn", "type", "v", "irms", "ipk", "bv_max")  # ratings and labels


class _Copy(NamedTuple):
    """The top level, or one use of a subcircuit."""

    block: Block
    scope: Scope
    prefix: str  # such as "X1."
    pins: dict[str, str]  # the nodes outside, by the pins' keys
    copies: Expression  # in parallel


class Flattener:
    """`parts` are the circuit's. A node's name is spelt as it first was. `tolerances` are patterns and shares."""

    def __init__(self, deck: Deck, alternating: bool, tolerances: list[tuple[str, Fraction]]) -> None:
        self.parts: list[Part] = []
        self.nodes: dict[str, str] = {}  # by key; those inside parasitics are left out
        self.evaluator = Evaluator(deck.dialect)
        self.top = Scope(None, deck.top.parameters, deck.top.functions)
        self._deck = deck
        self._draws = self.evaluator.draws
        self._tolerances = tolerances
        self._unused = {pattern for pattern, _ in tolerances}
        self._places: dict[str, str] = {}
        _size(deck.top, [], {})
        self._stepped = take_steps(deck, self.evaluator, self.top)
        self._setting = Setting(deck.dialect, alternating, *take_temperatures(deck, self.evaluator, self.top))
        self._expand(_Copy(deck.top, self.top, "", {}, UNIT))
        for name, (statement, _) in self._stepped.items():
            raise InputError(f"{statement.place}: {quoted(name)} is no parameter and no part, so it cannot be stepped")
        for pattern in sorted(self._unused):
            raise InputError(f"{option('tolerance')}: {quoted(pattern)} matches no part")

    def _expand(self, copy: _Copy) -> None:
        coupled = {_plain(word) for each in copy.block.parts if each.head[0] == "k" for word in each.rest.split()}
        for statement in copy.block.parts:
            name = copy.prefix + statement.text.partition(" ")[0].replace("§", "")
            with at(f"{statement.place}: {quoted(name)[1:-1]}"):
                if name.lower() in self._places:
                    raise InputError(f"the part in {self._places[name.lower()]} has this name too")
                self._places[name.lower()] = statement.place
                if statement.head[0] == "x":
                    inner = self._call(statement, name, copy)
                else:
                    self.parts += self._read(statement, name, copy, _plain(statement.head) in coupled)
                    inner = None
            if inner:
                self._expand(inner)

    def _node(self, word: str, copy: _Copy) -> str:
        key = word.lower()
        if re.search(r"[={}`]", word):
            raise InputError(f"{quoted(word)} stands where a node should")
        if key in self._deck.grounds:
            return GROUND
        if key in copy.pins:
            return copy.pins[key]
        if key == "gnd":
            self._draws.note(f"in {self._deck.dialect}, {quoted(word)} is an ordinary node; ground is 0")
        name = word if self._is_global(key) else copy.prefix + word
        return self.nodes.setdefault(name.lower(), name)

    def _is_global(self, key: str) -> bool:
        return key in self._deck.globals or key.startswith("$g" if self._deck.dialect == "xyce" else "$g_")

    def _call(self, statement: Statement, name: str, copy: _Copy) -> _Copy | None:
        """The copy of a subcircuit that an X line asks for. The built-in opamp is added at once."""
        called, pins, texts = _call_of(statement)
        nodes = [self._node(pin, copy) for pin in pins]
        block = _find_block(called, copy.block)
        values = self._arguments(name, texts, block, copy.scope)
        own = {"aol", "gbw"} if block is None else block.parameters.keys()
        copies = copy.copies if "m" in own else self._copies(copy, values.pop("m", UNIT))
        if block is None and called.lower() != "opamp":
            raise unknown("subcircuit", called, [each.name for b in copy.block.chain() for each in b.blocks.values()])
        if len(nodes) != (wanted := 3 if block is None else len(block.pins)):
            raise InputError(f"{called} has {count(wanted, 'pin')}, not {len(nodes)}")
        if "tol" in values.keys() - own:
            self._draws.note(f"tol on {name} is only a parameter of {called}; it gives no part a tolerance by itself")
        if block is None:
            self.parts += [_parallel(part, copies) for part in opamp(name, nodes, values, statement.place)]
            return None
        outer = self.top if self._deck.dialect == "pspice" else copy.scope
        inside = dict(zip((pin.lower() for pin in block.pins), nodes, strict=True))
        for pin, node in inside.items():
            if (pin in self._deck.grounds and node != GROUND) or (self._is_global(pin) and node.lower() != pin):
                raise InputError(f"the pin {quoted(pin)} of {called} is a global node, not {quoted(node)}; rename it")
        return _Copy(block, Scope(outer, block.parameters, block.functions, values), f"{name}.", inside, copies)

    def _arguments(self, name: str, texts: dict[str, str], block: Block | None, outer: Scope) -> dict[str, Expression]:
        """The values on an X line, by key.

        ngspice drops those that the subcircuit does not declare, and lets the others see the subcircuit's parameters.
        """
        dialect = self._deck.dialect
        given = {key.lower(): Definition(f"{name}.{key}", text, "its line") for key, text in texts.items()}

        def outside() -> dict[str, Expression]:
            return {key: self.evaluator.value(each.text, outer, each.name) for key, each in given.items()}

        if block is None or dialect not in (None, "ngspice"):
            return outside()
        for key in sorted(given.keys() - block.parameters.keys() - {"m"}):
            if dialect == "ngspice":
                self._draws.note(f"{block.name} has no parameter {key}, so ngspice drops {given.pop(key).name}")
            elif any(key in each.parameters or key in each.values for each in outer.chain()):
                raise disagreement(f"{block.name} has no parameter {key}, so only ngspice keeps the outer {key} in it")
        seen = {word for key, each in given.items() for word in re.findall(r"\w+", each.text.lower()) if word != key}
        if not (shadowed := seen & block.parameters.keys()):
            return outside()
        inner = Scope(outer, block.parameters | given, block.functions)
        for key, each in given.items():
            inner.values[key] = self.evaluator.value(key, inner, each.name)
        inside = {key: inner.values[key] for key in given}
        if dialect is None and inside != outside():
            raise disagreement(f"{min(shadowed)} is that of {block.name} in ngspice and the caller's in the others")
        return inside

    def _copies(self, copy: _Copy, own: Expression, *, linked: bool = False) -> Expression:
        """How many stand in parallel. `linked` says that the part senses a current, or is coupled."""
        copies = apply("*", copy.copies, own)
        if copies != UNIT and (linked or UNIT not in (own, copy.copies)):
            self._draws.note("m is that many copies in parallel; ngspice 39 differs if they hold F, H, K or another m")
        return copies

    def _read(self, statement: Statement, name: str, copy: _Copy, coupled: bool) -> list[Part]:
        letter, dialect = statement.head[0], self._deck.dialect
        pins, words = _pins_and_words(statement)
        nodes = tuple(self._node(pin, copy) for pin in pins)
        sensed = len(_inductors(words)) if letter == "k" else letter in "fh"
        senses = tuple(copy.prefix + word.replace("§", "") for word in words[:sensed])
        line = Line(name, words[sensed:], partial(self.evaluator.value, scope=copy.scope, owner=name), self._draws)
        share = line.tolerance()
        _, stepped = self._stepped.pop(name.lower(), (None, None))
        if letter in "vi":
            value, phase = drive_of(line, self._setting.alternating, dialect)
        elif letter in "rcl":
            value = passive_value(letter, line, partial(self._model, name, copy), self._setting, stepped)
        elif line.words:
            value = line.value_of(line.words.pop(0))
        else:
            raise InputError("it has no value")
        if stepped is not None and letter not in ("rclvi" if self._setting.alternating else "rcl"):
            value = stepped
        if letter == "r" and not value.terms:
            self._draws.note("a resistor of 0 is a short; ngspice puts a small resistance in its place")
        part = Part(name, letter, nodes, self._varied(name, value, share), statement.place, senses)
        copies = self._copies(copy, (letter in "rclig" and line.take("m")) or UNIT, linked=coupled or letter in "fh")
        parts = with_parasitics(part._replace(phase=phase) if letter in "vi" else part, line, dialect, coupled)
        line.finish(_HARMLESS)
        return [_parallel(each, copies) for each in parts]

    def _model(self, part: str, copy: _Copy, name: str) -> Model | None:
        block = next((block for block in copy.block.chain() if name.lower() in block.models), None)
        if block is None:
            return None
        scope, prefix = (copy.scope, copy.prefix) if block.outer else (self.top, "")
        return Model(block.models[name.lower()], partial(self.evaluator.value, scope=scope, owner=part), prefix)

    def _varied(self, name: str, value: Expression, share: Expression | None) -> Expression:
        """The value with its tolerance. One from outside takes the place of all in the file, and leaves steps."""
        for pattern, given in self._tolerances:
            if any(fnmatchcase(each, _plain(pattern)) for each in (name.lower(), name.lower().rpartition(".")[2])):
                self._unused.discard(pattern)
                value, share = self._draws.at_nominal(value, keep_steps=True), number(given)
        if share is None:
            return value
        if share.terms and any(not self._draws.listed[k].stepped for k in parameters_of(value)):
            self._draws.note(f"{name} has a random value and a tol; both count")
        return apply("*", value, UNIT + self._draws.spread(f"{name}_tol", share))


def _plain(name: str) -> str:
    return name.lower().replace("§", "")


def _parallel(part: Part, copies: Expression) -> Part:
    if copies == UNIT or part.letter not in _IN_PARALLEL:
        return part
    return part._replace(value=apply("*" if _IN_PARALLEL[part.letter] > 0 else "/", part.value, copies))


def _inductors(words: list[str]) -> list[str]:
    """Those of a K line: the words before its value."""
    names = [word for word in words if "=" not in word][:-1]
    if len(names) < 2 or any(name[0] not in "lL" for name in names):
        raise InputError("write two or more inductors and their coupling; a core is not linear")
    if len(set(map(_plain, names))) < len(names):
        raise InputError("it couples an inductor to itself")
    return names


def _pins_and_words(statement: Statement) -> tuple[list[str], list[str]]:
    letter = statement.head[0]
    if letter in "efgh" and _BEHAVIOURAL.match(statement.text):
        raise InputError("a source given by a formula or a table is not read, as it need not be linear; give a gain")
    text = re.sub(r"(?i) tc ?= ?([^\s,]+) ?, ?", r" tc1=\1 tc2=", statement.rest)
    words = words_of(text)
    for k in (0, 2):  # a pair of nodes may stand in brackets
        if k < min(_NODES[letter], len(words)) and re.fullmatch(r"\(.*\)", words[k]):
            words[k : k + 1] = words_of(words[k][1:-1])
    pins, words = words[: _NODES[letter]], words[_NODES[letter] :]
    if len(pins) < _NODES[letter]:
        raise InputError(f"it needs {count(_NODES[letter], 'node')}")
    if letter in "vi":
        words = [each for word in words for each in re.split(r"(?i)(?<=^[ad]c)=", word)]
    return pins, words


def _call_of(statement: Statement) -> tuple[str, list[str], dict[str, str]]:
    """The subcircuit, the nodes and the parameters of an X line."""
    words, values = split_assignments(statement.rest)
    if not words:
        raise InputError("it names no subcircuit")
    pins = [pin for word in words[:-1] for pin in (words_of(word[1:-1]) if word[0] == "(" else [word])]
    return words[-1], pins, values


def _find_block(name: str, block: Block) -> Block | None:
    return next((each.blocks[name.lower()] for each in block.chain() if name.lower() in each.blocks), None)


def _size(block: Block, callers: list[Block], known: dict[int, int]) -> int:
    """The number of lines that the block grows to. It refuses what cannot be read before anything is copied."""
    size = len(block.parts)
    for statement in block.parts:
        letter = statement.head[0]
        place = f"{statement.place}: {quoted(statement.text.partition(' ')[0])[1:-1]}"
        with at(place):
            if letter in _NOT_LINEAR:
                raise InputError(f"{_NOT_LINEAR[letter]} is not linear; put its small-signal model in its place")
            if letter not in (*_NODES, "x"):
                kind = _NOT_READ.get(letter, "this kind of part")
                raise InputError(f"{kind} is not read; the linear parts are R, C, L, K, V, I, E, F, G, H and X")
            inner = _find_block(_call_of(statement)[0], block) if letter == "x" else None
        if inner is None:
            continue
        if any(inner is each for each in (*callers, block)):
            raise InputError(f"{place}: the subcircuit {inner.name} holds itself")
        if len(callers) >= MAX_DEPTH:
            raise InputError(f"{place}: subcircuits are nested more than {MAX_DEPTH} deep, which is the limit")
        if id(inner) not in known:
            known[id(inner)] = _size(inner, [*callers, block], known)
        size += known[id(inner)]
        if size > MAX_PARTS:
            raise InputError(f"{place}: the subcircuits grow past {MAX_PARTS:,} parts, which is the limit")
    return size
