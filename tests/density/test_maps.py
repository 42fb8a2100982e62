"""Maps on the overview and on paper."""

from io import BytesIO

import pypdfium2
import pytest
from django.template.loader import render_to_string
from pypdf import PdfReader

from density import atlas, pictures
from density.models import Area, Lot
from density.reports import drawings
from labsite import clock
from labsite.files import read_stored
from labsite.pdf.binding import Book
from tests.bench import pdf_pages, signed_in, words_on
from tests.density.test_areas import picture
from tests.density.test_outlines import EAST, WEST, outline, save_area
from tests.labsite.test_signing import PASSWORD, is_accepted, write_certificate


@pytest.fixture
def area(bench):
    save_area(bench, "Lots", plan=picture("C-3"))
    return Area.objects.get()


@pytest.fixture
def crowded(bench, area, monkeypatch):
    """Where more than 3 tests are a crowd: 4 on lift 10, 2 on lift 1, 1 on lift 2, and 1 with no pin."""
    monkeypatch.setattr(atlas, "CROWDED", 3)
    for lift in (10, 10, 10, 10, 1, 1, 2):
        pinned(bench, area, lift=lift)
    bench.shot("2005", area=area)


def pinned(bench, area, wet="2005", **changes):
    return bench.shot(wet, **{"area": area, "plan": area.plan, "pin_x": "25", "pin_y": "50", "lift": 1} | changes)


def overview(bench, query=""):
    return words_on(signed_in(bench.contractor).get(bench.project.get_absolute_url() + query))


def printed(bench, **more):
    """Each map as a part of its own."""
    with Book(bench.lab, "Maps") as book:
        for each in drawings.maps(bench.project.records.all(), bench.lab, **more):
            book.add("Maps", render_to_string("paper/report/map.html", each))
        return book.bind("The foot")


def test_one_map_holds_the_areas_that_share_a_plan_and_counts_the_rest(bench, area):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    save_area(bench, "Road", plan=picture("Road plan", "gray"))
    for each in Area.objects.all():
        pinned(bench, each)
    bench.shot("2005")
    for words in (overview(bench), " ".join(pdf_pages(printed(bench)))):
        assert "Lots, Storm" in words
        assert "This map shows 2 of 4 tests. Not shown: 1 test on another map, 1 test with no pin." in words
        assert "This map shows 1 of 4 tests. Not shown: 2 tests on another map, 1 test with no pin." in words


def test_the_overview_shows_a_crowded_plan_a_lift_at_a_time(bench, crowded):
    assert "Lots, lift 1 and lift 2 Lift 1 and lift 2 Lift 10" in overview(bench)
    assert "shows 3 of 8 tests. Not shown: 4 tests on other lifts, 1 test with no pin." in overview(bench)
    assert "shows 4 of 8 tests. Not shown: 3 tests on other lifts, 1 test with no pin." in overview(
        bench, "?lifts=lift+10"
    )
    assert "shows 1 of 8 tests. Not shown: 6 tests on other lifts, 1 test with no pin." in overview(
        bench, "?level=lift+2"
    )
    assert "shows 3 of 8 tests." in overview(bench, "?level=none+such&lifts=nor+this")


def test_the_overview_says_what_lies_beyond_its_limit(bench, crowded, monkeypatch):
    monkeypatch.setattr(pictures, "MOST_SPOTS", 3)
    assert "Not shown: 1 test with no pin, 4 tests older than the latest 3 that have a place." in overview(bench)


def test_a_lift_with_too_many_tests_goes_on_to_another_page(bench, crowded, monkeypatch):
    monkeypatch.setattr(atlas, "MOST_PINS", 3)
    pages = pdf_pages(printed(bench))
    assert ["lift 1 and lift 2" in pages[0], "lift 10 (1 of 2)" in pages[1], "(2 of 2)" in pages[2]] == [True] * 3
    assert "Not shown: 3 tests on other lifts, 2 tests on another map of this lift, 1 test with no pin." in pages[2]


@pytest.mark.parametrize(("paper", "upright"), [("Letter", (612, 792)), ("A4", (595, 842))])
def test_a_crowded_wide_plan_is_turned_with_its_foot_and_signed(bench, crowded, paper, upright, tmp_path, settings):
    settings.SIGNING_CERTIFICATE, settings.SIGNING_PASSWORD = str(tmp_path / "lab.p12"), PASSWORD
    root, bench.lab.paper, bench.project.prints_worksheets = write_certificate(tmp_path / "lab.p12"), paper, True
    bench.lab.save()
    bench.project.save()
    content = read_stored(bench.issue().file)
    assert is_accepted(content, root)
    pages = list(pypdfium2.PdfDocument(content))
    sizes = [tuple(map(round, page.get_size())) for page in pages]
    assert sizes[:4] == [upright, upright[::-1], upright[::-1], upright]
    for number, (page, (width, _)) in enumerate(zip(pages, sizes, strict=True), 1):
        # The margin is 12 mm, which is 34 pt.
        corner = page.get_textpage().get_text_bounded(left=width - 90, bottom=15, right=width - 33, top=35)
        assert corner.strip() == f"Page {number} of {len(pages)}"


