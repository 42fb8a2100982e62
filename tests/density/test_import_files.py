"""Files as labs and gauges write them. The figures are made up, but for the R package soiltestr's raw Proctor."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.exchange.parsing.files import parse_file
from labsite.tables.columns import Answers

FILES = Path(__file__).parents[1] / "files"


def read(what, text, **answers):
    return parse_file(what, text if isinstance(text, bytes) else text.encode(), Answers(**answers))


def listed(what, name):
    found = read(what, (FILES / f"{name}.csv").read_bytes())
    assert found.messages == []
    return [row | row["results"] for row in found.listing]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("moisture-as-a-fraction", {"moisture_pct": ["12.5", "13.1"], "dry_density_pcf": ["90.0", "90.2"]}),
        ("water-beside-percent", {"moisture_pct": ["23.0"], "dry_density_pcf": ["93.8"]}),
        ("water-in-pcf", {"moisture_pct": ["12.5"], "dry_density_pcf": ["120.0"]}),
        ("another-systems-export", {"dry_density_pcf": ["105.0", "96.5", "85.5"], "curve": ["P-1"] * 3}),
        ("dry-density-only", {"dry_density_pcf": ["110.2", "103.2"]}),
        ("dry-density-only", {"location": ["Storm line E, station 0+50", "Storm line F, station 1+75"]}),
        ("backscatter", {"mode": ["direct", "backscatter", "backscatter"]}),
        ("signed-depths", {"depth": ["+4.5'", "Grade", "-2'"], "station": ["8+40", "8+30", "0+50"]}),
        ("signed-depths", {"moisture_pct": ["9.4", "8.3", "8.1"]}),
        ("gauge-download", {"dry_density_kg_m3": ["1806", "1749"], "moisture_pct": ["14.3", "15.0"]}),
        ("gauge-download", {"probe_depth": ["200", "150"], "tested_on": ["2026-06-22"] * 2}),
    ],
)
def test_field_tests_need_no_mapping(name, expected):
    rows = listed("tests", name)
    assert {key: [row[key] for row in rows] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "unit", "peaks"),
    [
        ("optimum-as-a-fraction", "pcf", [("112.9", "14.7")]),
        ("list-of-peaks", "pcf", [("112.9", "14.7"), ("112.4", "10.5")]),
        ("raw-proctor", "kg_m3", [("2011", "11.3")]),
    ],
)
def test_curves_need_no_mapping(name, unit, peaks):
    assert [(row[f"max_dry_density_{unit}"], row["optimum_moisture_pct"]) for row in listed("curves", name)] == peaks


def test_38_percent_on_the_three_quarter_inch_sieve_is_too_coarse():
    (curve,) = listed("curves", "supplied-with-38-percent-rock")
    assert "too-coarse" in [finding["code"] for finding in curve["findings"]]


def test_every_column_of_a_download_is_read_or_named():
    found = read("tests", (FILES / "gauge-download.csv").read_bytes())
    unnamed = [column.heading for column in found.columns if f"“{column.heading}”" not in " ".join(found.notes)]
    assert unnamed == ["Mode", "Units", "Location", "Longitude", "Density Offset"]
    assert {column.name for column in found.columns} <= {"", "-", *found.choices}


def test_a_star_is_noted():
    assert "“8.3*” is starred" in " ".join(read("tests", (FILES / "signed-depths.csv").read_bytes()).notes)


@pytest.mark.parametrize(
    ("heading", "name", "unit"),
    [
        ("W.D. (lb/cu ft)", "wet_density_kg_m3", "pcf"),
        ("Field Wet Unit Wt., lbs./ft³", "wet_density_kg_m3", "pcf"),
        ("Bulk density (Mg/m3)", "wet_density_kg_m3", "g_cm3"),
        ("In-situ dry dens. kg/cu.m", "dry_density_kg_m3", "kg_m3"),
        ("Dry density (kg/m3)", "dry_density_kg_m3", "kg_m3"),
        ("Maximum dry density (kg/m3)", "max_dry_density_kg_m3", "kg_m3"),
        ("%M", "moisture_pct", "pct"),
        ("M%", "moisture_pct", "pct"),
        ("M.C. (%)", "moisture_pct", "pct"),
        ("M (pcf)", "gauge_water_kg_m3", "pcf"),
        ("%PR", "compaction_pct", "pct"),
        ("% of Max. Dry Density", "compaction_pct", "pct"),
        ("% SPMDD", "compaction_pct", "pct"),
        ("Relative Compaction", "compaction_pct", ""),
        ("Req'd Compaction %", "requirement", "pct"),
        ("Spec. %", "requirement", "pct"),
        ("Pass/Fail", "verdict", ""),
        ("P/F", "verdict", ""),
        ("Opt. Moist. %", "optimum_moisture_pct", "pct"),
        ("Lab Max Dry Density, PCF", "max_dry_density_kg_m3", "pcf"),
        ("Moisture Offset", "-", ""),
        ("Moisture deviation (%)", "", ""),
    ],
)
def test_the_trades_headings_are_known_by_rule(heading, name, unit):
    column = read("tests", f'Date,Station,"{heading}"\n').columns[2]
    assert (column.name, column.unit) == (name, unit)


@pytest.mark.parametrize(
    ("method", "effort", "sieve"),
    [
        ("ASTM D698 Method B", "standard", "9.5"),
        ("AASHTO T 99 Method B", "standard", "4.75"),
        ("T-180D", "modified", "19"),
        ("ASTM D 1557-12 A", "modified", "4.75"),
        ("ASTM D 698", "standard", None),
        ("Standard, 4 in mold, ¾ in sieve", "standard", "19"),
        ("Method B", "", None),
    ],
)
def test_a_method_gives_effort_and_sieve(method, effort, sieve):
    (curve,) = read("curves", f'Curve,Method,MDD,OMC\nA,"{method}",1900,12').listing
    assert (curve["effort"], curve.get("oversize_sieve_mm")) == (effort, sieve)


def test_columns_give_effort_and_sieve():
    (curve,) = read("curves", 'Curve,Effort,Oversize sieve,MDD,OMC\nA,Mod.,"3/8""",1900,12').listing
    assert (curve["effort"], curve["oversize_sieve_mm"]) == ("modified", "9.5")


