"""Work areas at the desk and on the tablet, and sheets that outlive a change to their project."""

import json

import pytest
from playwright.sync_api import expect

from tests.browser.person import TABLET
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
project = crew.open_project(number="{number}", name="Warehouse", methods=["nuclear", "D1556"])
for name, least, peak in (("Pad", 98, "2000"), ("Trench", 92, "1800")):
    entry = dict(source=name + " fill", supplier="Other Lab", mold_diameter_mm="102", effort="standard")
    curve = crew.enter("curve", project, 5, entry | dict(peak_max_dry_density=peak, peak_optimum_moisture_pct="10"))
    limits = specify(crew, project, name + " limits", least, 2, 2)
    area = Area.objects.create(project=project, name=name, curve=curve, specification=limits)
Image.new("RGB", (1200, 800), "silver").save(jpeg := BytesIO(), "JPEG")
with moves.locked():
    add_plan(crew.supervisor, project.areas.get(name="Pad"), stored_plan("C-101", jpeg.getvalue()))
print(project.pk)
"""
# 2156 / 1.1 is 1960, which is 98.0 % of 2000.
SHOT = {"gauge": "G-1", "mode": "backscatter", "wet_density": "2156", "gauge_moisture_pct": "10"}


@pytest.fixture
def project(demo_site, request):
    return int(demo_site.shell(SET_UP.format(number=request.node.name[-20:])))


def stored(site, project, *columns):
    rows = f"FieldTest.objects.filter(project={project}).order_by('number').values_list(*{columns!r})"
    return json.loads(site.shell(f"import json; print(json.dumps(list({rows}), default=float))"))


def chosen(person, name, text):
    expect(person.page.locator(f"[name={name}] option:checked")).to_contain_text(text)


def pin(person, across, down):
    plan = person.page.locator(".plan img")
    expect(plan).to_be_visible()
    box = plan.bounding_box()
    plan.click(position={"x": box["width"] * across, "y": box["height"] * down})
    person.sees("Pinned.")


def on_tablet(visit, site):
    technician = visit(site, "technician", TABLET)
    technician.sees("Ready to start with no signal")
    return technician


def change_areas(person):
    person.fill(area="Trench")
    chosen(person, "curve", "Trench fill")
    expect(person.page.locator(".plan")).to_be_hidden()
    person.fill(lift="Final", area="Pad")
    chosen(person, "curve", "Pad fill")
    chosen(person, "specification", "Pad limits")
    assert person.page.input_value("[name=lift]") == "Final"
    pin(person, 0.5, 0.5)
    person.press("Remove pin")
    assert person.page.input_value("[name=pin_x]") == ""
    pin(person, 0.5, 0.5)
    person.fill(area="Trench")
    assert [person.page.input_value(f"[name={name}]") for name in ("plan", "pin_x", "pin_y")] == ["", "", ""]
    person.fill(area="Pad")
    pin(person, 0.25, 0.75)
    person.fill(SHOT, location="Grid B-2", elevation="903.5")
    expect(person.page.locator("#headline")).to_contain_text("98.0 %")


def check_pinned(site, project):
    first, *_ = stored(site, project, "area__name", "plan__name", "lift_word", "verdict", "state", "pin_x", "pin_y")
    assert first[:5] == ["Pad", "C-101", "Final", "pass", "submitted"]
    assert first[5:] == pytest.approx([25, 75], abs=0.5)


def check_carry_over(person):
    assert [person.page.input_value(f"[name={name}]") for name in ("lift", "pin_x")] == ["Final", ""]
    person.fill(area="Trench")
    assert [person.page.input_value(f"[name={name}]") for name in ("lift", "elevation")] == ["", ""]
    chosen(person, "specification", "Trench limits")
    person.fill(area="Pad")
    assert [person.page.input_value(f"[name={name}]") for name in ("lift", "elevation")] == ["Final", "903.5"]


def test_an_area_brings_its_presets_and_its_plan_at_the_desk(demo_site, visit, project):
    technician = visit(demo_site, "technician")
    technician.page.goto(f"/projects/{project}/tests/")
    technician.page.goto(technician.page.locator("a[href*='/new/'][href*=nuclear]").first.get_attribute("href"))
    new_sheet = technician.page.url
    change_areas(technician)
    technician.submit()
    check_pinned(demo_site, project)
    technician.page.goto(new_sheet)
    check_carry_over(technician)


def test_an_area_brings_its_presets_and_its_plan_with_no_signal(demo_site, visit, project):
    technician = on_tablet(visit, demo_site)
    plan = demo_site.shell(f"print(Plan.objects.get(area__project={project}).get_absolute_url())")
    wait_for(lambda: technician.page.evaluate("(url) => caches.match(url, { ignoreVary: true }).then(Boolean)", plan))
    technician.context.set_offline(True)
    technician.page.goto(f"/field/#new/{project}/nuclear")
    technician.page.reload()
    change_areas(technician)
    technician.press("Submit")
    technician.sees("Pad, Grid B-2")
    technician.page.get_by_role("link", name="Next test").tap()
    check_carry_over(technician)
    technician.press("Delete this sheet")
    technician.context.set_offline(False)
    technician.sees("All sent")
    check_pinned(demo_site, project)


def test_a_retest_starts_at_its_failures_place_and_warns_if_moved(demo_site, visit, project):
    technician = on_tablet(visit, demo_site)
    technician.page.goto(f"/field/#new/{project}/nuclear")
    technician.fill(SHOT, area="Pad", location="Lot 77", elevation="903.5", lift="Final", wet_density="2000")
    pin(technician, 0.2, 0.2)
    technician.press("Submit")
    technician.sees("All sent")
    technician = on_tablet(visit, demo_site)
    technician.page.locator(".line-item", has_text="Lot 77").get_by_role("link", name="Retest").tap()
    technician.sees("Pinned.")
    body = technician.page.locator("body")
    for name, near, far in (
        ("location", "lot 77", "Lot 78"),
        ("elevation", "903.65", "903.66"),
        ("lift", "final", "3"),
    ):
        technician.fill({name: far})
        technician.sees("The test that failed had")
        technician.fill({name: near})
        expect(body).not_to_contain_text("The test that failed")
    pin(technician, 0.8, 0.2)
    technician.sees("was pinned far from here")
    technician.fill(area="Trench")
    technician.sees("The test that failed was in Pad")


def test_a_sheet_with_an_error_shows_no_pass(demo_site, visit, project):
    technician = on_tablet(visit, demo_site)
    technician.page.goto(f"/field/#new/{project}/nuclear")
    headline = technician.page.locator("#headline")
    technician.fill(SHOT, area="Pad")
    expect(headline).to_have_text("98.0 %")
    technician.sees("not finished")
    technician.fill(location="Grid A-1")
    expect(headline).to_contain_text("98.0 % Pass")
    technician.fill(oven_moisture_pct="1x")
    expect(headline).to_have_text("98.0 %")
    technician.sees("not finished")
    technician.fill(oven_moisture_pct="", density_offset="22")
    expect(headline).to_have_text("99.0 %")
    technician.sees("not finished")
    technician.sees("Say whether the offsets are already in the gauge.")


def test_an_unsent_sheet_outlives_the_unticking_of_its_method(demo_site, visit, project):
    technician = on_tablet(visit, demo_site)
    technician.context.route("**/field/sheets/**", lambda route: route.abort())
    technician.page.goto(f"/field/#new/{project}/nuclear")
    technician.fill(SHOT, area="Pad", location="Grid C-3")
    technician.press("Done for now")
    demo_site.shell(f"project = Project.objects.get(pk={project}); project.methods = ['D1556']; project.save()")
    technician.press("Fetch the latest")
    expect(technician.page.locator(f"a[href='#new/{project}/nuclear']")).to_have_count(0)
    technician.page.get_by_text("Grid C-3").tap()
    technician.context.unroute("**/field/sheets/**")
    technician.press("Submit")
    technician.sees("All sent")
    assert stored(demo_site, project, "kind", "headline", "state") == [["nuclear", "98.0 %", "submitted"]]


AS_FIRST_RELEASED = """async ([id, names]) => {
  const store = await import("/static/field/store.js");
  const { retests, ...kit } = store.kit();
  const { areas, presets, plans, rounding, ...project } = kit.projects.find((each) => each.id === id);
  const { name, sections, starts_as, options } = project.forms.nuclear;
  for (const section of sections) section.lines = section.lines.filter((line) => names.includes(line.column));
  project.forms = { nuclear: { name, sections, starts_as, options } };
  await store.put("kit", { ...kit, projects: [project], failures: [] });
  const key = (choices, words) => choices.find(({ label }) => label.includes(words)).key;
  const entry = {
    station: "1+250", tested_on: starts_as.tested_on, mode: "backscatter",
    wet_density: "2156", gauge_moisture_pct: "10", gauge: key(kit.apparatus.nuclear.gauge, "G-1"),
    curve: key(options.curve, "Pad"), specification: key(options.specification, "Pad"),
  };
  const unsent = { version: 0, edits: 3, sentEdits: 0, submit: false, retest: "", begunAt: new Date().toISOString() };
  await store.put("sheets", { uid: store.newId(), project: id, kind: "nuclear", entry, ...unsent });
}"""
FIRST_LINES = [
    "station",
    "offset",
    "depth",
    "lift",
    "tested_on",
    "latitude",
    "longitude",
    "gauge",
    "curve",
    "specification",
    "mode",
    "probe_depth",
    "wet_density",
    "gauge_moisture_pct",
    "oven_moisture_pct",
    "moisture_pct",
    "dry_density",
    "curve_number",
    "optimum_moisture_pct",
    "max_dry_density",
    "compaction_pct",
    "verdict",
    "verdict_why",
    "remarks",
]


def test_a_sheet_and_a_kit_of_the_first_release_open_and_send(demo_site, visit, project):
    technician = on_tablet(visit, demo_site)
    technician.context.set_offline(True)
    technician.page.evaluate(AS_FIRST_RELEASED, [project, FIRST_LINES])
    technician.page.reload()
    technician.page.get_by_text("1+250").tap()
    expect(technician.page.locator("#headline")).to_contain_text("98.0 % Pass")
    technician.press("Submit")
    technician.context.set_offline(False)
    technician.sees("All sent")
    assert stored(demo_site, project, "station", "headline", "state") == [[1250, "98.0 %", "submitted"]]
