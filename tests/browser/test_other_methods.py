"""Each method, from its calibration to an approved PDF."""

from density.demo.figures import FIGURE_2, FIGURE_3
from tests.browser.person import TABLET

PLACE = {"station": "108+16", "curve": "Borrow area A"}


def test_the_sand_cone(demo_site, visit):
    technician, supervisor = visit(demo_site, "technician", TABLET), visit(demo_site, "supervisor")
    technician.add_item("sand", "B-8")
    technician.press("+ Calibrate with cone C-1")
    technician.fill({f"trials-1-m{number}": mass for number, mass in enumerate(("6500", "4838.8", "6500", "1712"), 1)})
    technician.reads("sand_density_g_cm3", "1.472")
    calibration = technician.submit()
    technician.press("Hardpan Demo Lab", "+ Sand cone test (T 191)")
    technician.fill(PLACE, cone="B-8", max_particle_size_mm="12.5", sand_unit="grams", wet_soil="7.31")
    technician.fill(
        apparatus_before="6520.4", apparatus_after="2488.9", wet_soil_pan="412.6", dry_soil_pan="371.3", pan="61"
    )
    technician.reads("dry_density", "113.4")
    test = technician.submit()
    supervisor.approve(calibration, test)
    supervisor.page.goto(calibration)
    assert "SFN 59724" in supervisor.pdf()
    supervisor.page.goto(test)
    assert {"59725", "108+16", "6520.4", "0.0569", "6.45", "113.4"} <= set(supervisor.pdf().split())


def test_the_north_dakota_balloon(demo_site, visit):
    technician, supervisor = visit(demo_site, "technician", TABLET), visit(demo_site, "supervisor")
    technician.add_item("volutester", "V-3")
    check = {"known_volume_ft3": "0.03333", "initial_reading_ft3": "0.003", "final_reading_ft3": "0.03630"}
    calibrations = [
        technician.calibrate("Volutester V-3", "Volume check (ND D 2167)", check),
        technician.calibrate("Volutester V-3", "Pressure gauge calibration", {"gauge_reading": "3.5"}),
    ]
    technician.press("Hardpan Demo Lab", "+ Balloon test (D 2167)")
    technician.fill(
        PLACE, volutester="V-3", initial_reading_ft3="0.00325", final_reading_ft3="0.03575", wet_soil="4.12"
    )
    technician.fill(drying="speedy", speedy_moisture_pct="14.6")
    test = technician.submit()
    supervisor.approve(*calibrations, test)
    supervisor.page.goto(test)
    assert {"2454", "3.5", "0.03250", "126.8", "110.6"} <= set(supervisor.pdf().split())


def test_the_one_point(demo_site, visit):
    technician, supervisor = visit(demo_site, "technician", TABLET), visit(demo_site, "supervisor")
    technician.add_item("mold", "M-3")
    mold = technician.calibrate("Mold M-3", "Mold calibration", {"mold_g": "4164.3", "certified_volume_cm3": "942"})
    technician.press("Hardpan Demo Lab", "+ Balloon test (ATT-8)")
    technician.fill(FIGURE_3)
    technician.press("Save draft", "Start a one-point")
    run = {name.replace("-3-", "-1-"): value for name, value in FIGURE_2.items() if "-3-" in name}
    technician.fill(run | {"runs-1-pan_g": ""}, mold="M-3")
    technician.fill({"runs-1-pan_number": "c"})
    assert technician.page.input_value("[name=runs-1-pan_g]") == "37.9"
    one_point = technician.submit()
    technician.page.locator("aside").get_by_role("link", name="Test").click()
    technician.press("Submit for review")
    test = technician.page.url
    supervisor.approve(mold, one_point, test)
    supervisor.page.goto(test)
    assert all(words in supervisor.pdf() for words in ("1784", "94.9", "is based on a one-point"))


def test_the_nuclear_gauge(demo_site, visit):
    technician, supervisor = visit(demo_site, "technician", TABLET), visit(demo_site, "supervisor")
    technician.add_item("gauge", "G-3")
    certificate = {"certificate_number": "77", "calibrated_by": "The maker"}
    calibrations = [
        technician.calibrate("Nuclear gauge G-3", "Gauge calibration", certificate),
        technician.calibrate("Nuclear gauge G-3", "Standard count", {"density_count": "2000", "moisture_count": "600"}),
    ]
    technician.press("Projects", "11123", "Field tests", "+ Nuclear gauge test, as a table")
    technician.fill(gauge="G-3", curve="Borrow Pit #5", specification="Embankment", probe_depth="150")
    technician.page.locator("[name=row-1-station]").tap()
    for typed in ("12100", "CL", "", "2028", "19,8", "12200", "CL", "", "1850", "19.8"):
        technician.page.keyboard.type(typed)
        technician.page.keyboard.press("Enter")
    technician.sees("92.0 % · Fail · 3.0 % under the 95.0 % minimum")
    technician.press("Submit all")
    technician.sees("2 submitted for review")
    technician.page.get_by_role("row").filter(has_text="12+100").get_by_role("link").tap()
    technician.sees("Nuclear gauge test")
    supervisor.approve(*calibrations, technician.page.url)
    supervisor.page.goto(technician.page.url)
    assert {"12+100", "2028", "1693", "100.8", "Pass"} <= set(supervisor.pdf().split())
