"""Made-up numbers in the manner of statistical offices, textbooks and programs."""

import pytest
from reading.samples import cells, headings

WRAPPED = """\
Period Life Table, 2020
                     Male                                  Female
Exact      Death       Number of     Life        Death       Number of     Life
 age   probability a    lives b   expectancy  probability a   lives b   expectancy
  0      0.005000       100,000     74.10       0.004000      100,000     79.80
  1      0.000400        99,500     73.50       0.000300       99,600     79.20
  2      0.000250        99,460     72.50       0.000200       99,570     78.20
a Probability of dying within one year.
b Number of survivors out of 100,000 born alive.
"""


def test_wrapped_headings_under_the_sexes(read):
    men, women = read(WRAPPED)
    assert (men.label, women.label, men.title) == ("Male", "Female", "Period Life Table, 2020")
    assert headings(women) == [
        "Exact age",
        "Death probability a",
        "Number of lives b",
        "Life expectancy",
    ]
    assert cells(women)[2] == ["2", "0.000200", "99570", "78.20"]


def test_each_symbol_over_both_sexes(read):
    men, women = read("Age,lx,,qx,\n,M,F,M,F\n0,100,100,.1,.2\n1,90,80,.3,.4\n2,63,48,.5,.6\n")
    assert (men.label, women.label, headings(women)) == ("M", "F", ["Age", "lx", "qx"])
    assert cells(women)[1] == ["1", "80", "0.4"]


def test_one_value_a_row_with_its_measure(read):
    lines = ["REF_DATE,GEO,Age group,Sex,Element,UOM,UOM_ID,COORDINATE,VALUE,STATUS,DECIMALS"]
    for age, label in enumerate(["0 years", "1 year", "2 years", "3 years and over"]):
        for k, sex in enumerate(["Males", "Females"]):
            start = f"2018/2020,Canada,{label},{sex}"
            lines.append(f"{start},Survivors (lx),Number,223,1.{age}.{k}.1,{900 - age - k},,0")
            lines.append(f"{start},Death probability (qx),Rate,257,1.{age}.{k}.3,0.0{age}{k},,5")
    _, women = read("\n".join(lines))
    assert (women.label, headings(women)) == ("Sex = Females", ["Age group", "lx", "qx"])
    assert cells(women)[3] == ["3", "896", "0.031"]


def test_coded_keys_in_one_cell_and_years_across(read):
    lines = ["freq,indic_de,sex,age,geo\\TIME_PERIOD\t2018 \t2019 "]
    for measure, stem in (("PROBDEATH", "0.00"), ("SURVIVORS", "9900")):
        for age, code in ((1, "Y1"), (10, "Y10"), (2, "Y2"), (11, "Y_GE11"), (0, "Y_LT1")):
            lines.append(f"A,{measure},F,{code},AT\t{stem}{age} \t{stem}{age}9 p")
    first, _ = read("\n".join(lines))
    assert "2018" in first.label
    assert headings(first) == ["age", "PROBDEATH", "SURVIVORS"]
    assert cells(first)[:3] == [[str(x), f"0.00{x}", f"9900{x}"] for x in range(3)]


def test_formulas_and_umlauts_in_the_header(read):
    text = """\
Sterbetafel 2020/2022
Deutschland
Männlich*)
Vollendetes Alter;Sterbe-;Überlebens-;Überlebende im Alter x
;wahrscheinlichkeit vom Alter x bis x+1;;
x;qx;px;lx
0;0,00330000;0,99670000;100 000
1;0,00020000;0,99980000;99 670
2;0,00010000;0,99990000;99 650
__________
*) Es handelt sich um eine Periodensterbetafel.
© Amt, 2023;Stand: 25.07.2023
"""
    (table,) = read(text.encode("cp1252"))
    assert cells(table)[2] == ["2", "0.00010000", "0.99990000", "99650"]
    assert table.columns[2].caption == "Überlebende im Alter x"
    assert "Männlich" in table.title


def test_select_table_with_blank_corners(read):
    (table,) = read("""\
  [x]    l[x]    l[x]+1     lx+2    x+2
                          10000.0    20
                           9997.5    21
   20   9995.1   9994.0    9994.9    22
   21   9992.7   9991.5    9992.4    23
   22   9990.2   9989.0    9989.7    24
   23   9987.6   9986.3    9987.0    25
   24                      9984.2    26
""")
    assert headings(table) == ["[x]", "l[x]", "l[x]+1", "lx+2", "x+2"]
    assert cells(table)[0] == ["", "", "", "10000.0", "20"]
    assert cells(table)[-1] == ["24", "", "", "9984.2", "26"]


def test_scaled_symbols_copied_from_a_viewer(read):
    (table,) = read("""\
Illustrative Life Table: Basic Functions at i = 0.06
x l x 1000q x 1000 Ax
20 9,617,802 1.03 65.28
21 9,607,896 1.06 68.24
22 9,597,695 1.10 71.35
""")
    assert headings(table) == ["x", "l x", "1000q x", "1000 Ax"]
    assert cells(table)[1] == ["21", "9607896", "1.06", "68.24"]


def test_leading_digits_printed_once(read):
    text = "n  log n\n1.98  0.29667\n1.99  885\n2.00  0.30103\n2.01  320\n2.02  535\n2.03  750\n"
    (table,) = read(text)
    assert cells(table)[1::2] == [["1.99", "0.29885"], ["2.01", "0.30320"], ["2.03", "0.30750"]]


