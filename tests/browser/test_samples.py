"""A bag of soil, from the field with no signal to its lab report and a verdict."""

from playwright.sync_api import expect

from tests.browser.person import TABLET
from tests.proctor.test_samples import RUNS
from tests.sites import wait_for

# Of 1000 g: 4 % gravel, and 60 % fines.
SIEVES = {"19": 0, "9.5": 10, "4.75": 30, "2": 60, "0.85": 60, "0.425": 70, "0.15": 100, "0.075": 70}
# 8 g and 4 g of water to 20 g of soil: limits of 40 and 20.
TRIALS = {
    "1-limit": "liquid",
    "1-blows": "25",
    "1-wet_soil_pan_g": "38",
    "2-limit": "plastic",
    "2-wet_soil_pan_g": "34",
}
TRIALS |= {f"{n}-{name}": grams for n in (1, 2) for name, grams in (("dry_soil_pan_g", "30"), ("pan_g", "10"))}


def test_a_sample_logged_with_no_signal_ends_in_a_lab_report_and_a_verdict(demo_site, visit):
    project = demo_site.shell("print(Project.objects.get(number='B-204').pk)")
    technician = visit(demo_site, "technician", TABLET)
    technician.sees("Ready to start with no signal")
    technician.context.route("**/field/sheets/**", lambda route: route.abort())
    technician.page.goto(f"/field/#new/{project}/sample")
    technician.fill(source="Pit 9", description="Brown till", wants_proctor=True, wants_sieve=True)
    technician.press("Submit")
    technician.page.goto(f"/field/#new/{project}/nuclear")
    technician.fill(gauge="G-1", probe_depth="150", location="Lot 9", wet_density="2013", gauge_moisture_pct="15")
    technician.page.evaluate("document.querySelectorAll('details').forEach((each) => (each.open = true))")
    technician.page.select_option("[name=curve]", "")
    technician.fill(logged_sample="Pit 9")
    technician.context.unroute("**/field/sheets/**")
    technician.page.goto("/field/")
    waiting = "FieldTest.objects.filter(location='Lot 9')"
    wait_for(lambda: demo_site.shell(f"print({waiting}.count())") == "1")

    technician.page.goto("/bench/")
    first = technician.page.locator("tbody tr").first
    expect(first).to_contain_text("Pit 9, Brown till")
    technician.page.goto(sample := first.get_by_role("link").first.get_attribute("href"))
    assert "Pit 9, Brown till" in technician.pdf("Label")

    def at_the_bench(test, readings):
        technician.page.goto(sample)
        technician.press(test)
        technician.fill(readings)
        return technician.submit()

    masses = {"dry_mass_g": "1000", "pan_g": "600"}
    for n, (size, grams) in enumerate(SIEVES.items(), 1):
        masses |= {f"sieves-{n}-size_mm": size, f"sieves-{n}-retained_g": str(grams)}
    sieve = at_the_bench("+ Sieve analysis", masses)
    expect(technician.page.get_by_role("heading", name="Sieves")).to_have_count(1)
    technician.sees("Sieve 8")
    limits = at_the_bench("Atterberg limits", {f"trials-{name}": text for name, text in TRIALS.items()})
    runs = {name: text for name, text in RUNS.items() if "water_added" not in name}
    curve = at_the_bench("+ Proctor (D698)", {"mold": "M-1", **runs})

    supervisor = visit(demo_site, "supervisor")
    supervisor.approve(sample, sieve, limits, curve)
    supervisor.page.goto(curve)
    supervisor.page.get_by_text("Issue a lab report").click()
    supervisor.press("Issue")
    supervisor.sees("Current")
    report = supervisor.pdf("Download")
    assert [each for each in ("Brown till", "USCS CL", "A-6 (10)", "LL 40, PL 20") if each not in report] == []
    # 2013 / 1.15 = 1750, against a peak near Figure 2's 1785.
    assert 97 < float(demo_site.shell(f"print({waiting}.get().compaction_pct)")) < 99


def test_a_stack_fills_in_the_sieves_and_never_moves_a_mass_to_another(demo_site, visit):
    project = demo_site.shell("print(Project.objects.filter(units='us').earliest('pk').pk)")
    technician = visit(demo_site, "technician", TABLET)
    technician.page.goto(f"/records/new/sieve/?project={project}")
    technician.fill({"dry_mass_g": "1000", "sieves-1-size_mm": "#200", "sieves-1-retained_g": "250"})
    technician.page.get_by_label("Stack").select_option(index=1)
    sizes = [each.input_value() for each in technician.page.locator('[name$="-size_mm"]:visible').all()]
    assert (sizes[0], "No. 4" in sizes, sizes.count("No. 200")) == ("#200", True, 0)
    expect(technician.page.locator('[name="sieves-1-retained_g"]')).to_have_value("250")
