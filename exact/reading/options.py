"""Choices that settle how an ambiguous file is read. Each field is an option of the commands."""

from dataclasses import dataclass, field


def _help(text: str, metavar: str) -> dict[str, str]:
    return {"help": text, "metavar": metavar}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    table: str | None = field(
        default=None, metadata=_help("One of a file's tables: its number or its label.", "N|LABEL")
    )
    worksheet: str | None = field(
        default=None, metadata=_help("One worksheet of a workbook.", "NAME")
    )
    range: str | None = field(
        default=None, metadata=_help("Only these cells, or these lines of a text.", "A4:G104|4:104")
    )
    index: str | None = field(
        default=None, metadata=_help("The column that names the rows, if not the age.", "HEADING")
    )
    decimal: str | None = field(
        default=None, metadata=_help("The decimal mark, if it is in doubt.", "point|comma")
    )
    separator: str | None = field(
        default=None, metadata=_help("Between cells: a character, tab or space.", "MARK")
    )
    encoding: str | None = field(
        default=None, metadata=_help("The file's encoding, if it is not recognised.", "NAME")
    )
