"""A lab's limits and moistures in spreadsheets. Every file is made up.

Each liquid limit tin holds 20 g of dry soil, and 8.2, 8.0 and 7.8 g of water at 20, 25 and 31 blows: 41, 40 and 39 %,
so the limit is 40. Each plastic limit tin holds 10 g and 2.1 g, so that limit is 21 and the index is 19.
"""

import pytest

from tests.density.test_sample_tables import read, workbook

LIMITS = {"liquid_limit": "40", "plastic_limit": "21", "plasticity_index": "19"}
TINS = "Tin no.,Tin (g),Wet soil + tin (g),Dry soil + tin (g)"
LIQUID = ["A1,15,43.2,35,20", "A2,15,43.0,35,25", "A3,15,42.8,35,31"]
PLASTIC = ["B1,15,27.1,25", "B2,15,27.1,25"]
LABELLED = "\n".join(
    [f"Sample,Test,{TINS},Blows", *(f"S-1,LL,{it}" for it in LIQUID), *(f"S-1,PL,{it}" for it in PLASTIC), ""]
)
FORM = """Tin no.,A1,A2,A3,B1,B2
Number of blows,20,25,31
Mass of wet soil + can (g),43.2,43.0,42.8,27.1,27.1
Mass of dry soil + can (g),35,35,35,25,25
Mass of can (g),15,15,15,15,15
Mass of water (g),8.2,8.0,7.8,2.1,2.1
Mass of dry soil (g),20,20,20,10,10
Water content (%),41.0,40.0,39.0,21.0,21.0
"""
LAYOUTS = {
    "labelled trials": LABELLED,
    "results under the trials": LABELLED + "Liquid limit:,40\nPlastic limit:,21\nPlasticity index:,19",
    "two tables": "\n".join(
        ["Atterberg limits", "Sample:,S-1", "Liquid limit", f"{TINS},Blows", *LIQUID, "Plastic limit", TINS, *PLASTIC]
    ),
    "a caption between the trials": "\n".join(["Sample:,S-1", f"{TINS},Blows", *LIQUID, "Plastic limit", *PLASTIC]),
    "a column to each trial": f"Sample:,S-1\nTest,LL,LL,LL,PL,PL\n{FORM}\nLL,40\nPL,21\nPI,19",
    "spanning limits": f"Sample:,S-1\n,Liquid limit,,,Plastic limit\n{FORM}",
    "two forms": """Sample No.,S-1
Liquid Limit Determination
Trial no.,1,2,3
Tare (g),15,15,15
Wet + tare (g),43.2,43,42.8
Dry + tare (g),35,35,35
No. of drops (N),20,25,31
Plastic Limit Determination
Trial no.,1,2
Tare (g),15,15
Wet + tare (g),27.1,27.1
Dry + tare (g),25,25""",
    "moistures": "Sample,Limit,Blows,Moisture (%)\nS-1,Liquid,20,41\n,,25,40\n,,31,39\n,Plastic,,21.2\n,,,20.8",
    "a reported plastic limit": "\n".join(["Sample:,S-1", f"{TINS},Blows", *LIQUID, "Plastic limit,21"]),
    "results": "Sample,Liquid Limit (%),Plastic Limit (%),Plasticity Index\nS-1,40,21,19",
    "no plastic limit": "Sample,L.L.,P.I.\nS-1,40,19",
    "spanned results": "Sample,Atterberg limits\n,LL,PL,PI\nS-1,40,21,19",
    "fractions": "Sample,LL,PL,PI\nS-1,0.4,0.21,0.19",
    "a column to each sample": "Sample,S-1,S-2\nLL,40,NP\nPL,21,NP\nPI,19,NP\nMoisture,12,14",
}
SUMMARY = """SUMMARY OF LABORATORY RESULTS
Project: Hwy 1
Boring,Sample,Depth (ft),Description,Moisture (%),% Passing No. 4,% Passing No. 200,LL,PL,PI,USCS,Dry density (pcf)
B-1,1,2.50,Clay,18.2,100,72,40,21,19,CL,104.2
,2,5,Sand,9.5,90,20,NP,NP,NP,SM,
B-2,1,2.5,Gravel,4.0,-,-,-,-,-,,
Note: NP = non-plastic
"""


def listed(content, kind, **answers):
    found = read(content, **answers)
    assert found.messages == []
    return [row for row in found.listing if row["method"] == kind]


