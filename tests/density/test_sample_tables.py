"""A lab's sieve analyses in spreadsheets. Every file is made up.

The soil weighs 500 g dry and 452 g washed. From 3/4 in down to No. 200 the sieves hold 0, 50, 75, 150 and 170 g, so
0, 50, 125, 275 and 445 g are retained so far, and 100, 90, 75, 45 and 11 % pass. The pan holds 7 g.
"""

import csv
import io
import re
from datetime import date
from decimal import Decimal
from itertools import accumulate

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from density.exchange.parsing import comparing
from density.exchange.parsing.files import parse_file
from labsite.tables.columns import Answers
from labsite.tables.writing import xlsx_bytes

PASSING = {19: 100, 4.75: 90, 2: 75, 0.425: 45, 0.075: 11}
CLAY = {19: 100, 4.75: 100, 2: 98, 0.425: 90, 0.075: 72}
SIEVES = ("3/4 in", "No. 4", "No. 10", "No. 40", "No. 200", "Pan")
MASSES, PERCENTS = (0, 50, 75, 150, 170, 7), (100, 90, 75, 45, 11)
TITLE = "Sample:,S-1\nDry mass (g):,500\nDry mass after washing (g):,452\n"


def read(content, **answers):
    return parse_file("samples", content if isinstance(content, bytes) else content.encode(), Answers(**answers))


