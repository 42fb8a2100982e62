"""No import gives a clean wrong pass, and none adds a row twice."""

import json
import uuid
from decimal import ROUND_HALF_UP, Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving import layouts
from density.exchange.saving.duplicates import NAMESPACE
from density.exchange.saving.importer import Import
from density.models import FieldTest, Specification
from density.specifications import copy_specification, save_specification
from equipment.models import Item
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, Record, State
from labsite.tables.ascii import in_ascii
from labsite.tables.columns import Answers
from labsite.tables.writing import csv_lines
from proctor.models import Curve
from tests.bench import CHART_TEXT, codes
from tests.density.test_import import FIGURE_3, HEADINGS
from tests.density.test_import_files import FILES, read

# 1930 / 1.19 = 1622 kg/m³, which is 96.6 % of the bench's curve.
GAUGE = "Date,Station,Curve,Probe depth (mm),Wet density,Moisture (%)"
SHOT = "2026-04-25,10+816,Pit 5,150,1930,19.0"


def load(bench, text, what="tests", project=None, mapping=None, **defaults):
    content = text if isinstance(text, bytes) else text.encode()
    found = parse_file(what, content, Answers(mapping or {}, units="si"), layouts.recall)
    return Import(bench.supervisor, found, project or bench.project, defaults=defaults).save("a file")


def exported(project, family):
    return "".join(csv_lines(tables.table(project.records.order_by("-number"), family)))


@pytest.fixture
def judged(bench):
    assert bench.curve and bench.specification
    return bench


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("WD (pcf),%M,DD", "135.0,12.5,120.2", ""),
        ("WD (pcf),%M,DD", "135.0,12.5,120.3", "120.3 pcf, but its readings give 120.0 pcf"),
        ("WD,%M,DD", "2250,12.5,2003", ""),
        ("WD,%M,DD", "2250,12.5,2004", "2004 kg/m³, but its readings give 2000 kg/m³"),
        ("WD (pcf),Moisture,DD", "115.4,21.6,93.8", "looks like the gauge's M"),
        ("WD (pcf),%M,M", "135.0,12.5,12.5", "12.5 pcf, but its readings give 15.0 pcf"),
        ("WD (pcf),%M,MDD,%PR", "120.1,14.4,105.6,99", ""),
        ("WD (pcf),%M,MDD,%PR", "120.1,14.4,105.6,0.994", ""),
        ("WD (pcf),%M,MDD,%PR", "120.1,14.4,105.6,99.0", "99.0 %, but its readings give 99.4 %"),
        ("WD (pcf),%M,MDD,%PR", "120.1,14.4,105.6,98", "98.0 %, but its readings give 99.4 %"),
        ("WD (pcf),%M,MDD,Min comp,P/F", "108.2,12.1,105.6,95,P", "requires 95.0 %, but its readings give 91.4"),
        ("WD (pcf),%M,Oven moisture,DD", "135.0,12.5,8.0,125.0", ""),
        ("WD (pcf),%M,Oven moisture,DD", "135.0,12.5,8.0,120.0", ""),
        ("WD (pcf),%M,Oven moisture,DD", "135.0,12.5,8.0,127.0", "its readings give 125.0"),
    ],
)
def test_a_files_own_results_must_agree_with_its_readings(headings, cells, words):
    problems = read("tests", f"Date,{headings}\n2026-05-14,{cells}").messages
    assert [words in each and "Row 2" in each and "conflicting-readings" in each for each in problems] == [True] * bool(
        words
    )


@given(st.integers(900_000, 1_400_000), st.integers(300, 3000), st.sampled_from(["1", "0.1"]))
def test_a_gauges_rounded_figures_always_agree(dry, percent, step):
    dry, percent = Decimal(dry) / 10_000, Decimal(percent) / 100
    figures = (dry * (1 + percent / 100), dry, dry * percent / 100, percent, dry / Decimal("1.25"))
    cells = ",".join(str(each.quantize(Decimal(step), ROUND_HALF_UP)) for each in figures)
    assert read("tests", f"Date,WD (pcf),DD,M,%M,%PR,MDD\n2026-05-14,{cells},125.0").messages == []


def test_a_coarse_wet_density_gives_way_to_a_finer_dry_one():
    (row,) = read("tests", "Date,WD (pcf),%M,DD\n2026-05-14,120,14,104.5").listing
    assert row["results"]["dry_density_pcf"] == "104.5"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Curve,MDD,OMC,Corrected MDD\nA,1900,12,2010", "2010 kg/m³, but its readings give 1900"),
        ("Curve,Moisture,Wet density,Dry density\nA,10.0,2200,2100", "2100 kg/m³, but its readings give 2000"),
        ("Curve,Method,Effort,MDD,OMC\nA,D698,Modified,1900,12", "modified, but its method, “D698”, gives standard"),
        ((FILES / "raw-proctor.csv").read_text().replace("Gs", "MDD").replace("2.71", "1950"), "1950 kg/m³, but"),
    ],
)
def test_a_curves_own_results_must_agree(text, words):
    assert words in read("curves", text).messages[0]


