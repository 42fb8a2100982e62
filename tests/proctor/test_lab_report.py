"""How the lab report looks, and what it cites."""

from io import BytesIO
from random import Random

import pytest
from pypdf import PdfReader

from density.demo.figures import FIGURE_2
from labsite.files import read_stored
from labsite.reports import issuing
from tests.bench import pdf_pages, signed_in
from tests.density.test_daily_report import change
from tests.density.test_report_layout import png, sign
from tests.life.readings import OF_A_PROJECT
from tests.proctor.test_samples import ROCK, lab_report, limits, proctor, sieve


@pytest.fixture
def sample(bench):
    return bench.enter("sample", bench.project, 9, {"source": "Pit 9", "description": "Brown till"})


def printed(bench, record):
    return pdf_pages(read_stored(lab_report(bench, record).file))


@pytest.mark.parametrize("paper", ["Letter", "A4"])
def test_a_sample_with_every_test_a_logo_and_a_signature_is_one_page(bench, sample, paper):
    change(bench.lab, paper=paper, logo_png=png(240, 240, "navy"), address="1 Example Road\nRed Deer\nAlberta")
    change(bench.project, client="Owners Inc.", site_address="4 Mill Road", agency="The City")
    bench.project.recipients.create(name="City Engineer", email="city@example.com")
    for kind in ("moisture", "specific-gravity", "rock-gravity"):
        bench.enter(kind, bench.project, 8, OF_A_PROJECT[kind](Random(1)), sample=sample.uid)
    sign(bench), sieve(bench, sample), limits(bench, sample), proctor(bench, sample, **ROCK)
    report = issuing.issue_about(bench.supervisor, sample, "It suits general fill. " * 8)
    bench.finish_jobs()
    report.refresh_from_db()
    (page,) = pdf_pages(read_stored(report.file))
    assert all(words in page for words in ("Issued by Supervisor", "Gradation", "Atterberg limits", "Zero air voids"))


@pytest.mark.parametrize(
    ("methods", "cited"),
    [(["D698"], ("ASTM D6913", "ASTM D4318")), (["T-99"], ("AASHTO T 88", "AASHTO T 89 and T 90"))],
)
def test_the_sieve_and_the_limits_cite_the_projects_family_of_standards(bench, sample, methods, cited):
    change(bench.project, methods=methods)
    sieve(bench, sample), limits(bench, sample)
    (page,) = printed(bench, sample)
    assert all(f"Calculated to {standard}." in page for standard in cited)


def test_another_labs_figures_cite_no_standard(bench, sample):
    reported = {"reported_liquid_limit": "40", "reported_plastic_limit": "20"}
    bench.enter("atterberg", bench.project, 8, reported, sample=sample.uid)
    passing = {"sieves-1-size_mm": "4.75", "sieves-1-reported_passing_pct": "90"}
    passing |= {"sieves-2-size_mm": "0.075", "sieves-2-reported_passing_pct": "60"}
    bench.enter("sieve", bench.project, 8, passing, sample=sample.uid)
    (page,) = printed(bench, sample)
    assert (page.count("As reported by another lab."), "Calculated to" in page) == (2, False)


def test_a_note_names_its_line_since_the_client_has_no_form(bench):
    runs = {name.removesuffix("_g"): value for name, value in FIGURE_2.items() if name.startswith("runs-")}
    runs |= {name: f"{float(grams) / 453.59237:.2f}" for name, grams in runs.items() if name.endswith("soil_mold")}
    entry = {"source": "Pit 9", "mold": bench.mold, "procedure": "A", "mass_unit": "lb", **runs}
    curve = bench.enter("D698", bench.project, 3, entry)
    assert any(found["message"].startswith("Line C is") for found in curve.outcome["findings"])
    (page,) = printed(bench, curve)
    assert ("Line C" in page, "of mold is the mold's calibrated 4164.3 g" in page) == (False, True)


def test_a_label_is_one_page_of_a_labels_size(bench):
    change(bench.lab, name="Western Materials Testing and Geotechnical Services Ltd.")
    long = {"source": "North borrow pit " * 5, "description": "Brown sandy clay " * 5, "field_number": "2291-A"}
    bag, client = bench.enter("sample", bench.project, 9, long), signed_in(bench.technician)
    assert bench.mold and bench.nuclear_gauge
    calibrations = (f"{each.get_absolute_url()}label.pdf" for each in (bench.mold_calibration, bench.count))
    for address in (f"{bag.get_absolute_url()}bag.pdf", *calibrations):
        (page,) = PdfReader(BytesIO(client.get(address).content)).pages
        assert [round(float(side) * 25.4 / 72) for side in page.mediabox[2:]] == [90, 42]
