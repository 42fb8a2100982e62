"""What can go wrong between a keystroke and the server, and the routine test's screen."""

import json
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

from tests.browser.person import TABLET
from tests.browser.test_tablet import FIGURE, begin, stored

OPENS_LATE = """
const open = indexedDB.open.bind(indexedDB);
indexedDB.open = (...asked) => {
  if (!window.mayOpen) throw new DOMException("", "UnknownError");
  return open(...asked);
};
"""
GAUGE = {"location": "Bay B2", "wet_density": "2140", "gauge_moisture_pct": "12.4"}


def add_photo(person):
    Image.new("RGB", (800, 600), "brown").save(png := BytesIO(), "PNG")
    person.page.set_input_files("[type=file]", {"name": "a.png", "mimeType": "image/png", "buffer": png.getvalue()})
    person.sees("Remove")


def test_nothing_is_sent_or_overwritten_until_the_store_has_been_read(demo_site, visit):
    technician, asked = visit(demo_site, "technician", TABLET), []
    begin(technician, 90_000, dry_soil_pan_g="")
    technician.press("Done for now")
    technician.sees("All sent")
    technician.page.get_by_text("90+000").tap()
    technician.fill(dry_soil_pan_g="442.1")
    technician.page.add_init_script(OPENS_LATE)
    technician.page.on("request", lambda request: request.resource_type == "fetch" and asked.append(request.url))
    technician.page.reload()
    technician.sees("cannot open this tablet's storage")
    assert (asked, "All sent" in technician.page.content()) == ([], False)
    technician.page.evaluate("window.mayOpen = true")
    technician.reads("compaction_pct", "100.8")


def test_a_photo_that_takes_its_time_holds_up_no_sheet(demo_site, visit):
    technician, uploads = visit(demo_site, "technician", TABLET), []
    technician.page.clock.install()
    technician.context.route("**/photos/", lambda route: uploads.append(route))
    begin(technician, 91_000)
    add_photo(technician)
    technician.press("Submit")
    technician.sees("Sending a photo")
    begin(technician, 91_001)
    technician.press("Submit")
    technician.sees("Submitted (2)")
    # Past the 45 s that a sheet gets, and within a second more for each kB of the photo.
    technician.page.clock.fast_forward(46_000)
    technician.sees("1 photo not yet sent")
    (upload,) = uploads
    upload.continue_()
    technician.context.unroute("**/photos/")
    technician.sees("All sent")


