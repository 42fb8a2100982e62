"""How a daily report looks: what fits its page, how its rows are grouped, and what a photocopy still shows."""

from io import BytesIO

import pypdfium2
import pytest
from PIL import Image

from density.demo.building import VISIT
from density.demo.reporting import specify
from density.models import Area
from equipment.models import Item
from labsite.accounts.models import Signature
from labsite.files import read_stored
from labsite.records.models import State
from labsite.reports import issuing
from tests.bench import pdf_pages, signed_in
from tests.density.test_daily_report import change, pages
from tests.glyphs import find, glyphs, lines

SMALL_SAMPLE = {"wet_soil_pan_g": "327.1", "dry_soil_pan_g": "294.0"}
"""200.0 g of wet soil, where ATT-8 asks for 250."""


def png(width, height, color):
    Image.new("RGBA", (width, height), color).save(content := BytesIO(), "PNG")
    return content.getvalue()


def sign(bench):
    """With the largest picture that the form keeps, white all over."""
    change(bench.supervisor, title="Senior Materials Engineer", licence_number="44710")
    Signature.objects.create(user=bench.supervisor, png=png(500, 300, "white"))


def darkness(content, left, top, right, bottom):
    """The share of that part of the first page, in points, that a black-and-white copier would print black."""
    picture = pypdfium2.PdfDocument(content)[0].render(scale=4).to_pil().convert("L")
    shades = picture.crop([4 * edge for edge in (left, top, right, bottom)]).histogram()
    return sum(shades[:128]) / sum(shades)


def amended(bench, report):
    amendment = issuing.amend(bench.supervisor, report, "Corrected.")
    bench.finish_jobs()
    amendment.refresh_from_db()
    return amendment


def work_a_full_day(bench, units):
    """Two areas, each with its curve, gauge and specification. Two fail, one is retested, and one has warnings."""
    whose = {"client": "Maple Ridge Developments Inc.", "contractor": "Roads Ltd.", "site_address": "1200 Mill Road"}
    bench.project = project = bench.open_project(
        number="M-25", name="Maple Ridge, phase 2", contract_number="C-2291", units=units, methods=["nuclear"], **whose
    )
    project.recipients.create(name="City Engineer", email="city@example.com")
    second = Item.objects.create(type="gauge", code="G-8", model="Example 3440", serial_number="31008")
    bench.calibrate("gauge-calibration", second, 100, certificate_number="C-2", calibrated_by="The maker")
    bench.calibrate("standard-count", second, 2, density_count=2611, moisture_count=702)
    # At 19.4 % moisture, these wet densities are 100 %, 90 % and 106 % of the peak.
    peak, good, poor, high = ("1679", "2005", "1806", "2125") if units == "si" else ("104.8", "125.1", "112.7", "132.6")
    number = 0
    for name, gauge, count in (("Building pad", bench.nuclear_gauge, 15), ("Storm line F", second, 9)):
        basis = {"curve": bench.supplied(source=f"Fill for the {name}", peak_max_dry_density=peak), "gauge": gauge}
        basis |= {"specification": specify(bench, project, name, 95, 2, 2), "mode": "direct"}
        basis["probe_depth"] = "150" if units == "si" else "6"
        basis["area"] = Area.objects.create(project=project, name=name)
        for index in range(count):
            number += 1
            entry = basis | {"station": "", "location": f"Lot {number}, north footing", "lift": 1 + 3 * index // count}
            entry |= {"remarks": "Pumping under the roller."} if number == 3 else {}
            test = bench.shot({3: poor, 9: poor, 12: high}.get(number, good), project=project, **entry)
            if number == 3:
                bench.shot(good, project=project, asked={"retest": test.uid}, **entry | {"remarks": ""})
    bench.enter("visit", project, 2, VISIT)


@pytest.mark.parametrize("units", ["si", "us"])
def test_twenty_five_tests_and_all_that_goes_with_them_fit_one_page_at_eight_points(bench, units):
    sign(bench)
    work_a_full_day(bench, units)
    for paper in ("Letter", "A4"):
        change(bench.lab, paper=paper, logo_png=png(240, 240, "navy"), address="1 Example Road\nRed Deer, Alberta")
        report = bench.issue(comment="Lot 9 needs rework before more fill is placed.")
        (text,) = pages(report)
        said = (
            "25 tests: 23 passed, 2 failed. Open failures: 1 in this report.",
            "Curve 1",
            "Curve 2",
            "G-7",
            "G-8",
            "Bay C2",
            "44710",
        )
        assert [words for words in said if words not in text] == []
        assert ("% compaction is 106.0 %" in text, "Line " in text) == (True, False)
        page = glyphs(content := read_stored(report.file))
        assert lines([glyph for glyph in page if glyph.size < 8]) == [f"Recordseal{report.chain_head}"]
        assert sum("northfooting" in line and "19.419.417.4–21.4" in line for line in lines(page)) == 25
        sheet = pypdfium2.PdfDocument(content)[0]
        assert round(sheet.get_width()) == {"Letter": 612, "A4": 595}[paper]
        assert len(list(sheet.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))) == 2
        issuing.void(bench.supervisor, report, "To be issued on other paper.")


