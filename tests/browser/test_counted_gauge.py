"""The first test of a day takes the gauge that was counted. The tablet's clock is a day ahead of the demo's work."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.test_corrections import CHOICES, OFFSET, SHOT, go, holds
from tests.browser.test_in_view import with_no_signal


@pytest.fixture
def tablet(demo_site, visit):
    """Yesterday's last test had G-1 and an offset."""
    person = with_no_signal(demo_site, visit)
    # The app must start under the clock that is later moved.
    person.page.clock.set_system_time(datetime.now(UTC))
    person.page.reload()
    go(person, "new/1/nuclear")
    person.fill(CHOICES | SHOT | OFFSET, station="44000")
    person.press("Submit")
    person.page.clock.set_system_time(datetime.now(UTC) + timedelta(days=1))
    return person


def count(person, *gauges):
    for gauge in gauges:
        person.page.get_by_role("link", name=f"Standard count: Nuclear gauge {gauge}").tap()
        person.fill(density_count="2410", moisture_count="652")
        person.press("Submit")


def has_gauge(person, name):
    expect(person.page.locator("[name=gauge] :checked")).to_have_text(name)


@pytest.mark.parametrize("address", ["new/1/nuclear", "table/1/nuclear"])
def test_another_gauge_is_taken_and_the_offsets_are_asked_for_again(tablet, address):
    count(tablet, "G-2")
    go(tablet, address)
    has_gauge(tablet, "G-2")
    holds(tablet, density_offset="", offsets_are="")
    tablet.sees("Your last test had offsets")


def test_a_project_with_no_gauge_test_yet_takes_the_counted_one(tablet):
    count(tablet, "G-2")
    go(tablet, "new/2/nuclear")
    has_gauge(tablet, "G-2")


@pytest.mark.parametrize("counted", [(), ("G-1",), ("G-1", "G-1")])
def test_the_same_gauge_keeps_its_offsets(tablet, counted):
    count(tablet, *counted)
    tablet.press("Next test on 11123")
    has_gauge(tablet, "G-1")
    holds(tablet, **OFFSET)


def test_with_two_counted_the_usual_gauge_stays_if_it_was_counted_last(tablet):
    count(tablet, "G-2", "G-1")
    tablet.press("Next test on 11123")
    has_gauge(tablet, "G-1")
    holds(tablet, **OFFSET)


def test_with_two_counted_the_first_test_asks_and_the_next_follow_it_until_another_is_counted(tablet):
    count(tablet, "G-1", "G-2")
    tablet.press("Next test on 11123")
    has_gauge(tablet, "–")
    expect(tablet.page.locator("[name=gauge]")).to_be_visible()
    tablet.fill(SHOT, gauge="G-2", station="44020")
    tablet.press("Submit", "Next test on 11123")
    has_gauge(tablet, "G-2")
    tablet.page.go_back()
    count(tablet, "G-2")
    tablet.press("Next test on 11123")
    has_gauge(tablet, "G-2")
    tablet.page.go_back()
    count(tablet, "G-1")
    tablet.press("Next test on 11123")
    has_gauge(tablet, "–")


def test_a_test_that_is_left_with_no_gauge_gives_none_to_the_next(tablet):
    go(tablet, "new/1/nuclear")
    tablet.fill(SHOT, station="44020")
    tablet.press("Submit")
    count(tablet, "G-2")
    for station in ("44040", "44060"):
        tablet.press("Next test on 11123")
        has_gauge(tablet, "–")
        tablet.fill(SHOT, station=station)
        tablet.press("Done for now")