def test_a_balloons_moisture_is_compared_without_a_lab_and_its_hole_with_one(judged):
    assert "its readings give 19.8 %" in read("tests", f"{HEADINGS},Moisture\n{FIGURE_3},16.5").messages[0]
    judged.calibrate("cylinder-chart", judged.volutester, 3000, rows=CHART_TEXT)
    with pytest.raises(Refused, match=r"1215 cm³, but its readings give 11\d\d cm³. Was it .* another calibration"):
        load(judged, f"{HEADINGS},Hole volume\n{FIGURE_3},1215")


@pytest.mark.parametrize(
    ("heading", "cell", "words"),
    [
        ("% Compaction", "91.0", "91.0 %, but its readings give 96.6 %"),
        ("Result", "Fail", "gives it a fail, but at 96.6 % it is a pass under Embankment"),
        ("Min Comp (%)", "98", "requires 98.0 %, but at 96.6 % it is a pass"),
    ],
)
def test_what_the_file_fails_does_not_pass_here(judged, heading, cell, words):
    with pytest.raises(Refused, match=words):
        load(judged, f"{GAUGE},{heading}\n{SHOT},{cell}")


def test_another_requirement_with_the_same_verdict_is_remarked(judged):
    load(judged, f"{GAUGE},Min Comp (%),Result\n{SHOT},90,Pass")
    remark = f"The imported file requires 90.0 %, but {judged.specification} requires 95.0 %."
    assert FieldTest.objects.get().remarks == remark


def test_a_pass_that_rests_on_rounding_is_remarked(judged):
    # 1898 / 1.19 = 1595 kg/m³, which is 95.0 %.
    assert judged.nuclear_gauge
    load(judged, f"{GAUGE},%PR\n{SHOT.replace('1930', '1898')},94.9")
    test = FieldTest.objects.get()
    assert (test.verdict, "would fail on the imported file's own figures" in test.remarks) == ("pass", True)


def test_a_test_that_waits_for_its_curve_keeps_the_files_percentage(judged):
    load(judged, f"{GAUGE},%PR\n{SHOT.replace('Pit 5', 'Pit 9')},91.0")
    assert FieldTest.objects.get().remarks == "The imported file gives 91.0 % compaction."


def test_a_retired_specification_is_not_the_only_one(judged):
    retired = {"name": "Old", "least_pct": 95, "retired": True}
    save_specification(judged.supervisor, judged.project, retired, judged.specification)
    load(judged, f"{GAUGE}\n{SHOT}")
    assert FieldTest.objects.get().specification is None


def test_a_row_that_the_first_release_imported_is_not_added_again(judged):
    text = "Record,Date,Station,Wet density,water_content,DD,Note\n7,2026-04-25,10+816,1930,0.19,1622,NA"
    then = {"tested_on": "2026-04-25", "station": "10+816", "wet_density": "1930", "gauge_moisture_pct": "0.19"}
    said = json.dumps([judged.project.pk, None, "nuclear", then], sort_keys=True)
    Record.objects.filter(pk=judged.failing(State.DRAFT).pk).update(uid=uuid.uuid5(NAMESPACE, f"{said}1"))
    assert load(judged, text) == 0
    assert load(judged, text.replace("10+816", "10+900")) == 1


def test_a_location_that_the_first_release_kept_as_an_offset_is_not_added_again(judged):
    then = {"tested_on": "2026-04-25", "offset": "Lot 7", "depth": "El. 903.5", "wet_density": "1930"}
    said = json.dumps([judged.project.pk, None, "nuclear", then], sort_keys=True)
    Record.objects.filter(pk=judged.failing(State.DRAFT).pk).update(uid=uuid.uuid5(NAMESPACE, f"{said}1"))
    assert load(judged, "Date,Location,Depth,Wet density\n2026-04-25,Lot 7,El. 903.5,1930") == 0


def test_an_effort_is_chosen_or_said_to_be_missing(bench):
    load(bench, "Curve,Lab,Mold size,MDD,OMC\nA,X,102,1900,12", "curves")
    load(bench, "Curve,Lab,Mold size,MDD,OMC\nB,X,102,1900,12", "curves", effort="modified")
    assert [(curve.effort, "incomplete" in codes(curve)) for curve in Curve.objects.order_by("number")] == [
        ("", True),
        ("modified", False),
    ]


