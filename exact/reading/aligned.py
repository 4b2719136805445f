"""Text whose cells are parted by spaces, as copied from a PDF or read by OCR."""

import math
import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from exact.reading.fitting import fit, unlikeness
from exact.reading.grid import Row
from exact.reading.pieces import (
    Piece,
    header_fields,
    heading_words,
    is_data,
    joined,
    pieces_of,
    tidy,
)
from exact.reading.spelling import Kind, kind

_GROUPS = re.compile(r"(?:[-−]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?:[.,·][0-9]+)?)\W?")
_DECIMAL_GROUPS = re.compile(r"[0-9]*[.,·](?:[0-9]{3} )+[0-9]{1,3}|[0-9]*[.,·][0-9]{5} [0-9]{1,5}")


def aligned_rows(lines: Sequence[str], notes: list[str]) -> list[Row]:
    """Each stretch of numbers is set in columns of its own, and the text above it in the same."""
    lines = [tidy(line) for line in lines]
    rows = [Row(number, [], "") for number in range(1, len(lines) + 1)]
    above: list[int] = []
    stretch: dict[int, list[Piece]] = {}

    def close() -> None:
        heading = lines[above[-1]] if above else ""
        body, wide = list(stretch.values()), _is_wide(stretch)
        laid, guessed = _columns(_with_phrases(body), wide, len(heading_words(heading)))
        for position, pieces, unsure in zip(stretch, laid, guessed, strict=True):
            rows[position] = Row.of(position + 1, [piece.text if piece else "" for piece in pieces])
            if unsure and rows[position].filled < len(pieces):
                notes.append(f"Line {position + 1} is short; its cells go by their likeness.")
        spans = [_extent([p for p in column if p]) for column in zip(*laid, strict=True)]
        for position in above:
            fields = header_fields(lines[position], spans, wide, position == above[-1])
            rows[position] = Row.of(position + 1, fields)
        above.clear()
        stretch.clear()

    for position, line in enumerate(lines):
        pieces = pieces_of(line)
        if is_data(pieces) or (stretch and _continues(pieces, stretch[next(reversed(stretch))])):
            stretch[position] = pieces
        elif pieces:
            rows[position] = Row.of(position + 1, [line.strip()])
            if stretch and len(pieces) == 1 and rows[position].figures:
                continue  # a page number, or an age without values
            if stretch:
                close()
            above.append(position)
    if stretch:
        close()
    return rows


def _continues(pieces: Sequence[Piece], before: Sequence[Piece]) -> bool:
    """Whether a line with hardly a number in it has the next age."""
    if not 1 < len(pieces) <= len(before) + 1:
        return False
    ages = [row[0].text for row in (before, pieces)]
    return all(re.fullmatch("[0-9]{1,4}", age) for age in ages) and int(ages[1]) - int(ages[0]) == 1


def _is_wide(stretch: dict[int, list[Piece]]) -> bool:
    """Whether the place of a piece on its line means anything."""
    wide = [any(b.start - a.stop > 1 for a, b in pairwise(row)) for row in stretch.values()]
    return 2 * sum(wide) > len(wide)


