"""The corrected table."""

import csv
import io
import re
from collections.abc import Mapping
from functools import cache

from exact.audit.balls import NO_VALUE
from exact.audit.moves import State
from exact.audit.result import Audit
from exact.numbers.printed import PrintedNumber
from exact.reading.table import PrintedCell
from exact.report.data import csv_field
from exact.report.document import Style


def after_slips(state: State, slips: list[int]) -> dict[int, PrintedNumber]:
    """Computes again the cells that were computed from these slips. It changes the network."""
    network = state.network
    changed = {slot: state.moves[slot].number for slot in slips}
    stale: set[int] = set()
    for step in network.plan.order if slips else ():
        slot = step.slot
        if slot not in changed and not stale.isdisjoint(step.arguments):
            if slot not in network.printed:
                stale.add(slot)
                continue
            try:
                value = network.function(step)(*[network.values[a] for a in step.arguments])
                truncated = (
                    network.names[slot] in state.methods[network.defining[slot][0].family].truncated
                )
                changed[slot] = network.written(slot, value - network.halves[slot] * truncated)
            except (*NO_VALUE, ValueError):
                continue
        if slot in changed:
            network.put(slot, changed[slot], changed[slot])
            stale.add(slot)
    return changed


def repaired_rows(audit: Audit) -> list[list[str]]:
    """The headings, then the rows in plain decimals. A suspect cell stays as it was printed."""
    table = audit.subject.table
    columns = (table.index, *table.columns)

    def text(heading: str, position: int, cell: PrintedCell | None) -> str:
        number = audit.corrections.get((heading, position), cell and cell.number)
        if number is None:
            return cell.text if cell else ""
        return f"{number}+" if cell and cell.open_ended else str(number)

    body = [
        [text(column.heading, k, cell) for k, cell in enumerate(column.cells)] for column in columns
    ]
    return [[column.heading for column in columns], *map(list, zip(*body, strict=True))]


def repaired_file(tables: Mapping[str, list[list[str]]], suffix: str) -> str | bytes:
    """Several tables follow each other, each under its label."""
    rows: list[list[str]] = []
    for label, table in tables.items():
        rows += [[]] * bool(rows) + [[label]] * (len(tables) > 1) + table
    if suffix.lower() == ".xlsx":
        return _workbook(rows)
    buffer = io.StringIO()
    separator = "\t" if suffix.lower() in (".tsv", ".tab") else ","
    writer = csv.writer(buffer, delimiter=separator, lineterminator="\n")
    writer.writerows([csv_field(text, Style()) for text in row] for row in rows)
    return buffer.getvalue()


def _workbook(rows: list[list[str]]) -> bytes:
    """Each number shows its printed digits. One that a double would spoil is written as text."""
    from xlsxwriter import Workbook

    buffer = io.BytesIO()
    with Workbook(buffer, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Repaired")
        shown = cache(lambda places: book.add_format({"num_format": f"{0:.{places}f}"}))
        sheet.set_column(0, max(map(len, rows)), 14)
        for number, row in enumerate(rows):
            for place, text in enumerate(row):
                if re.fullmatch(r"-?\d+(\.\d+)?", text) and len(text) <= 15:
                    sheet.write_number(
                        number, place, float(text), shown(len(text.partition(".")[2]))
                    )
                elif text:
                    sheet.write_string(number, place, text)
    return buffer.getvalue()
