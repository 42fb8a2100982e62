"""Which sample and which test each figure of a spreadsheet belongs to. Every file is made up."""

import pytest

from tests.density.test_sample_tables import MASSES, SIEVES, down, gradings, read, workbook
from tests.density.test_sample_tables_limits import FORM, listed

NAMES = "Boring No.,B-1,B-1,B-2\nSample No.,1,2,1\nDepth (ft),2,4,2\n"
SAMPLES = [("1", "B-1, 2 ft"), ("2", "B-1, 4 ft"), ("1", "B-2, 2 ft")]
TINS = "Tare (g),30,30,30\nWet soil + tare (g),150,160,140\nDry soil + tare (g),130,130,130\n"
PASSING = "No. 4,100,90,80\nNo. 200,20,30,10\n"
RETAINED = down("Sieve,Mass retained (g)", SIEVES, MASSES)


def samples(content):
    found = read(content)
    assert found.messages == []
    return [(sheet.sample.get("reference"), sheet.sample.get("source")) for sheet in found.sheets]


def is_noted(content, words):
    return any(words in note for note in read(content).notes)


@pytest.mark.parametrize(
    ("below", "result"),
    [
        (TINS, "moisture_pct"),
        (f"Tested by:,RK\nMoisture content\nCan no.,A,B,C\n{TINS}", "moisture_pct"),
        ("Description,Clay,Sand,Silt\nMoisture (%),20,30,10", "moisture_pct"),
        ("Colour,red,grey,red\nLiquid limit,20,30,10\nPlastic limit,9,9,9", "liquid_limit"),
        (f"Sieve,% Passing,% Passing,% Passing\n{PASSING}", "fines_pct"),
        (f"Percent passing\n{PASSING}", "fines_pct"),
        ("Dry mass,100,100,100\nSieve (mm),Retained (g),Retained (g),Retained (g)\n0.075,80,70,90", "fines_pct"),
    ],
)
def test_rows_that_name_each_column_name_its_sample(below, result):
    found = read(NAMES + below)
    assert samples(NAMES + below) == SAMPLES
    assert [sheet.place[-1] for sheet in found.sheets] == ["B", "C", "D"]
    assert [float(row["results"][result]) for row in found.listing] == [20, 30, 10]


def test_columns_are_named_by_letters_or_by_the_headings_under_a_row_of_borings():
    assert samples(f"Sample,A,B,C\n{TINS}") == [("A", None), ("B", None), ("C", None)]
    assert samples(f"Sample:,A,B,C\n{TINS}") == [("A", None), ("B", None), ("C", None)]
    assert samples(f"Sample,#1,#2,#3\n{TINS}") == [("#1", None), ("#2", None), ("#3", None)]
    text = f"Boring,B-1,,B-2\nSieve,S-1,S-2,S-1\n{PASSING}"
    assert samples(text) == [("S-1", "B-1"), ("S-2", "B-1"), ("S-1", "B-2")]


def test_sample_numbers_under_a_samples_name_count_its_trials():
    assert samples(f"Sample:,S-1\nSample no.,1,2,3,4,5\nTest,LL,LL,LL,PL,PL\n{FORM}") == [("S-1", None)]


@pytest.mark.parametrize(
    "content",
    [
        workbook(Proctor=f"Sample:,S-1\n{TINS}"),
        workbook(Compaction="Sample,Moisture (%)\nS-1,12\nS-2,14"),
        f"Sample:,S-1\nPoint,1,2,3\nMold + soil (g),6000,6100,6150\n{TINS}",
        f"Sample:,S-1\nTest:,CBR\n{TINS}",
        f"Sample:,S-1\n{TINS}Dry density,105,110,108",
        "Sample:,S-1\nStandard Proctor\nPoint,Moisture (%),Dry density (pcf)\n1,10,105\n2,12,110",
        "Sample,Moisture (%),Dry density (pcf)\nS-1,10,105\n,12,110",
        "Sample,Max dry density,Moisture (%)\nS-1,118,13",
        "Sample,Cone penetration (mm),Moisture (%)\nS-1,15.5,39.3",
        "Sample,Test,Moisture (%)\nS-1,LL,39.3\nS-1,PL,20.2",
        "Penetration (mm),Tin (g),Wet + tin,Dry + tin\n18,15,43.2,35\n21,15,44,35",
    ],
    ids=range(11),
)
def test_the_moistures_of_another_test_are_passed_over(content):
    assert read(content).sheets == []
    assert "suggests another test" in read(content).messages[0]


def test_a_workbooks_proctor_sheet_is_passed_over_and_the_rest_is_read():
    content = workbook(Moisture="Sample,Moisture (%)\nS-1,18", Proctor=f"Sample:,S-1\n{TINS}")
    assert samples(content) == [("S-1", None)]
    assert is_noted(content, "suggests another test")
    assert len(samples(workbook(Proctor=f"Sample:,S-1\nNatural moisture\n{TINS}"))) == 3


def test_a_forms_caption_is_not_taken_for_its_row_of_moistures():
    assert "its readings give 30.0 %" in read(f"Moisture content\n{NAMES}{TINS}Moisture (%),20,35,10").messages[0]