def _extent(pieces: Sequence[Piece]) -> Piece:
    if not pieces:
        return Piece(0, 0, "")
    starts, stops = sorted(p.start for p in pieces), sorted(p.stop for p in pieces)
    return Piece(starts[len(pieces) // 4], stops[-1 - len(pieces) // 4], "")


def _with_phrases(rows: Sequence[list[Piece]]) -> list[list[Piece]]:
    """With neighbouring words as one piece, such as the name of a country."""
    phrased = []
    for row in rows:
        pieces = row[:1]
        for piece in row[1:]:
            last = pieces[-1]
            words = piece.text[-1].isalpha() and kind(last.text) is kind(piece.text) is Kind.WORD
            if words and piece.start - last.stop == 1:
                pieces[-1] = joined([last, piece])
            else:
                pieces.append(piece)
        phrased.append(pieces)
    return phrased


def _is_grouped(pieces: Sequence[Piece], wide: bool) -> bool:
    """Whether these pieces can be one number with spaces between its groups of digits."""
    whole = joined(pieces)
    if len(whole.text) != whole.stop - whole.start:
        return False
    return bool(_GROUPS.fullmatch(whole.text) or (wide and _DECIMAL_GROUPS.fullmatch(whole.text)))


def _grouped(row: Sequence[Piece], wide: bool) -> list[Piece]:
    pieces = list(row[:1])
    for piece in row[1:]:
        if (wide or len(pieces) > 1) and _is_grouped([pieces[-1], piece], wide):
            pieces[-1] = joined([pieces[-1], piece])
        else:
            pieces.append(piece)
    return pieces


def _has_spaced_numbers(rows: Sequence[list[Piece]], wide: bool, headings: int) -> bool:
    counts = Counter(map(len, rows))
    usual, rows_with_usual = counts.most_common(1)[0]
    if usual == headings and 4 * rows_with_usual > 3 * len(rows):
        return False
    if wide:
        tight = [
            pair for row in rows for pair in pairwise(row) if pair[1].start - pair[0].stop == 1
        ]
        return 4 * sum(_is_grouped(pair, wide) for pair in tight) > 3 * len(tight)
    texts = [piece.text for row in rows for piece in row[1:]]
    if (
        sum(bool(re.match(r"[0-9]{5}|[0-9]+,[0-9]{3}[.,]", text)) for text in texts)
        > len(rows) / 20
    ):
        return False
    zero_led = any(re.fullmatch("0[0-9][0-9]([.,][0-9]+)?", text) for text in texts)
    return zero_led or 0 < headings < usual or 4 * rows_with_usual < 3 * len(rows)


def _rivers(rows: Sequence[list[Piece]]) -> list[list[Piece | None]] | None:
    """The rows in the columns that unbroken white space parts, if that gives each piece its own."""
    edges: list[int] = []
    for start, stop in sorted({(piece.start, piece.stop) for row in rows for piece in row}):
        if edges and start < edges[-1]:
            edges[-1] = max(edges[-1], stop)
        else:
            edges.append(stop)
    if len(edges) > max(map(len, rows)) and len(set(map(len, rows))) == 1:
        return None
    laid: list[list[Piece | None]] = []
    for row in rows:
        placed = {bisect_left(edges, piece.stop): piece for piece in row}
        if len(placed) < len(row):
            return None
        laid.append([placed.get(column) for column in range(len(edges))])
    return laid if len(edges) <= max(map(len, rows)) + 1 else None


def _columns(
    rows: list[list[Piece]], wide: bool, headings: int
) -> tuple[list[list[Piece | None]], list[bool]]:
    """The rows in columns, and for each whether its values rather than its layout decided."""
    spaced = _has_spaced_numbers(rows, wide, headings)
    whole = [_grouped(row, wide) for row in rows] if spaced else rows
    if wide and (laid := _rivers(whole)):
        return laid, [False] * len(rows)
    counts = Counter(map(len, whole))
    width = max(count for count, often in counts.items() if 5 * often >= max(counts.values()))
    if headings > width and counts[headings]:
        width = headings
    first = next(k for k, row in enumerate(whole) if len(row) == width)
    settled: dict[int, list[Piece | None]] = {}
    for order in (range(first, len(rows)), range(first, -1, -1)):
        model = list(whole[first])
        for k in order:
            full = len(whole[k]) == width
            settled[k] = list(whole[k]) if full else _fitted(rows[k], model, wide, spaced)
            model = [new or old for new, old in zip(settled[k], model, strict=True)]
    return [settled[k] for k in range(len(rows))], [not wide and len(r) != width for r in whole]


def _fitted(row: list[Piece], model: list[Piece], wide: bool, spaced: bool) -> list[Piece | None]:
    def cost(start: int, stop: int, column: int) -> float:
        piece = joined(row[start:stop])
        natural = stop - start == 1 or (spaced and _is_grouped(row[start:stop], wide))
        if not natural and len(row) <= len(model):
            return math.inf
        odd = piece.distance(model[column]) if wide else unlikeness(piece.text, model[column].text)
        return odd + (0 if natural else 5 * (stop - start))

    runs = fit(len(row), len(model), cost)
    return [joined(row[run.start : run.stop]) if run else None for run in runs]
