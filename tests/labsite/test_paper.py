import base64
import re
from io import BytesIO

import pytest
from fontTools.ttLib import TTFont
from hypothesis import given
from hypothesis import strategies as st
from pypdf import PdfReader

from labsite.accounts.models import Lab
from labsite.pdf.converting import bundled_fetcher
from labsite.pdf.render import render_pdf
from labsite.pdf.ruling import Ruling, width_of
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from tests.bench import pdf_pages, signed_in
from tests.glyphs import find, glyphs

AWKWARD = "Côté <b>$x^ {{ 7 }} & µ³°"


def printed(*records):
    return sheets_pdf([record.specific() for record in records], Lab.current(), "Title")


def test_five_tests_share_a_page_and_the_sixth_starts_another(bench):
    pages = pdf_pages(printed(*(bench.balloon() for _ in range(6))))
    assert [page.count("100.8") for page in pages] == [5, 1]
    assert "DRAFT" not in pages[0]


def test_five_tests_with_remarks_verdicts_and_a_warning_still_fit_one_page(bench):
    tests = [
        bench.failing(remarks=f"Site {number}: brown sandy clay from the borrow pit.", lift="2") for number in range(4)
    ]
    tests.append(bench.passing(wet_soil_pan_g="327.1", dry_soil_pan_g="294.0", pan_number="7", container_number="3"))
    assert len(pdf_pages(printed(*tests))) == 1


def test_a_proctor_is_one_page_with_a_vector_plot(bench):
    content = printed(bench.proctor())
    (page,) = pdf_pages(content)
    for words in (
        "1676 1754 1784 1759 1704",
        "Peak set by hand: 1785",
        "Fitted maximum",
        "relative density 2.75",
        "80.4",
    ):
        assert words in page
    assert not PdfReader(BytesIO(content)).pages[0].images


def test_a_plot_is_lettered_in_the_bundled_font_of_its_page(bench):
    fonts = PdfReader(BytesIO(printed(bench.proctor()))).pages[0]["/Resources"]["/Font"].values()
    assert sorted(font["/BaseFont"].partition("+")[2] for font in fonts) == ["Source-Sans-Pro", "Source-Sans-Pro-Bold"]


@pytest.mark.parametrize("state", [State.DRAFT, State.SUBMITTED])
def test_anything_unapproved_is_marked(bench, state):
    assert "DRAFT" in pdf_pages(printed(bench.proctor(state)))[0]
    assert "2 DRAFT" in pdf_pages(printed(bench.balloon(), bench.balloon(state)))[0]


def test_a_supplied_curve_says_so(bench):
    assert "Supplied by Other Lab" in pdf_pages(printed(bench.curve))[0]


def test_warnings_and_the_reviewers_reason_print(bench):
    test = bench.approve(bench.balloon(State.SUBMITTED, days_ago=101), "Checked the next day.")
    (page,) = pdf_pages(printed(test))
    assert "has no cylinder chart that is valid" in page
    assert "Checked the next day." in page


def test_text_prints_as_typed(bench):
    assert pdf_pages(printed(bench.proctor(source=AWKWARD, remarks=AWKWARD)))[0].count(AWKWARD) == 2


@pytest.mark.parametrize(("paper", "width"), [("Letter", 612), ("A4", 595)])
def test_the_lab_chooses_its_paper(bench, paper, width):
    Lab.objects.update(paper=paper)
    assert round(PdfReader(BytesIO(printed(bench.balloon()))).pages[0].mediabox.width) == width


def test_the_renderer_opens_no_file_that_is_not_bundled(tmp_path):
    (file := tmp_path / "note.txt").write_text("private")
    with pytest.raises(ValueError, match="may not fetch"):
        bundled_fetcher().fetch(file.as_uri())


@pytest.mark.parametrize("typed", [(), (0, 1, 2)])
def test_a_ruled_row_loses_no_letter_and_keeps_each_in_its_column(bench, typed):
    row = Ruling("Letter", [2, 1, 1]).row(["<a& " * 90, "W" * 90, "1.5"], typed=typed)
    page = glyphs(render_pdf(f'<div class="row">{row}</div>', bench.lab, "", numbered=False))
    for text, left, right in (("<a&" * 90, 34, 306), ("W" * 90, 306, 442), ("1.5", 442, 578)):
        assert "".join(each.text for each in page if left < each.x < each.x + each.width < right) == text


@given(st.text("iW1.é", min_size=1, max_size=20), st.booleans())
def test_a_ruled_cell_starts_at_its_column_whatever_stands_before_it(first, bold):
    line = Ruling("Letter", [1, 1], left=[0, 1]).row([first, "X"], bold=bold)
    assert width_of(line.removesuffix("X"), bold) == pytest.approx((612 - 68) / 2 + 2, abs=0.5)


@pytest.mark.parametrize("bold", [False, True])
@pytest.mark.parametrize("text", ["Office AVATAR 1791", "Côté Жук µm³", "○∠⊕"])
def test_text_is_measured_in_the_font_that_prints_it(bench, text, bold):
    """The last is not in Source Sans Pro."""
    page = glyphs(render_pdf(f'<div class="row {"key" * bold}">{text}</div>', bench.lab, "", numbered=False))
    assert {"DejaVu" in each.font for each in page} == {text == "○∠⊕"}
    assert width_of(text, bold) == pytest.approx(page[-1].x + page[-1].width - page[0].x, abs=0.1)


@pytest.mark.parametrize("first", ["Lot 7", "○", "○ ∠ ", "☕", "a\u2003b"])
def test_a_figure_ends_at_its_column_whatever_font_stands_before_it(bench, first):
    row = Ruling("Letter", [1, 1], right=[1]).row([first, "95.0"])
    last = find(glyphs(render_pdf(f'<div class="row">{row}</div>', bench.lab, "", numbered=False)), "95.0")[-1]
    assert last.x + last.width == pytest.approx(612 - 34 - 2, abs=0.4)


def test_a_plot_on_a_page_brings_the_typeface_with_it(bench):
    response = signed_in(bench.contractor).get(f"{bench.proctor().get_absolute_url()}plot.svg")
    font = TTFont(BytesIO(base64.b64decode(re.search(r"base64,([^)]+)", response.text)[1])))
    assert font["name"].getDebugName(1) == "Source Sans Pro"
    assert set(map(ord, "Dry density, kg/m³ 0123456789")) <= set(font.getBestCmap())
    assert "font-src data:;" in response["Content-Security-Policy"]


def test_a_plot_inside_a_page_brings_the_typeface_too(bench):
    bench.proctor()
    inside = re.search(r"svg\+xml;base64,([^\"]+)", signed_in(bench.supervisor).get("/curves/").text)[1]
    assert b"@font-face" in base64.b64decode(inside)


def test_a_sheet_says_a_warning_once_for_all_its_tests(bench):
    tests = [bench.passing(wet_soil_pan_g="327.1", dry_soil_pan_g="294.0") for _ in range(3)]
    (page,) = pdf_pages(printed(*tests, bench.passing()))
    assert (page.count("asks for 250 g"), "Tests 1–3: Warning: The wet moisture" in page, page.count("Pass ▲")) == (
        1,
        True,
        3,
    )


def test_a_warning_prints_without_its_advice_to_the_lab(bench):
    test = bench.balloon(wet_soil_pan_g="327.1", dry_soil_pan_g="294.0")
    (page,) = pdf_pages(printed(test))
    assert test.outcome["findings"][0]["message"].endswith("asks for 250 g. Take a larger sample.")
    assert ("asks for 250 g." in page, "Take a larger" in page) == (True, False)
