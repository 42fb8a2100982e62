"""Tables as labs really lay them out."""

from datetime import date
from io import BytesIO

import pytest
from openpyxl import Workbook

from density.exchange.parsing.files import parse_file
from labsite.tables.columns import Answers

POINTS = ["Moisture (%)", "Dry density (kg/m3)"]
GAUGE = "Test,Date,Station,Wet density (pcf),Gauge moisture (%)"
SHOT = "1,5/14/2026,104+30,128.1,14.2"


def read(what, text):
    return parse_file(what, text if isinstance(text, bytes) else text.encode(), Answers())


def workbook(change=lambda book: None, **sheets):
    book = Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(content := BytesIO())
    return content.getvalue()


def densities(found):
    assert found.messages == []
    return [[point["dry_density_kg_m3"] for point in curve["points"]] for curve in found.listing]


@pytest.mark.parametrize("remarks", [('"soft spot', "ok", "ok"), ("JS", '"', '"')], ids=["unclosed", "dittos"])
def test_a_stray_quotation_mark_swallows_no_row(remarks):
    found = read("tests", "\n".join([f"{GAUGE},Remarks", *(f"{SHOT},{remark}" for remark in remarks)]))
    assert "column F: a quotation mark here takes in the rows below" in found.messages[0]


def test_a_remark_may_have_commas_and_several_lines():
    remark = "Soft, wet, grey, silty, and,\nlower down, stony, too"
    assert read("tests", f'{GAUGE},Remarks\n{SHOT},"{remark}"').listing[0]["remarks"] == remark


@pytest.mark.parametrize(
    "content",
    [
        workbook(A=[POINTS, [10, 1700], [12, 1760]], B=[POINTS, [17, 1600]]),
        workbook(A=[["Curve", *POINTS], [1, 10, 1700], [1, 12, 1760]], B=[["Curve", *POINTS], [1, 17, 1600]]),
        "Moisture,Dry density\n10,1700\n12,1760\nPit B\nMOISTURE,DRY DENSITY\n17,1600",
        "Source:,Pit A\nMoisture,Dry density\n10,1700\n12,1760\nSource:,Pit B\n17,1600",
        "Source,Test No,% Moisture,Dry unit weight\nA,1,10,1700\nA,2,12,1760\nB,1,17,1600",
        "Material,Moisture,Dry density\nClay,10,1700\nClay,12,1760\nTill,17,1600\nOptimum,13,1795",
        "Curve,Moisture,Dry density\nA:,10,1700\nCurve,Moisture,Dry density\nA:,12,1760\nB,17,1600",
    ],
    ids=["sheets", "same name", "blocks", "titles", "numbered points", "material", "a page break"],
)
def test_separate_proctors_stay_separate_and_whole(content):
    assert densities(read("curves", content)) == [["1700", "1760"], ["1600"]]


@pytest.mark.parametrize(
    "footer",
    ["1. Gauge was restandardized", "Note: by JS, checked by AB", "Checked by:,J. S.", ",,Avg,128.1,14.2", "2\n3"],
)
def test_what_stands_under_a_table_is_not_a_test(footer):
    found = read("tests", f"{GAUGE}\n{SHOT}\n\n{footer}")
    assert (len(found.listing), found.messages, "passed over" in found.notes[0]) == (1, [], True)


def test_each_days_title_dates_the_tests_under_it():
    table = "Station,Wet density (pcf),Moisture content (%)\n104+30,128.1,14.2"
    found = read("tests", f"Date:,5/14/2026,Technician:,JS\n{table}\nDate: 5/15/2026\n{table}")
    assert [(each["tested_on"], each["performed_by"], each["gauge_moisture_pct"]) for each in found.listing] == [
        ("2026-05-14", "JS", "14.2"),
        ("2026-05-15", "JS", "14.2"),
    ]


@pytest.mark.parametrize("headings", ["Date (dd/mm/yyyy),MDD (kN/m3),OMC", "Date sampled,MDD,OMC\ndd/mm/yy,kN/m³,%"])
def test_a_heading_gives_the_order_of_dates_and_the_unit(headings):
    # 18.2 kN/m³ / 9.80665 = 1855.9 kg/m³
    (curve,) = read("curves", f"{headings}\n03/04/2019,18.2,15.1").listing
    assert (curve["tested_on"], curve["max_dry_density_kg_m3"]) == ("2019-04-03", "1855.9")


def test_a_stations_unit_is_heeded():
    table = "Date,Station ({}),Wet density (kg/m3),Moisture\n2026-05-14,10.816,2050,14.2"
    assert read("tests", table.format("km")).listing[0]["station"] == "10+816"
    assert "stations are in metres" in read("tests", table.format("ft")).messages[0]


def test_a_merged_cell_holds_for_each_of_its_rows():
    rows = [["Curve", "Date", "MDD", "OMC"], ["A", date(2019, 5, 14), 1820, 15], ["B", None, 1790, 16]]
    found = read("curves", workbook(lambda book: book["S"].merge_cells("B2:B9"), S=rows))
    assert [curve["tested_on"] for curve in found.listing] == ["2019-05-14"] * 2


def test_a_hidden_sheet_and_a_formulas_error_are_named():
    rows = [POINTS, [10, 1700], ["#DIV/0!", "#DIV/0!"]]
    found = read("curves", workbook(lambda book: setattr(book["Old"], "sheet_state", "hidden"), Now=rows, Old=rows))
    assert densities(found) == [["1700"]]
    assert [note[:20] for note in found.notes] == ["Cell A3 holds an err", "Sheet “Old” is hidde"]


def test_each_years_sheet_is_read_in_its_own_way():
    headings = ["Curve", "MDD", "OMC"]
    found = read("curves", workbook(A=[headings, ["A", 1820, 0.151]], B=[[*headings, "Notes"], ["B", 1700, 19]]))
    assert [curve["optimum_moisture_pct"] for curve in found.listing] == ["15.1", "19"]


@pytest.mark.parametrize(
    "text",
    [
        "Measured volume,Cylinder scale\n490,500\n980,1000",
        "Water in,Reading\n490,500\n980,1000",
        "Scale Reading,Correction,Actual Volume\n500,-10,490\n1000,-20,980",
        "Scale (L),Actual (L)\n0.5,0.49\n1.0,0.98",
        "Cylinder No.,12,Year,2024\nScale,Actual\n500,490\n1000,980\nWater temperature,22\nBy,JS,2024",
        "Volume chart,Cylinder 7\n500,490\n1000,980",
    ],
)
def test_a_charts_columns_are_told_apart(text):
    assert [list(row.values()) for row in read("chart", text).listing] == [["500", "490"], ["1000", "980"]]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Scale,Correction\n10,1\n20,2", "gives corrections"),
        ("Scale (cm3),Actual (ft3)\n500,0.0173\n1000,0.0346", "different units"),
        ("Scale,Actual\n10,9\n2O,l9\n30,28", "Row 3, column A"),
        ("Scale,Actual\nabout 10,9\n20,19", "Row 2, column A"),
        ("Scale,Actual\n10,9\n20,19\n#DIV/0!,28", "Row 4, column A"),
        ("10,9\ntwenty,19\n30,28", "Row 2, column A"),
        ("Scale,Actual\n10,9\ntwenty,19\n30,28", "Row 3, column A"),
    ],
)
def test_a_chart_that_would_be_misread_is_refused(text, words):
    assert words in read("chart", text).messages[0]
