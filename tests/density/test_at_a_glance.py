"""The home page, a project's overview, and the shell around them."""

import re
from io import BytesIO

import pytest
from django.test import Client
from PIL import Image

from density.demo.reporting import specify
from equipment.models import Item
from labsite.accounts.models import Lab
from labsite.records.models import State
from tests.bench import signed_in, words_on


def test_home_says_what_waits_and_puts_the_project_that_needs_it_first(bench):
    bench.open_project(number="A-0", name="Quiet job")
    bench.failing(days_ago=3), bench.passing(), bench.passing(State.SUBMITTED), bench.shot(2125, State.SUBMITTED)
    words = words_on(signed_in(bench.supervisor).get("/"))
    assert "Waiting for review 2 records 1 with a warning" in words and "Ready to report 2 daily reports" in words
    busy = f"P-1 Hwy 1 {bench.day(2)} – 1 open failure 2 in review 2 days unreported"
    assert -1 < words.find(busy) < words.find("A-0 Quiet job – – No open failure")


def test_home_names_each_item_that_is_due_with_its_status_and_the_lapsed_first(bench):
    for code, days_ago in (("G-1", 350), ("G-2", 400)):
        gauge = Item.objects.create(type="gauge", code=code)
        bench.calibrate("gauge-calibration", gauge, days_ago, certificate_number="C", calibrated_by="The maker")
    words = words_on(signed_in(bench.supervisor).get("/"))
    assert -1 < words.find("G-2: overdue") < words.find("G-1: due soon")


def test_a_contractors_home_counts_nothing_that_is_unapproved(bench):
    bench.passing(days_ago=3), bench.failing(State.SUBMITTED)
    assert f"P-1 Hwy 1 {bench.day(3)} – No open failure" in words_on(signed_in(bench.contractor).get("/"))


def test_every_failure_is_counted_though_only_the_first_are_listed(bench):
    for station in range(10):
        bench.shot(1806, station=str(1000 + 100 * station))
    words = words_on(signed_in(bench.supervisor).get("/"))
    assert "Open failures (10) All open failures" in words and "10 open failures" in words


def test_the_overview_tells_closed_failures_from_open_ones(bench):
    bench.failing(), bench.passing(asked={"retest": str(bench.failing().uid)})
    words = words_on(signed_in(bench.contractor).get(bench.project.get_absolute_url()))
    assert "3 approved tests 1 passed 1 open failure 1 closed failure" in words
    closed = signed_in(bench.contractor).get(f"/projects/{bench.project.pk}/tests/?verdict=closed")
    assert re.findall(r"Test \d", words_on(closed)) == ["Test 2"]


@pytest.mark.parametrize(("wet_density", "is_warned"), [(2005, False), (2125, True)])
def test_a_pass_with_a_warning_has_its_own_mark_on_each_plot(bench, wet_density, is_warned):
    bench.shot(wet_density, State.SUBMITTED)
    client, pictures = signed_in(bench.supervisor), f"/projects/{bench.project.pk}/pictures"
    for address in (f"{pictures}/time.svg", f"{pictures}/curve.svg?curve={bench.curve.pk}"):
        assert ("Pass with a warning</text>" in client.get(address).text) == is_warned


def test_a_test_is_found_by_the_name_that_home_gives_it(bench):
    bench.passing(), bench.passing()
    client = signed_in(bench.supervisor)
    assert "No test in your projects matches" in words_on(client.get("/tests/?q=P-2+Test+2"))
    assert re.findall(r">(Test \d)</a>", client.get("/tests/?q=P-1+Test+2").text) == ["Test 2"]


def heights(svg):
    """How far down the plot each test stands, by its number."""
    return {
        int(number): float(y)
        for number, y in re.findall(r'<title>Test (\d+):[^<]*</title><circle cx="\S+" cy="(\S+)"', svg)
    }


