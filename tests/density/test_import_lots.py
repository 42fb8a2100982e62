"""Lots, into a project and out again."""

import csv
from decimal import Decimal
from io import BytesIO, StringIO

import pytest
from openpyxl import Workbook
from python_ags4 import AGS4

from density.areas import add_plan, stored_plan
from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.exchange.saving.preview import preview
from density.models import FieldTest, Lot
from density.specifications import copy_specification
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, State
from labsite.tables.columns import Answers
from labsite.tables.writing import csv_lines
from tests.bench import codes, signed_in, words_on
from tests.density.test_import_sites import ASTM, importing, jpeg


@pytest.fixture
def bench(bench):
    bench.project.methods = ASTM
    bench.project.save()
    assert bench.curve and bench.specification and bench.nuclear_gauge
    return bench


def log(bench, headings, *rows):
    """2005 kg/m³ at 19.4 % is 100.0 % of the bench's curve."""
    return "\n".join(
        [f"Date,Mode,Curve,WD,%M,{headings}", *(f"{bench.day(2)},BS,Pit 5,2005,19.4,{row}" for row in rows)]
    )


def divide(project, area, *lots):
    area = project.areas.create(name=area)
    return [area.lots.create(name=name) for name in lots]


def places(project):
    return list(FieldTest.objects.filter(project=project).order_by("number").values_list("area__name", "lot__name"))


@pytest.mark.parametrize("heading", ["Lot", "Lot No.", "LOT #"])
def test_a_lot_is_one_lot_however_it_is_written(bench, heading):
    importing(bench, log(bench, f"Area,{heading}", "Pads,7", "pads,Lot 7", "Pads,7.0", "Pads,#07", "Pads,Bay C")).save(
        "a"
    )
    assert places(bench.project) == [*[("Pads", "7")] * 4, ("Pads", "Bay C")]
    assert [lot.history.get().history_user for lot in Lot.objects.all()] == [bench.supervisor] * 2


def test_a_workbooks_number_is_a_lot(bench):
    book = Workbook()
    book.active.append(["Date", "Mode", "WD", "%M", "Lot"])
    book.active.append([bench.day(2), "BS", 2005, 19.4, 7.0])
    book.save(out := BytesIO())
    importing(bench, out.getvalue()).save("a")
    assert places(bench.project) == [("Lots", "7")]


def test_the_preview_says_once_which_lots_are_added_and_saves_none(bench):
    shown = preview(importing(bench, log(bench, "Area,Lot", *(f"Pads,{lot}" for lot in range(1, 31)))))
    assert [note for note in shown["notes"] if "Lot" in note] == ["The import adds to “Pads”: Lots 1–30."]
    assert (shown["cautions"], Lot.objects.count()) == ([], 0)


def test_a_lot_that_a_divided_area_lacks_stands_out(bench):
    divide(bench.project, "Pads", "9", "10")
    (caution,) = preview(importing(bench, log(bench, "Area,Lot", "Pads,9", "Pads,1O")))["cautions"]
    assert "but not this one: Lot 1O (Row 3)" in caution


def test_a_row_with_no_lot_among_new_lots_stands_out_and_warns(bench):
    text = log(bench, "Area,Lot,Location", "Pads,9,N", "Pads,NA,S")
    assert preview(importing(bench, text))["cautions"] == ["“Pads” gains lots, but these rows name none: Row 3."]
    importing(bench, text).save("a")
    assert [codes(test) & {"no-lot"} for test in FieldTest.objects.order_by("number")] == [set(), {"no-lot"}]


def test_a_refused_file_leaves_no_lot(bench):
    with pytest.raises(Refused, match="Lot: This has 41 characters"):
        importing(bench, log(bench, "Area,Lot", "Pads,9", f"Pads,{'9' * 41}")).save("a")
    assert not bench.project.areas.exists()


def test_lots_with_no_area_go_to_the_one_area_that_has_them(bench):
    divide(bench.project, "East", "1", "2"), divide(bench.project, "West", "2", "3")
    importing(bench, log(bench, "Lot", "3")).save("a")
    importing(bench, log(bench, "Lot", "40")).save("a")
    with pytest.raises(Refused, match="More than one work area has this file's lots: East, West"):
        importing(bench, log(bench, "Lot", "1", "2")).save("a")
    assert preview(importing(bench, log(bench, "Lot", "2")))["unnamed"][0][:3:2] == [
        "area",
        [("East", "East"), ("Lots", "Lots"), ("West", "West")],
    ]
    importing(bench, log(bench, "Lot", "2"), area="West").save("a")
    importing(bench, log(bench, "Area,Lot", "East,2")).save("a")
    assert places(bench.project) == [("West", "3"), ("Lots", "40"), ("West", "2"), ("East", "2")]


