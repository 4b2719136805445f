"""One table, printed in many ways, reads the same."""

import pytest
from reading.samples import (
    HEADINGS,
    MEN,
    WOMEN,
    aligned,
    beside,
    cells,
    delimited,
    headings,
    run_on,
    spelled,
)

LAYOUTS = {
    "commas": delimited,
    "semicolons": lambda rows: delimited(rows, ";"),
    "tabs": lambda rows: delimited(rows, "\t"),
    "markdown": lambda rows: "".join(f"| {' | '.join(row)} |\n" for row in rows),
    "aligned": aligned,
    "run on": run_on,
}
SPELLINGS = {
    "plain": {},
    "english": {"thousands": ","},
    "no zero": {"zero": "", "thousands": ","},
    "german": {"decimal": ",", "thousands": "."},
    "french": {"decimal": ",", "thousands": " "},
    "thin": {"decimal": ",", "thousands": "\u202f"},
    "no-break": {"decimal": ",", "thousands": "\xa0"},
    "swiss": {"thousands": "’"},
    "victorian": {"decimal": "·", "thousands": ",", "zero": ""},
}
every_layout = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)


@every_layout
@pytest.mark.parametrize("spelling", SPELLINGS.values(), ids=SPELLINGS)
@pytest.mark.parametrize("header", [[HEADINGS], []], ids=["headed", "bare"])
def test_spellings(read, layout, spelling, header):
    (table,) = read(layout(header + spelled(MEN, **spelling)))
    assert cells(table) == MEN
    assert headings(table) == (HEADINGS if header else [f"column {k}" for k in range(1, 7)])


@every_layout
@pytest.mark.parametrize("again", [[HEADINGS], []], ids=["header repeated", "header once"])
def test_pages(read, layout, again):
    text = "Table 3. Life table, 2019 to 2021\nInterest at 4 per cent\n\n"
    for page, start in enumerate((0, 40, 80)):
        rows = spelled(MEN[start : start + 40], thousands=",")
        text += layout((again if page else [HEADINGS]) + rows)
        text += (
            f"\n{' ' * 20}{38 + page}\n\fLife tables   Page {page + 2} of 3\nTable 3 (cont.)\n\n"
        )
    (table,) = read(text + "Source: Office of Statistics, 2022.\n")
    assert cells(table) == MEN
    assert "Interest at 4 per cent" in table.title


@every_layout
@pytest.mark.parametrize("header", [[HEADINGS * 2], []], ids=["headed", "bare"])
@pytest.mark.parametrize("cut", [50, 57])
def test_panels_that_continue_are_joined(read, layout, header, cut):
    (table,) = read(layout(header + beside(MEN[:cut], MEN[cut:])))
    assert cells(table) == MEN


@every_layout
def test_panels_on_two_pages(read, layout):
    pages = [beside(MEN[k : k + 30], MEN[k + 30 : k + 60]) for k in (0, 60)]
    (table,) = read("\nContinued\n\n".join(layout([HEADINGS * 2, *page]) for page in pages))
    assert cells(table) == MEN


@every_layout
@pytest.mark.parametrize("first", [0, 1], ids=["age repeated", "age shared"])
def test_sexes_side_by_side_over_two_pages(read, layout, first):
    rows = beside(MEN, [row[first:] for row in WOMEN])
    sexes = ["", "", "", "Male", *[""] * (5 - first), "Female", "", ""]
    header = [sexes, HEADINGS + HEADINGS[first:]]
    men, women = read(layout(header + rows[:50]) + "\n" + layout(header + rows[50:]))
    assert (cells(men), cells(women)) == (MEN, WOMEN)
    if layout is not run_on:
        assert (men.label, women.label) == ("Male", "Female")


