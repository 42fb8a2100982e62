"""Places, ticked methods, offsets and rock, into a project and out again. Figures are worked by hand."""

from decimal import Decimal
from io import BytesIO

import pytest
from PIL import Image
from python_ags4 import AGS4

from density.areas import add_plan, stored_plan
from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.exchange.saving.preview import preview
from density.models import Area, FieldTest, GaugeCorrelation
from density.presets import PRESETS
from density.specifications import copy_specification
from equipment.models import Item
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, State
from labsite.records.working.entry import entry_of
from labsite.tables.columns import Answers
from labsite.tables.writing import csv_lines
from proctor.models import Curve
from tests.bench import codes, signed_in
from tests.density.test_import_files import FILES, read

ASTM, DAKOTA = PRESETS["ASTM"].methods, PRESETS["North Dakota"].methods
SAND = "Apparatus before (g),Apparatus after (g),Wet soil (g)\n2026-04-25,7000,3000,3600"
BALLOON = "Initial reading (ft3),Final reading (ft3),Wet soil (lb)\n2026-04-25,0.003,0.055,6.5"
CYLINDER = "Cylinder no,Cylinder + wet soil (g),Cylinder (g)\n2026-04-25,DC-1,2500,600"
ROCK = {"oversize_pct": "20", "oversize_relative_density": "2.65", "oversize_moisture_pct": "2.0"}


def row(headings, cells, **answers):
    found = read("tests", f"Date,WD (pcf),%M,{headings}\n2026-04-25,135.0,12.5,{cells}", **answers)
    assert found.messages == []
    return found.listing[0] | found.listing[0]["results"]


def importing(bench, text, what="tests", project=None, **defaults):
    project, content = project or bench.project, text if isinstance(text, bytes) else text.encode()
    found = parse_file(what, content, Answers(units=project.units, ticked=project.methods))
    return Import(bench.supervisor, found, project, defaults=defaults)


def shot(bench, headings, cells, **defaults):
    """2005 kg/m³ at 19.4 % is 1679 dry, against the bench curve's 1679."""
    assert bench.curve and bench.specification and bench.nuclear_gauge
    text = f"Date,Location,Mode,Curve,WD,%M,{headings}\n{bench.day(2)},Pad,BS,Pit 5,2005,19.4,{cells}"
    importing(bench, text, **defaults).save("a file")
    return FieldTest.objects.latest("pk").specific()


def jpeg(colour):
    Image.new("RGB", (40, 30), colour).save(out := BytesIO(), "JPEG")
    return out.getvalue()


@pytest.mark.parametrize(
    ("headings", "cells", "place"),
    [
        ("Location", "Grid C-4", {"location": "Grid C-4"}),
        ("Location", "10 ft Lt", {"location": "10 ft Lt"}),
        ("Station,Location", "1+50,10 ft Lt", {"station": "1+50", "offset": "10 ft Lt"}),
        ("Station,Location", "1+50,CL", {"station": "1+50", "offset": "CL"}),
        ("Station,Location", "1+50,5 ft N of MH 3", {"station": "1+50", "location": "5 ft N of MH 3"}),
        ("Station,Location", "NA,7", {"location": "7"}),
        ("Location (offset)", "Lot 7", {"location": "Lot 7"}),
        ("Elev. (ft)", "903.5", {"elevation": "903.5"}),
        ("Elevation (m)", "304.8", {"elevation": "1000"}),
        ("Elevation", "-2.5'", {"elevation": "-2.5"}),
        ("Elevation", "Subgrade", {"depth": "Subgrade"}),
        ("Depth", "El. 903.5", {"elevation": "903.5"}),
        ("Depth/Elev.", "903.5", {"elevation": "903.5"}),
        ("Depth/Elev.", "2", {"depth": "2"}),
        ("Lift", "Final", {"lift": "Final"}),
        ("Lift", "3rd", {"lift": "3"}),
        ("Area", "Pad A", {"area": "Pad A"}),
        ("Location (offset),Depth,Record id", "Lot 7,El. 903.5,x", {"offset": "Lot 7", "depth": "El. 903.5"}),
    ],
)
def test_each_part_of_a_place_goes_to_its_own_line(headings, cells, place):
    listed, names = row(headings, cells), ("area", "station", "offset", "location", "depth", "elevation", "lift")
    assert {name: listed[name] for name in names if listed.get(name)} == place


