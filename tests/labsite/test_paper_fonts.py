"""Fontconfig is pointed at a folder of the test's own, so the fonts of the machine make no difference."""

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen

from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.jobs.models import Job
from labsite.pdf import fonts
from labsite.projects.models import Project
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from labsite.reports import issuing
from labsite.reports.models import Report
from tests.glyphs import find, glyphs


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (folder := tmp_path / "fonts").mkdir()
    config = tmp_path / "fonts.conf"
    config.write_text(f"<fontconfig><dir>{folder}</dir><cachedir>{tmp_path}/cache</cachedir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(config))
    install(folder, "a", "Filler")
    fonts._font_folders.cache_clear()
    yield folder
    fonts._font_folders.cache_clear()


def install(folder, characters, family="Triangles"):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0)), pen.lineTo((400, 700)), pen.lineTo((800, 0)), pen.closePath()
    names, shape = {ord(char): f"u{ord(char):X}" for char in characters}, pen.glyph()
    order, font = [".notdef", *names.values()], FontBuilder(1000)
    font.setupGlyphOrder(order)
    font.setupCharacterMap(names)
    font.setupGlyf(dict.fromkeys(order, shape))
    font.setupHorizontalMetrics(dict.fromkeys(order, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    font.setupOS2(), font.setupPost()
    font.save(folder / f"{family}.ttf")


@pytest.mark.parametrize(
    ("char", "name", "remedy"),
    [
        ("王", "U+738B", "fonts-noto-cjk"),
        ("김", "HANGUL SYLLABLE GIM", "fonts-noto-cjk"),
        ("ਸ", "GURMUKHI LETTER SA", "fonts-noto-core"),
        ("🚧", "CONSTRUCTION SIGN", "fonts-noto-color-emoji"),
        ("\ue123", "U+E123", "correct the text"),
    ],
)
def test_the_refusal_names_the_character_its_place_and_the_package(bench, char, name, remedy):
    bench.passing(), bench.passing(remarks=f"Seen by {char}.")
    with pytest.raises(Refused) as refusal:
        bench.issue()
    assert all(words in str(refusal.value) for words in (name, f"in Test 2: “Seen by {char}.”", remedy))
    assert not Report.objects.exists()


@pytest.mark.parametrize(
    ("where", "write"),
    [
        ("the lab or the project", lambda bench: Lab.objects.update(address="王")),
        ("Curve 2", lambda bench: bench.passing(curve=bench.supplied(supplier="王"))),
        ("Test 2", lambda bench: bench.approve(bench.passing(State.SUBMITTED), "王")),
        ("Test 2, a failure that is left out", lambda bench: bench.failing(State.SUBMITTED, offset="王")),
        ("the person who issues", lambda bench: setattr(bench.supervisor, "name", "王")),
    ],
)
def test_text_is_checked_wherever_it_would_print(bench, where, write):
    bench.passing()
    write(bench)
    with pytest.raises(Refused, match=where):
        bench.issue()


def test_a_heading_frozen_at_approval_is_checked(bench):
    Project.objects.update(contractor="王")
    bench.passing()
    Project.objects.update(contractor="Wang")
    with pytest.raises(Refused, match="is in Curve 1"):
        bench.issue()


def test_an_amendments_reason_and_changes_are_checked(bench):
    bench.passing()
    voided = bench.passing()
    report = bench.issue()
    with pytest.raises(Refused, match="reason for the amendment"):
        issuing.amend(bench.supervisor, report, "王")
    bench.move("void", voided, "王")
    with pytest.raises(Refused, match="what changed in Test 2"):
        issuing.amend(bench.supervisor, report, "A test is void.")


def test_what_is_bundled_or_invisible_needs_no_font():
    assert not fonts.unprintable("Côté µ³ يسار שמאל Ж\u200d\ufe0f\u202e\n\t")


def test_a_font_installed_while_running_is_used_and_no_kept_page_has_boxes(bench, folder):
    test = bench.passing(remarks="王")

    def font_of_the_remark():
        return find(glyphs(sheets_pdf([test.specific()], Lab.current(), "")), "王")[0].font

    assert "Triangles" not in font_of_the_remark()
    with pytest.raises(Refused):
        bench.issue()
    install(folder, "王")
    assert "Triangles" in font_of_the_remark()
    report = bench.issue()
    assert report.number == 1
    assert "Triangles" in find(glyphs(read_stored(report.file), -1), "王")[0].font


def test_a_worker_that_lacks_the_font_stores_no_boxes(bench, folder, monkeypatch):
    install(folder, "王")
    bench.passing(remarks="王")
    with monkeypatch.context() as patch:
        patch.setattr(bench, "finish_jobs", lambda: None)
        bench.issue()
    (folder / "Triangles.ttf").unlink()
    bench.finish_jobs()
    assert "fonts-noto-cjk" in Job.objects.get().message
    assert Report.objects.get().state == Report.State.PREPARING
