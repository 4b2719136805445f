from fractions import Fraction

import mpmath
import pytest
import sympy
from flint import ctx

from derivations.pokorny import build
from exact import Column, InputError, Rounding, Sheet, explain, symbolic


def commutation(rate="5%", living=(100, 60, 20)):
    columns = [
        Column("N", "D[x] + N[x+1]", last="D[x]"),
        Column("D", "l[x]/(1+i)^x"),
        Column("l"),
    ]
    rows = range(len(living))
    return Sheet("x", columns, parameters={"i": rate}, rows=rows, inputs={"l": living})


def test_a_change_gives_a_new_sheet():
    old = commutation(0)
    assert old["N", 0].fraction() == 180
    assert old.with_inputs(l={2: 30})["N", 0].fraction() == 190
    assert old.with_parameters(i=1)["N", 0].fraction() == 135
    assert old.with_columns(Column("D", "2*l[x]"))["N", 0].fraction() == 360
    assert old["N", 0].fraction() == 180


def test_no_global_precision_is_left_changed():
    before = (ctx.prec, mpmath.mp.prec)
    cell = build(method="continuous")["i", 30]
    assert cell.approximate(60)[:50] == cell.digits(200)[:50]
    assert (ctx.prec, mpmath.mp.prec) == before


def test_long_chains_do_not_recurse():
    sheet = Sheet("x", [Column("t", "x + t[x+1]", last="x")], rows=range(20_001))
    assert sheet["t", 0].fraction() == 20_000 * 20_001 // 2


def test_a_cycle_is_named():
    sheet = Sheet("x", [Column("a", "b[x+1]", last=0), Column("b", "a[x-1]", first=0)], rows=[1, 2])
    with pytest.raises(InputError, match=r"a\[1\] -> b\[2\] -> a\[1\]"):
        sheet["a", 1]


@pytest.mark.parametrize("formula", ["1/(x-2)", "(x-2)^-2", "log(x+1)/(x-2)", "sqrt(2)/sin(x-2)"])
def test_a_division_by_zero_names_its_cell_and_spares_the_others(formula):
    sheet = Sheet("x", [Column("a", formula), Column("b", "log(1 + a[x]^2)")], rows=range(4))
    assert sheet["b", 3] > 0
    with pytest.raises(InputError, match=r"a\[2\]: division by zero"):
        sheet["b", 2].digits()


def test_a_reference_outside_the_table_names_the_way_out():
    sheet = Sheet("x", [Column("a", "1 + a[x+1]")], rows=range(3))
    with pytest.raises(InputError, match=r"a\[2\] needs a\[3\].*`last` rule"):
        sheet["a", 0].digits()


def test_references_go_by_the_index():
    columns = [Column("f", "x^2", beyond=0), Column("g", "f[x+h] - f[1]")]
    sheet = Sheet("x", columns, parameters={"h": "0.5"}, rows=["1", "1.5", "2"])
    assert [cell.fraction() for cell in sheet.column("g").values()] == [1.25, 3, -1]
    assert sheet.with_parameters(h=1)["g", 1].fraction() == 3


def test_cells_are_rounded_before_use():
    sheet = Sheet("x", [Column("c", "c[x-1]*1.05", first=100)], rows=range(4))
    assert sheet["c", 3].fraction() == Fraction("115.7625")
    assert sheet.with_rounding(c=0)["c", 3].fraction() == 116  # 105, 110.25, 115.5
    assert sheet.with_rounding(c=Rounding(0, mode="truncate"))["c", 3].fraction() == 115


def test_a_tie_behind_long_fractions_is_still_decided():
    columns = [Column("a", "(21/20)^x"), Column("b", "round(a[x] * (20/21)^x / 2, 0)")]
    assert Sheet("x", columns, rows=[5000])["b", 5000].digits() == "1"


def test_runaway_growth_is_refused():
    sheet = Sheet("x", [Column("a", "a[x-1]^2", first=3)], rows=range(100))
    for ask in (sheet["a", 99].digits, sheet["a", 99].fraction):
        with pytest.raises(InputError, match="limit of 1,000,000 bits"):
            ask()


def test_a_cell_knows_its_neighbours():
    sheet = commutation()
    assert sheet.precedents("N", 1) == (("N", 2), ("D", 1))
    assert sheet.dependents("D", 1) == (("N", 1),)
    assert sheet.formula("l", 1) is None


def test_a_cell_left_symbolic():
    formula = symbolic(build(), "i[22]", ["u[21]"])
    (u,) = formula.atoms(sympy.Indexed)
    actives = 92588 - sympy.Rational(282905161, 16659375)
    assert sympy.cancel(formula - actives * sympy.Rational(26, 10**5) * 2 * (1 - u) / (2 - u)) == 0
    rate = sympy.Symbol("i", real=True)
    assert symbolic(commutation(), "N[1]", ["i"]) == 60 / (1 + rate) + 20 / (1 + rate) ** 2


def test_explain_goes_to_the_chosen_depth():
    top = explain(commutation(), "N[0]", depth=3)
    assert [str(each.cell) for each in top.deeper] == ["N[1]", "D[0]"]
    assert [str(each.cell) for each in top.deeper[0].deeper] == ["N[2]", "D[1]"]
    assert top.deeper[0].deeper[0].deeper == ()
    assert "= 60/(0.05 + 1)" in str(top)