def test_rows_are_grouped_by_area_and_level_with_no_empty_column(bench):
    pad, road = (Area.objects.create(project=bench.project, name=name) for name in ("Pad", "Road"))
    places = ((pad, "10"), (road, "1"), ("", "1"), (pad, "2"), (pad, "10"), (pad, ""))
    for letter, (area, lift) in zip("ABCDEF", places, strict=True):
        bench.shot("2005", area=area, lift=lift, station="", location=f"Lot {letter}", mode="direct", probe_depth="150")
    change(bench.project, prints_worksheets=False)
    seen = lines(glyphs(read_stored((report := bench.issue()).file)))
    start = seen.index("TestLevelLocationCurveDrydensityMaximumMoistureOptimumAllowedCompactionRequiredResult")
    rows = [line.removesuffix("11679167919.419.417.4–21.4100.095Pass") for line in seen[start + 2 : start + 11]]
    assert rows == [
        *("Pad", "6NotgivenLotF", "4Lift2LotD", "1Lift10LotA", "5Lift10LotE"),
        *("Road", "2Lift1LotB", "Noworkarea", "3Lift1LotC"),
    ]
    assert ("Probe depth 150 mm." in pages(report)[0], "none" in pages(report)[0].lower()) == (True, False)


def test_a_level_too_long_for_one_line_is_given_once_and_never_left_blank(bench):
    level = {"lift": "Final subbase", "depth": "0.45", "elevation": "903.25"}
    for number in range(3):
        location = f"North-east corner of the loading dock, beside the catch basin and the gate, bay {number}"
        bench.shot("2005", location=location, **level)
    change(bench.project, prints_worksheets=False)
    (page,) = pdf_pages(read_stored(bench.issue().file))
    assert (page.count("903.25"), page.count("As above")) == (1, 2)


def test_a_test_with_an_offset_is_marked_and_one_with_no_level_says_so(bench):
    bench.shot("1880", lift="1", trench_density_offset="60", trench_offsets_are="to-apply")
    bench.shot("2005", lift="")
    change(bench.project, prints_worksheets=False)
    (page,) = pdf_pages(read_stored(bench.issue().file))
    assert "1* Lift 1" in page and "Test 1: With trench density offset +60 kg/m³." in page
    assert "2* Not given" in page


def test_a_second_page_repeats_the_headings_the_area_and_the_level(bench):
    change(bench.project, prints_worksheets=False)
    area = Area.objects.create(project=bench.project, name="Pad")
    for _ in range(66):
        bench.shot("2005", area=area, lift="4")
    content = read_stored(bench.issue().file)
    heading, _, name, row, *_ = lines(glyphs(content, 1))
    assert (heading[:9], name, "Lift4" in row) == ("TestLevel", "Pad", True)
    assert " ".join(pdf_pages(content)).count("100.0 95 Pass") == 66


def test_a_photocopy_tells_a_fail_and_a_warning_from_a_clean_pass(bench):
    bench.passing(), bench.failing(), bench.passing(**SMALL_SAMPLE)
    page = glyphs(content := read_stored(bench.issue().file))
    table = [glyph for glyph in page if glyph.y > find(page, "Result")[0].y]
    clean, fail, warned = (
        darkness(content, word.x - 4, word.y - 7.5, word.x + 17, word.y + 2.5)
        for word in (find(table, text)[0] for text in ("Pass", "Fail", "Pass▲"))
    )
    assert clean < 0.15
    assert 1.8 * clean < warned < 0.5 < fail


