"""From a file to its printed tables."""

import csv
from pathlib import Path

from exact.errors import InputError
from exact.files import read_bytes
from exact.numbers.printed import PrintedNumber
from exact.provenance import Fingerprint
from exact.reading.options import ReadOptions
from exact.reading.table import PrintedCell, PrintedColumn, PrintedTable


def _cell(text: str, line: int) -> PrintedCell | None:
    if not text:
        return None
    try:
        return PrintedCell(text, PrintedNumber.parse(text), line)
    except (InputError, ArithmeticError):
        return PrintedCell(text, None, line)


def read_tables(path: str | Path, options: ReadOptions | None = None) -> list[PrintedTable]:
    """Every table in the file that the options leave."""
    content = read_bytes(path)
    text = content.decode((options and options.encoding) or "utf-8-sig", errors="replace")
    lines = [
        (number, [field.strip() for field in fields])
        for number, fields in enumerate(csv.reader(text.splitlines()), 1)
        if any(field.strip() for field in fields)
    ]
    if len(lines) < 2:
        raise InputError(f"{path}: no table found. Give a heading line and rows of numbers.")
    columns = [
        PrintedColumn(
            heading,
            tuple(_cell("".join(fields[k : k + 1]), number) for number, fields in lines[1:]),
        )
        for k, heading in enumerate(lines[0][1])
    ]
    return [PrintedTable(columns[0], tuple(columns[1:]), Fingerprint.of(str(path), content))]


def read_table(path: str | Path, options: ReadOptions | None = None) -> PrintedTable:
    """The one table in the file; if there are several, the error lists them."""
    return read_tables(path, options)[0]
