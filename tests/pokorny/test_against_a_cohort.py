"""Commutation columns and a cohort followed year by year give equal fractions."""

import random
from itertools import product

import pytest
from cohort import FACTORS, Cohort, random_basis

from derivations.pokorny import Basis, Policy, build, price, reserve, reserve_schedule


def policies(age):
    shapes = ({}, {"start": 30}, {"scale": ["10", "0", "45.5"]})
    options = product(
        (0, 2), (None, age + 7), (False, True), shapes, (None, "upper", "lower", "mean")
    )
    return [
        Policy(age=age, pension=120, waiting=m, retire=x, refund=back, correction=fix, **shape)
        for m, x, back, shape, fix in options
        if x or "start" not in shape
    ]


def setting(seed):
    given = random_basis(seed)
    chance = random.Random(seed)
    interest, method = chance.choice(["0", "-0.005", "0.035"]), list(FACTORS)[seed % 4]
    sheet = build(Basis(**given), interest=interest, method=method)
    cohort = Cohort(**given, interest=interest, method=method)
    return sheet, cohort, policies(given["first_age"] + seed % 2)


@pytest.mark.parametrize("seed", range(8))
def test_premiums_in_every_combination(seed):
    sheet, cohort, every = setting(seed)
    for policy in every:
        premium = price(sheet, policy)
        assert (premium.single.fraction(), premium.annual.fraction()) == cohort.premiums(policy)


@pytest.mark.parametrize("seed", range(12))
def test_reserves_looking_forward_and_back(seed):
    sheet, cohort, every = setting(seed)
    for policy in [every[0], every[2], *random.Random(seed).sample(every, 4)]:
        for row in reserve_schedule(sheet, policy).rows:
            expected = cohort.reserves(policy, row.years)
            assert (row.single.fraction(), row.annual.fraction()) == expected
            assert (row.single_back.fraction(), row.annual_back.fraction()) == expected


def test_an_actives_reserve_is_the_price_of_a_new_policy():
    sheet = build()
    held = reserve(sheet, Policy(age=35, pension=500, retire=60), 7)
    fresh = price(sheet, Policy(age=42, pension=500, retire=60))
    assert held.single_active.fraction() == fresh.single.fraction()
    assert held.invalid.fraction() == 500 * sheet["Delta", 42].fraction()


def test_a_scale_of_all_years_is_the_rising_pension():
    terms = {"age": 25, "pension": 600, "retire": 65, "waiting": 9}
    scaled = price(build(), Policy(scale=range(150, 601, 15), **terms))
    assert scaled.single.fraction() == price(build(), Policy(start=150, **terms)).single.fraction()
