from fractions import Fraction
from itertools import pairwise
from math import exp, log

import mpmath
import pytest
from schoenbaum import direct

from derivations.pokorny import Basis, build
from derivations.schoenbaum import (
    Children,
    Families,
    Forces,
    continuous_value,
    simplification_errors,
    supplement,
)

DELTA = log(1.04)


@pytest.fixture(scope="module")
def errors():
    return simplification_errors(supplement())


@pytest.fixture(scope="module")
def short():
    """Six ages, with a year that no invalid survives and one after which no active is left."""
    basis = Basis(
        first_age=40,
        p=["0.1", "0.2", "0.1", "0.3", 1],
        u=["0.3", 1, "0.2", "0.5", "0.6", "0.9"],
        L=[1000, 900, 700, 600, 450, 200],
    )
    families = Families({(age, 56 - age + k): "0.5" for age in range(40, 45) for k in (0, 1)})
    return supplement(build(basis, interest="4%"), Children(l=direct.LIVING), families)


def test_the_sums_converge_to_the_integral_like_the_square_of_the_step(errors):
    for age in (20, 40, 60):
        gaps = [float(gap) for gap in errors.rows[age].by_step.values()]
        ratios = [coarse / fine for coarse, fine in pairwise(gaps)]
        assert ratios == pytest.approx([4, 4, 4], rel=0.02)


def test_they_converge_where_the_tables_die_out_too(short):
    for row in simplification_errors(short).rows.values():
        assert abs(float(row.by_step[8])) < abs(float(row.by_step[1])) / 5


def test_the_errors_lead_from_the_sheet_to_the_continuous_value(errors):
    row = errors.rows[35]
    rest = float(row.value) - float(row.sums) - float(row.monthly) - float(row.whole_ages)
    assert rest == pytest.approx(float(continuous_value(errors.supplement).value[35]), rel=1e-11)
    # Paying monthly in advance is about half a month early; the father may die first.
    assert 0 < float(row.monthly) < float(row.value) * DELTA / 12
    assert row.joint < row.burden


def test_constant_forces_against_their_closed_form(short):
    forces = Forces(disablement="0.02", active="0.01", invalid="0.3", burden="5")
    found = continuous_value(short, forces, digits=30).value[40]
    mp = mpmath.mp.clone()
    mp.dps = 50
    delta, mu = mp.log(mp.mpf("1.04")), mp.mpf("0.3")
    a, b = delta + mp.mpf("0.03"), delta + mu
    level = delta / b * (1 - mp.exp(-6 * a)) / a
    ending = mu / b * (mp.exp(-6 * a) - mp.exp(-6 * b)) / (b - a)
    exact = Fraction(str(mp.mpf("0.85") * mp.mpf("0.02") * 5 * (level + ending)))
    assert abs(found.value - exact) <= found.error < Fraction(1, 10**30)
    assert found.printed().value == round(exact, found.printed().decimals)
    assert found.printed().significant == 30


def test_the_burden_by_one_and_three(short):
    found = continuous_value(short, Forces(child="0.01")).burden[41]
    k = DELTA + 0.01  # children from 15 to 17 years old, half a child to each year
    expected = 0.5 * (2 - (exp(-k) - exp(-3 * k)) / k) / k
    assert float(found) == pytest.approx(expected, rel=1e-12)


def test_varying_forces_against_nested_quadrature(short):
    forces = Forces(disablement="x/400", active="0.01", invalid="x/100", burden="46 - x")
    quad = mpmath.fp.quad

    def released(y):
        def term(t):
            return exp(-DELTA * (t - y) - (t * t - y * y) / 200) * t / 100 * (46 - t)

        return quad(term, [y, 46])

    def brought(y):
        return exp(-(DELTA + 0.01) * (y - 42) - (y * y - 42 * 42) / 800) * y / 400

    expected = 0.85 * quad(lambda y: brought(y) * (46 - y - released(y)), [42, 46])
    assert float(continuous_value(short, forces).value[42]) == pytest.approx(expected, rel=1e-10)