def workbook(**sheets):
    def typed(cell):
        return Decimal(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell

    rows = {name: csv.reader(io.StringIO(text)) for name, text in sheets.items()}
    return xlsx_bytes({name: [list(map(typed, row)) for row in each] for name, each in rows.items()})


def down(headings, *columns):
    rows = ([str(each[at]) if at < len(each) else "" for each in columns] for at in range(len(columns[0])))
    return f"{headings}\n" + "".join(",".join(row) + "\n" for row in rows)


def gradings(content, **answers):
    """Gives the percent passing by sample and opening."""
    found, passing = read(content, **answers), {}
    assert found.messages == []
    for sheet in (each for each in found.sheets if each.kind == "sieve" and each.place not in found.left_out):
        rows = enumerate(comparing.work(sheet).row_figures, 1)
        own = {float(sheet.entry[f"sieves-{number}-size_mm"]): float(row["passing_pct"]) for number, row in rows}
        passing[sheet.sample.get("reference") or sheet.sample.get("source", "")] = own
    return passing


WORKSHEET = """Prairie Soils Ltd.
SIEVE ANALYSIS - ASTM D6913
Project:,Hwy 1,,Date tested:,2026-04-14
Sample No.:,S-1,,Tested by:,RK
Description:,Sand,,,
Oven-dry mass before wash,500.0,g
Dry mass after wash,452.0,g

Sieve No.,Opening (mm),Mass retained (g),Cumulative retained (g),% Retained,Cum. % retained,% Passing,Spec. min
"3/4\"\"",19.0,,0,0,0,100,100
4,4.75,50.0,50,10,10,90,60
10,2.00,75.0,125,15,25,75,
40,0.425,150.0,275,30,55,45,
200,0.075,170.0,445,34,89,11,2
Pan,,7.0,452,1.4,,
Total,,452.0
Gravel (%),10
Remarks: bag was torn
"""
ONE_SAMPLE = {
    "worksheet": WORKSHEET,
    "masses": TITLE + down("Sieve,Weight retained", SIEVES, MASSES),
    "titles with no colons": "Sample,S-1,Dry mass (g),500\n" + down("Sieve,Retained (g)", SIEVES, MASSES),
    "title in one cell": "Sample: S-1\nDry mass = 500 g\n" + down("Sieve,Retained", SIEVES, MASSES),
    "dry mass below": "Sample S-1\n" + down("Sieve,Mass (g)", SIEVES, MASSES) + "Total mass,452\nInitial dry mass,500",
    "kilograms": "Sample:,S-1\nDry mass (kg):,5\n"
    + down("Sieve,Retained (kg)", SIEVES, (0, 0.5, 0.75, 1.5, 1.7, 0.55)),
    "cumulative masses": TITLE + down("Sieve,Accum. wt. retained (g)", SIEVES, (0, 50, 125, 275, 445, 452)),
    "sieve and soil": TITLE
    + down("Sieve,Mass of sieve (g),Sieve + soil (g)", SIEVES, [400] * 6, (400, 450, 475, 550, 570, 407)),
    "summed": "Sample:,S-1\n" + down("Sieve,Mass retained,% finer", SIEVES, (0, 50, 75, 150, 170, 55), PERCENTS),
    "passing": "Sample:,S-1\n" + down("Sieve size,Percent passing", SIEVES[:5], [f"{it}%" for it in PERCENTS]),
    "fractions": "Sample:,S-1\n" + down("Sieve size,% Passing", SIEVES[:5], (1, 0.9, 0.75, 0.45, 0.11)),
    "finest first": "Sample:,S-1\n" + down("Size (µm),% Passing", (75, 425, 2000, 4750, 19000), PERCENTS[::-1]),
    "bare millimetres": "Sample:,S-1\n" + down("Sieve,% Passing", (19, 4.75, 2, 0.425, 0.075), PERCENTS),
    "bare numbers": "Sample:,S-1\n" + down("Sieve,% Passing", ("3/4", 4, 10, 40, 200), PERCENTS),
    "individual shares": "Sample:,S-1\n" + down("Sieve,% Retained", SIEVES, (0, 10, 15, 30, 34, 11)),
    "running shares": "Sample:,S-1\n" + down("Sieve,% Retained", SIEVES[:5], (0, 10, 25, 55, 89)),
    "two rows of headings": TITLE + down("Sieve,Mass,Percent\nsize,retained,passing", SIEVES, MASSES, PERCENTS),
    "a row of units": TITLE + down("Sieve,Retained,Passing\n,(g),(%)", SIEVES, MASSES, PERCENTS),
    "masses across": "Mass retained (g)\nSample,Dry mass (g),3/4 in,#4,#10,#40,#200,Pan\nS-1,500,0,50,75,150,170,55",
    "semicolons": "Sample;S-1\nDry mass;500,0\nSieve (mm);Retained\n19;0\n4,75;50,0\n2,000;75\n0,425;150\n0,075;170",
}
STACK, FINER = down("Sieve,% Passing", SIEVES[:5], PERCENTS), down("Sieve,% Passing", SIEVES[:5], [*CLAY.values()])
ROWS = "S-1,100,90,75,45,11\nS-2,100,100,98,90,72\n"
TWO_SAMPLES = {
    "stacked": f"Sample:,S-1\n{STACK}\nSample:,S-2\n{FINER}",
    "stacked under one heading": f"Sample S-1\n{STACK}Sample S-2\n{FINER.partition(chr(10))[2]}",
    "a sample column": down(
        "Sample,Sieve,% Passing", ["S-1"] * 5 + ["S-2"] * 5, SIEVES[:5] * 2, [*PERCENTS, *CLAY.values()]
    ),
    "named on the first row": down(
        "Sample ID,Dry mass (g),Sieve,Retained (g)",
        ["S-1", *[""] * 5, "S-2", *[""] * 5],
        [500, *[""] * 5, 200],
        SIEVES * 2,
        (*MASSES, 0, 0, 4, 16, 36, 144),
    ),
    "names across": f'Sample,"3/4""",#4,No. 10,No.40,#200\n{ROWS}',
    "openings across": f"Lab No.,% Passing 19 mm,% Passing 4.75 mm,2 mm,425 µm,75 µm\n{ROWS}",
    "bare openings across": f"Percent passing\nSample,19,4.75,2,0.425,0.075\n{ROWS}",
    "short names across": f"sample_id,P3/4,P4,P10,P40,P200\n{ROWS}",
    "a spanning heading": f"Sample,Percent passing\n,3/4,4,10,40,200\n{ROWS}",
    "retained across": "Cumulative % retained\nSample,3/4 in,#4,#10,#40,#200\nS-1,0,10,25,55,89\nS-2,0,0,2,10,28",
    "a column to each": down("Sieve,S-1,S-2", SIEVES[:5], PERCENTS, [*CLAY.values()]),
    "a column to each, spanned": down("Sieve,Percent passing\n,S-1,S-2", SIEVES[:5], PERCENTS, [*CLAY.values()]),
    "a column to each, with openings": down(
        "Sieve,Opening (mm),S-1 % passing,S-2 % passing", SIEVES[:5], [*PASSING], PERCENTS, [*CLAY.values()]
    ),
    "a specification below": f"Sample,3/4 in,#4,#10,#40,#200\n{ROWS}Spec. min,100,60,40,20,2\nAverage,100,95,87,68,42",
    "a column to each, under Sample": down("Sample,S-1,S-2\nDepth (m),1,2", SIEVES[:5], PERCENTS, [*CLAY.values()]),
    "a column of masses to each": "Mass retained (g)\n"
    + down("Sieve,S-1,S-2\nDry mass,500,200", SIEVES, MASSES, (0, 0, 4, 16, 36, 144)),
}


@pytest.mark.parametrize("layout", ONE_SAMPLE)
def test_one_samples_sieves_are_read(layout):
    assert gradings(ONE_SAMPLE[layout]) == {"S-1": PASSING}


@pytest.mark.parametrize("layout", TWO_SAMPLES)
def test_several_samples_sieves_are_kept_apart(layout):
    assert gradings(TWO_SAMPLES[layout]) == {"S-1": PASSING, "S-2": CLAY}


def test_a_sample_called_a_is_not_taken_for_part_of_a_heading():
    text = down("Sieve,Sample A % passing,Sample B % passing", SIEVES[:5], PERCENTS, [*CLAY.values()])
    assert gradings(text) == {"Sample A": PASSING, "Sample B": CLAY}


def test_a_workbook_gives_a_sample_to_each_sheet_and_says_which_sheet_is_not_read():
    content = workbook(Cover="Report for Roads Ltd.", First=WORKSHEET, **{"S-2": FINER})
    assert gradings(content) == {"S-1": PASSING, "S-2": CLAY}
    assert any("Sheet “Cover” has no known headings" in note for note in read(content).notes)


def test_cells_that_a_workbook_formats_as_percentages_are_scaled():
    content = workbook(Summary="Sample,3/4 in,#4,#10,#40,#200,Moisture\nS-1,1,0.9,0.75,0.45,0.11,0.158")
    assert gradings(content) == {"S-1": PASSING}
    assert read(content).sheets[1].entry == {"reported_moisture_pct": "15.8"}


def test_a_worksheets_title_and_foot_are_kept_with_its_masses():
    (sheet,) = read(WORKSHEET).sheets
    kept = {"dry_mass_g": "500", "washed_dry_mass_g": "452", "pan_g": "7", "tested_on": "2026-04-14"}
    assert sheet.entry.items() >= (kept | {"performed_by": "RK", "remarks": "bag was torn"}).items()
    assert sheet.sample == {"reference": "S-1", "description": "Sand"}


def test_each_stacked_table_takes_its_own_dry_mass_even_where_that_stands_above_the_name():
    table = down("Sieve,Retained (g)", SIEVES, MASSES)
    passing = gradings(f"Dry mass:,500\nSample:,S-1\n{table}Dry mass:,1000\nSample:,S-2\n{table}")
    assert (passing["S-1"][0.075], passing["S-2"][0.075]) == (11, 55.5)


@pytest.mark.parametrize(("stated", "is_refused"), [("45.4", False), ("45.5", True), ("44.6", False), ("54", True)])
def test_the_files_own_percent_passing_is_compared(stated, is_refused):
    """0.3 points are allowed, and half of the last digit on each side."""
    messages = read(WORKSHEET.replace("55,45,", f"55,{stated},")).messages
    assert [each.partition(": ")[0] for each in messages] == ["Row 13, column G (% Passing)"] * is_refused


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (down("Sieve,Retained", SIEVES, MASSES), "no dry mass of the whole sample"),
        (down("Sieve,Retained (g),% Passing", SIEVES, MASSES, PERCENTS), "but its readings give"),
        (TITLE + down("Sieve,Retained (g)", SIEVES, (0, 50, 125, 275, 445, 452)), "More is retained so far"),
        (TITLE + down("Sieve,Retained", SIEVES, ("0%", "10%", "15%", "30%", "34%", "11%")), "where a mass belongs"),
        (down("Sieve,% Retained", SIEVES[:4], (0, 10, 15, 30)), "own share, or a running total"),
        ("Sample,% Passing #4,% Retained #200\nS-1,90,60", "own share, or a running total"),
        (down("Sieve,Individual % retained", SIEVES, (0, 10, 15, 3, 34, 11)), "do not add up to 100"),
        (down("Sieve,% Passing", (50, 40, 20, 10), (100, 90, 70, 50)), "could be sieve numbers or openings"),
        (down("Sieve,% Passing", (4.75, 2.36, 600, 75), (100, 90, 70, 50)), "could be sieve numbers or openings"),
        (down("Sieve,Opening (mm),% Passing", ("No. 4", "No. 10"), (4.75, 0.85), (90, 70)), "is not the 0.85 mm sieve"),
        (down("Sieve,% Passing", ("4-Mar", "No. 4"), (100, 90)), "is not a sieve"),
        (xlsx_bytes({"A": [["Sieve", "% Passing"], [date(2026, 3, 4), Decimal(90)]]}), "has made a date"),
        ("Sample,4-Mar,#4,#200\nS-1,100,90,11", "has made the date 4-Mar"),
        ("Sample,3/4 in,Nr. vier,#40,#200\nS-1,100,90,45,11", "stands among the sieves"),
        ("Dry mass (kg):,5\n" + down("Sieve,Retained", SIEVES[:2], (0, 0.5)), "some masses have no unit"),
        (down("Sieve,Result", SIEVES, MASSES), "passing or retained"),
        ("Sample,#4,#10,#40,#200\nS-1,10,15,30,34", "passing or retained"),
        ("Sample,% Passing #200\nS-1,0.52\nS-2,0.8", "a fraction or a percentage"),
        ("Sample,#4,#40,#200\nS-1,90,45,11\nS-2,1,0.9,0.72", "a fraction or a percentage"),
        ("Percent passing\nSample,#4,#40,#200\nS-1,90,45,51", "more than 45.0 %"),
        ("Percent passing\nSample,#4,#40,#200\nS-1,90,45,<5", "is not a number"),
        ("Sample,#4,#40,#200\nS-1,90,45,11\nS-1,100,90,72", "a sample of the same name"),
        (STACK + FINER, "Another sieve has this size"),
        (TITLE + down("Sieve,Retained", SIEVES[:2], MASSES) + "Dry mass:,200\n" + STACK, "has “500” above"),
    ],
    ids=lambda each: each if isinstance(each, str) and "\n" not in each else "",
)
def test_what_is_open_or_cannot_be_true_is_refused_with_its_cause(text, words):
    assert words in "".join(read(text).messages[:1])


