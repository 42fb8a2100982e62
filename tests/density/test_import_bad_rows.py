"""Reports' own headings, a spreadsheet's errors, and rows that are left out by name."""

from pathlib import Path

import pytest

from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.exchange.saving.preview import preview
from labsite.records.life.refusals import Refused
from labsite.tables.columns import Answers

GAUGE = "Test,Date,Station,Wet density (pcf),Moisture (%)"
SHOT = "1,2026-04-25,104+30,128.1,14.2"


def read(*lines, what="tests", **answers):
    return parse_file(what, "\n".join(lines).encode(), Answers(**answers))


def test_a_reports_own_headings_are_read():
    found = read((Path(__file__).parents[1] / "files/report-headings.csv").read_text())
    (row,), (sheet,) = found.listing, found.sheets
    assert (row["results"]["dry_density_pcf"], row["results"]["moisture_pct"], row["depth"]) == ("112.0", "9.6", "-2'")
    assert [(each.line.name, each.value.text(1)) for each in sheet.stated] == [("compaction_pct", "94.5")]
    assert (found.messages, row["curve"], "requirement" in sheet.about) == ([], "1", False)


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("Unit Dry Weight (pcf)", "dry_density_kg_m3"),
        ("Max. Unit Dry Weight", "max_dry_density_kg_m3"),
        ("Percent Density", "compaction_pct"),
        ("% Rel. Comp.", "compaction_pct"),
        ("Field Moist. Cont.", "moisture_pct"),
        ("Opt. Moist. Cont.", "optimum_moisture_pct"),
        ("Required Density (%)", "requirement"),
        ("Specified Compaction (%)", "requirement"),
        ("Meets Spec", "verdict"),
        ("Depth Below Finished Grade (ft)", "depth"),
        # With nothing to check it, this could be a wet density; and this is often the probe's.
        ("Field Density (pcf)", ""),
        ("Test Depth (in)", ""),
    ],
)
def test_a_common_heading_is_known_unless_it_is_open_to_doubt(heading, name):
    assert read(f"Date,Station,{heading}", "2026-04-25,1+00,5", method="nuclear").columns[2].name == name


def test_a_wet_density_that_is_headed_field_density_is_caught_by_the_files_own_percent():
    found = read("Date,Field density (pcf),Moisture (%),MDD (pcf),Percent Density", "2026-04-25,122.8,9.6,118.5,94.5")
    assert [problem.code for problem in found.problems] == ["conflicting-readings"]


def test_a_whole_number_under_lift_or_depth_is_a_lift():
    (row,) = read(f"{GAUGE},Lift/Depth", f"{SHOT},3").listing
    assert (row["lift"], "depth" in row) == ("3", False)


@pytest.mark.parametrize(
    ("units", "dry"), [("us", {"dry_density_pcf": "112.0"}), ("si", {"dry_density_kg_m3": "1794"})]
)
def test_a_column_can_be_mapped_by_a_name_in_pcf(units, dry):
    found = read(
        "Date,Moisture (%),Gamma-d-x", "2026-04-25,9.6,112.0", units=units, mapping={"Gamma-d-x": "dry_density_pcf"}
    )
    assert found.listing[0]["results"].items() >= dry.items()


def test_a_us_projects_preview_offers_names_in_pcf(bench):
    project = bench.open_project(number="P-2", name="Dakota", units="us")
    shown = preview(Import(bench.technician, read(GAUGE, SHOT, units="us"), project))
    assert ["Wet density (pcf)", "wet_density_pcf"] in shown["columns"]
    assert "kg_m3" not in str(shown["choices"])


@pytest.mark.parametrize("error", ["#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "####", "Err:502"])
@pytest.mark.parametrize("heading", ["Elevation", "Depth", "Location", "Remarks", "Oversize (%)"])
def test_a_spreadsheets_error_is_refused_by_name(heading, error):
    found = read(f"{GAUGE},{heading}", f"{SHOT},{error}")
    assert [(each.row, each.cell) for each in found.problems] == [("Row 2", f"Row 2, column F ({heading})")]
    assert error not in str(found.sheets)


@pytest.mark.parametrize(
    "lines",
    [
        (f"{GAUGE},Elevation", f"{SHOT},#N/A"),
        (f"{GAUGE},% Compaction", f"{SHOT},#DIV/0!"),
        (GAUGE, SHOT, "2,,,#DIV/0!,#DIV/0!"),
    ],
)
def test_an_error_that_hides_no_reading_is_blank_with_a_note(lines):
    found = read(*lines)
    assert (found.messages, len(found.sheets), "depth" in found.sheets[0].entry) == ([], 1, False)
    assert any("is read as blank" in note for note in found.notes)


def test_an_impossible_field_test_is_named_and_can_be_left_out(bench):
    lines = (
        "Date,Station,Method,Wet soil + pan (g),Dry soil + pan (g),Weight of pan (g)",
        "2026-04-25,1+000,ATT-8,400,450,100",
    )
    lines += ("2026-04-25,1+100,ATT-8,450,400,100",)
    with pytest.raises(Refused, match=r"Row 2: .*\[impossible-reading\]"):
        Import(bench.technician, read(*lines, units="si"), bench.project).save("a file")
    work = Import(bench.technician, read(*lines, units="si", left_out=["2"]), bench.project)
    assert (work.save("a file"), work.what_else()) == (1, ["Left out: Row 2."])


def test_a_bad_point_leaves_out_its_whole_curve():
    lines = (
        "Curve,Effort,Moisture (%),Dry density (kg/m3)",
        "A,standard,10,1800",
        "A,standard,12,#REF!",
        "B,standard,9,1900",
    )
    assert [each.row for each in read(*lines, what="curves").problems] == ["Row 2"]
    assert read(*lines, what="curves", left_out=["Row 3"]).problems
    found = read(*lines, what="curves", left_out=["Row 2"])
    assert (found.messages, [curve["reference"] for curve in found.listing]) == ([], ["B"])


def test_a_name_that_fits_no_row_is_refused():
    assert "“Row 9” cannot be left out" in read(GAUGE, SHOT, left_out=["Row 9"]).messages[0]


def test_leaving_out_the_rows_that_were_named_loses_none_of_those_that_were_not_reached():
    lines = (GAUGE, *[SHOT.replace("128.1", "lots")] * 60, SHOT)
    first = [problem.row for problem in read(*lines).problems]
    rest = [problem.row for problem in read(*lines, left_out=first).problems]
    found = read(*lines, left_out=first + rest)
    assert (len(first), len(rest), found.messages, len(found.listing)) == (50, 10, [], 1)
