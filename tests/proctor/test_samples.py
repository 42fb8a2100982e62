"""From a bag of soil to its curve, its lab report and a verdict; the library; and the one-point check."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from python_ags4 import AGS4

from density.demo.figures import FIGURE_2
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from labsite.files import read_stored
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.reports import issuing
from labsite.reports.standing import standing_of
from labsite.tables.columns import Answers
from proctor.models import Curve, SuppliedCurve
from tests.bench import PEAK_OF_FIGURE_3, codes, pdf_pages, signed_in

RUNS = {name.removesuffix("_g"): value for name, value in FIGURE_2.items() if name.startswith("runs-")}
SUPPLIED = {"supplier": "Other Lab", "mold_diameter_mm": 102, "effort": "standard", **PEAK_OF_FIGURE_3}
ROCK = {"oversize_relative_density": "2.5", "oversize_moisture_pct": "2"}


@pytest.fixture
def sample(bench):
    soil = {"source": "Pit 9", "description": "Brown till", "wants_proctor": "yes", "wants_sieve": "yes"}
    return bench.enter("sample", bench.project, 9, soil)


def sieve(bench, sample, gravel=100):
    """10 % gravel, and 60 % fines."""
    entry = {"dry_mass_g": 1000, "pan_g": 600}
    for number, (size, mass) in enumerate({"19": 0, "4.75": gravel, "0.075": 400 - gravel}.items(), 1):
        entry |= {f"sieves-{number}-size_mm": size, f"sieves-{number}-retained_g": mass}
    return bench.enter("sieve", bench.project, 8, entry, sample=sample.uid)


def limits(bench, sample):
    """40 and 20."""
    entry = {"trials-1-limit": "liquid", "trials-1-blows": 25, "trials-2-limit": "plastic"}
    for number, wet in ((1, 38), (2, 34)):
        entry |= {
            f"trials-{number}-{name}_g": g for name, g in (("wet_soil_pan", wet), ("dry_soil_pan", 30), ("pan", 10))
        }
    return bench.enter("atterberg", bench.project, 8, entry, sample=sample.uid)


def proctor(bench, sample, until=State.APPROVED, **more):
    peak = {"peak_max_dry_density": 1785, "peak_optimum_moisture_pct": "15.8", "peak_reason": "As drawn."}
    return bench.enter("T-99", bench.project, 7, {"mold": bench.mold, **RUNS, **peak, **more}, until, sample=sample.uid)


def lab_report(bench, record):
    report = issuing.issue_about(bench.supervisor, record)
    bench.finish_jobs()
    report.refresh_from_db()
    return report


def test_a_sample_reaches_a_lab_report_and_a_verdict_with_nothing_typed_twice(bench, sample):
    other = bench.enter("sample", bench.project, 20, {"source": "Pit 1", "description": "Sand", "wants_sieve": "yes"})
    waiting = bench.shot("2070", State.DRAFT, curve="", logged_sample=sample, gauge_moisture_pct="15")
    rows = signed_in(bench.technician).get("/bench/").context["rows"]
    assert [(row["sample"].pk, row["tests"]) for row in rows] == [(sample.pk, 1), (other.pk, 0)]
    sieve(bench, sample)
    limits(bench, sample)
    curve = proctor(bench, sample, **ROCK)
    assert [curve.values[name] for name in ("source", "soil_class", "oversize_pct")] == ["Pit 9", "CI", "10.0"]
    # 100 / (90 / 1785 + 10 / 2500) = 1838, and the test's 2070 / 1.15 = 1800 is 97.9 % of that.
    assert (waiting.specific().headline, waiting.specific().verdict) == ("97.9 %", "pass")
    (page,) = pdf_pages(read_stored(lab_report(bench, curve).file))
    said = ("Sample 1: Brown till", "USCS CI, sandy clay", "AASHTO A-6 (10)", "1785", "1838", "LL 40, PL 20, PI 20")
    assert [words for words in (*said, "Zero air voids", "100.0 90.0 60.0") if words not in page] == []


def test_a_revised_sieve_brings_its_curve_and_its_lab_report_into_doubt(bench, sample):
    test, curve = sieve(bench, sample), proctor(bench, sample, **ROCK)
    report = lab_report(bench, sample)
    with pytest.raises(Refused, match="already reports"):
        lab_report(bench, curve)
    bench.correct(test, 1, "Misread.", {"sieves-1-size_mm": "4.75", "sieves-1-retained_g": "400"})
    assert (curve.doubts.count(), standing_of(report).word) == (1, "in-doubt")


def test_a_sieve_that_finds_rock_after_the_curve_was_approved_puts_it_in_doubt(bench, sample):
    curve = proctor(bench, sample)
    sieve(bench, sample, gravel=40)
    assert curve.doubts.count() == 0
    sieve(bench, sample, gravel=200)
    assert curve.doubts.count() == 1


def test_a_samples_rock_chooses_the_procedure_and_holds_a_typed_share_to_it(bench, sample):
    sieve(bench, sample, gravel=300)
    assert proctor(bench, sample, State.DRAFT).procedure == "C"
    assert "rock-differs" in codes(proctor(bench, sample, State.DRAFT, procedure="A", oversize_pct="3"))
    assert "wrong-procedure" in codes(bench.proctor(State.DRAFT, logged_sample=sample))


def test_a_curve_alone_has_a_lab_report_that_a_late_failure_leaves_standing(bench):
    curve = bench.enter("curve", bench.project, 2, SUPPLIED)
    report = lab_report(bench, curve)
    bench.shot("1806", curve=curve)
    (page,) = pdf_pages(read_stored(report.file))
    assert ("1679" in page, "0 tests" in page, standing_of(report).word) == (True, False, "stands")


def test_a_label_has_the_bags_particulars(bench, sample):
    (page,) = pdf_pages(signed_in(bench.technician).get(f"{sample.get_absolute_url()}bag.pdf").content)
    assert "P-1 Sample 1 Pit 9, Brown till" in page


def test_a_library_curve_is_used_in_the_other_units_hides_its_project_and_follows_its_revision(bench):
    origin, project = bench.proctor(), bench.open_project(number="US-7", name="Pad", units="us")
    bench.project.members.remove(bench.contractor)
    client, url = signed_in(bench.technician), f"/curves/?project={project.pk}"
    assert [len(client.get(f"{url}&{query}").context["curves"]) for query in ("q=pit+ci", "peak=111", "peak=1900")] == [
        1,
        1,
        0,
    ]
    for _ in range(2):
        client.post(url, {"library": origin.uid})
    copy = bench.approve(SuppliedCurve.objects.get())
    assert copy.headline == "111.4 pcf at 15.8 %"  # 1785 / 16.018
    seen = signed_in(bench.contractor).get(copy.get_absolute_url()).text
    assert not any(words in seen for words in ("P-1", "Hwy 1", str(origin.uid)))
    bench.correct(origin, 1, "Drawn again.", {"peak_max_dry_density": "1790"})
    assert copy.doubts.count() == 1
    assert bench.move("revise", copy, "Its origin changed.").headline == "111.7 pcf at 15.8 %"


@pytest.mark.parametrize(("mold_mm", "state"), [(152, State.SUBMITTED), (None, State.DRAFT)])
def test_a_library_copy_has_its_origins_mold_size_and_waits_if_there_is_none(bench, mold_mm, state):
    origin, project = (
        bench.supplied(State.SUBMITTED, mold_diameter_mm="152"),
        bench.open_project(number="2", name="Pad"),
    )
    Curve.objects.filter(pk=origin.pk).update(mold_mm=mold_mm)
    bench.approve(origin)
    signed_in(bench.technician).post(f"/curves/?project={project.pk}", {"library": origin.uid})
    copy = SuppliedCurve.objects.get(project=project)
    assert (copy.mold_mm, copy.state) == (mold_mm, state)
    assert ("Mold size is missing. Revise the library" in str(copy.outcome["findings"])) == (mold_mm is None)


@pytest.mark.parametrize(
    ("wet", "moisture", "code"),
    [
        ("1994", "13.7", "one-point-check"),  # Figure 2's second run: 1754.
        ("2028", "13.7", "one-point-check"),  # 30 above it.
        ("2034", "13.7", "curve-does-not-fit"),  # 35 above it.
        ("1867", "11.4", "curve-does-not-fit"),  # Its first run, but at 72 % of optimum.
        ("2068", "17.6", "curve-does-not-fit"),  # Its fourth, which is wet of optimum.
        ("", "13.7", "incomplete"),
    ],
)
def test_a_check_point_fits_a_curve_dry_of_optimum_and_near_its_line(bench, wet, moisture, code):
    point = {"check_effort": "standard", "check_wet_density": wet, "check_moisture_pct": moisture}
    test = bench.shot("2050", State.DRAFT, curve=bench.proctor(), gauge_moisture_pct="15.8", **point)
    assert codes(test) == {code}


def test_a_check_names_the_curve_that_fits_changes_none_and_prints(bench):
    fitting = bench.proctor()
    test = bench.shot("2005", check_effort="standard", check_wet_density="1994", check_moisture_pct="13.7")
    assert test.curve.pk == bench.curve.pk
    text = " ".join(pdf_pages(read_stored(bench.issue().file)))
    assert f"It fits {fitting.label}." in text
    assert "Check point's dry density kg/m³ 1754" in text


@pytest.mark.parametrize("extension", ["xlsx", "ags"])
def test_index_tests_come_back_from_an_export_once_with_their_sample(bench, sample, extension, tmp_path):
    sieve(bench, sample)
    limits(bench, sample)
    proctor(bench, sample, **ROCK)
    bench.enter("visit", bench.project, 2, {"hours_on_site": "2", "work_observed": "Sampled."})
    content = project_file(bench.project, bench.project.records.all(), extension)
    if extension == "ags":
        (tmp_path / "out.ags").write_bytes(content)
        assert AGS4.count_errors(found := AGS4.check_file(str(tmp_path / "out.ags")))[0] == 0, found
    other = bench.open_project(number="P-2", name="Copy")
    for _ in range(2):
        typed = {"file": SimpleUploadedFile("tests", content)}
        assert signed_in(bench.technician).post(f"/projects/{other.pk}/samples/import/", typed).status_code == 302
    name = {"xlsx": "No. 1", "ags": "S1"}[extension]
    assert other.records.filter(kind="curve").count() == (extension == "ags")
    assert [
        (each.subject, each.headline, each.stage) for each in other.records.exclude(kind="curve").order_by("pk")
    ] == [
        (f"{name}, Pit 9, Brown till", "", "ready"),
        (f"Sample 1, {name}, Pit 9, Brown till", "Gravel 10.0 %, Sand 30.0 %, Fines 60.0 %", "ready"),
        (f"Sample 1, {name}, Pit 9, Brown till", "LL 40, PL 20, PI 20", "ready"),
    ]


def test_a_file_with_a_bad_reading_adds_nothing_and_names_its_row(bench):
    content = b"Test,Method,Sample,Source,Reported liquid limit\n1,atterberg,7,Pit,40\n2,atterberg,7,Pit,forty\n"
    url = f"/projects/{bench.project.pk}/samples/import/"
    page = signed_in(bench.technician).post(url, {"file": SimpleUploadedFile("tests.csv", content)}).text
    assert ("Row 3" in page, "is not a number" in page, bench.project.records.count()) == (True, True, 0)


def test_a_column_that_is_blank_on_an_index_tests_first_row_is_read_on_its_others():
    content = b"Test,Method,Sample,Opening (mm),Reported passing (%)\n1,sieve,A,19\n1,sieve,A,4.75,80"
    (found,) = parse_file("samples", content, Answers()).sheets
    assert found.entry["sieves-2-reported_passing_pct"] == "80"