@every_layout
def test_tables_under_one_another(read, layout):
    pages = [("Men", MEN[:50]), ("Men", MEN[50:]), ("Women", WOMEN[:50]), ("Women", WOMEN[50:])]
    men, women = read("".join(f"{sex}\n\n{layout([HEADINGS, *rows])}\n" for sex, rows in pages))
    assert (men.label, cells(men), women.label, cells(women)) == ("Men", MEN, "Women", WOMEN)


@every_layout
def test_a_short_table_is_not_continued_by_the_next(read, layout):
    pages = [("Men", MEN[:50]), ("Women", WOMEN[:50]), ("Continued", WOMEN[50:])]
    men, women = read("".join(f"{sex}\n\n{layout([HEADINGS, *rows])}\n" for sex, rows in pages))
    assert (cells(men), cells(women)) == (MEN[:50], WOMEN)


@every_layout
def test_subheadings_and_restarts(read, layout):
    lines = layout([HEADINGS, *MEN, *WOMEN]).splitlines(keepends=True)
    assert [cells(table) for table in read("".join(lines))] == [MEN, WOMEN]
    men, women = read("".join([lines[0], "Men\n", *lines[1:101], "Women\n", *lines[101:]]))
    assert (men.label, headings(women), cells(women)) == ("Men", HEADINGS, WOMEN)


@every_layout
def test_facing_pages_are_one_table(read, layout):
    rows = [HEADINGS, *MEN]
    (table,) = read(layout([r[:3] for r in rows]) + "\n" + layout([r[:1] + r[3:] for r in rows]))
    assert (headings(table), cells(table)) == (HEADINGS, MEN)


@every_layout
def test_age_repeated_at_the_right_edge(read, layout):
    rows = [[*row, row[0]] for row in [HEADINGS, *MEN]]
    rows[31][-1] = "80"
    (table,) = read(layout(rows))
    assert cells(table) == MEN
    assert any("as 80, which differs" in note for note in table.notes)


@every_layout
@pytest.mark.parametrize(
    ("label", "last"),
    [
        ("{}–{}", "99+"),
        ("{} - {}", "99 and older"),
        ("{} to {}", "≥99"),
        ("{} years", "99 years and over"),
        ("{} . . . . . .", "99 ou plus"),
    ],
)
def test_age_labels(read, layout, label, last):
    rows = [[label.format(x, x + 1), *MEN[x][1:]] for x in range(88, 99)] + [[last, *MEN[99][1:]]]
    (table,) = read(layout([HEADINGS, *rows]))
    assert cells(table) == MEN[88:]
    assert [cell.open_ended for cell in table.index.cells] == [False] * 11 + [True]


@every_layout
@pytest.mark.parametrize(
    ("row", "column"), [(0, 0), (0, 2), (1, 5), (50, 0), (50, 1), (99, 0), (99, 2), (99, 5)]
)
@pytest.mark.parametrize("text", ["", "—", "l2,5O3", "illegible"])
def test_a_damaged_cell_stays_in_its_place(read, layout, row, column, text):
    rows = [list(each) for each in MEN]
    rows[row][column] = text
    (table,) = read(layout([HEADINGS, *rows]))
    if layout is run_on and not text:
        assert f"Line {row + 2} is short; its cells go by their likeness." in table.notes
        if row == 99:  # the last values fall too fast to say which is missing
            return
    rows[row][column] = "?" + text if len(text) > 1 else ""
    assert (headings(table), cells(table)) == (HEADINGS, rows)


@every_layout
@pytest.mark.parametrize("row", [0, 49, 50, 58])
@pytest.mark.parametrize("misprint", ["0", "68"])
def test_a_misprinted_age_is_kept_and_splits_nothing(read, layout, row, misprint):
    rows = [list(each) for each in MEN]
    rows[row][0] = misprint
    for printed in ([HEADINGS, *rows], [HEADINGS * 2, *beside(rows[:50], rows[50:])]):
        (table,) = read(layout(printed))
        assert cells(table) == rows


