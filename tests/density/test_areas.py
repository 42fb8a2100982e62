"""Work areas, places in words, plans and pins."""

from io import BytesIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from PIL import Image
from pypdf import PdfReader, PdfWriter

from density.atlas import Atlas
from density.demo.building import plan_jpeg
from density.demo.reporting import specify
from density.models import Area, FieldTest, Plan
from labsite.files import read_stored
from labsite.records.life import affected, moves
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import State
from labsite.records.working.registry import KINDS
from labsite.reports.standing import standing_of
from tests.bench import codes, pdf_pages, signed_in


def make_area(bench, name="Pad", plan=None, **typed):
    typed |= {"plan": SimpleUploadedFile("plan", plan)} if plan else {}
    return signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/areas/new/", {"name": name, **typed})


def picture(name, colour="white", size=(1600, 1000)):
    Image.new("RGB", size, colour).save(png := BytesIO(), "PNG")
    return SimpleUploadedFile(name, png.getvalue())


@pytest.fixture
def pad(bench):
    make_area(bench, plan=plan_jpeg(), curve=bench.curve.pk, specification=bench.specification.pk)
    return Area.objects.get()


def on_pad(bench, pad, wet="2005", until=State.APPROVED, **changes):
    place = {"station": "", "area": pad, "location": "Grid B-2", "elevation": "903.5", "lift": "Final"}
    return bench.shot(wet, until, **place | {"plan": pad.plan, "pin_x": "25", "pin_y": "50"} | changes)


def test_a_test_needs_a_station_or_a_location_of_up_to_200_characters(bench):
    assert bench.shot("2005", station="", location="x" * 200).state == State.APPROVED
    for location in ("", "x" * 201):
        with pytest.raises(Refused):
            bench.shot("2005", station="", location=location)


def test_a_report_prints_the_place_as_it_is_and_each_pin_opens_its_test(bench, pad):
    test = on_pad(bench, pad)
    pad.name = "Renamed since"
    pad.save()
    content = read_stored(bench.issue().file)
    summary, *sheets = pdf_pages(content)
    assert "Pad 1* Final lift, El. 903.5 m Grid B-2" in summary
    assert "Work area Pad" in sheets[-1]
    assert not any(words in summary for words in ("Station", "0+000", "depth", "Renamed", "RENAMED"))
    assert "Test locations" in summary
    links = [each.get_object()["/A"]["/URI"] for each in PdfReader(BytesIO(content)).pages[0]["/Annots"]]
    assert [link for link in links if "/records/" in link] == [f"http://testserver{test.get_absolute_url()}"]


def test_what_is_carried_over_stays_within_an_area(bench, pad):
    other, limits = bench.supplied(source="Spoil"), specify(bench, bench.project, "Trench", 97, 2, 2)
    trench = Area.objects.create(project=bench.project, name="Trench", curve=other, specification=limits)
    on_pad(bench, pad)
    carry_over(new := new_record(bench.technician, KINDS["nuclear"], bench.project))
    assert (new.area, new.lift_word, new.location, new.pin_x) == (pad, "Final", "", None)
    presets = new.presets()["area"]
    assert presets[str(pad.pk)]["elevation"] == "903.5"
    blank = {"depth": "", "elevation": "", "lift": ""}
    assert presets[str(trench.pk)] == blank | {"curve": str(other.pk), "specification": str(limits.pk)}


@pytest.mark.parametrize(
    ("changes", "differs"),
    [
        ({}, False),
        ({"location": "grid b 2", "elevation": "903.6", "lift": "final", "pin_x": "28"}, False),
        ({"location": "Grid B-3"}, True),
        ({"elevation": "903.8"}, True),
        ({"elevation": ""}, True),
        ({"lift": "3"}, True),
        ({"pin_x": "70"}, True),
        ({"area": "", "plan": "", "pin_x": "", "pin_y": ""}, True),
    ],
)
def test_a_retest_is_held_to_its_failures_place(bench, pad, changes, differs):
    failed = on_pad(bench, pad, "1806")
    retest = on_pad(bench, pad, until=State.DRAFT, asked={"retest": failed.uid}, **changes)
    assert ("retest-differs" in codes(retest)) == differs


def test_a_pin_belongs_to_its_areas_plan_and_stays_there(bench, pad):
    with pytest.raises(Refused):
        on_pad(bench, pad, area=Area.objects.create(project=bench.project, name="Trench"))
    test, first = on_pad(bench, pad), pad.plan
    typed = {"name": "Pad", "plan": picture("second.jpg")}
    signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/areas/{pad.pk}/", typed)
    assert (pad.plan.name, test.specific().plan) == ("second.jpg", first)


