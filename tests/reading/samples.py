"""A made-up life table as text, and ways to print it and to see what was read."""

HEADINGS = ["x", "qx", "lx", "dx", "Tx", "ex"]


def life_table(level=1.0):
    rates = [level * (0.004 / (1 + 9 * x) + 0.00005 * 1.1**x) for x in range(100)]
    living = [100000.0]
    for rate in rates:
        living.append(living[-1] * (1 - rate))
    years = [sum(living[x:]) - living[x] / 2 for x in range(100)]
    return [
        [str(x), f"{q:.5f}", f"{n:.0f}", f"{n * q:.0f}", f"{total:.0f}", f"{total / n:.2f}"]
        for x, (q, n, total) in enumerate(zip(rates, living, years, strict=False))
    ]


MEN, WOMEN = life_table(), life_table(0.6)


def spelled(rows, decimal=".", thousands="", zero="0"):
    def spell(text):
        whole, point, part = text.partition(".")
        whole = zero if point and whole == "0" else f"{int(whole):,}".replace(",", thousands)
        return whole + (decimal + part if point else "")

    return [[row[0], *(text and spell(text) for text in row[1:])] for row in rows]


def delimited(rows, mark=","):
    return "".join(
        mark.join(f'"{text}"' if mark in text else text for text in row) + "\n" for row in rows
    )


def aligned(rows, gap=3):
    widths = [max(len(row[k]) for row in rows if k < len(row)) for k in range(max(map(len, rows)))]
    return "".join((" " * gap).join(map(str.rjust, row, widths)).rstrip() + "\n" for row in rows)


def run_on(rows):
    """As a PDF viewer copies a table: one space between cells, and nothing for a blank."""
    return "".join(" ".join(filter(None, row)) + "\n" for row in rows)


def beside(left, right):
    return [row + (right[k] if k < len(right) else []) for k, row in enumerate(left)]


def headings(table):
    return [column.heading for column in (table.index, *table.columns)]


def cells(table):
    """The digits read, row by row; a cell that is not a number is its text after `?`."""
    columns = [column.cells for column in (table.index, *table.columns)]
    return [
        ["" if not cell else str(cell.number or "?" + cell.text) for cell in row]
        for row in zip(*columns, strict=True)
    ]
