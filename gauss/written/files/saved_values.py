"""Whether the values that are saved with a sheet's formulas can be taken for their results."""

from openpyxl.utils import get_column_letter

from affine.errors import InputError
from gauss.common.messages import warn
from gauss.written.files.markup import Calculation, Formulas

_STAND_INS = ("0", "0.0", "")
# LibreOffice keeps saved values as it opens a file, so opening and saving is not enough there.
_ADVICE = "open the workbook in a spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice), and save it"


def check_formulas(formulas: Formulas, calculation: Calculation) -> None:
    """A library that cannot calculate saves no value, or 0 as a stand-in, which only the calculation's state betrays.

    Any other value was put there on purpose, but cells may have changed since.
    """
    if not formulas:
        return
    all_zero = all(value in _STAND_INS for value in formulas.values())
    has_stand_ins = calculation == "pending" or (calculation == "manual" and all_zero)
    for (row, column), value in formulas.items():
        if value is None or (has_stand_ins and value in _STAND_INS):
            stand_in = ", only the stand-in 0" if value else ""
            cell = f"{get_column_letter(column)}{row}"
            raise InputError(f"cell {cell} holds a formula with no saved value{stand_in}; {_ADVICE}")
    if calculation != "done":
        warn(f"the formulas are read by their saved values, which may be out of date; to be sure, {_ADVICE}")
    elif all_zero and any(formulas.values()):
        warn(f"every formula has the saved value 0; if that is wrong, {_ADVICE}")
