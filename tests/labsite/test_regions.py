"""A lab's region changes how things are shown, and nothing that is stored."""

from datetime import date
from decimal import Decimal
from fractions import Fraction

import pytest
from django.core.management import call_command
from hypothesis import given
from hypothesis import strategies as st

from density.exchange.exporting import tables
from equipment.models import Item
from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.records.models import Record, State
from labsite.records.working.registry import METHODS
from labsite.regions import REGIONS, date_text, using_region, with_regional_dates
from labsite.worksheet.exact import Exact
from labsite.worksheet.units import convert
from tests.bench import codes, pdf_pages, signed_in, words_on

DETAILS = {"name": "Test Lab", "time_zone": "America/Edmonton", "site_url": "http://testserver.example"}


def move_to(region):
    lab = Lab.objects.get()
    lab.region = region
    lab.save()


@pytest.mark.parametrize(("region", "text"), [("ca", "2026-03-04"), ("us", "03/04/2026"), ("other", "04/03/2026")])
def test_the_fourth_of_march(region, text):
    with using_region(REGIONS[region]):
        assert date_text(date(2026, 3, 4)) == with_regional_dates("2026-03-04") == text


def test_a_serial_number_that_looks_like_a_date_is_left_alone():
    with using_region(REGIONS["us"]):
        assert (
            with_regional_dates("Gauge 2019-04-12 (serial 2020-01-02), calibration 3 of 2026-03-04, due 2027-03-04")
            == "Gauge 2019-04-12 (serial 2020-01-02), calibration 3 of 03/04/2026, due 03/04/2027"
        )


def test_the_tablets_warnings_have_the_regions_dates(bench):
    move_to("us")
    bench.shot(2005)
    assert f"no standard count for {bench.day(0):%m/%d/%Y}" in signed_in(bench.technician).get("/field/kit/").text


def test_pages_follow_the_region_and_records_do_not(bench):
    move_to("us")
    test, client = bench.failing(), signed_in(bench.supervisor)
    stored, shown = test.tested_on.isoformat(), f"{test.tested_on:%m/%d/%Y}"
    for address in ("/", test.get_absolute_url(), f"/projects/{bench.project.pk}/tests/", "/equipment/"):
        # History quotes each value as it was stored.
        words = words_on(client.get(address)).partition("History Approved")[0]
        assert (shown in words or address == "/equipment/") and f"{test.tested_on.year}-" not in words, address
    assert test.values["tested_on"] == stored
    assert "License number" in client.get("/signature/").text
    move_to("other")
    assert f"{test.tested_on:%d/%m/%Y}" in words_on(client.get(test.get_absolute_url()))
    assert "Licence number" in client.get("/signature/").text
    call_command("verify")


@pytest.mark.parametrize("kind", ["daily", "book"])
def test_a_report_and_its_worksheets_follow_the_region(bench, kind):
    move_to("us")
    bench.supervisor.licence_number = "PE 1234"
    bench.supervisor.save()
    test = bench.failing()
    words = " ".join(pdf_pages(read_stored(bench.issue(kind=kind).file)))
    assert f"{test.tested_on:%m/%d/%Y}" in words and f"{test.tested_on.year}-" not in words
    assert "License no. PE 1234" in words


@pytest.mark.parametrize(
    ("posted", "saved"),
    [
        ({"region": "other", "paper": "Letter"}, ("other", "A4")),
        ({"region": "us", "paper": "A4"}, ("us", "A4")),
        ({"paper": "A4"}, ("ca", "A4")),
        ({"region": "ca", "paper": "Letter"}, ("ca", "Letter")),
    ],
)
def test_the_paper_follows_a_new_region_unless_it_is_chosen_too(bench, posted, saved):
    assert signed_in(bench.admin).post("/lab/", DETAILS | posted).status_code == 302
    assert (Lab.current().region, Lab.current().paper) == saved


@given(st.decimals(-100, 1000, places=1))
def test_fahrenheit_is_nine_fifths_of_celsius_and_32(celsius):
    fahrenheit = convert(Exact(celsius), "c", "f")
    assert fahrenheit.fraction == Fraction(celsius) * 9 / 5 + 32
    assert convert(fahrenheit, "f", "c") == Exact(celsius)


@pytest.mark.parametrize(("region", "chosen"), [("ca", "c"), ("us", "f")])
def test_a_new_sheet_starts_with_the_regions_thermometer(bench, region, chosen):
    move_to(region)
    oven = Item.objects.create(type="oven", code="O-1")
    page = signed_in(bench.technician).get(f"/records/new/oven-check/?item={oven.pk}").text
    assert f'<option value="{chosen}" selected>' in page


@pytest.mark.parametrize(("reading", "is_out"), [("220.9", True), ("221", False), ("239", False), ("239.1", True)])
def test_an_oven_holds_230_degrees_fahrenheit_within_nine(bench, reading, is_out):
    oven = Item.objects.create(type="oven", code="O-1")
    entry = {"temperature_unit": "f", "positions-1-temperature_c": reading}
    check = bench.enter("oven-check", None, 1, entry, State.DRAFT, item=str(oven.pk))
    assert Decimal(check.values["lowest_f"]) == Decimal(reading)
    said = [found["message"] for found in check.outcome["findings"]]
    assert [f"is {reading} °F, outside 230.0 ± 9.0 °F." in each for each in said] == [True] * is_out


def test_water_at_68_fahrenheit_fills_a_mold_as_water_at_20_celsius_does(bench):
    """Water weighs 0.99821 g/cm³ at 20 °C, so 942.3 g is 944 cm³."""
    mold = Item.objects.create(type="mold", code="M-2")
    entry = {"mold_g": "4164", "empty_g": "5000", "filled_g": "5942.3", "temperature_unit": "f"}
    good = bench.calibrate("mold-volume", mold, 1, water_temperature_c="68", **entry)
    assert [good.values[name] for name in ("water_temperature_f", "water_density_g_cm3", "volume_cm3")] == [
        "68.0",
        "0.99821",
        "944",
    ]
    call_command("verify")
    slip = bench.enter("mold-volume", None, 0, entry | {"water_temperature_c": "20"}, State.DRAFT, item=str(mold.pk))
    assert "impossible-reading" in codes(slip) and "volume_cm3" not in slip.values
    assert "is 20.0 °F; the minimum is 32.0 °F. Is it in °C?" in slip.outcome["findings"][0]["message"]


@pytest.mark.parametrize(
    ("units", "gravity", "sieve"), [("si", "relative density", "0.075 mm"), ("us", "specific gravity", "No. 200")]
)
def test_messages_are_in_the_words_of_the_sheets_units(units, gravity, sieve):
    def said(method, readings):
        return " ".join(found.message for found in METHODS[method].calculate(readings, units).findings)

    assert f"A {gravity} of 27.00 is not" in said("zav", {"relative_density": "27"})
    assert f"Passing {sieve} is 60.0 %" in said("classification", {"passing_425_pct": 50, "passing_75_pct": 60})
    stack = [{"size_mm": "0.075", "reported_passing_pct": "12", "most_passing_pct": "8"}]
    assert f"12.0 % passes {sieve}, over the 8.0 % maximum." in said("sieve", {"sieves": stack})


def test_a_count_is_named_as_a_count_and_an_export_keeps_its_headings(bench):
    bench.shot(2005)
    assert bench.count.label == f"Standard count {bench.count.number}"
    assert "Verdict" in next(tables.table(Record.objects.all(), "field-test"))
