"""No correction is dropped or carried in silence, on the tablet or at the desk.

Against Borrow Pit #5, a wet density of 1925 at 19.4 % is 96.0 %. With an offset of −40 it is 94.0 %, and fails.
"""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.person import TABLET
from tests.browser.test_tablet import BALLOON, FIGURE, stored

CHOICES = {"gauge": "G-1", "probe_depth": "150", "curve": "Borrow Pit #5", "specification": "Embankment"}
SHOT = {"wet_density": "1925", "gauge_moisture_pct": "19.4"}
OFFSET = {"density_offset": "-40", "offsets_are": "to-apply"}
TRENCH = {"trench_density_offset": "-40", "trench_offsets_are": "to-apply"}
SOILS = """
from density.demo.crew import Crew
from density.demo.figures import FIGURE_2
people = [User.objects.get(username=name) for name in ("technician", "supervisor", "contractor")]
crew, project = Crew(Lab.current(), *people), Project.objects.get(number="11123")
for soil in ("Dune sand", "River gravel"):
    sample = crew.enter("sample", project, 3, {"source": soil, "description": "Brown"})
    runs = FIGURE_2 | {"mold": Item.objects.get(code="M-1"), "source": soil}
    crew.enter("ATT-23", project, 2, runs, sample=sample.uid)
print(project.pk)
"""


@pytest.fixture(scope="module")
def project(demo_site):
    return demo_site.shell(SOILS)


@pytest.fixture
def tablet(demo_site, project, visit):
    person = visit(demo_site, "technician", TABLET)
    person.sees("Ready to start with no signal")
    person.context.set_offline(True)
    return person


def go(person, address):
    person.page.evaluate("(address) => { location.hash = address }", address)
    person.page.locator("#sheet").wait_for()


def holds(person, **values):
    for name, value in values.items():
        expect(person.page.locator(f'[name="{name}"]')).to_have_value(value)


def shows(person, headline):
    expect(person.page.locator("#headline")).to_have_text(re.compile(f"^{headline} ?$"))


def send(person):
    person.context.set_offline(False)
    person.sees("All sent")


def begin(person, project, station, **more):
    go(person, f"new/{project}/nuclear")
    person.fill(CHOICES, density_offset="")
    person.page.locator("[name=offsets_are]").select_option("")
    person.fill(SHOT | more, station=str(station))


def test_next_test_takes_the_offset_whole_and_another_curve_asks_again(demo_site, project, tablet):
    begin(tablet, project, 70_000, **OFFSET)
    shows(tablet, "94.0 % Fail")
    tablet.press("Submit")
    tablet.page.get_by_role("link", name="Next test on 11123").tap()
    expect(tablet.page.locator(".carried-over summary")).to_contain_text("Density offset -40 kg/m³ · Not in the gauge")
    expect(tablet.page.locator("[name=density_offset]")).to_be_visible()
    tablet.fill(SHOT, station="70020")
    shows(tablet, "94.0 % Fail")
    tablet.fill(curve="Dune sand")
    holds(tablet, density_offset="", offsets_are="")
    tablet.sees("The curve changed, so give the offsets again")
    tablet.fill(curve="Borrow Pit #5")
    shows(tablet, "94.0 % Fail")
    tablet.fill(density_offset="")
    tablet.page.locator("[name=offsets_are]").select_option("")
    shows(tablet, "96.0 % Pass")
    tablet.sees("it would fail: 94.0 % at 19.4 % moisture")
    tablet.fill(offsets_are="to-apply")
    shows(tablet, "96.0 %")
    tablet.sees("No result yet. Part of the offsets is missing.")
    tablet.page.locator("[name=offsets_are]").select_option("")
    tablet.press("Submit")
    send(tablet)
    (first, second) = stored(demo_site, 70_000, "verdict", "outcome__findings")
    assert (first[0], second[0], [found["code"] for found in second[1]]) == ("fail", "pass", ["correction-dropped"])


def test_an_answer_is_not_carried_to_another_soil(project, tablet):
    begin(tablet, project, 71_000, density_offset="-40", offsets_are="in-gauge")
    tablet.press("Submit")
    tablet.press(BALLOON)
    tablet.fill(FIGURE, station="71020", curve="Dune sand")
    tablet.press("Done for now")
    go(tablet, f"new/{project}/nuclear")
    expect(tablet.page.locator(".carried-over summary")).to_contain_text("Dune sand")
    holds(tablet, density_offset="", offsets_are="")
    tablet.fill(OFFSET, station="71040")
    tablet.fill(curve="Borrow Pit #5")
    holds(tablet, density_offset="-40", offsets_are="")


