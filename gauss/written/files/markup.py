"""What the XML of a workbook says, and openpyxl's reader of values drops: what is hidden, and what was calculated."""

import re
from dataclasses import dataclass, field
from typing import Literal
from xml.etree import ElementTree
from xml.parsers import expat

from openpyxl.utils import coordinate_to_tuple, range_boundaries

Calculation = Literal["done", "manual", "pending"]
Formulas = dict[tuple[int, int], str | None]  # by row and column, from 1: the saved value, or None if there is none

_TRUE, _FALSE = ("1", "true"), ("0", "false")
_WORTH_PARSING = re.compile(rb"""hidden|[<:]f[\s/>]|(?:ht|width)=["']0|\x00""")  # the last is a sign of UTF-16


@dataclass
class Markup:
    """Of one sheet. Rows and columns count from 1."""

    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    formulas: Formulas = field(default_factory=dict)


def calculation_of(workbook: bytes) -> Calculation:
    """A library that cannot calculate leaves that "pending", for the next program that opens the file.

    Excel and LibreOffice do not ask for this in the files that they save. With "manual", saving does not calculate.
    """
    element = ElementTree.fromstring(workbook).find("{*}calcPr")
    settings = {} if element is None else element.attrib
    if settings.get("fullCalcOnLoad") in _TRUE:
        return "pending"
    is_manual = settings.get("calcMode") == "manual" and settings.get("calcOnSave") in _FALSE
    return "manual" if is_manual or settings.get("calcCompleted") in _FALSE else "done"


def markup_of(sheet: bytes) -> Markup:
    scanner = _Scanner()
    if _WORTH_PARSING.search(sheet):
        parser = expat.ParserCreate()
        parser.StartElementHandler = scanner.start
        parser.EndElementHandler = scanner.end
        parser.CharacterDataHandler = scanner.text
        parser.Parse(sheet, True)
    return scanner.markup


class _Scanner:
    """A cell is <c r="B2" t="type">, and holds its formula in <f> and its value in <v>. Rows and cells may omit r."""

    def __init__(self) -> None:
        self.markup = Markup()
        self._tag = ""
        self._row = self._column = 0
        self._is_formula = False
        self._value: str | None = None
        self._arrays: list[tuple[range, range]] = []  # the rows and the columns that one formula fills

    def start(self, name: str, attributes: dict[str, str]) -> None:
        self._tag = name.rpartition(":")[2]
        if self._tag == "c":
            place = attributes.get("r")
            self._column = coordinate_to_tuple(place)[1] if place else self._column + 1
            self._is_formula = any(self._column in columns for _, columns in self._arrays)
            self._value = "" if attributes.get("t", "n") != "n" else None
        elif self._tag == "f":
            self._is_formula = True
            if attributes.get("t") == "array" and ":" in attributes.get("ref", ""):
                left, top, right, bottom = range_boundaries(attributes["ref"])
                self._arrays.append((range(top, bottom + 1), range(left, right + 1)))
        elif self._tag == "row":
            self._row = int(float(attributes.get("r", self._row + 1)))
            self._column = 0
            self._arrays = [(rows, columns) for rows, columns in self._arrays if self._row in rows]
            if _is_hidden(attributes, "ht"):
                self.markup.hidden_rows.add(self._row)
        elif self._tag == "col" and _is_hidden(attributes, "width"):
            self.markup.hidden_columns.append(range(int(attributes["min"]), int(attributes["max"]) + 1))

    def text(self, text: str) -> None:
        if self._tag == "v":
            self._value = (self._value or "") + text

    def end(self, name: str) -> None:
        self._tag = ""
        if self._is_formula and name.rpartition(":")[2] == "c":
            self.markup.formulas[self._row, self._column] = self._value


def _is_hidden(attributes: dict[str, str], size: str) -> bool:
    return attributes.get("hidden") in _TRUE or attributes.get(size) in ("0", "0.0")