def test_stacked_tables_each_keep_the_names_of_their_columns():
    text = "Boring,B-1,B-2\nSample,1,1\nLL,40,50\nDepth,2,3\nPL,20,20\n"
    sources = [source for _, source in samples(text + text.replace("B-", "C-"))]
    assert sources == ["B-1, 2", "B-2, 3", "C-1, 2", "C-2, 3"]


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Moisture (%),Dry density (pcf),CBR\nS-1,12.1,104,5",
        "Index and compaction tests\nSample,Moisture (%),Max dry density,Optimum moisture\nS-1,12.1,118,13.5",
        "Proctor\nSample,Natural moisture (%),Max dry density\nS-1,12.1,118",
        "Sample,Moisture,Optimum,Liquid\n,(%),water content,limit\nS-1,12.1,13.5,40",
    ],
)
def test_a_summarys_own_moisture_is_read_beside_other_tests(text):
    assert [row["results"]["moisture_pct"] for row in listed(text, "moisture")] == ["12.1"]


def test_an_optimum_in_two_rows_of_headings_is_no_moisture():
    assert listed("Sample,Liquid,Plastic,Optimum\nno.,limit,limit,moisture\nS-1,40,20,13.5", "moisture") == []


def test_a_worksheet_named_for_a_boring_gives_its_samples_that_boring():
    text = "Sample,Depth (ft),Moisture (%)\nS-1,2,12"
    assert samples(workbook(**{"B-1": text, "B-2": text})) == [("S-1", "B-1, 2 ft"), ("S-1", "B-2, 2 ft")]
    assert "a sample of the same name" in read(workbook(North=text, South=text)).messages[0]


def test_samples_of_one_name_in_two_jobs_are_refused():
    text = "Job No.,Boring,Sample,Moisture (%)\n1001,B-1,S-1,12\n1002,B-1,S-1,25"
    assert "in another job" in read(text).messages[0]
    assert len(samples(text.replace("S-1,25", "S-2,25"))) == 2
    assert samples(f"Project:,Hwy 1\nJob no.:,1001\nSample:,S-1\n{RETAINED}") == [("S-1", None)]


def test_a_sample_with_no_depth_joins_the_only_one_that_fits():
    depths, limits = (
        "Boring,Sample,Depth (ft),Moisture\nB-1,S-1,2,12\nB-2,S-1,2,13",
        "Boring,Sample,LL,PL\nB-1,S-1,40,20",
    )
    assert samples(workbook(Moisture=depths, Limits=limits))[-1] == ("S-1", "B-1, 2 ft")
    content = workbook(Moisture=f"{depths}\nB-1,S-1,4,14", Limits=limits)
    assert samples(content)[-1] == ("S-1", "B-1")
    assert is_noted(content, "is kept apart")


@pytest.mark.parametrize("beside", ["Moisture (%):,10", "Wet mass (g):,600"])
def test_a_mass_that_may_be_wet_is_refused_beside_a_moisture_and_is_otherwise_noted(beside):
    text = f"Sample mass (g):,550\n{RETAINED}"
    assert "wet or dry" in read(f"{beside}\n{text}").messages[0]
    assert is_noted(text, "is taken as the dry mass")
    assert gradings(f"{beside}\nDry mass (g):,500\n{text}")[""][0.075] == 11


@pytest.mark.parametrize("title", ["", "Air-dry mass:,520\n", "Dry mass + tare (g):,700\nTare (g):,200\n"])
def test_masses_with_no_dry_mass_wait_for_it(title):
    (row,) = listed(title + RETAINED, "sieve")
    assert (row["pan_g"], "dry_mass_g" in row, row["results"].get("fines_pct")) == ("7", False, None)
    assert is_noted(title + RETAINED, "no dry mass of the whole sample")


def test_a_lone_no_200_is_percent_passing():
    text = "Sample,LL,PL,PI,#200\nS-1,40,20,20,60"
    assert gradings(text) == {"S-1": {0.075: 60}}
    assert is_noted(text, "read as percent passing")


def test_tables_side_by_side_are_read_once_they_stand_one_under_another():
    headings = "Size (mm),% Passing"
    assert "one under another" in read(f"{headings},{headings}\n2,85,0.02,30\n0.063,42").messages[0]
    text = f"Sample:,S-1\nSieving\n{headings}\n2,85\n0.063,42\nSedimentation\n{headings}\n0.02,30"
    assert gradings(text) == {"S-1": {2: 85, 0.063: 42, 0.02: 30}}


def test_the_note_on_bare_sieves_says_which_are_inches():
    assert is_noted("Sieve,% Passing\n2,100\n1,95\n4,55\n200,8", "except for 2, 1, in inches")


def test_an_exports_results_are_said_to_be_calculated_again():
    text = "Test,Method,Sample,Record id,Liquid limit\n1,atterberg,S-1,,40"
    assert is_noted(text, "Calculated again from the readings: “Liquid limit”")


def test_silt_and_clay_add_up_to_the_fines():
    (row,) = listed("Sample,% Gravel,% Sand,% Silt,% Clay\nS-1,10,30,40,20", "sieve")
    assert row["reported_fines_pct"] == "60"