def row(person, number, **values):
    person.fill({f"row-{number}-{name}": value for name, value in values.items()})


def test_a_table_gets_its_offsets_back_with_its_curve_and_every_row_warns_without_them(project, tablet):
    begin(tablet, project, 75_000, **OFFSET)
    tablet.press("Submit")
    go(tablet, f"table/{project}/nuclear")
    for number, wet_density in enumerate(("2000", "1925", "1920"), 1):
        row(tablet, number, station=str(75_000 + number), **SHOT | {"wet_density": wet_density})
    tablet.fill(curve="Dune sand")
    tablet.fill(curve="Borrow Pit #5")
    expect(tablet.page.locator(".test-row output .fail")).to_have_count(2)
    tablet.fill(density_offset="")
    tablet.page.locator("[name=offsets_are]").first.select_option("")
    expect(tablet.page.get_by_text("with the offsets of an earlier test of its day it would fail")).to_have_count(2)


def test_the_top_of_a_table_writes_only_what_changed(demo_site, project, tablet):
    go(tablet, f"table/{project}/nuclear")
    tablet.fill(CHOICES, lift="2")
    for number in (1, 2):
        row(tablet, number, station=str(72_000 + number), **SHOT)
    table = tablet.page.url.partition("#")[2]
    tablet.press("Done for now")
    tablet.page.get_by_role("link", name="72002").tap()
    tablet.fill(TRENCH)
    tablet.press("Done for now")
    go(tablet, table)
    tablet.fill(lift="3")
    tablet.fill(trench_water_offset="-5", trench_offsets_are="in-gauge")
    row(tablet, 2, offset="CL")
    tablet.press("Submit all")
    send(tablet)
    own = [f"nucleartest__trench_{name}" for name in ("density_offset", "water_offset", "offsets_are")]
    assert stored(demo_site, 72_000, "lift", "verdict", *own) == [
        [3, "pass", None, -5, "in-gauge"],
        [3, "fail", -40, None, "to-apply"],
    ]


@pytest.mark.parametrize(("station", "at_the_desk"), [(73_000, False), (74_000, True)])
def test_a_row_on_another_curve_is_asked_for_its_own_offsets(demo_site, project, visit, station, at_the_desk):
    person = visit(demo_site, "technician", (1280, 900) if at_the_desk else TABLET)
    person.sees("Ready to start with no signal")
    person.page.goto(f"/projects/{project}/tests/table/nuclear/" if at_the_desk else f"/field/#table/{project}/nuclear")
    person.fill(CHOICES | OFFSET)
    for number in (1, 2):
        row(person, number, station=str(station + number), **SHOT)
    expect(person.page.locator("[name=row-2-offsets_are]")).to_be_hidden()
    row(person, 2, curve="Dune sand")
    person.sees("The offsets at the top are for another curve")
    row(person, 2, density_offset="12", offsets_are="in-gauge")
    row(person, 2, curve="River gravel")
    holds(person, **{"row-2-density_offset": "12", "row-2-offsets_are": ""})
    person.sees("Say whether the offsets are already in the gauge")
    row(person, 2, offsets_are="to-apply")
    person.press("Submit all")
    person.sees("2 submitted" if at_the_desk else "All sent")
    found = stored(demo_site, station, "nucleartest__density_offset", "nucleartest__offsets_are")
    assert found == [[-40, "to-apply"], [12, "to-apply"]]


@pytest.mark.parametrize(("station", "at_the_desk"), [(78_000, False), (79_000, True)])
def test_a_row_that_names_its_curve_keeps_its_offsets_when_the_top_changes(
    demo_site, project, visit, station, at_the_desk
):
    person = visit(demo_site, "technician", (1280, 900) if at_the_desk else TABLET)
    person.sees("Ready to start with no signal")
    person.page.goto(f"/projects/{project}/tests/table/nuclear/" if at_the_desk else f"/field/#table/{project}/nuclear")
    person.fill(CHOICES | OFFSET)
    row(person, 1, station=str(station + 1), curve="Borrow Pit #5", **SHOT)
    row(person, 2, station=str(station + 2), **SHOT)
    person.fill(curve="Dune sand", density_offset="12", offsets_are="in-gauge")
    expect(person.page.locator("[name=row-1-density_offset]")).to_be_visible()
    person.press("Submit all")
    person.sees("2 submitted" if at_the_desk else "All sent")
    found = stored(demo_site, station, "nucleartest__density_offset", "nucleartest__offsets_are")
    assert found == [[-40, "to-apply"], [12, "in-gauge"]]


