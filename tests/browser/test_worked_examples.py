"""From an empty lab to the contractor's PDFs, with the agency's own figures."""

import pytest

from density.demo.figures import FIGURE_2, FIGURE_3
from tests.bench import CHART_TEXT, PEAK_OF_FIGURE_3
from tests.browser.person import TABLET
from tests.sites import PASSWORD


def set_up_lab(site, visit):
    admin, people = visit(site), {}
    admin.page.goto(site.setup_link)
    admin.fill(
        {"lab-name": "Foothills Testing"}, name="The Admin", username="boss", password1=PASSWORD, password2=PASSWORD
    )
    admin.press("Set up the lab", "Create a project")
    admin.fill(number="11123", name="Hwy 12:04", contractor="R. Roads")
    admin.press("Save")
    for role in ("technician", "supervisor", "contractor"):
        admin.page.goto("/people/new/")
        admin.fill(name=f"The {role}", username=role, role=role, projects=True)
        admin.press("Save")
        person = people[role] = visit(site, size=TABLET if role == "technician" else (1280, 900))
        person.page.goto(admin.page.input_value("#password-link"))
        person.fill(new_password1=PASSWORD, new_password2=PASSWORD)
        person.press("Save and sign in")
    return people.values()


@pytest.mark.usefixtures("new_site")
def test_the_agencys_examples_go_from_readings_to_approved_pdfs(site, visit):
    site.start("serve")
    technician, supervisor, contractor = set_up_lab(site, visit)

    technician.add_item("volutester", "V-1")
    technician.add_item("mold", "M-1")
    technician.calibrate("Volutester V-1", "Cylinder chart", {"rows": CHART_TEXT})
    technician.calibrate("Volutester V-1", "Pressure gauge calibration", {"gauge_reading": "2,5"})
    water = {"empty_g": "4574.3", "filled_g": "5514.2", "water_temperature_c": "22"}
    technician.calibrate("Mold M-1", "Mold calibration", {"mold_g": "4164.3", **water})

    technician.press("Projects", "11123", "Curves", "+ Proctor (ATT-23)")
    technician.fill(FIGURE_2)
    technician.reads("runs-5-dry_density", "1704")
    technician.page.locator("#plot").wait_for()
    technician.submit()
    technician.press("11123 Hwy 12:04", "Curves", "+ Supplied curve")
    technician.fill(PEAK_OF_FIGURE_3, source="Pit 5", supplier="Another lab", mold_diameter_mm="102", effort="standard")
    technician.submit()

    technician.press("Foothills Testing", "+ Balloon test (ATT-8)")
    technician.fill(initial_reading="90", final_reading="1205")
    technician.sees("Dig the hole larger")
    technician.fill(FIGURE_3, curve="Pit 5", dry_soil_pan_g="")
    technician.reads("wet_density_kg_m3", "2028")
    technician.page.get_by_role("button", name="Save draft").dblclick()
    technician.sees("Test 1 is saved")
    technician.press("Foothills Testing")
    technician.sees("Waiting for a dry weight (1)")
    technician.press("Test 1")
    technician.fill(dry_soil_pan_g="442.1")
    technician.reads("compaction_pct", "100.8")
    technician.submit()

    contractor.press("Projects", "11123", "Field tests")
    contractor.sees("No test is approved yet")
    supervisor.press("Review", "Calibration 1")
    for label in ("Calibration 1", "Calibration 2", "Calibration 3", "Curve 1", "Curve 2", "Test 1"):
        supervisor.press("Approve")
        supervisor.sees(f"{label} is approved.")
    supervisor.sees("Nothing is waiting")

    contractor.press("Curves", "Curve 1")
    assert "1676 1754 1784 1759 1704" in contractor.pdf()
    contractor.press("11123 Hwy 12:04", "Field tests", "Test 1")
    sheet = contractor.pdf()
    assert {"1195", "2028", "19.8", "1693", "100.8", "Foothills"} <= set(sheet.split())
    assert "DRAFT" not in sheet
