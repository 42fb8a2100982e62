"""Lots on a sheet and in a table, at the desk and on the tablet."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_pins_and_presets import chosen, on_tablet, stored
from tests.sites import wait_for

SET_UP = """
from io import BytesIO
from PIL import Image
from density.areas import add_plan, stored_plan
from density.demo.crew import Crew
from density.demo.reporting import specify
from labsite.records.life import moves
people = [User.objects.get(username=name) for name in ("technician", "supervisor", "contractor")]
crew = Crew(Lab.objects.get(), *people)
project = crew.open_project(number="{number}", name="Subdivision", methods=["nuclear"])
entry = dict(source="Fill", supplier="Other Lab", mold_diameter_mm="102", effort="standard")
curve = crew.enter("curve", project, 5, entry | dict(peak_max_dry_density="2000", peak_optimum_moisture_pct="10"))
usual = dict(project=project, curve=curve, specification=specify(crew, project, "Fill limits", 95, 2, 2))
pads = Area.objects.create(name="Pads", least_per_lift=2, **usual)
Image.new("RGB", (1200, 600), "white").save(jpeg := BytesIO(), "JPEG")
with moves.locked():
    add_plan(crew.supervisor, pads, stored_plan("C-101", jpeg.getvalue()))
plan = pads.plans.get()
road = Area.objects.create(name="Road", least_per_lift=1, longest_gap=60, shared_plan=plan, **usual)
Area.objects.create(name="Trench", **usual)
Area.objects.create(name="Berm", test_each_volume=100, **usual)
lots = dict()
for name, left in (("7", 0), ("8", 30), ("10", 60)):
    outline = [[left, 10], [left + 30, 10], [left + 30, 90], [left, 90]]
    lots[name] = Lot.objects.create(area=pads, name=name, lift_count=2, plan=plan, outline=outline)