def test_footnote_marks(read):
    (table,) = read("x   lx   ex\n0*   1001 a   70.1¹\n1   990 †   69.8 (b)\n2   985   68.9 2)\n")
    assert cells(table) == [["0", "1001", "70.1"], ["1", "990", "69.8"], ["2", "985", "68.9"]]


def test_a_number_broken_by_ocr(read):
    rows = [f"{x}   0.0{100 + x}1   {9000 - x}" for x in range(20, 40)]
    rows[5] = "25   0.01 251  8975"
    (table,) = read("\n".join(["x    qx        lx", *rows]))
    cell = table.columns[0].cells[5]
    assert (str(cell.number or cell.guess), cells(table)[5][2]) == ("0.01251", "8975")


@pytest.mark.parametrize(
    "text",
    [
        ",x,lx\n0,20,100\n1,21,90\n2,22,70\n",
        "    x   lx\n0  20  100\n1  21   90\n2  22   70\n",
        "sep=;\nx;lx\n20;100\n21;90\n22;70\n;\n23;\n",
        "```\n|**x**|`lx`|\n|:-|-:|\n|20|100|\n|21|**90**|\n|22|70|\n```\n",
        "\\begin{tabular}{rr}\n$x$ & $lx$ \\\\ \\hline\n20 & 100 \\\\\n21 & 90 \\\\\n22 & 70\n",
        "+----+-----+\n| x  | lx  |\n+====+=====+\n| 20 | 100 |\n| 21 | 90  |\n| 22 | 70  |\n",
        "x\t\tlx\n20\t\t100\n21\t90\n22\t\t\t70\n",
        'x, lx, note\n20, 100, first\n21, 90\n22, 70, "a, b"\n',
        'x,lx,note\n20,100,"stray\n21,90,\n22,70,\n',
        "Exported,2024-01-31\nRows,3\n\nx,lx\n20,100\n21,90\n22,70\n",
        "<html><table><tr><th>x<th>l<sub>x</sub><tr><td>20<td>100<tr><td>21<td>90<tr><td>22<td>70",
    ],
)
def test_what_programs_write(read, text):
    (table,) = read(text)
    assert headings(table) == ["x", "lx"]
    assert cells(table) == [["20", "100"], ["21", "90"], ["22", "70"]]


@pytest.mark.parametrize("shared", [0, 1])
def test_rates_over_groups_of_columns(read, shared):
    rows = [",,3%,,4%,", "x,lx,Dx,Nx,Dx,Nx", "0,9,1.5,9.5,1.5,8.5", "1,8,1.4,8.0,1.3,7.0"]
    kept = [0, *range(2 - shared, 6)]
    _, second = read("\n".join(",".join(row.split(",")[k] for k in kept) for row in rows))
    assert (second.label, cells(second)[1]) == ("4%", ["1", *["8"] * shared, "1.3", "7.0"])


def test_a_web_page_with_spanning_cells(read):
    head = (
        """<h1>Life table</h1><script>x = 1</script><table><tr><th rowspan=2>Exact<br>age
        <th colspan=2>Male<th colspan=2>Female</tr><tr>"""
        + "<th>Death rate<th>Lives" * 2
    )
    rows = "<tr><td>0<td>0.5<td>1,000<td>0.4<td>1,000<tr><td>1<td>0.6<td>500<td>0.5<td>600"
    _, women = read(head + rows + "</table>")
    assert (women.label, headings(women)) == ("Female", ["Exact age", "Death rate", "Lives"])
    assert cells(women) == [["0", "0.4", "1000"], ["1", "0.5", "600"]]


def test_a_scanned_book(read):
    (table,) = read("""\
226          COMMUTATION COLUMNS.  3 PER CENT.
 Age.  |   Dx     |   Nx
 10    | 74409·4  | 1895000·1
 11      71888·3  | 1823111·8
 12    | 69516·2    1753595·6

 l3    | 67268·0  | 1686327·6
                         Q 2
         COMMUTATION COLUMNS.  3 PER CENT.     227
 Age.      Dx         Nx
 14     61O52.9    1497085·9
""")
    assert [row[:2] for row in cells(table)[2:]] == [
        ["12", "69516.2"],
        ["?l3", "67268.0"],
        ["14", "?61O52.9"],
    ]
    assert str(table.columns[0].cells[-1].guess) == "61052.9"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("x a b\n0-1.......005 9\n1-2.....100 8", [["0", "0.005", "9"], ["1", "100", "8"]]),
        ("n,a,b\n1,2,3\n2,5,9", [["1", "2", "3"], ["2", "5", "9"]]),
        ("x\tp\tq\n20\t0.1\t\n21\t\t0.2", [["20", "0.1", ""], ["21", "", "0.2"]]),
        (
            't,due,sum\n1,2020-01-31,"$1,000.00"\n2,2020-02-29,$9.50',
            [["1", "1000.00"], ["2", "9.50"]],
        ),
    ],
    ids=["leaders that touch", "a row like column numbers", "blanks between tabs", "dates"],
)
def test_near_misses(read, text, rows):
    assert cells(read(text)[0]) == rows


def test_years_as_subheadings(read):
    tables = read("x,lx\n2019\n0,100\n1,90\n2,80\n2020\n0,100\n1,91\n2,81\n")
    assert [table.label for table in tables] == ["2019", "2020"]