@pytest.mark.parametrize("as_saved", [str, lambda text: text.replace(",", ";").replace("43.2", "43,2")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_limits_are_read(layout, as_saved):
    row = listed(as_saved(LAYOUTS[layout]), "atterberg")[0]
    assert (row["sample"]["reference"], row["findings"]) == ("S-1", [])
    assert row["results"].items() >= LIMITS.items()


def test_a_column_that_holds_only_np_is_a_sample_too():
    rows = listed("Sample,S-1,S-2,S-3\nLL,40,30,NP\nPL,21,20,NP", "atterberg")
    assert [row["results"]["plasticity_index"] for row in rows] == ["19", "10", "NP"]


def test_a_summary_gives_each_row_its_sample_and_its_tests():
    rows = listed(SUMMARY, "moisture")
    assert [(row["sample"]["source"], row["results"]["moisture_pct"]) for row in rows] == [
        ("B-1, 2.5 ft", "18.2"),
        ("B-1, 5 ft", "9.5"),
        ("B-2, 2.5 ft", "4.0"),
    ]
    clay, sand = listed(SUMMARY, "atterberg")
    assert (clay["sample"]["classification"]["uscs"], sand["sample"]["classification"]["uscs"]) == ("CL", "SM")
    assert (sand["results"]["plasticity_index"], len(listed(SUMMARY, "sieve"))) == ("NP", 2)
    assert any("“Dry density (pcf)” is not recognised" in note for note in read(SUMMARY).notes)


@pytest.mark.parametrize("fines", ["% Fines", "% Passing #200"])
def test_gravel_sand_and_fines_beside_a_symbol_classify_the_soil(fines):
    (row,) = listed(f"Sample,% Gravel,% Sand,{fines},LL,PL,USCS\nS-1,50,30,20,40,21,GC", "sieve")
    assert row["sample"]["classification"]["uscs"] == "GC"


def test_a_sheet_that_gives_only_the_name_joins_the_sample_of_another_sheet():
    content = workbook(Sieves="Sample,Depth (m),#4,#40,#200\nS-1,1.5,100,90,72", Limits=LABELLED)
    assert listed(content, "atterberg")[0]["sample"]["classification"]["uscs"] == "CL"


@pytest.mark.parametrize(
    "text",
    [
        f"Sample,{TINS},Moisture (%)\nS-1,7,20,135,120,15.0\nS-2,8,20,128,120,8.0",
        "Sample,Tin,Tare,Wet weight,Dry weight\nS-1,7,20,135,120\nS-2,8,20,128,120",
        "Sample,Wet mass (g),Dry mass (g),w (%)\nS-1,115,100,15\nS-2,108,100,8",
        "Sample,Depth,Water content\nS-1,1,15%\nS-2,2,8%",
        "Moisture content\nSample,S-1,S-2\nTare (g),20,20\nWet + tare (g),135,128\nDry + tare (g),120,120",
    ],
)
def test_moistures_are_read(text):
    """15 g and 8 g of water, each in 100 g of dry soil."""
    moistures = {row["sample"]["reference"]: row["results"]["moisture_pct"] for row in listed(text, "moisture")}
    assert moistures == {"S-1": "15.0", "S-2": "8.0"}


@pytest.mark.parametrize("cells", ["NP,NP,NP", "NV,NP,", "24,0,0", ",,N.P.", "24,non-plastic,-"])
def test_a_non_plastic_soil_is_read_as_that(cells):
    (row,) = listed(f"Sample,LL,PL,PI\nS-1,{cells}", "atterberg")
    assert (row["results"]["plasticity_index"], row["findings"]) == ("NP", [])


def test_the_tin_of_a_wash_test_makes_no_moisture_test():
    assert listed("Sample,Tare (g),Dry soil + tare (g),-200 (%)\nS-1,100,600,10", "moisture") == []


def test_an_index_of_zero_beside_empty_limits_is_no_test():
    assert len(listed("Sample,LL,PL,PI\nS-1,40,21,19\nS-2,,,0", "atterberg")) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sample,LL,PL,PI\nS-1,38,15,16", "38 − 15 is 23"),
        ("Sample,LL,PL,PI\nS-1,24,0,24", "which no soil has"),
        (LABELLED + "Plasticity index:,23", "40 − 21 is 19"),
        (LABELLED + "Liquid limit:,43", "the file gives 43"),
        (LAYOUTS["spanning limits"].replace("41.0,", "45.0,"), "the file gives 45.0 %, but its readings give 41.0 %"),
        (LABELLED.replace("43.2,35", "35,43.2"), "Are the two swapped?"),
        ("\n".join([f"{TINS},Blows", *LIQUID, *PLASTIC]), "which test is this trial of?"),
        ("\n".join(["Atterberg limits", TINS, *PLASTIC]), "which test is this trial of?"),
        (LABELLED.replace("PL", "Shrinkage"), "which test is this trial of?"),
        ("\n".join(["Bag: 1", f"{TINS},Blows", *LIQUID, "Bag: 2", f"{TINS},Blows", *LIQUID]), "Is each sample named?"),
        ("Sample,Tin,Wet + tin,Dry + tin\nS-1,7,135,120", "no mass of its tin"),
        ("Sample,Tin,Wet + tin,Dry + tin,Moisture\nS-1,7,135,120,15.0", "but its readings give 12.5 %"),
        ("Boring,Depth,Blows,Moisture\nB-1,5,22,18.0", "a liquid limit's blows or a sampler's"),
        ("Sample,Moisture\nS-1,0.8", "a fraction or a percentage"),
        ("Sample,Date,LL,PL\nS-1,03/04/2026,40,21", "choose the order of dates"),
    ],
    ids=lambda each: each if "\n" not in each else "",
)
def test_what_is_open_or_cannot_be_true_is_refused_with_its_cause(text, words):
    assert words in "".join(read(text).messages[:1])


def test_a_samplers_blows_can_be_mapped_as_not_read():
    (row,) = listed("Boring,Depth,Blows,Moisture\nB-1,5,22,18.0", "moisture", mapping={"Blows": "-"})
    assert row["results"]["moisture_pct"] == "18.0"


def test_one_date_settles_the_order_of_the_others():
    text = "Sample,Date sampled,Date tested,LL,PL\nS-1,25/03/2026,03/04/2026,40,21"
    assert listed(text, "atterberg")[0]["tested_on"] == "2026-04-03"