def test_a_missing_area_is_announced_and_added_only_with_its_tests(bench):
    Area.objects.create(project=bench.project, name="Pad A", specification=bench.specification)
    text = "Date,Work area,Location,WD,%M\n" + "".join(
        f"2026-04-25,{area},Grid {number},2005,19.4\n" for number, area in enumerate(["pad  a", "Trench", "TRENCH"])
    )
    notes = preview(importing(bench, text))["notes"]
    assert [note for note in notes if "adds it" in note] == [
        "The project has no work area “Trench”, so the import adds it."
    ]
    with pytest.raises(Refused):
        importing(bench, f"{text}2199-01-01,Trench,Grid 9,2005,19.4").save("a file")
    assert Area.objects.count() == 1
    assert importing(bench, text).save("a file") == 3
    subjects = [test.subject for test in FieldTest.objects.order_by("number")]
    assert subjects == ["Pad A, Grid 0", "Trench, Grid 1", "Trench, Grid 2"]
    assert Area.objects.get(name="Trench").last_line().history_user == bench.supervisor


@pytest.mark.parametrize(
    ("text", "units", "ticked", "method"),
    [
        (SAND, "us", (), "ND-T-191"),
        (SAND, "us", ASTM, "D1556"),
        (SAND, "si", ASTM, "D1556"),
        (SAND, "si", DAKOTA, "ND-T-191"),
        (BALLOON, "us", (), "ND-D-2167"),
        (BALLOON, "us", ASTM, "D2167"),
        (CYLINDER, "si", ASTM, "D2937"),
        ("Method\n2026-04-25,D 2167", "us", (), "ND-D-2167"),
        ("Method\n2026-04-25,D 2167", "us", ASTM, "D2167"),
        ("Method,Record id\n2026-04-25,D2167,x", "us", (), "D2167"),
        ("Method\n2026-04-25,T 191", "us", DAKOTA, "ND-T-191"),
        ("Method\n2026-04-25,T 191", "us", PRESETS["AASHTO"].methods, "D1556"),
        ("Method\n2026-04-25,Sand cone", "si", ASTM, "D1556"),
    ],
)
def test_the_ticked_methods_decide_which_a_file_is(text, units, ticked, method):
    found = read("tests", f"Date,{text}", units=units, ticked=ticked)
    assert (found.messages, [sheet.kind for sheet in found.sheets]) == ([], [method])
    assert all(column.name for column in found.columns)


def test_two_ticked_sand_cones_are_asked_about():
    assert "choose the method" in read("tests", f"Date,{SAND}", units="us", ticked=ASTM | DAKOTA).messages[0]


def test_a_us_form_in_a_metric_project_keeps_metric_stations_and_levels():
    text = f"Station,Elevation,Date,{SAND}".replace("\n", "\n10+816,650.25,")
    (listed,) = read("tests", text, units="si", ticked=DAKOTA).listing
    assert (listed["station"], listed["elevation"]) == ("10+816", "650.25")


@pytest.mark.parametrize(
    ("effort", "ticked", "method"),
    [("standard", (), "T-99"), ("standard", ASTM, "D698"), ("modified", ASTM, "D1557"), ("standard", ["curve"], None)],
)
def test_raw_runs_take_the_ticked_proctor(effort, ticked, method):
    text = (FILES / "raw-proctor.csv").read_text().replace("standard", effort)
    (curve,) = read("curves", text, units="si", ticked=ticked).listing
    assert (curve.get("worked_as", {}).get("method"), curve["max_dry_density_kg_m3"]) == (method, "2011")


