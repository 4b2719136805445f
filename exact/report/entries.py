"""An entry of a table or of the JSON, as text."""

from fractions import Fraction

from exact.numbers.rational import to_fmpq
from exact.numbers.value import Blank, Value
from exact.report.document import Entry, Style

DATA_DIGITS = 15
READING_DIGITS = 10


def entry_text(entry: Entry, style: Style, digits: int | None = None) -> str | None:
    """`None` for a blank. `digits` holds unless the user asked for others."""
    if not isinstance(entry, Value | Fraction):
        return None if entry is None else str(entry)
    value = Value.of(entry)
    try:
        if style.fractions:
            exact = to_fmpq(value.fraction())
            return f"{exact.p}/{exact.q}"
        return value.digits(style.digits or digits or READING_DIGITS)
    except Blank:
        return None