def test_unknown_headings_are_offered_for_mapping_and_then_read():
    text = down("Tamis,Passant", SIEVES[:5], PERCENTS)
    assert [column.key for column in read(text).columns] == ["Tamis", "Passant"]
    assert gradings(text, mapping={"Tamis": "sieve", "Passant": "passing_pct"}) == {"": PASSING}


@pytest.mark.parametrize("text", (ONE_SAMPLE | TWO_SAMPLES).values(), ids=[*ONE_SAMPLE, *TWO_SAMPLES])
def test_mapping_every_column_as_it_was_read_changes_nothing(text):
    mapping = {column.key: column.name or "-" for column in read(text).columns}
    assert gradings(text, mapping=mapping) == gradings(text)


def test_mapping_one_sieves_column_settles_the_others():
    text, name = "Sample,3/4 in,#4,#10,#40,#200\nS-1,0,10,15,30,34", "individual_pct_at_4.75"
    assert name in read(text).choices
    assert gradings(text, mapping={"#4": name}) == {"S-1": PASSING}


@pytest.mark.parametrize(
    ("layout", "name"),
    [("stacked", "3"), ("names across", "Row 2"), ("a column to each", "Table at row 1, column B")],
)
def test_a_bad_sample_is_left_out_by_name(layout, name):
    text = TWO_SAMPLES[layout].replace(",45", ",4S")
    assert "“4S” is not a number" in read(text).messages[0]
    assert gradings(text, left_out=[name]) == {"S-2": CLAY}