@pytest.mark.parametrize(
    ("headings", "cells", "where", "dry"),
    [
        # 135.0 / 1.125 is 120.0, and 137.25 / 1.125 is 122.0.
        ("Density offset,DC", "2.25,1480", "in-gauge", "120.0"),
        ("Density offset,MDD,%PR", "2.25,125.0,96.0", "in-gauge", "120.0"),
        ("Density offset,MDD,%PR", "2.25,125.0,97.6", "to-apply", "122.0"),
        ("Density offset,DD", "2.25,122.0", "to-apply", "122.0"),
        ("Density offset,DD", "2.25,120.0", None, "122.0"),
        ("Density offset", "0", None, "120.0"),
        ("WD 2 (pcf),%M 2,DD", "137.25,12.5,121.0", None, "121.0"),
    ],
)
def test_an_offset_is_applied_at_most_once(headings, cells, where, dry):
    listed = row(headings, cells)
    assert (listed.get("offsets_are"), listed["dry_density_pcf"]) == (where, dry)


def test_offsets_that_the_file_leaves_open_give_no_verdict_until_chosen(bench):
    assert shot(bench, "Density offset", "24").verdict == ""
    assert shot(bench, "Density offset", "25", offsets_are="in-gauge").headline == "100.0 %"


def test_a_correlations_offset_is_applied_once_to_an_import_and_to_its_export(bench):
    """The gauge reads 24 kg/m³ low, and 2029 / 1.194 is 1699: 101.2 %."""
    pair = {"gauge_wet_density": 2000, "true_wet_density": 2024, "quick_moisture_pct": 19, "oven_moisture_pct": 19}
    pairs = {f"pairs-{number}-{name}": figure for number in range(1, 11) for name, figure in pair.items()}
    bench.calibrate(GaugeCorrelation.METHOD.key, bench.nuclear_gauge, 10, soil=bench.curve, **pairs)
    with pytest.raises(Refused, match="conflicting-readings"):
        shot(bench, "%PR", "100.0")
    assert shot(bench, "%PR,Lift", "100.0,1", offsets_are="in-gauge").headline == "100.0 %"
    assert shot(bench, "Lift", "2", offsets_are="to-apply").headline == "101.2 %"
    content = "".join(csv_lines(tables.table(bench.project.records.order_by("number"), Family.FIELD_TEST)))
    for test in FieldTest.objects.all():
        content = content.replace(str(test.uid), "another")
    assert [each["headline"] for each in preview(importing(bench, content))["rows"]] == ["100.0 %", "101.2 %"]


def test_other_standard_counts_than_the_days_go_into_the_remarks(bench):
    remarks = shot(bench, "Dens Std,Moist Std", "2512,600").remarks
    assert remarks == "The imported file gives a density standard count of 2512."


def test_rock_at_a_test_corrects_the_peak_once(bench):
    """100 / (80 / 1679 + 20 / 2650) is 1812, and 1679 is 92.7 % of that."""
    headings = "% Retained on 3/4,Gsb,Rock moisture,Corrected MDD,%PR"
    assert row("% Retained on 3/4", "3")["oversize_sieve_mm"] == "19"
    test = shot(bench, headings.replace("% Retained on 3/4", "Rock %"), "20,2.65,2.0,1812,92.7")
    assert (test.headline, test.verdict) == ("92.7 %", "fail")
    with pytest.raises(Refused, match="conflicting-readings"):
        shot(bench, headings.replace("% Retained on 3/4", "Rock %"), "21,2.65,2.0,1900,88.4")


@pytest.mark.parametrize(("headings", "cells"), [("Oversize %,Corrected MDD", "20,1812"), ("Corrected MDD", "1812")])
def test_too_little_about_the_rock_gives_no_verdict(bench, headings, cells):
    assert shot(bench, headings, cells).verdict == ""


@pytest.mark.parametrize(
    ("headings", "cells"), [("Oversize %,MDD", "20,1812"), ("MDD,Corrected MDD", "1679,1812"), ("Oversize %", "20")]
)
def test_a_row_that_repeats_its_curves_rock_takes_that_corrected_peak(bench, headings, cells):
    bench.curve = bench.supplied(**ROCK, oversize_sieve_mm="4.75")
    assert shot(bench, headings, cells).headline == "92.7 %"


