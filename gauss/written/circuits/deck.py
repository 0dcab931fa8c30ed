"""The statements of a netlist, sorted into parts, definitions and settings."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH
from gauss.common.messages import at, warn
from gauss.written.circuits.dialects import disagreement
from gauss.written.circuits.scopes import Definition
from gauss.written.circuits.statements import Listing, Statement, assignment, split_assignments, words_of

# These choose an analysis, or what is printed of it.
_HARMLESS = (
    r"\.(?:op|tran|noise|tf|sens|pz|disto|four|fft|net|print|plot|probe\S*|save|meas|measure|width|watch|wave|backanno"
    r"|nodeset|savebias|loadbias|aliases|mc|wcase|result|autoconverge|distribution|protect|unprotect)"
)
_LIKE_A_STATEMENT = re.compile(
    r"[rclvi]\S* \S+ \S+ (?:[ad]c )?[-+{.0-9]\S*(?: \S+=\S+)*"
    r"|[rclkviefghx]\w*[0-9] \S+ \S+ .*[0-9].*|\.(?!title)[a-z].*",
    re.IGNORECASE,
)
_SKIPPED = {
    ".control": "the .control block is skipped, with any values or tolerances that it sets",
    ".dc": "the .dc sweep is skipped; its source keeps the value on its own line",
    ".sampling": "the .sampling line is skipped, with any ranges that it sets",
    ".ic": "initial conditions are skipped",
}
_OPTIONS_THAT_MATTER = ("rshunt", "cshunt", "gshunt", "gfarad", "rseries", "thev_induc", "scale", "distribution")


@dataclass
class Block:
    """The top level or a subcircuit. All keys are in lower case."""

    name: str = ""
    place: str = ""
    pins: list[str] = field(default_factory=list)
    outer: Block | None = None
    parts: list[Statement] = field(default_factory=list)
    parameters: dict[str, Definition] = field(default_factory=dict)
    functions: dict[str, Definition] = field(default_factory=dict)
    models: dict[str, Statement] = field(default_factory=dict)
    blocks: dict[str, Block] = field(default_factory=dict)

    def chain(self) -> list[Block]:
        return [self, *(self.outer.chain() if self.outer else [])]


class Deck:
    def __init__(self, listing: Listing, dialect: str | None) -> None:
        self.dialect = dialect
        self.title = re.sub(r"(?i)^(?:\.title\b|\*+)", "", listing.first_line).strip()
        if _LIKE_A_STATEMENT.fullmatch(" ".join(listing.first_line[:200].split())):
            warn(f"line 1 is the title, so {quoted(listing.first_line)} is no part of the circuit")
        self.top = Block()
        self.steps: list[Statement] = []
        self.sweeps: list[Statement] = []  # the .ac lines
        self.temperatures: dict[str, Definition] = {}  # "temp" and "tnom"
        self.globals: set[str] = set()
        self.grounds = {"0"} if dialect in ("pspice", "xyce") else {"0", "gnd"}
        self._block = self.top
        for statement in self._before_end(listing.statements):
            with at(statement.place):
                self._read(statement)
        if self._block.outer:
            raise InputError(f"{self._block.place}: the subcircuit {self._block.name} has no .ends")

    def _before_end(self, statements: list[Statement]) -> list[Statement]:
        end = next((k for k, statement in enumerate(statements) if statement.head == ".end"), len(statements))
        after = [statement for statement in statements[end:] if statement.head != ".end"]
        if after and self.dialect is None:
            raise disagreement(f"{after[0].place}: ngspice reads what follows .end while the others do not")
        if after and self.dialect != "ngspice":
            warn(f"{after[0].place}: what follows .end is skipped")
        return statements[:end] + (after if self.dialect == "ngspice" else [])

    def _read(self, statement: Statement) -> None:
        head, block = statement.head, self._block
        if not head.startswith("."):
            self._add_part(statement)
        elif head in (".param", ".params", ".global_param", ".func", ".function"):
            self._define(statement)
        elif head == ".subckt":
            self._open(statement)
        elif head == ".ends":
            if block.outer is None:
                raise InputError(".ends closes no subcircuit")
            self._block = block.outer
        elif head == ".model":
            name = statement.rest.partition(" ")[0]
            if block.models.setdefault(name.lower(), statement).text.lower() != statement.text.lower():
                raise InputError(f"the model {name} is defined twice; see {block.models[name.lower()].place}")
        elif head in _SKIPPED:
            warn(f"{statement.place}: {_SKIPPED[head]}")
        elif not re.fullmatch(_HARMLESS, head):
            self._set(statement)

    def _add_part(self, statement: Statement) -> None:
        if not statement.in_library or self._block.outer or self.dialect in ("ngspice", "xyce"):
            self._block.parts.append(statement)
        elif self.dialect is None:
            raise disagreement("only some simulators take a part from the top level of a .lib file")
        else:
            warn(f"{statement.place}: a part at the top level of a .lib file is skipped")

    def _define(self, statement: Statement) -> None:
        if match := re.fullmatch(r"([^\W\d]\w*) ?\(([\w, ]*)\) ?=? ?(.+)", statement.rest):
            arguments = tuple(words_of(match[2].lower()))
            _enter(self._block.functions, Definition(match[1], match[3], statement.place, arguments))
            return
        words, values = split_assignments(statement.rest)
        if len(words) > 1 and not values and words[0].isidentifier():  # LTspice needs no "="
            words, values = [], {words[0]: " ".join(words[1:])}
        if words or not values or statement.head.startswith(".func"):
            raise InputError(
                f'write "name=value", or "name(x) {{formula}}" for a function, not {quoted(statement.rest)}'
            )
        for name, text in values.items():
            _enter(self._block.parameters, Definition(name, text, statement.place))

    def _open(self, statement: Statement) -> None:
        words, defaults = split_assignments(statement.rest)
        if not words:
            raise InputError(".subckt needs a name")
        name, *pins = (pin for word in words for pin in (words_of(word[1:-1]) if word[0] == "(" else [word]))
        if len({pin.lower() for pin in pins}) < len(pins):
            raise InputError(f"two pins of {name} have one name")
        block = Block(name, statement.place, pins, self._block)
        block.parameters = {key.lower(): Definition(key, text, statement.place) for key, text in defaults.items()}
        first = self._block.blocks.setdefault(name.lower(), block)
        if first.place != block.place:
            raise InputError(f"the subcircuit {name} is defined twice; see {first.place}")
        if len(self._block.chain()) > MAX_DEPTH:
            raise InputError(f"subcircuits are nested more than {MAX_DEPTH} deep, which is the limit")
        self._block = block

    def _set(self, statement: Statement) -> None:
        head, rest = statement.head, statement.rest
        if head == ".title":
            self.title = rest
        elif head == ".step":
            self.steps.append(statement)
        elif head == ".ac":
            self.sweeps.append(statement)
        elif head == ".global":
            self.globals.update(rest.lower().split())
        elif head == ".temp":
            self._set_temperature(Definition("temp", rest.lower().lstrip("= "), statement.place))
        elif head in (".options", ".option", ".opt"):
            signed = re.sub(rf"\b({'|'.join(_OPTIONS_THAT_MATTER)}|temp|tnom) (?!=)", r"\1=", rest.lower())
            for name, text in filter(None, map(assignment, words_of(signed))):
                if name in _OPTIONS_THAT_MATTER and text not in ("0", "uniform"):
                    raise InputError(f"the option {name} changes the circuit, and is not read")
                if name in ("temp", "tnom"):
                    self._set_temperature(Definition(name, text, statement.place))
        elif statement.text.lower() == ".preprocess replaceground true":
            self.grounds |= {"gnd", "gnd!", "ground"}
        else:
            raise InputError(f"{quoted(head)} is not read, and might change the answer")

    def _set_temperature(self, new: Definition) -> None:
        old = self.temperatures.setdefault(new.name, new)
        if old.text != new.text:
            raise InputError(f"{new.name} is set twice; see {old.place}")


def _enter(definitions: dict[str, Definition], new: Definition) -> None:
    old = definitions.get(new.name.lower())
    if old and old.text != new.text:
        warn(f"{new.place}: {new.name} is defined again, which replaces {old.place}")
    definitions[new.name.lower()] = new