@every_layout
def test_column_numbers_units_and_totals(read, layout):
    numbers = [str(k) for k in range(1, 7)]
    for line in (numbers, [f"({k})" for k in numbers], ["(years)", "-", "-", "-", "-", "(years)"]):
        (table,) = read(layout([HEADINGS, line, *MEN, ["Total", "", "", "100000", "99", ""]]))
        assert (headings(table), cells(table)) == (HEADINGS, MEN)


@every_layout
def test_columns_and_rows_in_reverse(read, layout):
    (table,) = read(layout([row[::-1] for row in [HEADINGS, *MEN]]))
    assert cells(table) == [row[:1] + row[:0:-1] for row in MEN]
    (table,) = read(layout([HEADINGS, *MEN[::-1]]))
    assert cells(table) == MEN


@every_layout
@pytest.mark.parametrize("order", [lambda row: 0, lambda row: int(row[2])], ids=["long", "mixed"])
def test_long_files(read, layout, order):
    keys = [(year, sex) for year in ("2018", "2019") for sex in ("male", "female")]
    rows = [[*key, *row] for key in keys for row in (MEN if key[1] == "male" else WOMEN)]
    text = layout([["Year", "Sex", *HEADINGS], *sorted(rows, key=order)])
    assert [cells(table) for table in read(text)] == [MEN, WOMEN, MEN, WOMEN]
    (table,) = read(text, table="2019 male")
    assert (table.label, headings(table)) == ("Year = 2019, Sex = male", HEADINGS)


@every_layout
@pytest.mark.parametrize(
    "header", [["Age", "1", "2", "3"], ["n", "3%", "3.5%", "5%"], ["Age", "1990", "2000", "2005"]]
)
def test_numbers_as_headings(read, layout, header):
    rows = [[str(n), *(f"{rate**n:.5f}" for rate in (1.03, 1.035, 1.05))] for n in range(1, 9)]
    (table,) = read(layout([header, *rows]))
    assert (headings(table), cells(table)) == (header, rows)


@every_layout
def test_ages_across_the_page(read, layout):
    (table,) = read(layout([list(row) for row in zip(HEADINGS, *MEN[:12], strict=True)]))
    assert (headings(table), cells(table)) == (HEADINGS, MEN[:12])


def test_columns_one_space_apart(read):
    (table,) = read(aligned([HEADINGS, *MEN], gap=1))
    assert cells(table) == MEN


def test_pages_that_shift_without_a_header(read):
    shifted = "".join(f"     {line}\n" for line in aligned(MEN[50:], gap=5).splitlines())
    (table,) = read(aligned([HEADINGS, *MEN[:50]]) + shifted)
    assert cells(table) == MEN


@every_layout
def test_a_column_that_is_blank_on_the_second_page(read, layout):
    rows = MEN[:50] + [[*row[:5], ""] for row in MEN[50:]]
    (table,) = read(layout([HEADINGS, *rows[:50]]) + "\n" + layout([HEADINGS, *rows[50:]]))
    assert cells(table) == rows


@every_layout
def test_a_garbled_number_with_a_space_in_it(read, layout):
    rows = spelled(MEN, ",", " ")
    rows[20][2] = rows[20][2][:-1] + "l"
    (table,) = read(layout([HEADINGS, *rows]))
    assert cells(table)[20] == [*MEN[20][:2], "?" + rows[20][2], *MEN[20][3:]]


@every_layout
def test_raised_dots_beside_thousands_commas(read, layout):
    rows = [[x, f"{float(q):.3f}", living] for x, q, living, *_ in MEN[60:70]]
    (table,) = read(layout([HEADINGS[:3], *spelled(rows, "·", ",")]))
    assert cells(table) == rows


def test_groups_of_digits_that_no_single_row_settles(read):
    rows = MEN[35:52]
    assert all(len(row[3]) == 3 for row in rows)
    (table,) = read(run_on([HEADINGS, *spelled(rows, ",", " ")]))
    assert cells(table) == rows
