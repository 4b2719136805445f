from fractions import Fraction

import pytest

SHEET = """index = "x"
inputs = ["lx"]

[parameters]
i = "4%"

[columns]
Dx = "lx[x] / (1 + i)^x"
Nx = { formula = "Dx[x] + Nx[x+1]", last = "Dx[x]" }
"""


@pytest.fixture
def table(exact, tmp_path):
    def run(text, *options, basis="x,lx\n0,100\n1,60\n2,20\n"):
        (tmp_path / "sheet.toml").write_text(text)
        if basis:
            (tmp_path / "basis.csv").write_text(basis)
            options += ("--basis", tmp_path / "basis.csv")
        return exact("table", "--sheet", tmp_path / "sheet.toml", "--format", "json", *options)

    return run


def test_a_sheet_of_format_1(table):
    first = table(SHEET, "--fractions").json["rows"][0]
    assert list(first) == ["x", "lx", "Dx", "Nx"]
    assert Fraction(first["Nx"]) == 100 + 60 / Fraction("1.04") + 20 / Fraction("1.0816")


@pytest.mark.parametrize("options", [("--interest", "0"), ("--set", "i=0")])
def test_parameters_can_be_set(table, options):
    assert table(SHEET, *options).json["rows"][0]["Nx"] == "180"


def test_a_table_of_logarithms_needs_no_basis(table):
    text = (
        'index = "n"\nrows = { from = 2, to = 2.2, step = 0.1 }\n'
        '[columns]\nlg = { formula = "log(n)/log(10)", round = 5 }\n'
    )
    assert table(text, basis=None).json["rows"][1] == {"n": "2.1", "lg": "0.32222"}


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("lx[x] /", "lz[x] /", "column Dx: unknown name lz"),
        ("lx[x] /", "lx /", "Write lx[…]"),
        (', last = "Dx[x]"', "", "Nx[2] needs Nx[3]"),
        ("last =", "lats =", "Did you mean last?"),
        ('"4%"', "4%", "not valid TOML"),
        ('"4%"', "true", "parameter i"),
        ('"4%"', '"-100%"', "Dx[1]: division by zero"),
        ('"4%"', '"i + 1"', "i -> i"),
        ('["lx"]', '["lx", "Dx"]', "defined twice"),
        ('["lx"]', '["lx", "qx"]', "no column qx"),
        ('index = "x"', 'format = 99\nindex = "x"', "Upgrade"),
    ],
)
def test_a_bad_sheet_gets_a_message(table, old, new, words):
    run = table(SHEET.replace(old, new))
    assert (run.status, run.out) == (2, "")
    assert words in run.err
