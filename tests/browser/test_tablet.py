"""The field app, with touch, and with the server really stopped."""

import json
import re
import shutil
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

from density.demo.figures import FIGURE_3
from tests.browser.person import TABLET, Person
from tests.chromium import launch_options
from tests.sites import ROOT

READINGS = ("initial_reading", "final_reading", "soil_rocks_container_g", "rocks_g", "container_g")
READINGS += ("wet_soil_pan_g", "dry_soil_pan_g", "pan_g")
FIGURE = {name: FIGURE_3[name] for name in READINGS}
BALLOON = "+ Balloon test (ATT-8)"


@pytest.fixture
def tablet(playwright, tmp_path):
    """Each call starts the same tablet's browser anew."""
    opened = []

    def start(site):
        if opened:
            opened[-1].context.close()
        screen = {"viewport": {"width": TABLET[0], "height": TABLET[1]}, "has_touch": True, "base_url": site.url}
        opened.append(
            Person(playwright.chromium.launch_persistent_context(tmp_path / "profile", **screen, **launch_options()))
        )
        return opened[-1]

    yield start
    opened[-1].context.close()
    assert [error for person in opened for error in person.errors] == []


def stored(site, station_from, *columns):
    query = (
        f"FieldTest.objects.filter(station__gte={station_from}, station__lt={station_from + 1000}).order_by('number')"
    )
    return json.loads(
        site.shell(f"import json; print(json.dumps(list({query}.values_list(*{columns!r})), default=float))")
    )


def begin(person, station, **more):
    person.page.get_by_role("link", name=BALLOON).tap()
    person.fill(FIGURE, station=str(station), curve="Borrow Pit #5", specification="Embankment", **more)


def test_a_day_with_no_signal_ends_in_exactly_ten_right_records(stocked_site, tablet):
    site = stocked_site
    site.start("demo")
    technician = tablet(site)
    technician.sign_in("technician")
    technician.sees("Ready to start with no signal")
    technician.sees("Waiting for a dry weight (1)")
    site.stop()

    technician = tablet(site)
    technician.page.goto("/field/")
    technician.sees("No signal")
    begin(technician, 50_000, final_reading="1205")
    technician.sees("Dig the hole larger")
    technician.fill(final_reading="1305", lift="7")
    technician.page.get_by_role("button", name="Submit").tap()
    for number in range(1, 10):
        technician.page.get_by_role("link", name="Next test on 11123").tap()
        technician.fill(FIGURE, station=str(50_000 + number), offset="2 m Lt", rocks_g="0" if number % 2 else "26.0")
        expect(technician.page.locator("#headline")).to_contain_text("101.1 % Pass" if number % 2 else "100.8 % Pass")
        if number < 9:
            technician.page.get_by_role("button", name="Submit").tap()
    last_sheet = technician.page.url

    technician = tablet(site)
    technician.page.goto(last_sheet)
    technician.reads("dry_density", "1697")
    technician.press("Submit")
    technician.sees("10 sheets not yet sent")

    site.shell("Session.objects.all().delete()")
    site.start("demo")
    # The app also tries by itself, which takes the button away.
    technician.page.get_by_role("button", name="Send now").evaluate_all("all => all.forEach((each) => each.click())")
    technician.sees("Your sign-in has run out")
    dropped = []

    def drop_the_third_reply(route):
        dropped.append(route.request.url)
        if len(dropped) == 3:
            route.fetch()
            route.abort()
        else:
            route.continue_()

    technician.context.route("**/field/sheets/**", drop_the_third_reply)
    technician.press("Sign in")
    technician.page.wait_for_url("**/login/**")
    technician.sign_in("technician")
    technician.sees("Submitted (10)")
    technician.sees("All sent")
    assert (len(dropped), len(set(dropped))) == (11, 10)
    assert stored(site, 50_000, "station", "lift", "state", "headline", "verdict") == [
        [50_000 + number, 7, "submitted", "101.1 %" if number % 2 else "100.8 %", "pass"] for number in range(10)
    ]


def test_an_update_of_the_app_arrives_and_keeps_what_was_typed(stocked_site, tablet, tmp_path):
    site = stocked_site
    release = tmp_path / "release"
    for folder in ("labsite", "templates", "static"):
        shutil.copytree(ROOT / folder, release / folder)
    site.environment["PYTHONPATH"] = str(release)
    site.start("demo")
    technician = tablet(site)
    technician.sign_in("technician")
    technician.sees("Ready to start with no signal")
    site.stop()
    begin(technician, 50_000)
    sheet, script = technician.page.url, release / "static/field/home.js"
    script.write_text(script.read_text().replace("Start a test", "Begin a test"))
    site.start("demo")
    technician.page.reload()
    technician.press("Done for now")
    technician.sees("Begin a test")
    technician.page.goto(sheet)
    technician.reads("compaction_pct", "100.8")