@pytest.mark.parametrize(("size", "is_turned"), [((1200, 1000), True), ((1190, 1000), False), ((300, 1000), False)])
def test_a_map_fits_its_page_whatever_the_shape_of_its_plan(bench, monkeypatch, size, is_turned):
    monkeypatch.setattr(atlas, "CROWDED", 1)
    save_area(bench, "Lots", plan=picture("C-3", size=size))
    for _ in range(2):
        pinned(bench, Area.objects.get())
    (page,) = PdfReader(BytesIO(printed(bench))).pages
    assert (page.mediabox.width > page.mediabox.height) == is_turned


def test_a_plan_is_stored_once_however_many_parts_print_it(bench, crowded):
    content = printed(bench)
    assert content.count(b"/DCTDecode") == 1
    assert [[each.image.size for each in page.images] for page in PdfReader(BytesIO(content)).pages] == [
        [(1600, 1000)]
    ] * 2


def test_a_failure_shows_around_its_retest_at_the_very_spot(bench, area):
    failed = pinned(bench, area, "1806")
    pinned(bench, area, asked={"retest": failed.uid})
    (page,) = pypdfium2.PdfDocument(printed(bench))
    (plan,) = (each for each in page.get_objects() if isinstance(each, pypdfium2.PdfImage))
    left, bottom, right, top = plan.get_bounds()
    x, y = left + (right - left) / 4, page.get_height() - (bottom + top) / 2
    seen = page.render(scale=4).to_pil().convert("L")
    around = [seen.getpixel((4 * (x + a), 4 * (y + b))) for a in (-3.8, 3.8) for b in (-3.8, 3.8)]
    assert (seen.getpixel((4 * x, 4 * y)), around) == (255, [0] * 4)


def test_paper_has_the_outlines_of_its_day_of_issue(bench, area):
    for name in ("1", "<b>2 & 3"):
        Lot.objects.create(area=area, name=name)
    pinned(bench, area)
    outline(bench, area, {"1": WEST})
    issued_at = clock.now()
    outline(bench, area, {"1": "", "<b>2 & 3": EAST})
    (then,), (now,), (undated,) = (pdf_pages(printed(bench, as_of=each)) for each in (issued_at, clock.now(), None))
    assert [("Lot 1" in page, "Lot <b>2 & 3" in page) for page in (then, now, undated)] == [
        (True, False),
        (False, True),
        (False, False),
    ]
    assert "Lot <b>2 & 3" in overview(bench)


def test_a_plan_with_no_pin_prints_only_if_asked_for_and_as_it_was_then(bench, area):
    save_area(bench, "Storm", uses_plan=area.plan.pk)
    for _ in range(2):
        bench.shot("2005", area=Area.objects.get(name="Storm"))
    issued_at = clock.now()
    save_area(bench, "Storm", plan=picture("Later", "gray"))
    assert list(drawings.maps(bench.project.records.all(), bench.lab, as_of=issued_at)) == []
    (page,) = pdf_pages(printed(bench, as_of=issued_at, even_unpinned=True))
    assert "Site plan: C-3" in page
    assert "None of the 2 tests is pinned on the plan." in page
    pinned(bench, area)
    (page,) = pdf_pages(printed(bench, as_of=clock.now(), even_unpinned=True))
    assert "This map shows 1 of 3 tests." in page


def test_a_map_by_gps_has_north_at_the_top_and_a_true_scale(bench):
    # A thousandth of a degree of latitude is 111.2 m.
    for latitude in ("52.269", "52.270"):
        bench.shot("2005", latitude=latitude, longitude="-113.8")
    (each,) = drawings.maps(bench.project.records.all(), bench.lab)
    (south, north), (bar, words) = each["map"].pins, each["map"].scale
    assert (words, 50 * (south.mark.y - north.mark.y) / bar) == ("50 m", pytest.approx(111.2, abs=0.5))
    assert "Tests, by GPS position" in overview(bench)
    assert "This map shows all 2 tests." in pdf_pages(printed(bench))[0]