@pytest.mark.parametrize("then", ["-", "location", "offset", "area", "remarks"])
def test_a_row_is_known_again_however_its_lot_was_read_before(bench, then):
    text = log(bench, "Lot", "Lot 7", "8")
    found = parse_file("tests", text.encode(), Answers({"Lot": then}, units="si", ticked=ASTM))
    assert Import(bench.supervisor, found, bench.project).save("a") == 2
    again = importing(bench, text)
    assert (again.save("a"), Lot.objects.count()) == (0, 0)
    assert any("do not gain their lot" in note for note in again.found.notes)


def test_an_imported_retest_in_another_lot_warns(bench):
    rows = ["1,7,1806,", "2,7,2005,1", "3,7,1807,", "4,8,2005,3"]
    text = "\n".join(["Date,Mode,Curve,%M,Test,Lot,WD,Retest of", *(f"{bench.day(2)},BS,Pit 5,19.4,{r}" for r in rows)])
    importing(bench, text).save("a")
    assert [test.number for test in FieldTest.objects.all() if "retest-differs" in codes(test)] == [4]


def exported(bench, extension):
    records = FieldTest.objects.filter(project=bench.project).order_by("number")
    if extension == "csv":
        return "".join(csv_lines(tables.table(records, Family.FIELD_TEST))).encode()
    return project_file(bench.project, records, extension)


@pytest.fixture
def road(bench):
    """A test that names its lot, one that a lot takes by station, and one in no lot."""
    first, second = divide(bench.project, "Road", "1", "2")
    second.start_station, second.end_station = 1000, 2000
    second.save()
    bench.shot(2005, lot=first, station="")
    bench.shot(2006, area=first.area, station="1500")
    bench.shot(2007, State.SUBMITTED, area=first.area, station="2500")


@pytest.mark.usefixtures("road")
@pytest.mark.parametrize("extension", ["csv", "xlsx", "ags"])
def test_an_export_brings_each_tests_lot_to_another_project(bench, extension):
    other = bench.open_project(number="P-2", name="Hwy 2", methods=ASTM)
    copy_specification(bench.supervisor, bench.specification, other)
    importing(bench, content := exported(bench, extension), project=other).save("a")
    assert places(other) == [("Road", "1"), ("Road", "2"), ("Road", None)]
    assert importing(bench, content, project=other if extension == "ags" else None).save("a") == 0
    if extension == "ags":
        remarks = AGS4.AGS4_to_dict(StringIO(content.decode()))[0]["LOCA"]["LOCA_REM"][2:]
        assert remarks == ["Lot: 1", "Station: 1+500; Lot: 2", "Station: 2+500"]


@pytest.mark.usefixtures("road")
def test_a_list_and_a_search_show_the_lot_that_takes_a_test(bench):
    for path in (f"/projects/{bench.project.pk}/tests/", "/tests/?q=road"):
        words = words_on(signed_in(bench.contractor).get(path))
        assert "Road, 1+500 in Lot 2" in words and "in Lot 1" not in words


def test_a_project_with_no_lots_exports_no_column_for_them(bench):
    bench.shot(2005)
    divide(bench.open_project(number="P-2", name="Hwy 2"), "Pads", "1")
    headings = next(csv.reader(StringIO(exported(bench, "csv").decode("utf-8-sig"))))
    assert headings[:6] == ["Test", "Method", "Field no.", "Work area", "Station", "Offset"]


def test_a_pin_imports_where_its_area_uses_anothers_plan(bench):
    owner, pads = (bench.project.areas.create(name=name) for name in ("Site", "Pads"))
    add_plan(bench.supervisor, owner, stored_plan("Plan.jpg", jpeg("white")))
    pads.shared_plan = plan = owner.plan
    pads.save()
    text = log(bench, "Area,Location,Plan,pin_x,pin_y", f"Pads,N,Plan.jpg ({plan.sha256[:12]}),25,75")
    importing(bench, text).save("a")
    assert FieldTest.objects.values_list("plan", "pin_x").get() == (plan.pk, Decimal(25))
