"""A user's basis: the cases on which other libraries went wrong, and bad input."""

from fractions import Fraction

import pytest

from derivations.pokorny import Basis, Policy, build, pokorny_basis, price

BY_L = "age,p,u,L\n60,0.1,0.4,100\n61,0.2,0.5,60\n62,,1,20\n"


@pytest.fixture
def basis(tmp_path):
    def write(text):
        path = tmp_path / "basis.csv"
        path.write_text(text)
        return path

    return write


def test_the_last_living_die_too(exact, basis):
    rows = exact("table", "--basis", basis(BY_L), "--interest", 0, "--format", "json").json["rows"]
    # i = 100·0.1·1.2/1.6 = 7.5; A = 52.5; i = 52.5·0.2·1/1.5 = 7; J = 10.75; A = 9.25
    assert [row["A"] for row in rows] == ["100", "52.5", "9.25"]
    assert (rows[0]["sum_alpha"], rows[0]["Delta"]) == ("161.75", "1.9")
    assert len(rows[0]) == 24


@pytest.mark.parametrize(
    "text",
    [
        "age,p,u,L\n60,0.1,0.4,5000\n61,0.2,0.5,3000\n62,0,1,1000\n",
        "age,p,u,q\n60,0.1,0.4,0.4\n61,0.2,0.5,0.75\n62,0,1,1\n",
        BY_L + "63,,,\n\n,,,\n",
        BY_L + "63,,,0\n",
        "age,p per 1000,u per 1000,L\n60,100,400,100\n61,200,500,60\n62,0,1000,20\n",
    ],
)
def test_the_same_basis_written_otherwise(exact, basis, text):
    def premium(content):
        options = ("--age", 60, "--pension", 1, "--fractions", "--format", "json")
        return exact("price", "--basis", basis(content), *options).json["single"]

    # κΔ: (7.5·(1 + 0.5/1.05)/1.05 + 7/1.05²)/100, whatever the last L is
    assert Fraction(premium(text)) == Fraction(149, 882)


def test_an_open_table_is_refused_until_it_is_closed(exact, basis):
    path = basis("age,p,u,q\n0,0.01,0.3,0.1\n1,0.01,0.3,0.2\n2,0.01,0.6,0.5\n")
    refused = exact("table", "--basis", path)
    assert refused.status == 2
    assert "age 2" in refused.err and "--close" in refused.err
    rows = exact("table", "--basis", path, "--close", "--format", "json").json["rows"]
    assert [row["L"] for row in rows] == ["100000", "90000", "72000"]


def test_a_table_to_140_with_incidence_to_64():
    given = Basis(first_age=15, p=["0.002"] * 50, u=["0.05"] * 126, q=["0.02"] * 126, close=True)
    sheet = build(given, interest="-0.5%")
    assert sheet["i", 65] > 0 and sheet["i", 66] == 0 and sheet["A", 140] > 0
    assert (
        price(sheet, Policy(age=64, retire=65)).annual
        == price(sheet, Policy(age=64, retire=65)).single
    )