def test_a_repeated_warning_and_its_reason_are_said_once_of_the_right_tests(bench):
    for reason in ("Little soil was left.", "Little soil was left.", None, "Little soil was left.", "It <b>spilled."):
        bench.approve(bench.passing(State.SUBMITTED, **SMALL_SAMPLE if reason else {}), reason or "")
    text = pages(bench.issue())[0]
    assert (text.count("200.0 g"), text.count("Little soil"), text.count("Pass ▲")) == (1, 1, 4)
    assert "200.0 g" in text.partition("Tests 1, 2, 4, 5: ")[2].partition("Tests")[0]
    assert "Tests 1, 2, 4: Reviewer: Little soil was left. Test 5: Reviewer: It <b>spilled." in text


def test_a_white_signature_leaves_its_line_showing(bench):
    sign(bench)
    bench.passing()
    content = read_stored(bench.issue().file)
    name = find(glyphs(content), "Issued by")[0]
    picture = next(pypdfium2.PdfDocument(content)[0].get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]))
    under_it = 792 - picture.get_bounds()[1]
    # Half a point of line, in a strip two points high that starts clear of the picture.
    assert darkness(content, name.x, under_it + 0.75, name.x + 50, under_it + 2.75) == pytest.approx(0.25, abs=0.13)


def test_a_signature_is_never_alone_on_a_page(bench):
    sign(bench)
    change(bench.project, prints_worksheets=False)
    test, lengths = bench.passing(), set()
    report = bench.issue()
    for count in range(43, 53, 3):
        test = bench.correct(test, 1, "More was seen.", {"remarks": "\n".join(["Soft."] * count)})
        issuing.void(bench.supervisor, report, "Revised.")
        report = bench.issue()
        lengths.add(len(pages(report)))
        assert "Equipment" in pages(report)[-1].partition("Issued by")[0]
    assert lengths == {1, 2}


def test_travel_hours_print_nowhere(bench):
    visit = bench.enter("visit", bench.project, 2, VISIT | {"hours_of_travel": "1.5"})
    report = bench.issue()
    visit = bench.correct(visit, 1, "The hours were wrong.", {"hours_of_travel": "2.5", "hours_on_site": "8.0"})
    sheet = signed_in(bench.contractor).get(f"{visit.get_absolute_url()}sheet.pdf").content
    text = " ".join([*pages(report), *pages(amended(bench, report)), *pdf_pages(sheet)])
    assert all(words in text for words in ("7.5 h on site", "Hours on site was 7.5", "Equipment on site: Smooth"))
    assert [words for words in ("travel", "1.5", "2.5") if words in text] == []


def test_travel_hours_are_on_the_visits_page_for_the_lab_alone(bench):
    address = bench.enter("visit", bench.project, 2, VISIT | {"hours_of_travel": "1.5"}).get_absolute_url()
    pages_seen = [signed_in(user).get(address).text for user in (bench.technician, bench.contractor)]
    assert [("Hours on site" in page, "Hours of travel" in page) for page in pages_seen] == [
        (True, True),
        (True, False),
    ]


def test_an_oven_moisture_is_noted_and_each_reason_comes_before_what_failures_share(bench):
    """At 19.4 % moisture, 1806 and 1860 kg/m³ wet are 90.1 and 92.8 % of 1679."""
    bench.shot("1806"), bench.shot("1860", station="2000"), bench.shot("2005", station="3000", oven_moisture_pct="19.0")
    (text, *_) = pages(bench.issue())
    assert "Test 3: With an oven moisture in place of the gauge's." in text
    assert -1 < text.find("Test 1: 4.9 % under") < text.find("Test 2: 2.2 % under") < text.find("Tests 1, 2: Open.")


def test_albertas_rounding_rule_is_cited_only_beside_albertas_methods(bench):
    bench.shot("2005")
    bench.passing(days_ago=3)
    astm, alberta = pages(bench.issue())[0], pages(bench.issue(3, 3))[0]
    assert ("even digit (ASTM E29)" in astm, "ATT" in astm, "even digit (ATT-70)" in alberta) == (True, False, True)


def test_an_amendment_names_lines_without_their_letters_and_gives_a_shared_reason_once(bench):
    test, report = bench.passing(), bench.issue()
    bench.correct(test, 1, "A. Smith misread it.", {"rocks_g": "0"})
    bench.passing(), bench.passing()
    text = pages(amended(bench, report))[0]
    assert "Revised: A. Smith misread it. Weight of rocks from hole was" in text
    assert ("DD." in text, "Tests 2, 3. Added: it was not in the earlier report." in text) == (False, True)
