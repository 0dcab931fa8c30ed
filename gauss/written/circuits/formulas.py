"""The formulas of a netlist as trees. Their grammar is C's, with a power."""

import re
from functools import lru_cache
from typing import NamedTuple

from affine.decimals import quoted
from affine.errors import InputError
from gauss.common.limits import MAX_DEPTH
from gauss.written.circuits.dialects import disagreement
from gauss.written.circuits.numerals import NUMERAL

_TOKEN = re.compile(rf"{NUMERAL}|[^\W\d][\w.]*|\*\*|[<>=!]=|<>|&&|\|\||\S")
_SPELLINGS = {"{": "(", "}": ")", "&&": "&", "||": "|", "<>": "!="}
_LEVELS = [("|", "^"), ("&",), ("==", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "/")]  # the loosest first


class Tree(NamedTuple):
    """A "number" or a "name"; a "call" of the function `word`; or a "chain", whose word has its operators in order.

    A "note" has one branch, and its word tells the user how that was read.
    """

    kind: str
    word: str
    branches: tuple["Tree", ...] = ()


@lru_cache(maxsize=4096)
def tree_of(text: str, dialect: str | None) -> Tree:
    parser = _Parser(text, dialect)
    tree = parser.choice()
    parser.expect("")
    return tree


class _Parser:
    def __init__(self, text: str, dialect: str | None) -> None:
        self.text = text
        self.dialect = dialect
        self.depth = 0
        words = [_SPELLINGS.get(word, word) for word in _TOKEN.findall(re.sub(r"'([^']*)'", r"(\1)", text))]
        if "^" in words and dialect is None:
            raise disagreement(f'"^" in {quoted(text)} is a power in ngspice and an exclusive or in the others')
        self.words = ["", *("**" if word == "^" and dialect == "ngspice" else word for word in reversed(words))]

    def takes(self, *words: str) -> str | None:
        return self.words.pop() if self.words[-1] in words else None

    def expect(self, word: str) -> None:
        if self.takes(word) is None:
            raise self.unexpected()

    def unexpected(self) -> InputError:
        if not self.words[-1]:
            return InputError(f"{quoted(self.text)} ends too soon" if self.text else "a value is missing")
        return InputError(f"unexpected {quoted(self.words[-1])} in {quoted(self.text)}")

    def choice(self) -> Tree:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise InputError(f"{quoted(self.text)} is nested more than {MAX_DEPTH} deep, which is the limit")
        tree = self.chain(0)
        if self.takes("?"):
            yes = self.choice()
            self.expect(":")
            tree = Tree("call", "if", (tree, yes, self.choice()))
        self.depth -= 1
        return tree

    def chain(self, level: int) -> Tree:
        if level == len(_LEVELS):
            return self.power()
        operators, branches = [], [self.chain(level + 1)]
        while operator := self.takes(*_LEVELS[level]):
            operators.append(operator)
            branches.append(self.chain(level + 1))
        return Tree("chain", " ".join(operators), tuple(branches)) if operators else branches[0]

    def power(self) -> Tree:
        negative = self.signs()
        branches = [self.atom()]
        while self.takes("**"):
            branches.append(_signed(self.signs(), self.atom()))
        if len(branches) > 2 and self.dialect != "ngspice":
            raise InputError(f"simulators group the powers in {quoted(self.text)} in different ways; add brackets")
        tree = Tree("chain", " ".join(["**"] * len(branches[1:])), tuple(branches)) if branches[1:] else branches[0]
        if negative and branches[1:]:
            tree = Tree("note", "-a**b is read as -(a**b), which not every simulator does; add brackets", (tree,))
        return _signed(negative, tree)

    def signs(self) -> bool:
        negative = False
        while sign := self.takes("+", "-"):
            negative ^= sign == "-"
        return negative

    def atom(self) -> Tree:
        if self.takes("("):
            tree = self.choice()
            self.expect(")")
            return tree
        if re.fullmatch(NUMERAL, self.words[-1]):
            return Tree("number", self.words.pop())
        if not re.match(r"[^\W\d]", self.words[-1]):
            raise self.unexpected()
        name = self.words.pop()
        if not self.takes("("):
            return Tree("name", name)
        arguments = [] if self.words[-1] == ")" else [self.choice()]
        while self.takes(","):
            arguments.append(self.choice())
        self.expect(")")
        return Tree("call", name.lower(), tuple(arguments))


def _signed(negative: bool, tree: Tree) -> Tree:
    return Tree("chain", "-", (Tree("number", "0"), tree)) if negative else tree
