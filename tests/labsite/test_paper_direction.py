"""No text of a user moves, reverses or overprints a figure. DejaVu Sans has Arabic and Hebrew, so no font is needed."""

from io import BytesIO

import pytest
from django.core import mail
from pypdf import PdfReader

from labsite.accounts.models import Lab, User
from labsite.direction import OVERRIDES, fenced
from labsite.files import read_stored
from labsite.mail.outbox import queue_mail
from labsite.pdf.figures import draw_svg
from labsite.pdf.render import render_pdf
from labsite.projects.models import Project
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working import entry
from tests.bench import signed_in
from tests.glyphs import find, glyphs, lines

ARABIC, HEBREW, SECOND_WORD = "يسار", "שמאל", "דרך"
HOSTILE = [
    ARABIC,
    HEBREW,
    "\u202eabc",
    "\u2067a",
    "a\u200f",
    "١٢ ٣",
    "ـ" * 40,
    "a" + "\u0301" * 20,
    "a\u200db",
    "W" * 30,
]


@pytest.fixture(autouse=True)
def as_release_1_stored_it(monkeypatch, request):
    if "typed" not in request.node.name:
        monkeypatch.setattr(entry, "UNPRINTABLE", entry.re.compile("\0"))


def printed(*records):
    return sheets_pdf([record.specific() for record in records], Lab.current(), "")


def test_no_offset_moves_a_figure_of_its_summary_row_or_leaves_its_column(bench):
    for offset in ["left", *HOSTILE]:
        bench.failing(offset=offset)
    page = glyphs(read_stored(bench.issue().file))
    page = [each for each in page if find(page, "Location")[0].y < each.y < find(page, "Failures")[0].y - 1]
    bold = [glyph for glyph in page if "Bold" in glyph.font]
    # The first row is an ordinary one. Its curve's number is the first figure after its place.
    plain = [glyph for glyph in bold if glyph.y == bold[0].y]
    right = plain[plain.index(find(plain, "1518")[0]) - 1].x - 2
    assert not [glyph for glyph in bold if glyph.x < right < glyph.x + glyph.width]
    assert lines([glyph for glyph in bold if glyph.x < 34 + 12]) == [f"{n}*" for n in range(1, 12)]
    figures = [glyph for glyph in bold if right < glyph.x < find(plain, "90.495")[-1].x + 1]
    first, *others = lines(figures)
    assert first.endswith("90.495")
    assert others == [first] * len(HOSTILE)
    assert [glyph.x for glyph in figures] == pytest.approx([g.x for g in figures[: len(first)]] * 11, abs=0.3)
    assert "".join(lines(bold)).count("Fail") == 11


def test_right_to_left_text_keeps_its_row_to_one_line(bench):
    bench.shot("2005", offset=HEBREW, location="Lot 7", lift="3")
    bench.shot("2005", offset="left", location="Lot 8", lift="4")
    page = glyphs(read_stored(bench.issue().file))
    heights = [find(page, text)[0].y for text in ("Lift 3", HEBREW[::-1], "Lot 7", "100.0")]
    assert max(heights) - min(heights) < 1.5
    assert find(page, "Lift 4")[0].y - heights[0] < 13


@pytest.mark.parametrize("text", HOSTILE)
def test_a_cell_of_a_sheet_leaves_its_neighbours_where_they_were(bench, text):
    def neighbours(first):
        page = glyphs(printed(*(bench.balloon(offset=offset) for offset in (first, "89.9", SECOND_WORD, "12.5"))))
        return [glyph.x for each in ("89.9", SECOND_WORD[::-1], "12.5") for glyph in find(page, each)]

    assert neighbours(text) == pytest.approx(neighbours("left"), abs=0.05)


@pytest.mark.parametrize("quoted", [ARABIC, HEBREW, "\u202eabc", "\u2067", "\u200f", "١٢", f"{HEBREW} ({HEBREW})"])
@pytest.mark.parametrize("lead", [0, 150])
def test_figures_keep_their_order_after_a_quotation_even_across_a_line_break(bench, quoted, lead):
    sentence = f"Curve 1, {'word ' * lead}{quoted}: 89.9 - 1679 {'1 2 ' * 90} ends."
    seen = "".join(lines(glyphs(render_pdf(f"<div>{sentence}</div>", bench.lab, "", numbered=False))))
    assert seen.endswith(f":89.9-1679{'12' * 90}ends.")


