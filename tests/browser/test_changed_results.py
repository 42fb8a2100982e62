"""The tablet says when the server's result is not the one that it showed, and its files follow one another."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.person import TABLET
from tests.browser.test_tablet import BALLOON, FIGURE, begin, stored

CREW = """
from density.demo.crew import Crew
from density.demo.figures import FIGURE_2
crew = Crew(Lab.current(), *(User.objects.get(username=name) for name in ("technician", "supervisor", "contractor")))
project = Project.objects.get(number="11123")
"""
FAILING = {"soil_rocks_container_g": "2467.6"}


@pytest.fixture
def running(stocked_site):
    stocked_site.start("demo")
    return stocked_site


def correct_the_curve(site, maximum):
    curve = "Curve.objects.get(source='Borrow Pit #5', state='approved').specific()"
    site.shell(f"{CREW}crew.correct({curve}, 0, 'A slip.', {{'peak_max_dry_density': '{maximum}'}})")
    site.shell(
        "from labsite.records.life import moves; moves.refresh_all(FieldTest.objects.filter(station__gte=60000))"
    )


def notices(person):
    return person.page.locator("section[role=alert]")


def fetch(person):
    with person.page.expect_response("**/held/"):
        person.press("Fetch the latest")


def test_a_pass_that_fails_at_sync_is_told_until_it_is_dismissed_and_offers_the_retest(running, visit, tmp_path):
    technician = visit(running, "technician", TABLET)
    begin(technician, 60_000)
    technician.context.set_offline(True)
    expect(technician.page.locator("#headline")).to_contain_text("100.8 % Pass")
    technician.press("Submit")
    technician.sees("No signal")
    correct_the_curve(running, 1800)
    technician.context.set_offline(False)
    technician.sees("All sent")
    technician.page.reload()
    # 1692.8 / 1800
    for words in ("now fails", "60+000", "The server's result: 94.0 % Fail", "This tablet showed 100.8 % Pass."):
        expect(notices(technician)).to_contain_text(words)
    technician.page.screenshot(path=tmp_path / "home.png")
    notices(technician).get_by_role("link", name="Retest").tap()
    expect(technician.page.locator("[name=station]")).to_have_value("60+000")
    technician.sees("now fails. Tap to see.")
    technician.page.screenshot(path=tmp_path / "sheet.png")
    technician.page.get_by_text("Tap to see").tap()
    technician.press("Dismiss")
    fetch(technician)
    technician.page.reload()
    technician.sees("Submitted (1)")
    expect(notices(technician)).to_have_count(0)

    correct_the_curve(running, 1700)
    fetch(technician)
    expect(notices(technician)).to_contain_text("The server's result: 99.6 % Pass")
    expect(notices(technician)).to_contain_text("This tablet showed 94.0 % Fail.")
    expect(notices(technician).get_by_role("link", name="Retest")).to_have_count(0)


def test_of_two_tests_that_wait_for_a_curve_the_one_that_then_fails_is_told(running, visit):
    running.shell(f"{CREW}crew.enter('sample', project, 1, {{'source': 'Pit 9', 'description': 'Till'}})")
    technician = visit(running, "technician", TABLET)
    for station, more in ((61_000, {}), (61_001, {"soil_rocks_container_g": "2850", "dry_soil_pan_g": "451"})):
        technician.page.get_by_role("link", name=BALLOON).tap()
        technician.fill(FIGURE | more, station=str(station), logged_sample="Pit 9", specification="Embankment")
        technician.page.locator("[name=curve]").evaluate("field => field.closest('details').open = true")
        technician.page.locator("[name=curve]").select_option("")
        technician.press("Done for now")
        technician.sees("All sent")
    expect(notices(technician)).to_have_count(0)
    links = "{'mold': Item.objects.filter(type='mold').first(), 'logged_sample': Sample.objects.get(source='Pit 9')}"
    running.shell(f"{CREW}crew.enter('ATT-23', project, 0, FIGURE_2 | {links})")
    assert stored(running, 61_000, "verdict") == [["fail"], ["pass"]]
    fetch(technician)
    # 1692.8 / 1785
    for words in ("61+000", "The server's result: 94.8 % Fail", "This tablet showed no result.", "Retest"):
        expect(notices(technician)).to_contain_text(words)


def test_two_files_and_then_the_tablets_own_send_end_in_the_last_readings(running, visit):
    technician, supervisor = visit(running, "technician", TABLET), visit(running, "supervisor")
    technician.sees("Start a test")
    technician.context.route("**/field/sheets/**", lambda route: route.abort())

    def save_a_file():
        technician.page.get_by_text("Demo Technician").tap()
        technician.press("Save unsent work to a file")
        with technician.page.expect_download() as download:
            technician.press("Save the file")
        technician.page.reload()
        return download.value.path()

    def bring_in(file):
        supervisor.page.goto("/field/rescue/")
        supervisor.page.set_input_files("[type=file]", file)
        supervisor.press("Import")
        return supervisor.page.locator("main").inner_text()

    def retype(rocks_g):
        technician.page.get_by_text("62000").tap()
        technician.fill(rocks_g=rocks_g)
        technician.press("Submit")

    technician.context.route("**/field/kit/", lambda route: route.abort())
    technician.page.reload()
    begin(technician, 62_000, rocks_g="10")
    technician.press("Submit")
    files = [save_a_file()]
    for rocks_g in ("15", "20"):
        retype(rocks_g)
        files.append(save_a_file())
    pages = [bring_in(files[number]) for number in (0, 2, 1)]
    assert [("another version" in page, "later work" in page) for page in pages] == [(False, False)] * 2 + [
        (False, True)
    ]
    retype("26")

    begin(technician, 62_001, **FAILING)
    technician.press("Submit")
    technician.page.locator(".line-item", has_text="62001").get_by_role("link", name="Retest").tap()
    technician.fill(FIGURE)
    technician.press("Submit")
    sheets = json.loads(save_a_file().read_text())["sheets"]
    assert [sheet["sends"][-1]["retest_follows"] for sheet in sheets] == [False, True, False]
    technician.context.unroute_all()
    technician.page.reload()
    technician.sees("All sent")
    assert stored(running, 62_000, "headline", "state") == [
        [headline, "submitted"] for headline in ("100.8 %", "90.4 %", "100.8 %")
    ]
    expect(notices(technician)).to_have_count(0)