@pytest.fixture
def pad(bench):
    """An ASTM job with a pin, every kind of place, and each of the gauge's lines."""
    bench.project.methods = ASTM | {"ND-D-2167": ""}
    bench.project.save()
    area = Area.objects.create(project=bench.project, name="Pad A")
    plan = add_plan(bench.supervisor, area, stored_plan("pad.jpg", jpeg("white")))
    where = {"station": "", "area": area, "location": "Grid C-4; north", "elevation": "-3.25", "lift": "Final"}
    second = {"second_gauge_dry_density": "1690", "second_gauge_water": "321"}
    offsets = {"density_offset": "-12", "moisture_offset_k": "-8.5", "offsets_are": "to-apply"}
    trench = {"trench_density_offset": "5", "trench_water_offset": "-9", "trench_offsets_are": "in-gauge"}
    bench.shot(
        "2005", State.DRAFT, **where, plan=plan, pin_x="12.5", pin_y="80", density_offset="-12", offsets_are="to-apply"
    )
    bench.shot("", State.DRAFT, gauge_dry_density="1671", **second, **offsets, **trench, depth="0.5 m", elevation="650")
    bench.shot(
        "2100", State.DRAFT, **ROCK, oven_moisture_pct="19.0", oven_moisture_of="fines", oversize_sieve_mm="4.75"
    )
    pans = {"wet_soil_pan": "700", "dry_soil_pan": "600", "pan": "100", "curve": bench.curve}
    pans |= {"specification": bench.specification, "location": "Footing 2", "elevation": "651.5"}
    cylinder = Item.objects.create(type="drive_cylinder", code="DC-1")
    bench.calibrate("drive-cylinder-volume", cylinder, 100, certified_volume_cm3="940")
    for kind, entry in {
        "D2937": {"drive_cylinder": cylinder, "soil_cylinder": "2500", "cylinder": "600"},
        "D2167": {
            "volutester": bench.volutester,
            "initial_reading": "100",
            "final_reading": "1600",
            "wet_soil": "3000",
        },
        "ND-D-2167": {
            "volutester": bench.volutester,
            "initial_reading_ft3": "0.003",
            "final_reading_ft3": "0.055",
            "wet_soil": "6.5",
            "station": "10+816",
        },
        "D1556": {"apparatus_before": "7000", "apparatus_after": "3000", "wet_soil": "3600"},
    }.items():
        bench.enter(kind, bench.project, 2, pans | entry, State.DRAFT)
    runs = (FILES / "raw-proctor.csv").read_text().replace("937.4", "942").replace("standard", "modified")
    runs = runs.replace("sample_ID", "Method,sample_ID").replace("\nA,", "\nASTM D1557 B,A,")
    importing(bench, runs, "curves", mold=bench.mold.code).save("a file")
    bench.copy = bench.open_project(number="C", name="Copy", methods=bench.project.methods)
    copy_specification(bench.supervisor, bench.specification, bench.copy)
    return bench


def said(project, family):
    """Less what belongs to one project."""
    records = [record.specific() for record in project.records.filter(family=family).order_by("number")]
    apart = ("area", "plan", "curve", "specification", "reference", "performed_by")
    return [
        (
            each.kind,
            each.subject,
            each.headline,
            each.verdict,
            {
                name: Decimal(text) if text.lstrip("-").replace(".", "", 1).isdigit() else text
                for name, text in entry_of(each).items()
                if name not in apart
            },
        )
        for each in records
    ]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_an_export_comes_back_whole(pad, extension):
    add_plan(
        pad.supervisor,
        Area.objects.create(project=pad.copy, name="Pad A"),
        stored_plan("other name.jpg", jpeg("white")),
    )
    for what, family in (("curves", Family.CURVE), ("tests", Family.FIELD_TEST)):
        records = pad.project.records.order_by("number")
        content = "".join(csv_lines(tables.table(records, family)))
        work = importing(
            pad, content if extension == "csv" else project_file(pad.project, records, "xlsx"), what, pad.copy
        )
        assert [column.heading for column in work.found.columns if not column.name] == []
        work.save("an export")
    assert [each[:3] for each in said(pad.copy, Family.CURVE)] == [each[:3] for each in said(pad.project, Family.CURVE)]
    assert Curve.objects.get(project=pad.copy, kind="D1557").specific().sieve_mm == "9.5"
    for ours, theirs in zip(said(pad.copy, Family.FIELD_TEST), said(pad.project, Family.FIELD_TEST), strict=True):
        assert ours == theirs


