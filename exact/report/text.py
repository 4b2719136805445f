"""A document as plain text. Wide tables are split into panels, and no digit is ever cut off."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from functools import singledispatch

from exact.report.document import (
    Block,
    Document,
    Fold,
    Formulas,
    Heading,
    Items,
    Plot,
    Spreadsheet,
    Style,
    Table,
    Text,
    ranked,
)
from exact.report.entries import entry_text

_PROSE_WIDTH = 100
_NUMBER = re.compile(r"[-+−]?[\d.,]+(e[-+]?\d+)?(/\d+)?( ?%)?|")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def render_text(document: Document, style: Style) -> str:
    blocks: list[Block] = [Heading(document.title, 0)] if document.title else []
    if document.findings:
        blocks.append(Items([finding.text for finding in ranked(document.findings)]))
    blocks += document.blocks
    if document.provenance.assumptions:
        blocks.append(Text(" ".join(document.provenance.assumptions)))
    return _CONTROL.sub("\ufffd", _join(blocks, style)) + "\n"


def _join(blocks: Sequence[Block], style: Style) -> str:
    return "\n\n".join(filter(None, (block_text(block, style) for block in blocks)))


def _wrap(text: str, style: Style, first: str = "", later: str = "") -> str:
    width = min(style.width or _PROSE_WIDTH, _PROSE_WIDTH)
    return textwrap.fill(
        text,
        width,
        initial_indent=first,
        subsequent_indent=later,
        break_long_words=False,
        break_on_hyphens=False,
    )


@singledispatch
def block_text(block: Block, style: Style) -> str:
    raise TypeError(f"{type(block).__name__} has no text form")


@block_text.register
def _heading(block: Heading, style: Style) -> str:
    text = _wrap(block.text, style)
    rule = {0: "=", 1: "-"}.get(block.level)
    return f"{text}\n{rule * max(map(len, text.splitlines()), default=0)}" if rule else text


@block_text.register
def _text(block: Text, style: Style) -> str:
    return _wrap(block.text, style)


@block_text.register
def _items(block: Items, style: Style) -> str:
    return "\n".join(_wrap(item, style, "- ", "  ") for item in block.items)


@block_text.register
def _picture(block: Plot | Spreadsheet, style: Style) -> str:
    return ""


@block_text.register
def _fold(block: Fold, style: Style) -> str:
    return _join([Heading(block.summary, 2), *block.blocks], style) if style.details else ""


@block_text.register
def _formulas(block: Formulas, style: Style) -> str:
    from exact.sheet.notation import formula_text

    lines = []
    for line in block.lines:
        sides = [side if isinstance(side, str) else formula_text(side) for side in line.sides]
        text = f" {line.relation} ".join(sides).strip() + (
            f"    [{line.note}]" if line.note else ""
        )
        lines.append(_wrap(text, style, "  " if sides[0] else "    ", "        "))
    return "\n".join(lines)


@block_text.register
def _table(block: Table, style: Style) -> str:
    columns = [
        _aligned(heading, [entry_text(row[k], style, block.digits) or "" for row in block.rows])
        for k, heading in enumerate(block.headings)
    ]
    panels = [
        "\n".join("  ".join(parts).rstrip() for parts in zip(*panel, strict=True))
        for panel in _panels(columns, style.width)
    ]
    caption = _wrap(block.caption, style) + "\n" if block.caption else ""
    return caption + "\n\n".join(panels)


def _aligned(heading: str, cells: list[str]) -> list[str]:
    """A column as lines of one width: numbers on their points, text to the left."""
    heading, cells = " ".join(heading.split()), [" ".join(cell.split()) for cell in cells]
    numeric = all(_NUMBER.fullmatch(cell) for cell in cells)
    if numeric:
        parts = [re.split(r"(?=[./e ])|$", cell, maxsplit=1) for cell in cells]
        before, after = (max((len(part[k]) for part in parts), default=0) for k in (0, 1))
        cells = [whole.rjust(before) + rest.ljust(after) for whole, rest in parts]
    width = max(map(len, [heading, *cells]))
    pad = str.rjust if numeric else str.ljust
    return [pad(heading, width), "-" * width, *(pad(cell, width) for cell in cells)]


def _panels(columns: list[list[str]], width: int | None) -> Iterator[list[list[str]]]:
    """As many columns as fit, each panel starting with the first column again."""
    panel = columns[:1]
    for column in columns[1:]:
        needed = sum(len(each[0]) + 2 for each in panel) + len(column[0])
        if width and len(panel) > 1 and needed > width:
            yield panel
            panel = columns[:1]
        panel.append(column)
    yield panel