def test_raw_runs_are_the_labs_own_curve_only_in_its_own_mold(bench):
    text = (FILES / "raw-proctor.csv").read_text()
    assert bench.mold
    load(bench, text, "curves")
    mold = Item.objects.create(type="mold", code="M-2")
    bench.calibrate("mold-volume", mold, 100, mold_g="1484.5", certified_volume_cm3="937.4")
    load(bench, text.replace("A,", "B,"), "curves")
    assert [(curve.kind, curve.effort, curve.headline[:3]) for curve in Curve.objects.order_by("number")] == [
        ("curve", "standard", "201"),
        ("T-99", "standard", "201"),
    ]


def test_an_export_comes_back_whole(judged):
    judged.proctor()
    judged.supplied(source="Rock", effort="modified", oversize_sieve_mm="9.5")
    failed = judged.failing()
    judged.passing(days_ago=1, asked={"retest": str(failed.uid)})
    for figures in ({"gauge_dry_density": "1622"}, {"gauge_water": "309"}):
        entry = {"station": "1+000", "curve": judged.curve, "gauge_moisture_pct": "19.1", **figures}
        judged.enter("nuclear", judged.project, 1, entry | {"specification": judged.specification}, State.DRAFT)
    copy = judged.open_project(number="C", name="Copy", contractor="Roads Ltd.")
    copy_specification(judged.supervisor, judged.specification, copy)
    for what, family in (("curves", Family.CURVE), ("tests", Family.FIELD_TEST)):
        load(judged, exported(judged.project, family), what, copy)

    def whole(project):
        names = ("effort", "oversize_sieve_mm", "dry_density", "gauge_dry_density", "gauge_water", "mold")
        records = [record.specific() for record in project.records.all()]
        return sorted(
            str([each.kind, each.headline, each.rows, *(getattr(each, name, None) or None for name in names)])
            for each in records
        )

    assert whole(copy) == whole(judged.project)
    retest = FieldTest.objects.get(project=copy, retest_of__isnull=False)
    assert retest.values["retest_of_label"] == f"Test {copy.records.get(verdict='fail').number}"


def test_an_export_that_was_rounded_half_up_imports_where_halves_go_to_even(bench):
    # 1890 / 2000 is 94.5 %: a whole 95 when rounded up, and 94 when rounded to even.
    assert bench.nuclear_gauge
    bench.project.rounding = "half-up"
    bench.project.save()
    save_specification(bench.supervisor, bench.project, {"name": "Fill", "least_pct": 95, "whole_percent": True})
    bench.supplied(peak_max_dry_density="2000", peak_optimum_moisture_pct="10")
    load(bench, f"{GAUGE}\n2026-04-25,10+816,Pit 5,150,2079,10.0")
    copy = bench.open_project(number="C", name="Copy", contractor="Roads Ltd.")
    copy_specification(bench.supervisor, Specification.objects.get(), copy)
    for what, family in (("curves", Family.CURVE), ("tests", Family.FIELD_TEST)):
        load(bench, exported(bench.project, family), what, copy)
    test = FieldTest.objects.get(project=copy)
    assert (test.verdict, test.remarks[:35]) == ("fail", "The imported file gives it a pass, ")


def test_a_mapping_is_remembered_for_the_next_file(judged):
    headings = GAUGE.replace("Wet density", "Rho")
    load(judged, f"{headings}\n{SHOT}", mapping={"Rho": "wet_density_kg_m3"})
    load(judged, f"Another day\n{headings}\n{SHOT.replace('25', '26')}")
    assert [test.headline for test in FieldTest.objects.all()] == ["96.6 %"] * 2


def test_ags4_carries_effort_and_sieve(bench):
    bench.supplied(effort="modified", oversize_sieve_mm="9.5")
    (curve,) = read("curves", project_file(bench.project, bench.project.records.all(), "ags")).listing
    assert (curve["effort"], curve["oversize_sieve_mm"]) == ("modified", "9.5")


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ('3/4" minus, 1½” rock', "3/4 in minus, 1 1/2 in rock"),
        ("≥ 95 % ± 2", ">= 95 % +/- 2"),
        ("ø150 pipe at Tromsø", "dia. 150 pipe at Tromso"),
        ('Côté "7", 75 µm, 20 °C', "Cote '7', 75 um, 20 degC"),
    ],
)
def test_ascii_keeps_the_meaning(text, plain):
    assert in_ascii(text) == plain


def test_a_file_that_would_close_a_ring_of_retests_with_stored_ones_is_refused(bench):
    def save(*rows):
        lines = [f"{GAUGE},Test no.,Retest of", *(f"{SHOT.replace('1930', '1806')},{row}" for row in rows)]
        found = parse_file("tests", "\n".join(lines).encode(), Answers(units="si"))
        return Import(bench.technician, found, bench.project).save("a log")

    assert bench.curve and bench.specification and bench.nuclear_gauge
    assert (save("1,2"), save("2,1")) == (1, 1)
    with pytest.raises(Refused, match="cannot come before its test"):
        save("1,2", "2,1")
