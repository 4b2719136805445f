"""Age labels and headings as statistical offices and their databases write them."""

import pytest

SURVIVORS = ["100000", "99595", "99490", "99410", "99320"]


def ages(table):
    return [(int(cell.number.value), cell.open_ended) for cell in table.index.cells]


def values(column):
    return [str(cell.number) for cell in column.cells]


@pytest.mark.parametrize(
    "labels",
    [
        "&lt;1 year|1-4 years|5-9 years|10-14 years|15+ years",
        "Under one|1-4|5-9|10-14|15 and upwards",
        "Birth|1|5|10|>14",
        "Moins d'un an|1 à 4 ans|5 à 9 ans|10 à 14 ans|15 ans ou plus",
        "Menos de 1|De 1 a 4 años|De 5 a 9 años|De 10 a 14 años|15 y más años",
        "unter 1|1 bis unter 5|5 bis unter 10|10 bis unter 15|15 und älter",
        "[0,1)|[1,5)|[5,10)|[10,15)|[15,Inf)",
        "AGELT1|AGE1-4|AGE5-9|AGE10-14|AGE15PLUS",
        "0|1_4|5_9|10_14|15_plus",
        "0|04-Jan|09-May|Oct-14|15+",
        "0年|1|5|10|15～",
    ],
)
def test_abridged_ages(read, labels):
    rows = zip(["Age", *labels.split("|")], ["lx", *SURVIVORS], ["dx", *"45678"], strict=True)
    (table,) = read("\n".join(map("\t".join, rows)))
    assert ages(table) == [(0, False), (1, False), (5, False), (10, False), (15, True)]
    assert values(table.columns[0]) == SURVIVORS


def test_the_weeks_and_months_of_the_first_year_are_left_out(read):
    labels = ["0週", "1", "2", "2月", "6", "0年", "1", "2", "3"]
    (table,) = read("x,lx\n" + "\n".join(f"{age},{99000 - k}" for k, age in enumerate(labels)))
    assert [age for age, _ in ages(table)] == [0, 1, 2, 3]
    assert "Lines 2 to 6 divide the first year, and are left out." in table.notes


def test_symbols_in_brackets_and_status_letters(read):
    men, women = read(
        ";männlich;;;;weiblich;;;\n"
        + ";Überlebende [l(x)];;Gestorbene [d(x)];" * 2
        + "\n;Anzahl;Anzahl;Anzahl;Anzahl;Anzahl;Anzahl;Anzahl;Anzahl\n"
        "0 Jahre;100000;e;405;e;100000;e;310;e\n"
        "1 Jahr;99595;e;45;e;99690;e;31;e\n"
        "2 Jahre;99550;e;27;e;99659;e;20;e\n"
    )
    assert (men.label, women.label) == ("männlich", "weiblich")
    assert [column.heading for column in women.columns] == ["l(x)", "d(x)"]
    assert values(women.columns[1]) == ["310", "31", "20"]


def test_a_flag_after_a_round_radix(read):
    (table,) = read("age\tlx\tqx\n0\t100000 p\t0.004 p\n1\t99595 p\t0.001 p\n2\t99490 p\t0.001 p")
    assert values(table.columns[0]) == SURVIVORS[:3]


def test_numbered_rows_as_r_prints_them(read):
    (table,) = read(
        "  Age     lx\n" + "\n".join(f"{k + 1} {k:3} {n:>6}" for k, n in enumerate(SURVIVORS))
    )
    assert (table.index.heading, ages(table)[0][0]) == ("Age", 0)
    assert [values(column) for column in table.columns] == [SURVIVORS]


def test_one_ampersand_is_no_separator(read):
    (table,) = read(
        "0 & 86 3670 116\n" + "".join(f"{k} {86 + k} {3000 - k} 70\n" for k in (1, 2, 3))
    )
    assert [age for age, _ in ages(table)] == [0, 1, 2, 3]


def test_spaced_thousands_in_the_first_row_only(read):
    rows = "".join(f"{90 + k} {700 - 50 * k} 0.{30 + k}\n" for k in range(1, 9))
    (table,) = read(f"x lx qx\n90 1 072 0.30\n{rows}")
    assert values(table.columns[0])[:2] == ["1072", "650"]


def test_spaces_that_may_part_thousands_are_noted(read):
    rows = "60 85 117 975\n61 84 142 937\n62 83 205 993\n"
    assert any("thousands" in note for note in read(rows)[0].notes)
    (headed,) = read(f"x lx dx\n{rows}")
    assert (values(headed.columns[0]), headed.notes) == (["85117", "84142", "83205"], ())


def test_a_table_that_does_not_group_thousands_has_decimals(read):
    (table,) = read("x\tlx\tex\n0\t100000\t74.119\n1\t99595\t73.420\n2\t99490\t72.498")
    assert values(table.columns[1]) == ["74.119", "73.420", "72.498"]