def test_a_no_break_space_does_not_split_a_curve():
    (curve,) = read("curves", "Curve,Moisture,Dry density\nPit 5,10,1700\nPit\xa05,12,1760").listing
    assert len(curve["points"]) == 2


def test_a_cell_with_no_heading_is_named_and_can_be_mapped():
    text = "Date,,WD (pcf),%M\n2026-05-14,12+50,135.0,12.5"
    assert "Column B has no heading" in " ".join(read("tests", text).notes)
    assert read("tests", text, mapping={"Column B": "station"}).listing[0]["station"] == "12+50"


def test_a_refusal_keeps_the_columns_and_twins_are_mapped_apart():
    text = "Date,WD (pcf),Moisture,Moisture\n2026-05-14,135.0,15.0,12.5"
    found = read("tests", text)
    assert ("earlier column" in found.messages[0], found.columns[3].key) == (True, "Moisture (column D)")
    mapped = read("tests", text, mapping={"Moisture": "gauge_water_kg_m3", "Moisture (column D)": "moisture_pct"})
    assert (mapped.messages, mapped.listing[0]["results"]["dry_density_pcf"]) == ([], "120.0")


@pytest.mark.parametrize(
    ("page", "source"),
    [
        ("cp932", "土取場の砂質シルト"),
        ("gbk", "取土场粉质黏土路基"),
        ("cp950", "取土場粉質黏土"),
        ("cp949", "토취장에서 가져온 갈색 모래질 점토"),
        ("cp1252", "Côté’s pit, 20°C, 75 µm"),
    ],
)
def test_a_code_page_is_read(page, source):
    assert read("curves", f'Source,MDD,OMC\n"{source}",1900,12'.encode(page)).listing[0]["source"] == source


def test_a_code_page_that_is_open_to_doubt_is_asked_about():
    content = "Source,MDD,OMC\n모래,1900,12".encode("cp949")
    assert "Korean (cp949)" in read("curves", content).messages[0]
    assert read("curves", content, code_page="cp949").listing[0]["source"] == "모래"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b'<?xml version="1.0"?><Diggs/>', "an XML file"),
        (b'[{"date": 1}]', "a JSON file"),
        (b"<html><table>", "a web page"),
        (b"{\\rtf1 x}", "an RTF document"),
        (b"PK\x03\x04" + bytes(26) + b"PK\x05\x06" + bytes(18), "a ZIP archive"),
        (b"Sieve size,Percent passing\n19,100", "No column holds a reading"),
    ],
)
def test_another_kind_of_file_is_told_so(content, words):
    assert words in read("tests", content).messages[0]


@pytest.mark.parametrize("path", sorted(FILES.glob("*.csv")), ids=lambda path: path.stem)
@given(data=st.data())
def test_no_damaged_cell_crashes_a_reader(path, data):
    cells = path.read_text().split(",")
    for _ in range(2):
        junk = st.sampled_from(["", "0", "NA", "-1", "*", "BS", "0.5", "999999", "1e9", "Pass", "M", "DD", '"', "\n"])
        cells[data.draw(st.integers(0, len(cells) - 1))] = data.draw(junk)
    found = read("tests" if "Test" in cells[0] or "Record" in cells[0] else "curves", ",".join(cells))
    assert found.messages or found.listing