Lot.objects.create(area=road, name="A", lift_count=1, start_station=0, end_station=100)
other = Crew(crew.lab, User.objects.get(username="admin"), *people[1:])
shot = dict(gauge=Item.objects.get(code="G-1"), mode="backscatter", gauge_moisture_pct=10, area=pads, lift=1, plan=plan)
shot |= dict(curve=curve, specification=usual["specification"], pin_y=30)
first = other.enter("nuclear", project, 0, shot | dict(lot=lots["7"], wet_density=2156, pin_x=10), "submitted")
check = other.enter("nuclear", project, 0, shot | dict(lot=lots["7"], wet_density=2156), "submitted")
FieldTest.objects.filter(pk=check.pk).update(check_of=first.uid)
other.enter("nuclear", project, 0, shot | dict(lot=lots["10"], wet_density=1980, pin_x=70), "submitted")
print(project.pk)
"""
# At 10 % moisture, 2156 is 98.0 % of 2000, and 1980 is 90.0 %.
GAUGE = {"gauge": "G-1", "mode": "backscatter"}
PASSES, FAILS = ({"wet_density": wet, "gauge_moisture_pct": "10"} for wet in ("2156", "1980"))


@pytest.fixture
def project(demo_site, request):
    return int(demo_site.shell(SET_UP.format(number=request.node.name[-20:])))


def offline(visit, site, project):
    technician = on_tablet(visit, site)
    plan = site.shell(f"print(Plan.objects.get(area__project={project}).get_absolute_url())")
    copies = """async (url) => {
      const cache = await caches.open((await caches.keys()).find((name) => name.startsWith("plans-")) ?? "none");
      return (await cache.keys()).filter((request) => request.url.endsWith(url)).length;
    }"""
    assert wait_for(lambda: technician.page.evaluate(copies, plan)) == 1
    technician.context.set_offline(True)
    technician.page.reload()
    return technician


def tap_plan(person, across):
    plan = person.page.locator(".plan img:visible")
    expect(plan).to_be_visible()
    box = plan.bounding_box()
    plan.click(position={"x": box["width"] * across, "y": box["height"] / 2})


def offers(person, name, *labels):
    expect(person.page.locator(f"[name={name}] option")).to_have_text(["–", *labels])


def choose_lots_and_pin(person):
    body, lot = person.page.locator("body"), person.page.locator("[name=lot]")
    person.fill(area="")
    offers(person, "lot", "Lot 7 (Pads)", "Lot 8 (Pads)", "Lot 10 (Pads)", "Lot A (Road)")
    person.fill(lot="Lot A")
    chosen(person, "area", "Road")
    chosen(person, "curve", "Fill")
    person.fill(station="150")
    person.sees("Its station is not within Lot A.")
    person.fill(area="Trench")
    expect(lot).to_be_hidden()
    expect(lot).to_have_value("")
    person.fill(area="Pads")
    person.sees("Pads is divided into lots, and this test is in none of them.")
    offers(person, "lot", "Lot 7", "Lot 8", "Lot 10")
    person.fill(station="")
    expect(person.page.locator(".plan polygon")).to_have_count(3)
    for across, name in ((0.15, "Lot 7"), (0.95, "–"), (0.45, "Lot 8")):
        tap_plan(person, across)
        chosen(person, "lot", name)
    person.fill(lot="Lot 7")
    tap_plan(person, 0.75)
    person.sees("The pin lies in Lot 10, but this test names Lot 7.")
    person.sees("It names Lot 7, but its pin lies in Lot 10.")
    tap_plan(person, 0.15)
    person.fill(GAUGE | PASSES, lift="1")
    expect(body).not_to_contain_text("pin lies in")
    expect(person.page.locator("#headline")).to_contain_text("98.0 % Pass")


def test_a_lot_follows_its_area_and_pin_at_the_desk(demo_site, visit, project):
    technician = visit(demo_site, "technician")
    technician.page.goto(f"/projects/{project}/tests/")
    technician.page.goto(technician.page.locator("a[href*='/new/'][href*=nuclear]").first.get_attribute("href"))
    choose_lots_and_pin(technician)
    technician.submit()
    assert stored(demo_site, project, "subject", "lot__name")[-1] == ["Pads, Lot 7", "7"]


def test_a_lot_follows_its_area_and_pin_with_no_signal(demo_site, visit, project):
    technician = offline(visit, demo_site, project)
    technician.page.goto(f"/field/#new/{project}/nuclear")
    choose_lots_and_pin(technician)
    technician.sees("Lot 7, lift 1: 2 of 2, with this test")
    expect(technician.page.locator(".plan .earlier")).to_have_count(2)
    technician.fill(lift="2")
    technician.sees("Lot 7, lift 2: 1 of 2")
    expect(technician.page.locator(".plan .earlier")).to_have_count(0)
    technician.press("Submit")
    technician.sees("Pads, Lot 7")
    technician.page.get_by_role("link", name="Next test").tap()
    expect(technician.page.locator("[name=lot]")).to_have_value("")
    technician.context.set_offline(False)
    technician.press("Done for now")
    technician.sees("All sent")
    assert stored(demo_site, project, "subject", "state")[-1] == ["Pads, Lot 7", "submitted"]


def test_home_lists_what_is_due_and_counts_each_once(demo_site, visit, project, request):
    technician = offline(visit, demo_site, project)
    tiles = technician.page.locator("section.lots", has_text=request.node.name[-20:]).locator(".lots-due > *")
    road = "Road, Lot A Lift 1: 0 of 1 It has no test from 0+000 to 0+100."
    lot_8, lot_10 = "Pads, Lot 8 Lift 1: 0 of 2", "Pads, Lot 10 Lift 1: 0 of 2"
    failure = "Pads, Lot 10 Lift 1: open failure Tap to retest"
    expect(tiles).to_have_text([failure, "Pads, Lot 7 Lift 1: 1 of 2", lot_8, lot_10, road])
    technician.sees("Berm cannot be judged. Its volume is not given.")

    tiles.nth(1).tap()
    technician.sees("Lot 7, lift 1: 1 of 2")
    technician.fill(GAUGE | FAILS)
    technician.sees("It has 1 open failure.")
    technician.press("Submit")
    tiles.first.tap()
    chosen(technician, "lot", "Lot 7")
    technician.fill(PASSES, lot="Lot 8")
    technician.sees("are in different lots: “Lot 7”, then “Lot 8”.")
    technician.sees("Lot 7, lift 1: 2 of 2, with this test")
    technician.fill(lot="Lot 7")
    technician.press("Submit")

    tiles.last.tap()
    technician.fill(PASSES, station="20")
    technician.sees("Lot A, lift 1: 1 of 1, with this test")
    technician.sees("It has no test from 0+020 to 0+100.")
    technician.press("Submit")
    tiles.nth(2).tap()
    technician.fill(PASSES)
    technician.press("Submit")
    tiles.nth(2).tap()
    technician.fill(wet_density="2156")
    technician.press("Done for now")

    road = "Road, Lot A Lift 1: 1 of 1 It has no test from 0+020 to 0+100."
    now = [failure, "Pads, Lot 7 Lift 2: 0 of 2", "Pads, Lot 8 Lift 1: 1 of 2", lot_10, road]
    expect(tiles).to_have_text(now)
    technician.context.set_offline(False)
    technician.sees("All sent")
    expect(tiles).to_have_text(now)
    with technician.page.expect_response("**/held/"):
        technician.press("Fetch the latest")
    technician.page.reload()
    technician.sees("All sent")
    expect(tiles).to_have_text(now)


def fill_two_rows(person):
    person.fill(GAUGE, area="Pads", lift="1")
    offers(person, "row-1-lot", "Lot 7", "Lot 8", "Lot 10")
    person.press("Row 1, Pin")
    tap_plan(person, 0.45)
    chosen(person, "row-1-lot", "Lot 8")
    person.fill(area="Trench")
    expect(person.page.locator("[name=row-1-lot]")).to_be_hidden()
    assert [person.page.input_value(f"[name=row-1-{name}]") for name in ("lot", "pin_x")] == ["", ""]
    person.fill(area="Pads")
    person.fill(lift="1")
    person.press("Row 1, Pin")
    tap_plan(person, 0.45)
    person.fill({f"row-1-{name}": text for name, text in PASSES.items()})
    person.fill({f"row-2-{name}": text for name, text in ({"lot": "Lot 8"} | PASSES).items()})
    person.press("Row 2, Pin")
    tap_plan(person, 0.15)
    person.sees("It names Lot 8, but its pin lies in Lot 7.")
    tap_plan(person, 0.55)


def check_two_rows(site, project):
    rows = stored(site, project, "lot__name", "state", "plan__name", "pin_x")[3:]
    assert rows == [["8", "submitted", "C-101", pytest.approx(across, abs=0.5)] for across in (45, 55)]


def test_the_desks_table_gives_each_row_a_lot_and_a_pin(demo_site, visit, project):
    technician = visit(demo_site, "technician")
    technician.page.goto(f"/projects/{project}/tests/")
    technician.page.goto(technician.page.locator("a[href*='table']").first.get_attribute("href"))
    fill_two_rows(technician)
    expect(technician.page.locator(".plan:visible .earlier")).to_have_count(1)
    technician.press("Submit all")
    technician.sees("2 submitted for review")
    check_two_rows(demo_site, project)


def test_the_tablets_table_counts_and_pins_its_rows(demo_site, visit, project):
    technician = offline(visit, demo_site, project)
    technician.page.goto(f"/field/#table/{project}/nuclear")
    fill_two_rows(technician)
    expect(technician.page.locator(".plan:visible .earlier")).to_have_count(3)
    technician.page.reload()
    expect(technician.page.locator(".lot-count:visible")).to_have_text(["Lot 8, lift 1: 2 of 2, with this test"] * 2)
    technician.press("Submit all")
    technician.context.set_offline(False)
    technician.sees("All sent")
    check_two_rows(demo_site, project)


AS_BEFORE_LOTS = """async () => {
  const store = await import("/static/field/store.js");
  const kit = structuredClone(store.kit());
  for (const project of kit.projects) {
    delete project.lots;
    delete project.coverage;
    for (const form of Object.values(project.forms)) {
      for (const section of form.sections) section.lines = section.lines.filter(({ name }) => name !== "lot");
      form.table_columns = form.table_columns.filter((name) => name !== "lot");
      delete form.starts_as.lot;
      delete form.options.lot;
    }
  }
  await store.put("kit", kit);
}"""


def test_a_kit_and_a_sheet_from_before_lots_still_work(demo_site, visit, project):
    technician = offline(visit, demo_site, project)
    technician.page.evaluate(AS_BEFORE_LOTS)
    technician.page.goto(f"/field/#table/{project}/nuclear")
    technician.fill(GAUGE, area="Pads")
    technician.fill({f"row-1-{name}": text for name, text in ({"location": "N pad"} | PASSES).items()})
    technician.press("Done for now")
    expect(technician.page.locator("section.lots")).to_have_count(0)
    technician.page.get_by_role("link", name="Pads, N pad").tap()
    expect(technician.page.locator("[name=lot]")).to_have_count(0)
    technician.press("Submit")
    technician.context.set_offline(False)
    technician.sees("All sent")
    assert stored(demo_site, project, "subject", "state", "lot")[-1] == ["Pads, N pad", "submitted", None]