def test_each_test_is_plotted_against_its_own_minimum(bench):
    """97 % fails a minimum of 98, and 96 % passes one of 95."""
    top = specify(bench, bench.project, "Top", 98, 2, 2)
    failed, passed = bench.shot(1945, specification=top), bench.shot(1925)
    assert [(each.headline, each.verdict) for each in (failed, passed)] == [("97.0 %", "fail"), ("96.0 %", "pass")]
    client, project = signed_in(bench.supervisor), bench.project.get_absolute_url()
    over_time = client.get(f"{project}pictures/time.svg").text
    assert heights(over_time)[failed.number] > heights(over_time)[passed.number]
    assert "minimum (95 or 98 %)" in over_time
    on_curves = [
        client.get(url.replace("&amp;", "&")).text
        for url in re.findall(r'src="(\S+curve\.svg\S+)"', client.get(project).text)
    ]
    assert {(re.search("Passes: (\\w+)", svg)[1], *heights(svg)) for svg in on_curves} == {
        ("Top", failed.number),
        ("Embankment", passed.number),
    }
    assert "Passes:" not in client.get(f"{project}pictures/curve.svg?curve={bench.curve.pk}").text


def test_a_curves_plots_stand_together_and_each_says_that_it_holds_only_some_of_its_tests(bench):
    top, other = specify(bench, bench.project, "Top", 98, 2, 2), bench.supplied(source="Other pit")
    bench.shot(1806), bench.shot(2005), bench.shot(2005, curve=other), bench.shot(2005, specification=top)
    words = words_on(signed_in(bench.supervisor).get(bench.project.get_absolute_url()))
    assert re.findall(r"(Top|Embankment)[^:·]*: (\d[^·]*) · All tests", words) == [
        ("Top", "1 of this curve's 3 tests"),
        ("Embankment", "2 of this curve's 3 tests"),
        ("Embankment", "1 test"),
    ]


def test_the_overview_says_how_many_curves_it_does_not_plot(bench):
    client = signed_in(bench.supervisor)
    for count in range(1, 10):
        bench.shot(2005, curve=bench.supplied(source=f"Pit {count}"))
        if count >= 8:
            words = words_on(client.get(bench.project.get_absolute_url()))
            assert (words.count("All tests on this"), "1 older curve is not plotted" in words) == (8, count == 9)


def test_a_failure_above_the_minimum_is_marked_as_another_kind(bench):
    too_wet = bench.shot(2000, gauge_moisture_pct="22.0")
    assert (too_wet.verdict, too_wet.headline) == ("fail", "97.6 %")
    assert "Fail on moisture" in signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/pictures/time.svg").text


@pytest.mark.parametrize(
    ("address", "section"),
    [
        ("/", "Home"),
        ("/review/affected/", "Review"),
        ("{waiting}", "Review"),
        ("{approved}", "Projects"),
        ("/projects/{project}/curves/", "Projects"),
        ("{chart}", "Equipment"),
        ("/curves/", "Bench"),
        ("/history/", "Supervisor"),
    ],
)
def test_the_navigation_shows_where_you_are(bench, address, section):
    records = {"waiting": bench.passing(State.SUBMITTED), "approved": bench.curve, "chart": bench.chart}
    address = address.format(
        project=bench.project.pk, **{key: each.get_absolute_url() for key, each in records.items()}
    )
    page = signed_in(bench.supervisor).get(address).text
    assert re.findall(r'aria-current="true">.*?</svg>(?:<span>)?(\w+)', page, re.DOTALL) == [section]


def test_the_labs_logo_is_on_its_pages_even_before_signing_in(bench):
    assert "logo.png" not in Client().get("/login/").text
    Image.new("RGB", (60, 20), "red").save(png := BytesIO(), "PNG")
    lab = Lab.objects.get()
    lab.logo_png = png.getvalue()
    lab.save()
    address = re.search(r'src="(/lab/logo[^"]+)"', Client().get("/login/").text)[1]
    assert Client().get(address).content == png.getvalue()
