"""From an empty lab to its first report, by the checklist alone."""

import pytest
from playwright.sync_api import expect

from tests.sites import PASSWORD

COUNT = """
addEventListener("click", ({ isTrusted }) => isTrusted && counted("taps"), true);
addEventListener("DOMContentLoaded", () => counted(document.querySelector("[data-reload]") ? "waits" : "pages"));
"""


@pytest.mark.usefixtures("new_site")
def test_the_checklist_leads_to_a_report_in_twenty_pages(site, visit):
    site.start("serve")
    admin, technician, counts = visit(site), visit(site), {"pages": 0, "taps": 0, "waits": 0, "fields": 0}

    def count(what, more=1):
        counts[what] += more

    def send(person, button, **typed):
        expect(person.page.locator(f"[name={next(iter(typed))}]")).to_be_attached()
        count("fields", len(typed))
        person.fill(typed)
        person.press(button)

    for person in (admin, technician):
        person.page.expose_function("counted", count)
        person.page.add_init_script(COUNT)
    admin.page.goto(site.setup_link)
    admin.fill({"lab-name": "Mill Lab", "lab-time_zone": "America/Edmonton"})
    count("fields", 2)
    send(admin, "Set up the lab", name="Boss", username="boss", password1=PASSWORD, password2=PASSWORD)
    admin.press("Add a second person")
    send(admin, "Save", name="Tech", username="tech")
    link = admin.page.input_value("#password-link")
    admin.press("Done")
    send(admin, "Save", number="J-1", name="Pad", preset="ASTM")
    send(admin, "Save", least_pct="95", name="Fill", effort="standard")
    send(admin, "Save", type="gauge", code="G-1")

    technician.page.goto(link)
    send(technician, "Save and sign in", new_password1=PASSWORD, new_password2=PASSWORD)
    technician.press("Enter the gauge calibration of G-1")
    send(technician, "Submit", certificate_number="C-1", calibrated_by="The maker")
    send(technician, "Submit", density_count="2500", moisture_count="600")
    peak = {"peak_max_dry_density": "1679", "peak_optimum_moisture_pct": "19.4"}
    send(technician, "Submit", supplier="Other Lab", source="Pit 5", effort="standard", mold_diameter_mm="102", **peak)
    readings = {"wet_density": "2005", "gauge_moisture_pct": "19.4"}
    send(technician, "Submit", probe_depth="150", location="Lot 1", curve="Pit 5", **readings)
    technician.sees("Test 1 is submitted")

    admin.page.reload()
    admin.press("Approve the work")
    admin.page.get_by_label("Select all without warnings").check()
    admin.press("Approve selected", "Issue selected")
    admin.sees("Report J-1-R1 Current")
    print(counts)
    assert counts["pages"] <= 20
