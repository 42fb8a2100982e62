"""What a sheet and the day's list put in view, and what waits under "Add…"."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.browser.person import TABLET
from tests.browser.test_corrections import CHOICES, OFFSET, SHOT, TRENCH, go, holds, row
from tests.browser.test_offline_day import RUNS

DESK, PHONE, SMALL_PHONE = (1366, 850), (390, 844), (360, 740)
HIDDEN_VALUES = """() => [...document.querySelectorAll("[data-unused] :is(input, select, textarea, output)")]
  .filter((each) => each.type !== "checkbox" && each.value).map((each) => each.name)"""
CLEAR_OF_THE_BAR = """() => {
  const [plan, bar] = [".plan", ".bar"].map((each) => document.querySelector(each).getBoundingClientRect());
  return plan.top >= 0 && plan.bottom <= (plan.right <= bar.left ? innerHeight : bar.top) + 1;
}"""
SIDEWAYS = """() => [document.documentElement, ...document.querySelectorAll(".lines")]
  .some((each) => each.scrollWidth > each.clientWidth)"""


def with_no_signal(site, visit, size=TABLET):
    person = visit(site, "technician", size)
    person.sees("Ready to start with no signal")
    person.context.set_offline(True)
    return person


def open_table(demo_site, visit, at_the_desk):
    if at_the_desk:
        (person := visit(demo_site, "technician", DESK)).page.goto("/projects/1/tests/table/nuclear/")
    else:
        go(person := with_no_signal(demo_site, visit), "table/1/nuclear")
    return person


def field(person, name):
    return person.page.locator(f'[name="{name}"]')


@pytest.fixture(params=["tablet", "desk"])
def gauge_sheet(request, demo_site, visit):
    if request.param == "tablet":
        go(person := with_no_signal(demo_site, visit), "new/1/nuclear")
    else:
        (person := visit(demo_site, "technician", DESK)).page.goto("/records/new/nuclear/?project=1")
    person.fill(CHOICES | SHOT, station="40000")
    expect(person.page.locator("#headline")).to_contain_text("96.0 % Pass")
    return person


def test_a_rare_section_is_added_and_stays_while_it_holds_a_value(gauge_sheet):
    person = gauge_sheet
    for name in ("density_offset", "second_wet_density", "oversize_pct", "latitude"):
        expect(field(person, name)).to_be_hidden()
    person.add("Offsets")
    expect(field(person, "density_offset")).to_be_focused()
    expect(person.page.locator(".add button", has_text="Offsets")).to_have_count(0)
    person.fill(OFFSET)
    person.page.reload()
    expect(field(person, "density_offset")).to_be_visible()
    expect(person.page.locator("#headline")).to_contain_text("94.0 % Fail")
    assert person.page.evaluate(HIDDEN_VALUES) == []
    person.fill(density_offset="")
    expect(field(person, "density_offset")).to_be_visible()


def test_a_section_that_lacks_a_needed_reading_comes_into_view(gauge_sheet):
    gauge_sheet.fill(oven_moisture_pct="19", oven_moisture_of="fines")
    expect(field(gauge_sheet, "oversize_pct")).to_be_visible()


def test_a_pass_with_a_warning_does_not_look_like_a_clean_one(gauge_sheet):
    tag = gauge_sheet.page.locator("#headline .tag")
    expect(tag).to_have_class("tag pass")
    gauge_sheet.fill(wet_density="2130")
    expect(tag).to_have_class("tag warned")
    gauge_sheet.page.get_by_text("Add…").click()
    found = Axe().run(gauge_sheet.page).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in found if each["impact"] in ("serious", "critical")] == []


def test_a_dropped_offset_brings_its_empty_section_into_view(demo_site, visit):
    person = with_no_signal(demo_site, visit)
    go(person, "new/1/nuclear")
    person.fill(CHOICES | SHOT | TRENCH, station="41000")
    person.press("Submit", "Next test on 11123")
    expect(field(person, "trench_density_offset")).to_be_hidden()
    person.fill(SHOT, station="41020")
    person.sees("it would fail")
    expect(field(person, "trench_density_offset")).to_be_visible()


def test_a_tables_row_shows_its_own_trench_offset(demo_site, visit):
    person = with_no_signal(demo_site, visit)
    go(person, "table/1/nuclear")
    person.fill(CHOICES)
    for number in (1, 2):
        row(person, number, station=str(42_000 + number), **SHOT)
    table = person.page.url.partition("#")[2]
    person.press("Done for now")
    person.page.get_by_role("link", name="42002").tap()
    person.fill(TRENCH)
    person.press("Done for now")
    go(person, table)
    rows = person.page.locator(".test-row")
    expect(rows.nth(1)).to_contain_text("own trench offsets: Trench density offset -40 kg/m³ · Not in the gauge")
    expect(rows.nth(0)).not_to_contain_text("trench offsets")


def test_a_tables_row_shows_a_reading_and_a_remark_from_its_own_sheet_even_when_wiped(demo_site, visit):
    person = open_table(demo_site, visit, at_the_desk=False)
    person.fill(CHOICES)
    for number in (1, 2):
        row(person, number, station=str(47_000 + number), **SHOT)
    person.press("Done for now")
    person.page.get_by_role("link", name="47002").tap()
    person.fill(second_wet_density="1935", second_gauge_moisture_pct="19.4", remarks="Soft spot")
    person.press("Done for now", "Continue the table on 11123 (2)")
    row(person, 2, station="", wet_density="", gauge_moisture_pct="")
    rows = person.page.locator(".test-row")
    expect(rows.nth(1)).to_contain_text(
        "own sheet also has: Second wet density 1935 kg/m³ · Second gauge moisture 19.4 % · Remarks Soft spot"
    )
    expect(rows.nth(0)).not_to_contain_text("own sheet")


@pytest.mark.parametrize("size", [PHONE, SMALL_PHONE], ids=str)
def test_todays_tests_are_on_a_phones_first_screen(demo_site, visit, size):
    person = with_no_signal(demo_site, visit, size)
    for station, wet_density in (("43000", "1925"), ("43020", "2130"), ("43040", "1850")):
        go(person, "new/1/nuclear")
        person.fill(CHOICES | SHOT, station=station, wet_density=wet_density)
        person.press("Submit")
    for station, look in (("43000", "pass"), ("43020", "warned"), ("43040", "fail")):
        listed = person.page.locator(".line-item", has_text=station)
        expect(listed).to_be_in_viewport(ratio=1)
        expect(listed.locator(".tag")).to_have_class(f"tag {look}")
    person.press("Other…")
    expect(person.page.get_by_role("link", name="+ Balloon test (ATT-8)")).to_be_in_viewport()


@pytest.mark.parametrize("size", [TABLET, (1024, 768), PHONE, SMALL_PHONE], ids=str)
def test_the_result_bar_leaves_the_plan_in_view(demo_site, visit, size):
    person = visit(demo_site, "technician", size)
    person.sees("Ready to start with no signal")
    person.context.route("**/field/sheets/**", lambda route: route.abort())
    go(person, "new/3/nuclear")
    person.fill(area="Building pad", gauge="G-1", location="Bay B2", wet_density="1500", gauge_moisture_pct="12.4")
    person.sees("Tell the foreman")
    person.page.locator(".carried-over summary").tap()
    if size != TABLET:
        person.page.get_by_text("Place it on the plan").tap()
    expect(person.page.locator(".plan img")).to_be_visible()
    person.page.wait_for_function(CLEAR_OF_THE_BAR)


@pytest.mark.parametrize("size", [DESK, TABLET, SMALL_PHONE], ids=str)
def test_a_sieve_stack_runs_down_the_page(demo_site, visit, size):
    person = visit(demo_site, "technician", size)
    person.page.goto("/records/new/sieve/?project=3")
    person.press(*["Add a sieve"] * 6)
    person.add("Gradation limits")
    first, last = (field(person, f"sieves-{number}-retained_g").bounding_box() for number in (1, 14))
    assert (first["x"], first["y"] < last["y"], person.page.evaluate(SIDEWAYS)) == (last["x"], True, False)
    assert field(person, "sieves-14-size_mm").bounding_box()["y"] == last["y"]
    field(person, "sieves-1-size_mm").press("Tab")
    expect(field(person, "sieves-1-retained_g")).to_be_focused()
    field(person, "sieves-2-size_mm").press("Shift+Tab")
    expect(field(person, "sieves-1-retained_g")).to_be_focused()
    person.page.goto(demo_site.shell("print(Record.objects.filter(kind='sieve').first().get_absolute_url())"))
    assert not person.page.evaluate(SIDEWAYS)


@pytest.mark.parametrize("address", ["/field/#new/1/ATT-23", "/records/new/ATT-23/?project=1"])
def test_a_proctor_shows_its_peak_and_never_an_outdated_one(demo_site, visit, address):
    person, held = visit(demo_site, "technician", TABLET), []
    person.sees("Ready to start with no signal")
    person.page.goto(address)
    person.fill(RUNS, source="Pit 9", mold="M-1", mold_g="4164.3")
    body = person.page.locator("body")
    # Figure 2's curve was drawn by hand, through its top run of 1784 at 15.5, to 1785 at 15.8.
    expect(person.page.locator("#headline")).to_have_text("1784 kg/m³ at 15.6 %")
    person.reads("optimum_moisture_pct", "15.6")
    person.context.route("**/records/new/**", lambda route: held.append(route))
    person.fill({"runs-3-soil_mold_g": "6125"})
    assert "15.6" not in body.inner_text()
    expect(person.page.locator("#plot")).to_be_hidden()
    person.context.unroute_all()
    person.fill({"runs-3-soil_mold_g": "6126"})
    expect(person.page.locator("#headline")).to_have_text(re.compile(r"180\d kg/m³ at 15\.\d %"))
    person.context.set_offline(True)
    person.fill({"runs-3-soil_mold_g": "6127"})
    person.sees("Calculated after sync" if "field" in address else "No connection")
    assert not re.search(r"\d kg/m³ at", body.inner_text())
    person.context.set_offline(False)
    if "field" in address:
        expect(person.page.locator("#headline")).to_contain_text("kg/m³ at")


def test_the_app_starts_with_no_signal_in_its_own_typeface(demo_site, visit):
    person, failed = with_no_signal(demo_site, visit), []
    person.page.on("requestfailed", lambda request: "/static/" in request.url and failed.append(request.url))
    person.page.reload()
    person.sees("No signal")
    fonts = person.page.evaluate("document.fonts.ready.then((all) => [...all].map((each) => each.status))")
    assert (fonts, failed) == (["loaded", "loaded"], [])


@pytest.mark.parametrize("at_the_desk", [False, True])
def test_a_table_asks_before_a_change_at_the_top_reaches_its_typed_rows(demo_site, visit, at_the_desk):
    """96.0 % fails the top layer's 98 %, and passes the embankment's 95 %."""
    person = open_table(demo_site, visit, at_the_desk)
    failed = person.page.locator(".test-row output", has_text="Fail")
    person.page.evaluate("() => { window.asked = []; window.confirm = (text) => (asked.push(text), window.agrees) }")
    person.fill(CHOICES)
    person.fill(specification="Top 0.3 m", lift="3")
    for number in (1, 2):
        row(person, number, station=str(41_000 + number), **SHOT)
    row(person, 2, lift="2")
    expect(failed).to_have_count(2)
    assert person.page.evaluate("asked") == []
    person.fill(specification="Embankment", lift="4", density_offset="40")
    holds(person, lift="3", density_offset="")
    row(person, 3, station="41003", **SHOT)
    expect(failed).to_have_count(3)
    if not at_the_desk:
        expect(person.page.locator(".carried-over > summary")).to_contain_text("Spec. Top 0.3 m (made up)")
    assert [each.split(" already")[0] for each in person.page.evaluate("asked.splice(0)")] == [
        "This also changes “Specification” for 2 tests",
        "This also changes “Lift” for 1 test",
        "This also changes “Density offset” for 2 tests",
    ]
    person.page.evaluate("window.agrees = true")
    field(person, "lift").press_sequentially("12")
    person.fill(specification="Embankment")
    expect(person.page.locator(".test-row output", has_text="Pass")).to_have_count(3)
    assert len(person.page.evaluate("asked")) == 2


@pytest.mark.parametrize("at_the_desk", [False, True])
def test_a_row_names_the_curve_that_it_takes_from_the_top(demo_site, visit, at_the_desk):
    person = open_table(demo_site, visit, at_the_desk)
    person.fill(CHOICES)
    expect(field(person, "row-1-curve").locator(":checked")).to_have_text(re.compile("From the top: .*Borrow Pit #5"))
    expect(person.page.get_by_text("No specification is chosen")).to_be_hidden()


@pytest.mark.parametrize("size", [TABLET, PHONE], ids=str)
def test_a_table_keeps_its_results_in_view_and_can_be_continued(demo_site, visit, size):
    """At 19.4 %, 1925 kg/m³ is 96.0 %, 1850 is 92.3 % and 2130 is 106.2 %."""
    go(person := with_no_signal(demo_site, visit, size), "table/1/nuclear")
    person.fill(CHOICES)
    for number, wet_density in enumerate(("1925", "1850", "2130", "1925", "1925"), 1):
        row(person, number, station=str(44_000 + number), **SHOT | {"wet_density": wet_density})
        result = person.page.locator(f'[data-row="{number}"] output').bounding_box()
        assert result["y"] + result["height"] <= person.page.locator(".bar").bounding_box()["y"]
    row(person, 6, station="44006")
    person.press("Done for now", "Continue the table on 11123 (6)")
    counts = person.page.locator(".tally > span")
    expect(counts).to_have_text(["3 Pass", "1 Pass", "1 Fail", "1 with no result"])
    expect(counts.nth(1).locator(".tag")).to_have_class("tag warned")


@pytest.mark.parametrize("has_signal", [False, True])
def test_a_continued_tables_row_keeps_what_was_chosen_for_it(stocked_site, visit, has_signal):
    """Row 2 names the same curve and lift as the top. 1850 kg/m³ at 19.4 % is 92.3 % of that curve."""
    stocked_site.start("demo")
    person = with_no_signal(stocked_site, visit)
    person.context.set_offline(not has_signal)
    go(person, "table/1/nuclear")
    person.fill(CHOICES, lift="3")
    row(person, 1, station="46001", **SHOT)
    row(person, 2, station="46002", lift="3", curve=CHOICES["curve"], **SHOT | {"wet_density": "1850"})
    row(person, 3, station="4")
    row(person, 3, station="")
    person.press("Done for now")
    person.sees("All sent" if has_signal else "2 sheets not yet sent")
    if has_signal:
        with person.page.expect_response("**/field/held/"):
            person.press("Fetch the latest")
    person.press("Continue the table on 11123 (2)")
    person.sees("do not type over its readings")
    person.fill(curve="Borrow Pit #3", lift="4")
    holds(person, **{"row-1-lift": "", "row-2-lift": "3"})
    results = person.page.locator(".test-row output")
    # 1925 kg/m³ at 19.4 % is 1612 dry, which is 90.3 % of that curve's 1785.
    expect(results.nth(0)).to_contain_text("90.3 % Fail")
    expect(results.nth(1)).to_contain_text("92.3 % Fail")
    row(person, 3, station="4")
    row(person, 3, station="")
    person.press("Submit all")
    person.context.set_offline(False)
    person.sees("All sent")
    newest = stocked_site.shell("print(*Record.objects.order_by('-pk').values_list('state', 'headline')[:2])")
    assert newest == "('submitted', '92.3 %') ('submitted', '90.3 %')"


def test_the_desks_bar_marks_a_warning_on_a_sheet_with_no_pass_or_fail(demo_site, visit):
    (person := visit(demo_site, "technician", DESK)).page.goto("/records/new/ATT-23/?project=1")
    person.fill(RUNS, source="Pit 9", mold="M-1", mold_g="4164.3")
    expect(person.page.locator("#headline")).to_have_text("1784 kg/m³ at 15.6 %")
    # This makes the top run over 2,000 kg/m³ dry at 15.5 %, which is beyond zero air voids.
    person.fill({"runs-3-soil_mold_g": "6390"})
    expect(person.page.locator("#headline .tag.warning")).to_be_visible()


def test_the_bar_gives_a_warning_of_an_added_section(demo_site, visit):
    go(person := with_no_signal(demo_site, visit), "new/1/nuclear")
    person.fill(CHOICES | SHOT | OFFSET, station="42000")
    person.press("Submit")
    go(person, "new/1/nuclear")
    person.fill(SHOT, station="42100", density_offset="")
    field(person, "offsets_are").select_option("")
    expect(person.page.locator(".bar")).to_contain_text("it would fail: 94.0 %")