def test_certain_death_and_none_in_the_middle():
    rates = {"p": ["0.1"] * 4, "u": [0, 1, "0.5", "0.5", 1], "L": [100, 90, 70, 50, 30]}
    sheet = build(Basis(first_age=0, **rates), interest=0, method="continuous")
    assert (sheet["i", 1].fraction(), sheet["i", 2].fraction()) == (10, 0)
    assert sheet["M", 2] == 0
    assert [sheet["Delta", age].fraction() for age in range(5)] == [2, 1, 1.75, 1.5, 1]
    assert sheet["i_over_M", 3].is_blank


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("age,p,L\n0,0.1,10\n1,0.1,5\n", ["no column u"]),
        ("age,p,u\n0,0.1,0.1\n1,0.1,0.5\n", ["no column q", "L"]),
        (BY_L.replace("61,", "60,"), ["line 3", "60 is repeated"]),
        (BY_L.replace("62,", "64,"), ["line 4", "62 is missing"]),
        (BY_L.replace("0.5", "1.2"), ["line 3, column u", "1.2 is not a probability", "per 1000"]),
        (BY_L.replace("0.2", "-0.2"), ["line 3, column p", "not a probability"]),
        (BY_L.replace("0.5", ""), ["age 61, column u", "blank"]),
        (BY_L.replace(",60\n", ",160\n"), ["age 61", "160"]),
        (BY_L.replace("0.1,", "0.9,"), ["age 61", "A = -7.5", "L = 60", "J = 67.5"]),
    ],
)
def test_a_bad_basis_gets_a_message(exact, basis, text, words):
    run = exact("table", "--basis", basis(text))
    assert (run.status, run.out) == (2, "")
    assert all(word in run.err for word in words), run.err


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--age 19", "--age 19 is outside the table. Choose 20 to 99"),
        ("--age 90", "nobody is active at that age. Choose 20 to 84"),
        ("--age 40 --retire 35", "--retire 35 is not after the age at entry, 40"),
        ("--age 40 --retire 120", "--retire 120 is outside"),
        ("--age 40 --retire 45 --waiting 6", "--waiting 6 runs past the retirement"),
        ("--age 40 --start 10", "Add --retire"),
        ("--age 40 --retire 42 --scale 1,2,3", "at most 2"),
        ("--age 40 --interest -100%", "above -100%"),
        ("--age 40 --interest 5", "as in 5%"),
        ("--age 40 --method spitser", "Did you mean spitzer?"),
        ("--age 40 --method parts:0", "parts:12"),
        ("--age 40 --method parts:99999", "limit of 10,000"),
        ("--age 40 --method 1-9*u", "new invalids at age 21"),
        ("--age 40 --method continuous --fractions", "no known fraction"),
        ("--age 40 --correction both", "upper, lower, mean"),
    ],
)
def test_a_bad_option_gets_a_message(exact, options, words):
    run = exact("price", "--pension", 100, *options.split())
    assert (run.status, run.out) == (2, "")
    assert words in run.err


def test_a_reserve_past_the_last_member(exact):
    run = exact("reserve", "--age", 35, "--pension", 500, "--years", 70)
    assert run.status == 2 and "0 to 64 years" in run.err


def test_rounding_to_whole_lives_warns_of_a_small_radix():
    basis = Basis(first_age=20, p=["0.1"], u=["0.2", "0.2", 1], L=[1, "0.9", "0.8"])
    assert "whole lives" in build(basis, rounding="printed").provenance.warnings[0]
    assert not build(basis).provenance.warnings


def test_the_annual_reserve_opens_at_an_exact_zero(exact):
    options = "--age 35 --pension 500 --years 0 --method continuous --format json"
    answer = exact("reserve", *options.split()).json
    assert answer["annual"] == answer["annual_active"] == "0"


def test_a_basis_and_a_policy_take_numpy_numbers():
    numpy = pytest.importorskip("numpy")
    columns = {"p": [0.1, 0.1], "u": [0.5, 1.0], "L": [100, 90]}
    basis = Basis(first_age=numpy.int64(20), **{k: numpy.array(v) for k, v in columns.items()})
    premium = price(build(basis, interest=0), Policy(age=numpy.int64(20), pension=15))
    assert premium.single.fraction() == 1  # 15 · 0.1 · 2s/(1+s)


@pytest.mark.parametrize(
    ("method", "factor"), [("min(0.9, -s*log(s)/u)", "0.9"), ("round(-s*log(s)/u, 3)/2", "0.5")]
)
def test_a_typed_method_takes_its_limit_inside_min_and_round(method, factor):
    basis = Basis(first_age=20, p=["0.1"], u=[0, 1], L=[100, 90])
    assert build(basis, method=method)["i", 21] == 10 * Fraction(factor)


def test_a_typed_method_without_a_limit_works_away_from_the_end():
    basis = Basis(first_age=20, p=["0.1"], u=["0.5", 1], L=[100, 90])
    assert build(basis, method="abs(sin(1/u))")["i", 21].digits(6) == "9.09297"  # 10·sin 2


def test_printed_rounding_has_no_age_built_in():
    his = pokorny_basis()
    older = build(Basis(first_age=21, p=his.p, u=his.u, L=his.L), rounding="printed")
    oldest = build(Basis(first_age=90, p=his.p, u=his.u, L=his.L), rounding="printed")
    assert list(older.column("J").values()) == list(oldest.column("J").values())
    assert build(his, rounding="printed")["J", 70] == 19642  # as printed