@pytest.mark.parametrize(("station", "at_the_desk"), [(80_000, False), (81_000, True)])
def test_rows_are_as_they_were_when_the_tops_curve_is_put_back(demo_site, project, visit, station, at_the_desk):
    person = visit(demo_site, "technician", (1280, 900) if at_the_desk else TABLET)
    person.sees("Ready to start with no signal")
    person.page.goto(f"/projects/{project}/tests/table/nuclear/" if at_the_desk else f"/field/#table/{project}/nuclear")
    person.fill(CHOICES | OFFSET, density_offset="-4")
    for number, curve in enumerate(("Borrow Pit #5", "Dune sand"), 1):
        row(person, number, station=str(station + number), curve=curve, **SHOT)
    person.fill(curve="Dune sand")
    person.fill(curve="Borrow Pit #5", density_offset="-40")
    person.press("Submit all")
    person.sees("2 submitted" if at_the_desk else "All sent")
    found = stored(demo_site, station, "nucleartest__density_offset", "nucleartest__offsets_are")
    assert found == [[-40, "to-apply"], [None, ""]]


def test_a_retest_without_its_failures_oven_moisture_warns(project, tablet):
    # 1915 / 1.21 is 94.3 %, and 1915 / 1.194 is 95.5 %.
    begin(tablet, project, 75_000, wet_density="1915", oven_moisture_pct="21.0")
    tablet.press("Submit")
    for is_sent in (False, True):
        tablet.page.locator(".line-item", has_text=re.compile(r"75\+?000")).get_by_role(
            "link", name="Retest", exact=True
        ).tap()
        tablet.fill(SHOT, wet_density="1915")
        shows(tablet, "95.5 % Pass")
        tablet.sees("it would fail: 94.3 % at 21.0 % moisture")
        tablet.press("Delete this sheet")
        if not is_sent:
            send(tablet)
            tablet.context.set_offline(True)


@pytest.mark.parametrize("at_the_desk", [False, True])
def test_a_zero_tare_and_another_samples_curve_warn(demo_site, project, visit, at_the_desk):
    person = visit(demo_site, "technician", (1280, 900) if at_the_desk else TABLET)
    person.sees("Ready to start with no signal")
    person.page.goto(f"/records/new/ATT-8/?project={project}" if at_the_desk else f"/field/#new/{project}/ATT-8")
    body, tared = person.page.locator("body"), person.page.get_by_label("The balance was tared")
    person.fill(FIGURE, station="76000", curve="Dune sand", logged_sample="Dune sand")
    expect(tared).to_be_hidden()
    person.fill(pan_g="0")
    person.sees("(weight of pan) is zero")
    tared.check()
    expect(body).not_to_contain_text("(weight of pan) is zero")
    expect(body).not_to_contain_text("This test names")
    person.fill(logged_sample="River gravel")
    holds(person, curve="")
    person.fill(curve="Dune sand")
    person.sees("This test names Sample")


def test_the_desk_carries_an_offset_in_view_and_asks_again(demo_site, project, visit):
    person, new = visit(demo_site, "technician"), f"/records/new/nuclear/?project={project}"
    person.page.goto(new)
    person.fill(CHOICES | SHOT | OFFSET, station="77000")
    draft = person.page.input_value("[name=uid]")
    person.press("Save draft")
    person.page.goto(new)
    expect(person.page.locator("[name=density_offset]")).to_be_visible()
    holds(person, **OFFSET)
    person.fill(curve="Dune sand")
    holds(person, density_offset="", offsets_are="")
    person.page.goto(f"/records/{draft}/edit/")
    person.fill(curve="Dune sand")
    holds(person, density_offset="-40", offsets_are="")
    person.sees("Say whether the offsets are already in the gauge")


def test_recounts_on_the_tablet_do_not_walk_the_baseline(tablet):
    # The demo's four days before today: (2412 + 2405 + 2419 + 2409) / 4 = 2411.25. One percent under is 2387.
    for density, result in (("2392", "Within"), ("2389", "Within"), ("2384", "Out of")):
        tablet.page.get_by_role("link", name="Standard count: Nuclear gauge G-1").tap()
        tablet.fill(density_count=density, moisture_count="653")
        tablet.reads("density_mean", "2411.25")
        shows(tablet, f"{result} tolerance")
        tablet.press("Submit")