def test_a_pin_is_dropped_on_another_picture_of_the_same_name(pad):
    add_plan(pad.supervisor, Area.objects.create(project=pad.copy, name="Pad A"), stored_plan("pad.jpg", jpeg("black")))
    content = "".join(csv_lines(tables.table(pad.project.records.filter(number=1), Family.FIELD_TEST)))
    (work := importing(pad, content, project=pad.copy)).save("an export")
    test = FieldTest.objects.get(project=pad.copy)
    assert (test.plan, test.pin_x, "A pin is not kept" in " ".join(work.found.notes)) == (None, None, True)


def test_ags4_holds_places_and_its_gauge_tests_come_back(pad, tmp_path):
    (path := tmp_path / "out.ags").write_bytes(project_file(pad.project, pad.project.records.all(), "ags"))
    assert AGS4.count_errors(report := AGS4.check_file(str(path)))[0] == 0, report
    text = path.read_text()
    assert '"T1","-3.25","Location: Grid C-4; north; Lift: Final; Elevation: -3.25 m","Pad A",""' in text
    assert '"T2","650.50",' in text
    # 2005 less its offset of 12.
    assert ('"NUCLEAR","1.993","19.4"' in text, '"ASTM D2937"' in text) == (True, True)
    importing(pad, path.read_bytes(), "curves", pad.copy).save("AGS4")
    assert importing(pad, path.read_bytes(), project=pad.copy).save("AGS4") == 3
    for ours, theirs in zip(said(pad.copy, Family.FIELD_TEST), said(pad.project, Family.FIELD_TEST), strict=False):
        assert (ours[1], ours[3], ours[4]["elevation"]) == (theirs[1], theirs[3], theirs[4]["elevation"])
        assert abs(Decimal(ours[2][:-2]) - Decimal(theirs[2][:-2])) <= Decimal("0.1")


def test_another_labs_ags4_gives_a_location_and_the_tests_own_level():
    groups = (
        "GROUP,LOCA\nHEADING,LOCA_ID,LOCA_GL\nUNIT,,m\nDATA,TP4,16.23\n\n"
        "GROUP,IDEN\nHEADING,LOCA_ID,IDEN_DPTH,IDEN_DATE,IDEN_TYPE,IDEN_IDEN,IDEN_MC\nUNIT,,m,,,Mg/m3,%\n"
        "DATA,TP4,1.25,2026-04-25,NUCLEAR,2.25,12.5\nDATA,TP4,1.50,2026-04-25,SAND,2.10,12.0\n"
    )
    found = read("tests", groups)
    (test,) = found.listing
    assert (test["location"], test["elevation"], test["results"]["dry_density_kg_m3"]) == ("TP4", "14.98", "2000")
    assert "other methods are not read" in " ".join(found.notes)


def test_every_labs_file_imports_through_the_pages_with_no_mapping(bench):
    client, curves = signed_in(bench.technician), ("optimum", "supplied", "raw", "list")
    project = bench.open_project(number="US", name="Pad", units="us", methods=ASTM)
    names = ["another-systems-export", "backscatter", "dry-density-only", "gauge-download", "list-of-peaks"]
    names += ["moisture-as-a-fraction", "optimum-as-a-fraction", "raw-proctor", "signed-depths"]
    names += ["supplied-with-38-percent-rock", "water-beside-percent", "water-in-pcf"]

    def finished(response):
        bench.finish_jobs()
        return client.get(response.url, follow=True)

    for name in names:
        pasted = (FILES / f"{name}.csv").read_text().replace("2026-12-", "2025-12-").replace("/2026", "/2025")
        what = "curves" if name.startswith(curves) else "tests"
        preview = finished(client.post(f"/import/{what}/?project={project.pk}", {"pasted": pasted}))
        assert " added as " in finished(client.post(preview.wsgi_request.path, {"save": ""})).text, name
    placed = FieldTest.objects.exclude(location="").order_by("number")
    assert [(test.station, test.offset, test.location) for test in placed] == [
        (None, "", words) for words in ("Storm line E, station 0+50", "Storm line F, station 1+75", "PAD A1", "PAD B2")
    ]
    assert "too-coarse" in codes(Curve.objects.get(reference="R-38"))
