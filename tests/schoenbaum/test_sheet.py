from fractions import Fraction

import pytest
from schoenbaum import direct

from derivations.pokorny import Basis, build
from derivations.schoenbaum import Children, Families, supplement
from exact import InputError


def close(expected):
    return pytest.approx(expected, rel=1e-11, abs=1e-13)


@pytest.mark.parametrize(
    ("rate", "options"),
    [
        ("0.04", {}),
        ("0", {"method": "continuous"}),
        ("-0.005", {"actives": "half-year"}),
        ("0.05", {"rounding": "printed"}),
    ],
)
def test_the_sheet_agrees_with_a_direct_sum(rate, options):
    base = build(interest=rate, **options)
    result = supplement(base)
    g, released, D_aa, D_ai = direct.sheet(base, Fraction(rate))
    for x in base.rows:
        assert result["burden", x].fraction() == g[x]
        assert float(result["released", x]) == close(released.get(x, 0))
        if D_aa[x]:
            total = sum(term for y, term in D_ai.items() if y >= x)
            assert float(result["value", x]) == close(total / D_aa[x])
        else:
            assert result["value", x].is_blank


@pytest.mark.parametrize(("terms", "s"), [({"retire": 60}, 60), ({"term": 25}, 55)])
def test_the_old_age_part_and_the_premium(terms, s):
    base = build(interest="4%")
    result = supplement(base, b1=2, b2="7/2", **terms)
    g, released, D_aa, D_ai = direct.sheet(base, Fraction(4, 100))
    old_age = 0.85 * D_aa[s] * (g[s] - released[s])
    benefits = 2 * sum(D_ai[x] for x in range(35, 40))
    benefits += 3.5 * (sum(D_ai[x] for x in range(40, s)) + old_age)
    assert float(result["old_age", 30]) == close(old_age / D_aa[30])
    assert float(result["premium", 30]) == close(benefits / sum(D_aa[x] for x in range(30, s)))


def test_the_premium_needs_ten_years_to_retirement():
    result = supplement(retire=60)
    assert [result["premium", age].is_blank for age in (50, 51)] == [False, True]
    assert [result["old_age", age].is_blank for age in (60, 61)] == [False, True]


@pytest.mark.parametrize(("kind", "constant"), [("simple", "0.464824"), ("compound", "0.464889")])
def test_the_monthly_constant(kind, constant):
    assert supplement(within_year=kind).sheet.value("c").decimals(6) == constant
    assert supplement(build(interest=0), within_year=kind).sheet.value("c") == Fraction(11, 24)


def test_the_example_is_negative_at_young_ages():
    result = supplement()
    negative = [age for age in result.ages if result["net", age] < 0]
    assert negative == list(range(20, negative[-1] + 1))
    assert 25 <= negative[-1] <= 35


def test_an_invalid_has_a_value_after_his_table_has_died_out():
    basis = Basis(first_age=30, p=["0.1"] * 4, u=["0.5", 1, "0.25", "0.5"], L=[100, 90, 80, 70])
    families = Families({(age, 17): 1 for age in range(30, 34)})
    result = supplement(build(basis, interest=0), Children(q=[0] * 18), families)
    # Without interest g is 1, and 1/2 in the middle of the last year.
    expected = [1, 1, Fraction(1, 4) + Fraction(3, 4) / 2, Fraction(1, 2)]
    assert [result["released", age].fraction() for age in result.ages] == expected
    assert "premium" not in result.sheet.columns


def test_children_by_rates_or_by_another_radix_give_the_same():
    rates = [1 - Fraction(b, a) for a, b in zip(direct.LIVING, direct.LIVING[1:], strict=False)]
    tables = Children(q=rates), Children(l=[count * 3 for count in direct.LIVING] + [1, None])
    expected = supplement()["burden", 40].fraction()
    assert [supplement(children=each)["burden", 40].fraction() for each in tables] == [expected] * 2


def test_a_table_of_children_must_cover_the_families():
    with pytest.raises(InputError, match=r"starts at age 5, but .* has a child aged 0"):
        supplement(children=Children(l=direct.LIVING[5:], first_age=5))


def test_the_illustrative_tables_follow_their_stated_rules():
    living = Fraction(100_000)
    for z, printed in enumerate(direct.LIVING):
        assert round(living) == printed
        living *= 1 - Fraction(3, 1000) - Fraction(15, 100) / 3**z
    weights = {y: (y - 21) * (55 - y) ** 2 for y in range(22, 55)}
    births = {y: Fraction(5, 2) * weight / sum(weights.values()) for y, weight in weights.items()}
    assert {
        (y + z, z): round(born * direct.LIVING[z] / 100_000, 4)
        for y, born in births.items()
        for z in range(18)
    } == direct.FAMILIES
