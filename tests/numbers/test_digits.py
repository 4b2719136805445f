"""Digits are correctly rounded or not printed at all."""

from decimal import ROUND_DOWN, ROUND_HALF_EVEN, ROUND_HALF_UP, Context, Decimal
from fractions import Fraction

import pytest
from flint import fmpq
from hypothesis import given
from hypothesis import strategies as st
from mpmath import MPContext

from exact import InputError, Rounding, Sheet, Value
from exact.numbers.rational import parse_number, to_fraction

fractions = st.builds(Fraction, st.integers(-(10**12), 10**12), st.integers(1, 10**12))
MODES = {"half-up": ROUND_HALF_UP, "half-even": ROUND_HALF_EVEN, "truncate": ROUND_DOWN}


def value(text):
    return Sheet("x", []).value(text)


@given(fractions, st.integers(1, 40), st.integers(-30, 30))
def test_digits_match_the_decimal_module(number, digits, power):
    number *= Fraction(10) ** power
    context = Context(prec=digits, rounding=ROUND_HALF_UP)
    expected = context.divide(number.numerator, number.denominator)
    text = Value.of(number).digits(digits)
    assert Decimal(text) == expected
    assert len(Decimal(text).as_tuple().digits) <= digits


@given(st.integers(-(10**6), 10**6), st.integers(0, 3), st.sampled_from(sorted(MODES)))
def test_rounding_matches_the_decimal_module(units, decimals, mode):
    number = Decimal(units * 5).scaleb(-decimals - 1)
    expected = number.quantize(Decimal(1).scaleb(-decimals), MODES[mode])
    exact = fmpq(*number.as_integer_ratio())
    assert to_fraction(Rounding(decimals, mode=mode).apply(exact)) == expected


def test_precision_rises_through_cancellation():
    mp = MPContext()
    mp.dps = 400
    expected = mp.nstr(mp.log(1 + mp.mpf(10) ** -100) - mp.mpf(10) ** -100, 30, strip_zeros=False)
    assert Decimal(value("log(1 + 1e-100) - 1e-100").digits(30)) == Decimal(expected)
    assert value("exp(pi*sqrt(163))").decimals(14) == "262537412640768743.99999999999925"


def test_a_tie_and_a_zero_that_no_precision_decides():
    zero = value("log(6)") - value("log(2)") - value("log(3)")
    assert zero.digits().startswith("0e-")
    assert (zero + Fraction(1, 8)).digits(2) == "0.125"
    with pytest.raises(InputError, match="undecided"):
        zero.sign()
    with pytest.raises(InputError, match="undecided"):
        (1 / zero).digits()


def test_the_three_arithmetics_agree():
    number = value("(1 + 1/3)^7 / sqrt(49/4)")
    lower, upper = number.enclosure(30)
    assert lower <= number.fraction() == Fraction(4, 3) ** 7 / Fraction(7, 2) <= upper
    assert number.approximate(30)[:25] == number.digits(30)[:25]


@given(st.text(st.sampled_from("0123456789.eE+-/% ,_٣²") | st.characters(), max_size=12))
def test_any_text_is_a_number_or_our_error(text):
    try:
        assert isinstance(parse_number(text), Fraction)
    except InputError as error:
        assert "not a number" in str(error) or "limit" in str(error)


def test_a_long_chain_of_operations_needs_no_recursion():
    third = Value.of(1) / 3
    assert sum([third] * 3000).fraction() == 1000
    doubled = third
    for _ in range(200):  # 2^200 leaves, unless each operand is computed once
        doubled += doubled
    assert doubled.fraction() == Fraction(2**200, 3)


def test_a_value_goes_back_in_unrounded():
    assert to_fraction(Value.of(1) / 3) == Fraction(1, 3)
    with pytest.raises(InputError, match="no known fraction"):
        to_fraction(Value.of(2) ** "0.5")


def test_a_value_equals_whatever_it_compares_with():
    tenth = Value.of(1) / 10
    assert tenth == "0.1" and tenth == 0.1 and tenth != "0.2" and tenth != "text"


def test_formatting_and_rounding_keep_to_certain_digits():
    tie = Value.of("2.675")  # as a float it lies below the tie
    assert f"{tie:.2f}|{tie:>7.3}|{tie / 1000:.1e}|{tie:.0%}" == "2.68|   2.68|2.7e-3|268%"
    assert f"{Value.of(1) / 3:.25f}" == "0." + "3" * 25
    assert (round(tie, 2).fraction(), round(tie)) == (Fraction("2.68"), 3)
