"""Sieves as people write them. The openings are those of ASTM E11."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from labsite.worksheet.numbers import NumberError
from labsite.worksheet.sieves import US_NAMES, parse_sieve, typed_name, us_sieve

WRITTEN = {
    "0.075": ["#200", "No. 200", "no200", "NO. #200", "200 mesh", "75 µm", "75um", "0.075", "0,075 mm"],
    "4.75": ["#4", "# 4", "Nº 4", "4.75mm", "4,750 µm"],
    "19": ["3/4 in", '3/4"', "3/4", "¾ in", "0.75 in", "3/4-inch"],
    "37.5": ["1 1/2 in", "1-1/2”", "1½ in", '1.5"'],
    "75": ["3 in", "3 in.", "75"],
    "200": ["200"],
    "7.938": ["5/16 in"],
}


@pytest.mark.parametrize(("text", "mm"), [(text, mm) for mm, texts in WRITTEN.items() for text in texts])
def test_a_sieve_is_read_by_its_name_or_its_opening(text, mm):
    assert parse_sieve(text) == Decimal(mm)


@pytest.mark.parametrize("text", ["", "pan", "#9", "No.", "3/0 in", "4,750", "1.2.3 in", "#4 mm", "mm"])
def test_what_is_no_sieve_is_refused(text):
    with pytest.raises(NumberError):
        parse_sieve(text)


def test_every_name_is_read_back_as_its_size_and_an_older_figure_prints_by_that_name():
    assert [size for size in US_NAMES if parse_sieve(typed_name(size)) != Decimal(size)] == []
    assert [us_sieve(size) for size in ("4.760", "0.074", "19.1", "20.000")] == ["No. 4", "No. 200", "¾ in", "20 mm"]


@given(st.text('0123456789/.,#-½" inmoµ', max_size=9))
def test_any_text_is_a_size_or_a_clear_refusal(text):
    try:
        size = parse_sieve(text)
    except NumberError as problem:
        size = Decimal(len(str(problem)) > 20 or "NaN")
    assert size.is_finite()
