from decimal import ROUND_HALF_EVEN, ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.numbers import NumberError, check_reading, parse_number
from labsite.worksheet.rounding import HALF_UP, rounding_by
from labsite.worksheet.stations import StationError, parse_station, station_text


@pytest.mark.parametrize(
    "typed", ["2716.1", "2716,1", "2 716.1", "2,716.1", "2.716,1", " 2716.1 ", "2\u00a0716,1", "2716 .1", "2'716.10"]
)
def test_each_way_of_writing_a_number_is_read_alike(typed):
    assert parse_number(typed) == Decimal("2716.1")


@pytest.mark.parametrize(
    ("typed", "value"), [("0,716", "0.716"), ("1.472", "1.472"), (",5", "0.5"), ("1234,567", "1234.567")]
)
def test_three_decimals_are_read_where_they_cannot_be_thousands(typed, value):
    assert parse_number(typed) == Decimal(value)


def test_an_ambiguous_comma_is_asked_about():
    with pytest.raises(NumberError, match=r"2716 or 2\.716\?"):
        parse_number("2,716")


@pytest.mark.parametrize(
    "typed", ["abc", "NaN", "inf", "1e5", "12 5", "1,23,4", "1.2.3", "2²", "-", "-1", "1000000", "0.1234567"]
)
def test_what_no_instrument_shows_is_refused(typed):
    with pytest.raises(NumberError):
        check_reading(parse_number(typed))


@given(st.text() | st.text("0123456789., '-+"))
def test_no_text_crashes_the_parser_or_changes_its_digits(typed):
    try:
        value = parse_number(typed)
    except NumberError:
        return
    if typed.isascii():
        assert "".join(map(str, value.as_tuple().digits)).lstrip("0") == "".join(filter(str.isdigit, typed)).lstrip("0")


@given(st.decimals(0, 999_999, places=2), st.sampled_from([(",", "."), (".", ","), (" ", ","), ("", ",")]))
def test_a_formatted_number_reads_back(value, marks):
    assert parse_number(f"{value:,f}".translate({ord(","): marks[0], ord("."): marks[1]})) == value


@given(st.decimals(-9999, 9999, places=4), st.integers(0, 3))
def test_rounding_agrees_with_the_decimal_module(value, places):
    step = Decimal(10) ** -places
    for each in (value, value.quantize(step) + step / 2):
        assert Exact(each).decimal(places) == each.quantize(step, ROUND_HALF_EVEN)
        with rounding_by(HALF_UP):
            assert Exact(each).decimal(places) == each.quantize(step, ROUND_HALF_UP)


def test_a_half_survives_division():
    assert [(Exact(tie) / 3 * 3).text(1) for tie in ("97.55", "97.65")] == ["97.6", "97.6"]


def test_a_blank_spreads_and_passes_no_limit():
    assert not (BLANK + 1).known
    assert not (Exact(1) / 0).known
    assert [BLANK < 1, BLANK >= 1] == [False, False]


@pytest.mark.parametrize(
    ("typed", "units", "distance"),
    [
        ("10+816", "si", 10816),
        ("108+16", "us", 10816),
        ("10816", "si", 10816),
        ("Sta. 0 + 050,5", "si", 50.5),
        ("-0+50", "us", -50),
    ],
)
def test_stations_are_read_as_people_write_them(typed, units, distance):
    assert parse_station(typed, units) == distance


@pytest.mark.parametrize(("typed", "units"), [("108+16", "si"), ("10+816", "us"), ("10.816", "si"), ("ten", "si")])
def test_a_station_of_the_other_system_is_refused(typed, units):
    with pytest.raises(StationError):
        parse_station(typed, units)


@given(st.decimals(-99_999, 9_999_999, places=2), st.sampled_from(["si", "us"]))
def test_a_printed_station_reads_back(distance, units):
    assert parse_station(station_text(distance, units), units) == distance
