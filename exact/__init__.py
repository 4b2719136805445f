"""Exactuary: a spreadsheet whose formulas are sympy expressions and whose numbers are exact."""

from typing import TYPE_CHECKING

from exact.errors import InputError
from exact.lazy import exports

if TYPE_CHECKING:
    from exact.numbers.rounding import Rounding
    from exact.numbers.value import Value
    from exact.sheet.column import Column
    from exact.sheet.file import load_sheet
    from exact.sheet.sheet import Sheet
    from exact.sheet.symbolic import symbolic
    from exact.sheet.trace import explain

__version__ = "0.1.0"
__all__ = [
    "Column",
    "InputError",
    "Rounding",
    "Sheet",
    "Value",
    "explain",
    "load_sheet",
    "symbolic",
]

__getattr__ = exports(
    __name__,
    {
        "Column": "sheet.column",
        "Rounding": "numbers.rounding",
        "Sheet": "sheet.sheet",
        "Value": "numbers.value",
        "explain": "sheet.trace",
        "load_sheet": "sheet.file",
        "symbolic": "sheet.symbolic",
    },
)