def test_enter_moves_on_and_the_keypad_is_decimal(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.press(BALLOON)
    technician.fill(initial_reading="90")
    technician.page.keyboard.press("Enter")
    focused = technician.page.locator(":focus")
    assert [focused.get_attribute(name) for name in ("name", "inputmode")] == ["final_reading", "decimal"]


def test_a_draft_changed_elsewhere_shows_both_versions(demo_site, visit):
    technician, supervisor = visit(demo_site, "technician", TABLET), visit(demo_site, "supervisor")
    begin(technician, 51_000)
    sheet = technician.page.url
    technician.press("Done for now")
    technician.sees("All sent")
    technician.page.goto(sheet)
    supervisor.page.goto(f"/records/{sheet.rpartition('/')[2]}/edit/")
    supervisor.fill(rocks_g="11")
    supervisor.press("Save draft")
    technician.fill(rocks_g="22")
    technician.press("Done for now")
    technician.page.get_by_text("Changed somewhere else").tap()
    technician.sees("11.0 g22.0 g")
    technician.press("Keep mine")
    technician.sees("All sent")
    assert stored(demo_site, 51_000, "balloontest__rocks_g") == [[22]]


def knowing_no_lengths(site, visit):
    """As with a kit from the first release, so that the server is the one to refuse."""
    person = visit(site, size=TABLET)
    person.context.route(
        "**/field/kit/", lambda route: route.fulfill(body=route.fetch().text().replace('"longest"', '"unknown"'))
    )
    person.sign_in("technician")
    return person


def test_the_tablet_refuses_a_text_that_the_server_would(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    begin(technician, 49_000, offset="x" * 67)
    technician.press("Submit")
    technician.sees("Not ready to submit. This has 67 characters; the maximum is 40.")
    expect(technician.page.locator("#headline")).to_have_text("100.8 %")


def test_a_refused_sheet_is_kept_with_the_reason_at_its_field(demo_site, visit):
    technician = knowing_no_lengths(demo_site, visit)
    begin(technician, 52_000, offset="x" * 50)
    technician.press("Submit")
    technician.page.get_by_text("Correct the marked field").tap()
    technician.sees("the maximum is 40")
    technician.fill(offset="CL")
    technician.press("Submit")
    technician.sees("All sent")
    assert stored(demo_site, 52_000, "state") == [["submitted"]]


def test_a_full_tablet_says_so_and_still_sends(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.sees("Start a test")
    technician.page.evaluate(
        "() => { IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError') } }"
    )
    begin(technician, 53_000)
    technician.sees("This tablet cannot store more")
    technician.press("Submit")
    technician.sees("All sent")
    assert stored(demo_site, 53_000, "headline") == [["100.8 %"]]


def test_on_a_shared_tablet_nobody_sees_or_sends_anothers_entries(demo_site, visit):
    person, questions = visit(demo_site, "technician", TABLET), []
    person.page.on("dialog", lambda dialog: questions.append(dialog.message))
    begin(person, 54_000)
    person.context.route("**/field/sheets/**", lambda route: route.abort())
    person.press("Done for now")
    person.page.get_by_text("Demo Technician").tap()
    person.press("Sign out")
    person.page.wait_for_url("**/login/**")
    assert "1 sheet is not yet sent" in questions[0]
    person.context.unroute("**/field/sheets/**")
    person.sign_in("supervisor")
    person.sees("Start a test")
    person.sees("All sent")
    assert ("54000" in person.page.content(), stored(demo_site, 54_000, "state")) == (False, [])
    person.sign_in("technician")
    person.sees("54+000")
    assert stored(demo_site, 54_000, "technician__username") == [["technician"]]


def test_a_position_and_a_shrunken_photo_reach_the_record(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.context.grant_permissions(["geolocation"])
    technician.context.set_geolocation({"latitude": 52.268112, "longitude": -113.811239})
    begin(technician, 55_000)
    technician.add("GPS position")
    technician.sees("Good to about")
    Image.new("RGB", (4000, 3000), "brown").save(png := BytesIO(), "PNG")
    technician.page.set_input_files(
        "[type=file]", {"name": "hole.png", "mimeType": "image/png", "buffer": png.getvalue()}
    )
    technician.sees("Remove")
    technician.press("Submit")
    technician.sees("All sent")
    technician.page.get_by_role("link", name=re.compile(r"55\+000")).tap()
    technician.sees("-113.811239")
    photo = technician.context.request.get(technician.page.locator(".photos a").get_attribute("href")).body()
    assert Image.open(BytesIO(photo)).size == (1600, 1200)


def test_on_plain_http_entry_works_and_the_page_says_what_does_not(demo_site, playwright):
    options = launch_options()
    browser = playwright.chromium.launch(
        **options | {"args": [*options["args"], "--host-resolver-rules=MAP lab.test 127.0.0.1"]}
    )
    technician = Person(browser.new_context(base_url=f"http://lab.test:{demo_site.port}", has_touch=True))
    technician.sign_in("technician")
    technician.sees("cannot start with no signal")
    begin(technician, 56_000)
    technician.press("Submit")
    technician.sees("All sent")
    assert (stored(demo_site, 56_000, "headline"), technician.errors) == ([["100.8 %"]], [])


def test_a_proctor_half_typed_survives_a_reload_until_it_is_saved(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.press("Projects", "11123", "Curves", "+ Proctor (ATT-23)")
    blank_sheet = technician.page.url
    technician.fill({"runs-1-soil_mold_g": "5923.8"}, mold="M-1")
    technician.page.reload()
    technician.reads("runs-1-wet_density", "1868")
    technician.press("Save draft")
    technician.page.goto(blank_sheet)
    assert technician.page.input_value("[name=runs-1-soil_mold_g]") == ""


def test_the_list_follows_the_review_and_offers_one_retest(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    begin(technician, 57_000, soil_rocks_container_g="2467.6")
    technician.press("Submit")
    technician.sees("Submitted (1)")
    demo_site.shell(
        "from labsite.records.life import moves; test = FieldTest.objects.get(station=57000); "
        "moves.approve(User.objects.get(username='supervisor'), test, test.version)"
    )
    technician.press("Fetch the latest")
    failure = technician.page.locator(".line-item", has_text="57+000")
    expect(failure).to_contain_text("under the 95.0 % minimum")
    expect(failure).to_have_count(1)
    failure.get_by_role("link", name="Retest").tap()
    technician.sees("Retest of Test ")
    expect(technician.page.locator("[name=initial_reading]")).to_be_focused()
    technician.fill(FIGURE)
    technician.press("Submit")
    expect(failure).to_contain_text(["(retest)", "Retest under way"])


@pytest.mark.parametrize(("station", "reaches_the_server"), [(58_000, False), (59_000, True)])
def test_a_correction_to_a_sheet_whose_send_got_no_answer_makes_one_right_record(
    demo_site, visit, station, reaches_the_server
):
    technician = visit(demo_site, "technician", TABLET)
    technician.context.route("**/field/sheets/**", lambda route: (reaches_the_server and route.fetch(), route.abort()))
    begin(technician, station, soil_rocks_container_g="2761.1")
    technician.press("Submit")
    technician.sees("No signal")
    technician.page.get_by_text(str(station)).tap()
    technician.fill(soil_rocks_container_g="2716.1")
    technician.context.unroute("**/field/sheets/**")
    technician.press("Submit")
    technician.sees("All sent")
    assert stored(demo_site, station, "state", "headline") == [["submitted", "100.8 %"]]


def test_a_position_that_arrives_after_the_sheet_was_left_erases_nothing(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    begin(technician, 60_000, final_reading="")
    technician.page.evaluate("() => { navigator.geolocation.getCurrentPosition = (found) => (window.found = found) }")
    technician.add("GPS position")
    technician.press("Done for now")
    technician.page.get_by_text("60+000").tap()
    technician.fill(final_reading="1305")
    technician.page.evaluate("found({ coords: { latitude: 52, longitude: -113, accuracy: 5 } })")
    technician.page.reload()
    assert technician.page.input_value("[name=final_reading]") == "1305"


def test_a_retest_waits_for_its_refused_test_and_keeps_its_link(demo_site, visit):
    technician = knowing_no_lengths(demo_site, visit)
    begin(technician, 61_000, soil_rocks_container_g="2467.6", depth="x" * 50)
    technician.context.route("**/field/sheets/**", lambda route: route.abort())
    technician.press("Submit")
    technician.page.locator(".line-item", has_text="61000").get_by_role("link", name="Retest").tap()
    technician.fill(FIGURE, depth="grade")
    technician.context.unroute("**/field/sheets/**")
    technician.press("Submit")
    technician.page.get_by_text("Correct the marked field").tap()
    technician.fill(depth="grade")
    technician.press("Submit")
    technician.sees("All sent")
    (first, _), (_, retested) = stored(demo_site, 61_000, "number", "retest_of__number")
    assert retested == first


def test_with_no_signal_a_retyped_failure_and_a_retest_elsewhere_both_warn(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.sees("Ready to start with no signal")
    technician.context.set_offline(True)
    for station in (62_000, 62_500):
        begin(technician, station, soil_rocks_container_g="2467.6", depth="6”")
        technician.press("Submit")
    technician.page.get_by_role("link", name="62000").tap()
    technician.fill(soil_rocks_container_g="2716.1")
    technician.sees("This was recorded as a failure: 90.4 %")
    technician.press("Submit")
    row = technician.page.locator(".line-item", has_text="62500")
    row.get_by_text("By another method").tap()
    row.get_by_role("link", name="Nuclear gauge test").tap()
    technician.fill(gauge="G-1", probe_depth="150", wet_density="2005", gauge_moisture_pct="19.4", depth="6 ft")
    technician.sees("The test that failed had “6”” here")
    technician.fill(depth="150 mm")
    expect(technician.page.locator("body")).not_to_contain_text("The test that failed")
    technician.press("Submit")
    technician.context.set_offline(False)
    technician.sees("All sent")
    assert stored(demo_site, 62_000, "kind", "verdict", "warnings", "state") == [
        ["ATT-8", "pass", 1, "submitted"],
        ["ATT-8", "fail", 0, "submitted"],
        ["nuclear", "pass", 0, "submitted"],
    ]