def test_unsent_work_is_saved_to_a_file_after_signing_out_and_a_supervisor_brings_it_in(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    begin(technician, 92_000)
    add_photo(technician)
    technician.context.route("**/field/sheets/**", lambda route: route.abort())
    technician.press("Submit")
    technician.page.get_by_text("Demo Technician").tap()
    technician.press("Sign out")
    technician.page.wait_for_url("**/login/**")
    technician.press("Unsent work on this tablet?", "Save unsent work to a file")
    with technician.page.expect_download() as download:
        technician.press("Save the file")
    assert len(json.loads(download.value.path().read_text())["sheets"][0]["photos"]) == 1

    supervisor = visit(demo_site, "supervisor")
    supervisor.page.goto("/field/rescue/")
    supervisor.page.set_input_files("[type=file]", download.value.path())
    supervisor.press("Import")
    supervisor.sees("92+000 · Submitted")
    technician.context.unroute("**/field/sheets/**")
    technician.sign_in("technician")
    technician.sees("All sent")
    assert stored(demo_site, 92_000, "technician__username", "attachments__name") == [["technician", "photo.jpg"]]


@pytest.mark.parametrize("size", [(390, 844), (820, 1180)])
def test_the_place_the_readings_and_the_verdict_fit_one_screen(demo_site, visit, size):
    technician = visit(demo_site, "technician", size)
    technician.sees("Start a test")
    technician.context.set_offline(True)
    balloon = FIGURE | {"station": "93000", "curve": "Borrow Pit #5", "specification": "Embankment"}
    for address, typed in (("1/ATT-8", balloon), ("3/nuclear", GAUGE | {"area": "Building pad"})):
        technician.page.goto(f"/field/#new/{address}")
        technician.fill(typed)
        technician.page.locator(".carried-over summary").tap()
        technician.page.evaluate("scrollTo(0, 0)")
        readings, bar = (technician.page.locator(each).last.bounding_box() for each in (".grid", ".bar"))
        assert readings["y"] + readings["height"] <= bar["y"] < size[1]
    # 2140 / 1.124 = 1904, which is 94.8 % of 2009.
    technician.sees("3.2 % under the 98.0 % minimum, 0.8 % too wet. The soil is 2.8 % wet of its 9.6 % optimum.")
    technician.page.locator(".carried-over summary").tap()
    technician.fill(elevation="3.5")
    technician.page.locator("[data-line=elevation] .sign").tap()
    field = technician.page.locator("[name=elevation]")
    assert (field.input_value(), field.get_attribute("inputmode")) == ("-3.5", "decimal")


def test_the_carried_over_line_says_a_level_as_a_report_does(demo_site, visit):
    technician = visit(demo_site, "technician", TABLET)
    technician.sees("Start a test")
    technician.context.set_offline(True)
    technician.page.goto("/field/#new/1/ATT-8")
    for lift, depth, said in (("3", "0.3 m", "Lift 3 · Depth 0.3 m"), ("Final", "grade", "Final lift · Grade")):
        technician.fill(lift=lift, depth=depth)
        expect(technician.page.locator(".carried-over summary")).to_contain_text(said)


def test_typing_left_on_an_entry_page_neither_stops_the_app_nor_is_lost(demo_site, visit):
    technician, entry_page = visit(demo_site, "technician", TABLET), "/records/new/curve/?project=1"
    technician.page.goto(entry_page)
    technician.fill(source="Pit 9")
    technician.page.goto("/field/")
    technician.sees("Start a test")
    technician.page.goto(entry_page)
    expect(technician.page.locator("[name=source]")).to_have_value("Pit 9")


def test_with_no_signal_no_link_or_button_leads_to_the_browsers_error_page(demo_site, visit):
    technician, said = visit(demo_site, "technician", TABLET), []
    technician.page.on("dialog", lambda dialog: said.append(dialog.message))
    technician.sees("Start a test")
    technician.context.set_offline(True)
    technician.press("Hardpan Demo Lab")
    with technician.page.expect_event("dialog"):
        technician.page.evaluate("document.querySelector('[href=\"/projects/\"]').click()")
    assert "needs a connection" in said[0]
    technician.context.set_offline(False)
    technician.page.goto("/projects/3/tests/table/nuclear/")
    technician.fill(area="Building pad")
    expect(technician.page.locator("[name=specification] :checked")).to_contain_text("Building pad")
    technician.context.set_offline(True)
    technician.fill({f"row-1-{name}": value for name, value in GAUGE.items()})
    technician.sees("No connection")
    technician.press("Submit all")
    technician.sees("Not saved: there is no connection")
    technician.context.set_offline(False)
    technician.press("Submit all")
    technician.sees("1 submitted for review")


def test_safari_tells_of_the_home_screen_and_the_installed_app_hands_a_pdf_over(demo_site, visit):
    technician = visit(demo_site, size=TABLET)
    technician.page.add_init_script("navigator.standalone = Boolean(sessionStorage.installed)")
    technician.sign_in("technician")
    technician.sees("sign in while you still have a connection: it starts empty")
    technician.page.evaluate("sessionStorage.installed = 1")
    technician.page.goto("/projects/3/reports/")
    technician.press("PDF of B-204-R1")
    expect(technician.page.locator("dialog")).to_contain_text("B-204-R1.pdf")
    technician.press("Close")
    assert technician.page.url.endswith("/reports/")