STANDARD = {"1 in": 25, "3/4 in": 19, "3/8 in": 9.5, "#4": 4.75, "#10": 2, "#20": 0.85, "#40": 0.425, "#200": 0.075}


@seed(23)
@settings(max_examples=25, deadline=None)
@given(st.dictionaries(st.sampled_from([*STANDARD]), st.integers(0, 120), min_size=3), st.booleans())
def test_a_true_grading_reads_the_same_in_every_layout(held, is_metric):
    """Of 1,000 g, each gram is 0.1 %."""
    stack = [name for name in STANDARD if name in held]
    labels = [f"{STANDARD[name]} mm" if is_metric else name for name in stack]
    masses = [held[name] for name in stack]
    totals = list(accumulate(masses))
    passing = [(1000 - total) / 10 for total in totals]
    title, across = "Sample:,S-1\nDry mass (g):,1000\n", f"Sample,{','.join(labels)}\nS-1,"
    for text in (
        title + down("Sieve,Mass retained (g),% Passing", [*labels, "Pan"], [*masses, 1000 - totals[-1]], passing),
        title + down("Sieve,Cumulative mass (g)", labels[::-1], totals[::-1]),
        title + down("Sieve,Individual % retained", labels, [f"{mass / 10}%" for mass in masses]),
        "Percent passing\n" + down("Sieve,S-1", labels, passing),
        "Percent passing\n" + across + ",".join(map(str, passing)),
        "Dry mass (g):,1000\nMass retained (g)\n" + across + ",".join(map(str, masses)),
    ):
        assert gradings(text) == {"S-1": dict(zip(map(STANDARD.get, stack), passing, strict=True))}, text