def test_a_plan_is_taken_from_a_page_of_a_pdf_and_a_bad_file_is_named(bench):
    writer = PdfWriter()
    writer.add_blank_page(600, 800)
    writer.add_blank_page(800, 400)
    writer.write(pdf := BytesIO())
    assert "it ends at page 2" in make_area(bench, plan=pdf.getvalue(), page=3).text
    assert "cannot be opened" in make_area(bench, plan=b"%PDF-1.7 and no more").text
    assert make_area(bench, plan=b"Only words").context["form"].errors.keys() == {"plan"}
    make_area(bench, plan=pdf.getvalue(), page=2)
    assert Image.open(BytesIO(read_stored(Plan.objects.get().file))).size == (2400, 1200)
    assert "already has an area" in make_area(bench, "pad").text


def test_the_overview_shows_every_pin_and_nothing_that_has_no_meaning(bench, pad):
    tests = [on_pad(bench, pad, lift=lift) for lift in range(1, 7)]
    page = signed_in(bench.contractor).get(bench.project.get_absolute_url())
    (shown,) = page.context["maps"]
    assert {pin.mark.x for pin in shown.drawn.pins} == {250}
    assert len({pin.label for pin in shown.drawn.pins}) == 6
    assert all(f'href="{test.get_absolute_url()}"' in page.text for test in tests)
    assert page.context["profiles"] == []


@pytest.mark.parametrize(("north", "maps"), [("52.26905", 0), ("52.27000", 1)])
def test_gps_positions_make_a_map_only_if_they_lie_apart(bench, north, maps):
    for latitude in ("52.26900", north):
        bench.shot("2005", latitude=latitude, longitude="-113.8")
    assert len(Atlas(FieldTest.objects.all()).sheets) == maps


def test_a_list_is_filtered_by_area_and_searched_by_place(bench, pad):
    on_pad(bench, pad)
    bench.shot("2005")
    client = signed_in(bench.technician)
    for query in (f"area={pad.pk}", "q=grid+b-2", "q=final", "q=903.5"):
        assert [each.number for each in client.get(f"/projects/{bench.project.pk}/tests/?{query}").context["page"]] == [
            1
        ]


@pytest.mark.parametrize(("wet", "level"), [("1870", "warning"), ("2005", "note")])
def test_another_specification_warns_where_it_is_what_makes_the_pass(bench, pad, wet, level):
    # 1870 / 1.194 / 1679 is 93.3 %, and the pad's own asks for 95.
    test = on_pad(bench, pad, wet, specification=specify(bench, bench.project, "Landscaping", 90, 2, 2))
    assert [(found["code"], found["level"]) for found in test.outcome["findings"]] == [("unusual-specification", level)]


@pytest.mark.parametrize(("corrects", "doubted"), [("yes", ["Test 1"]), ("no", [])])
def test_correcting_the_usual_specification_reaches_a_pass_that_is_held_to_another(bench, pad, corrects, doubted):
    # 1925 / 1.194 / 1679 is 96.0 %, which meets the pad's 95 and not its 98. 2005 is 100.0 %, which meets both.
    other = specify(bench, bench.project, "Landscaping", 90, 2, 2)
    for wet in ("1925", "2005"):
        on_pad(bench, pad, wet, specification=other)
    typed = {"name": "Embankment", "least_pct": "98", "effort": "standard", "corrects": corrects}
    page = f"/projects/{bench.project.pk}/specifications/{bench.specification.pk}/"
    assert signed_in(bench.supervisor).post(page, typed).status_code == 302
    assert [doubt.record.label for doubt in affected.open_doubts()] == doubted
    assert all("would not pass the usual one" in doubt.words for doubt in affected.open_doubts())


@pytest.mark.parametrize("is_moved", [False, True])
def test_renaming_an_area_does_not_move_its_failure(bench, pad, is_moved):
    failed, _ = on_pad(bench, pad, "1806", State.SUBMITTED), on_pad(bench, pad)
    report, other = bench.issue(), Area.objects.create(project=bench.project, name="Road")
    pad.name = "North pad"
    pad.save()
    failed = bench.move("send_back", failed, "Check the place.")
    entry = {"area": str(other.pk), "plan": "", "pin_x": "", "pin_y": ""} if is_moved else {"remarks": "It is right."}
    failed = moves.save(bench.technician, failed, entry, failed.version)
    failed = bench.approve(moves.submit(bench.technician, failed, failed.version))
    assert codes(failed) == ({"moved-after-fail"} if is_moved else set())
    reasons = [reason.code for reason in standing_of(report).reasons]
    assert reasons == ["revised"] * is_moved + ["approved-later"]