def test_a_hebrew_remark_reads_from_the_right_with_its_own_figure_and_full_stop(bench):
    remark = f"{HEBREW} GPS {SECOND_WORD} 35."
    test = bench.approve(bench.balloon(State.SUBMITTED, remarks=remark), remark)
    seen = f".35{SECOND_WORD[::-1]}GPS{HEBREW[::-1]}"
    assert [line.rpartition(":")[2] for line in lines(glyphs(printed(test))) if "GPS" in line] == [seen, seen]


def test_a_long_hebrew_remark_starts_at_the_top_right_and_loses_nothing(bench):
    page = glyphs(printed(bench.balloon(remarks=f"{SECOND_WORD} " + f"{HEBREW} " * 200)))
    start, hebrew = find(page, SECOND_WORD[::-1]), [glyph for glyph in page if glyph.text in HEBREW]
    assert start[0].y == hebrew[0].y
    assert max(glyph.x for glyph in hebrew if glyph.y == start[0].y) < start[0].x < 612 - 34
    assert len(hebrew) == 800


def test_the_cover_foot_and_bookmarks_keep_their_order(bench):
    Project.objects.update(number=f"\u202e{HEBREW}", name="17 - 25")
    User.objects.filter(pk=bench.supervisor.pk).update(name=SECOND_WORD)
    bench.project.refresh_from_db(), bench.supervisor.refresh_from_db()
    bench.passing(curve=bench.supplied(source=f"\u202e{HEBREW}"))
    content = read_stored(bench.issue().file)
    seen = "\n".join(lines(glyphs(content)))
    assert f"Project{HEBREW[::-1]}17-25" in seen
    assert f"Report{HEBREW[::-1]}-R1Page1of" in seen
    assert f"Approvedby{SECOND_WORD[::-1]}Approvedon{bench.day(2)}" in "".join(lines(glyphs(content, -1)))
    reader = PdfReader(BytesIO(content))
    titles = [mark.title for marks in reader.outline if isinstance(marks, list) for mark in marks]
    assert f"Curve 1: {HEBREW}\u200e (supplied)" in titles
    assert not OVERRIDES.search(reader.metadata.title)


@pytest.mark.parametrize(("word", "circles"), [("Vie\u0323\u0302t", 0), ("a" + "\u0301\u200d" * 3, 3)])
def test_a_pile_of_accents_is_spread_along_its_own_line(bench, word, circles):
    assert "".join(lines(glyphs(render_pdf(word, bench.lab, "")))).count("◌") == circles


def test_a_legend_holds_no_override():
    def draw(axes):
        axes.plot([0, 1], label=f"\u202e{HEBREW} 95 %")
        axes.legend()

    assert f">{HEBREW}\u200e 95 %<" in draw_svg(draw)


def test_a_page_drops_stored_overrides(bench):
    test = bench.balloon(offset="\u202eleft\u2067")
    page = signed_in(bench.supervisor).get(test.get_absolute_url())
    assert "\u202e" in test.values["offset"]
    assert "left" in page.text
    assert not OVERRIDES.search(page.text)
    assert int(page["Content-Length"]) == len(page.content)


def test_mail_drops_overrides(bench, settings):
    settings.EMAIL_HOST = "kept in memory"
    queue_mail("office@example.com", "\u202eReport 12", f"{HEBREW} 89.9\u2067")
    bench.finish_jobs()
    foot = "\n\nTest Lab\n\nOpen the portal: http://testserver/\n"
    assert (mail.outbox[0].subject, mail.outbox[0].body) == ("Report 12", f"{HEBREW}\u200e 89.9{foot}")


def test_typed_overrides_are_not_stored(bench):
    assert bench.balloon(offset=f"\u202e{HEBREW}\u2069").values["offset"] == HEBREW


def test_a_quoted_passage_keeps_its_own_figures():
    assert fenced(f"{HEBREW} 12 {HEBREW}: 95") == f"{HEBREW} 12 {HEBREW}\u200e: 95"
