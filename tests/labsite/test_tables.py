import zipfile
from contextlib import suppress
from datetime import date
from decimal import Decimal
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import Workbook, load_workbook

from density.demo.figures import FIGURE_4
from labsite.tables import dates
from labsite.tables.pairs import read_pairs
from labsite.tables.reading import TableError, read_bytes, read_text
from labsite.tables.writing import csv_lines, unguard_text, xlsx_bytes

CLEAN = "Scale Reading,Actual Volume\n" + "".join(f"{scale},{volume}\n" for scale, volume in FIGURE_4)
AS_PRINTED = "Cylinder No. 7\nWater Temperature: 22°C\n\n" + ",".join(["Scale Reading,Actual Volume"] * 6) + "\n"
AS_PRINTED += "".join(",".join(f"{s},{v}" for s, v in FIGURE_4[row::50]) + "\n" for row in range(50))


def workbook(*sheets):
    book = Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(content := BytesIO())
    return content.getvalue()


SAVED_AS = {
    "clean": CLEAN.encode(),
    "as printed": AS_PRINTED.encode("cp1252"),
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "old mac": CLEAN.replace("\n", "\r").encode(),
    "decimal commas": "".join(f"{s},0;{v},0\r\n" for s, v in FIGURE_4).encode(),
    "thousands": "".join(f'"{s:,}","{v:,}"\n' for s, v in FIGURE_4).encode(),
    "thousands with dots": "".join(f"{s:,};{v:,}\n".replace(",", ".") for s, v in FIGURE_4).encode(),
    "spaces": "".join(f"{s:6} {v:6}\n" for s, v in FIGURE_4).encode(),
    "columns swapped": ("ACTUAL VOLUME (cm³),scale reading\n" + "".join(f"{v},{s}\n" for s, v in FIGURE_4)).encode(),
    "a later sheet": workbook([["Notes"]], [["Cylinder 7"], [], ["Scale", "Actual"], *FIGURE_4]),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_chart_reads_the_same_however_it_was_saved(form):
    assert read_pairs(read_bytes(SAVED_AS[form])) == FIGURE_4


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Scale,Actual\n10,9\n20,l8\n", "Row 3, column B: “l8” is not a number"),
        ("Scale,Actual\n10,9\n20,\n30,28\n", "Row 3, column B: This cell is empty"),
        ("Scale,Actual\n10,9\n20,18,5\n30,28\n", "Row 3, column C: this row has an extra cell"),
        ("1,010;1,005\n1,020;1,015\n", "1010 or 1.010"),
    ],
)
def test_an_error_names_row_column_and_cause(text, words):
    with pytest.raises(TableError, match=words):
        read_pairs(read_text(text))


def test_a_stray_old_letter_does_not_spoil_the_others():
    (table,) = read_bytes("Côté,Bébé,".encode() + "Noël".encode("cp1252"))
    assert table.rows == [(1, ["Côté", "Bébé", "Noël"])]


def test_each_limit_is_refused_by_name():
    with zipfile.ZipFile(bomb := BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(151 * 1024 * 1024))
    far = Workbook()
    far.active["A1"] = far.active["XFD99999"] = 1
    far.save(far_corner := BytesIO())
    cases = {bytes(11 * 1024 * 1024): "10 MB", b"1,2\n" * 50_001: "50,000 rows", bomb.getvalue(): "150 MB"}
    for content, words in (cases | {far_corner.getvalue(): "500 columns", b"PK\x03\x04junk": "damaged"}).items():
        with pytest.raises(TableError, match=words):
            read_pairs(read_bytes(content))


@given(st.binary(max_size=200) | st.text('0123456789.,;\t\n" -e', max_size=200).map(str.encode))
def test_no_bytes_crash_the_chart_reader(content):
    with suppress(TableError):
        assert all(value >= 0 for pair in read_pairs(read_bytes(content)) for value in pair)


@given(
    st.dates(date(1971, 1, 1), date(2068, 1, 1)),
    st.sampled_from(
        [
            "%Y-%m-%d",
            "%Y/%m/%d",
            "%d-%b-%Y",
            "%d %B %y",
            "%b %d, %Y",
            "%b-%d-%Y",
            "%A, %B %d, %Y",
            "%Y%m%d",
            "%Y-%m-%dT10:30:00",
        ]
    ),
)
def test_a_date_that_can_be_read_one_way_is(day, spelling):
    assert set(dates.readings_of(day.strftime(spelling)).values()) == {day}


@given(st.text(max_size=30) | st.text("0123456789/-. janMAY", max_size=14))
def test_no_text_crashes_the_date_reader(text):
    assert set(dates.readings_of(text)) <= set(dates.ORDERS)


@pytest.mark.parametrize(
    ("cells", "orders"),
    [
        (["03/04/2026"], ["dmy", "mdy"]),
        (["03/04/2026", "25/04/2026"], ["dmy"]),
        (["4/25/26"], ["mdy"]),
        (["03.04.2026"], ["dmy"]),
    ],
)
def test_one_cell_settles_the_order_for_all(cells, orders):
    assert dates.possible_orders(cells) == orders


def test_a_spreadsheets_day_count_is_a_date():
    assert dates.readings_of(Decimal(45658))["dmy"] == date(2025, 1, 1)


@given(st.text("=+-@'a1 ,\"", min_size=1).filter(lambda text: text == text.strip()))
def test_text_never_starts_a_formula_in_csv_and_comes_back_whole(text):
    (table,) = read_text("".join(csv_lines([["a", "b"], [text, "x"]])))
    assert table.rows[1][1][0][0] not in "=+-@"
    assert unguard_text(table.rows[1][1][0]) == text


def test_a_workbook_has_real_numbers_and_dates_and_no_formulas():
    row = ["=1+1", "10+816", Decimal("26.0"), date(2026, 4, 3)]
    cells = load_workbook(BytesIO(xlsx_bytes({"T": [list("abcd"), row]})))["T"][2]
    assert [cell.data_type for cell in cells] == ["s", "s", "n", "d"]
    assert [cells[0].value, cells[1].value, cells[2].number_format] == ["=1+1", "10+816", "0.0"]
