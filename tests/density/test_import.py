import json
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.models import FieldTest
from labsite.records.life.refusals import Refused
from labsite.records.models import Family, State
from labsite.records.working.registry import kinds_of
from labsite.tables.columns import Answers
from labsite.tables.writing import csv_lines, xlsx_bytes
from tests.bench import CHART_TEXT, signed_in

HEADINGS = (
    "Date,Station,B. Initial reading,Final reading (cc),Wt. of wet soil + rocks + container (g),rocks_g,"
    "Weight of container,WEIGHT OF WET SOIL + PAN [g],Weight of dry soil + pan,Weight of pan,Curve"
)
FIGURE_3 = "2026-04-25,10+816,90,1305,2716.1,26.0,286.8,504.5,442.1,127.1,Pit 5"
AGS = """"GROUP","CMPG"
"HEADING","LOCA_ID","SAMP_TOP","CMPG_MOLD","CMPG_PDEN","CMPG_MAXD","CMPG_MCOP","CMPG_LAB"
"UNIT","","m","","","Mg/m3","%",""
"DATA","TP1","1.20","CBR","#2.75","1.79","16","Made-up Lab"

"GROUP","CMPT"
"HEADING","LOCA_ID","SAMP_TOP","CMPT_MC","CMPT_DDEN"
"UNIT","","m","%","Mg/m3"
"DATA","TP1","1.2","11.4","1.676"
"DATA","TP1","1.20","15.5","1.784"
"DATA","TP1","1.20","19.5","1.704"
"""


def read(what, text, **answers):
    return parse_file(what, text.encode(), Answers(**answers))


def rows(*lines):
    return "\n".join([HEADINGS, *lines])


@pytest.fixture
def stocked(bench):
    assert bench.curve
    bench.calibrate("cylinder-chart", bench.volutester, 3000, rows=CHART_TEXT)
    return bench


def load(bench, text, what="tests"):
    return Import(bench.technician, read(what, text, units="si"), bench.project).save("a file")


def test_raw_readings_arrive_as_worked_drafts_and_only_once(stocked):
    assert load(stocked, rows(FIGURE_3, FIGURE_3)) == 2
    assert (
        load(
            stocked,
            rows(FIGURE_3, FIGURE_3)
            .replace(",", ";")
            .replace(".1", ",1")
            .replace(".8", ",8")
            .replace(".0", "")
            .replace(".5", ",5"),
        )
        == 0
    )
    assert list(FieldTest.objects.order_by("number").values_list("number", "state", "headline")) == [
        (1, "draft", "100.8 %"),
        (2, "draft", "100.8 %"),
    ]
    test = FieldTest.objects.first().specific()
    assert (test.rocks_g, test.events.get().reason, test.uses.filter(used=stocked.curve).count()) == (
        26,
        "Imported from a file.",
        1,
    )


def test_one_bad_row_stops_them_all(stocked):
    with pytest.raises(Refused, match=r"Row 3: Date tested: .* in the future"):
        load(stocked, rows(FIGURE_3, FIGURE_3.replace("2026", "2126")))
    assert not FieldTest.objects.exists()


def test_an_error_names_row_column_and_cause():
    (problem,) = read("tests", rows(FIGURE_3.replace("26.0", "lots"))).messages
    assert problem.startswith("Row 2, column F (rocks_g): “lots” is not a number")


def test_a_date_that_nothing_settles_is_asked_about():
    unsettled = FIGURE_3.replace("2026-04-25", "03/04/2026")
    assert "4 March 2026 or 3 April 2026?" in read("tests", rows(unsettled)).messages[0]
    assert read("tests", rows(unsettled), date_order="mdy").listing[0]["tested_on"] == "2026-03-04"
    assert (
        read("tests", rows(unsettled, FIGURE_3.replace("2026-04-25", "25/04/2026"))).listing[0]["tested_on"]
        == "2026-04-03"
    )


def test_a_title_a_units_row_and_a_total_are_not_data():
    text = f"Hwy 12 densities\n\n{HEADINGS}\n,,cm3,cm3,g,g,g,g,g,g\n{FIGURE_3}\n\nTotal,,,,2716.1\n"
    assert read("tests", text).listing == read("tests", rows(FIGURE_3)).listing != []


def test_a_headings_unit_becomes_the_balances_and_a_size_is_never_misread():
    text = "Date,Apparatus before (g),Apparatus after (g),Wet soil (lb),Maximum particle size"
    text += "\n2026-04-25,6520.4,2488.9,7.31,2.5"
    (sheet,) = read("tests", text).listing
    assert [sheet[name] for name in ("method", "sand_unit", "apparatus_before", "max_particle_size_mm")] == [
        "ND-T-191",
        "g",
        "6520.4",
        "2.5",
    ]


def test_rows_that_name_no_curve_take_the_one_chosen_for_them(stocked):
    found = read("tests", rows(FIGURE_3.removesuffix("Pit 5")))
    Import(stocked.technician, found, stocked.project, defaults={"curve": "#1"}).save("a file")
    assert FieldTest.objects.get().headline == "100.8 %"


def test_a_semicolon_in_every_remark_is_no_delimiter():
    text = f"{HEADINGS},Remarks\n" + f"{FIGURE_3},soft; wet\n" * 9
    assert {sheet["remarks"] for sheet in read("tests", text).listing} == {"soft; wet"}


def test_a_test_waits_rather_than_take_a_curve_with_another_peak(stocked):
    load(stocked, f"{HEADINGS},Max dry density,OMC\n{FIGURE_3},1700,19.4")
    assert FieldTest.objects.get().curve is None


@pytest.mark.parametrize(
    "text",
    [
        "Curve,Moisture (%),Dry density (Mg/m3)\nA,11.4,1.676\n,15.5,1.784\nB,9,1.9",
        "Curve;Moisture;Dry density\nA\n;11,4;1.676\n;15,5;1.784\nB\n;9,0;1.900\nMade by the lab",
    ],
)
def test_points_are_grouped_into_curves(text):
    densities = [[point["dry_density_kg_m3"] for point in curve["points"]] for curve in read("curves", text).listing]
    assert densities == [["1676", "1784"], ["1900"]]


def test_a_workbooks_percent_format_is_not_taken_for_dry_soil():
    content = xlsx_bytes({"Curves": [["MDD", "OMC"], [Decimal(1785), Decimal("0.158")]]})
    assert parse_file("curves", content, Answers()).listing[0]["optimum_moisture_pct"] == "15.8"


def test_an_ags4_curve_keeps_the_other_labs_peak(bench):
    assert load(bench, AGS, "curves") == 1
    curve = bench.project.records.get().specific()
    assert (curve.headline, curve.mold_mm, len(curve.rows), curve.supplier) == (
        "1790 kg/m³ at 16.0 %",
        152,
        3,
        "Made-up Lab",
    )


def test_an_ags3_file_is_named():
    assert "AGS3" in read("curves", '"**PROJ"\n"*PROJ_ID"\n"1"\n').messages[0]


@pytest.mark.parametrize(
    ("what", "sample"),
    [("tests", rows(FIGURE_3)), ("curves", AGS), ("curves", "Curve,MDD,OMC,Date\nA,1700,15,1/2/26")],
    ids=["tests", "ags", "peaks"],
)
@given(data=st.data())
def test_no_damage_crashes_a_reader(what, sample, data):
    start = data.draw(st.integers(0, len(sample)))
    damaged = (
        sample[:start]
        + data.draw(st.text(',;"\n\t1e-x#é', max_size=5))
        + sample[start + data.draw(st.integers(0, 30)) :]
    )
    found = read(what, damaged)
    assert found.messages or found.listing


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("kind", kinds_of(Family.FIELD_TEST), ids=lambda kind: kind.key)
def test_every_heading_of_a_template_is_recognised(kind, units):
    headings = tables.template("tests", kind, units)
    found = read("tests", "".join(csv_lines(headings)), units=units, ticked=[kind.key, "nuclear"])
    assert len({column.name for column in found.columns} - {"", "-"}) == len(headings[0])


def test_the_page_previews_maps_a_heading_by_hand_then_imports(stocked):
    client = signed_in(stocked.technician)

    def finished(response):
        stocked.finish_jobs()
        return client.get(response.url, follow=True)

    pasted = rows(FIGURE_3).replace("rocks_g", "Stones")
    preview = finished(client.post(f"/import/tests/?project={stocked.project.pk}", {"pasted": pasted}))
    assert "“Stones” is not recognised" in preview.text
    assert "weight of rocks from hole) is missing" in preview.text
    # A choice that is made and not yet read must not be dropped by the button that imports.
    preview = finished(client.post(preview.wsgi_request.path, {"column-5": "rocks_g", "save": ""}))
    assert ("100.8 %" in preview.text, FieldTest.objects.count()) == (True, 0)
    assert "1 added as a draft" in finished(client.post(preview.wsgi_request.path, {"save": ""})).text
    finished(client.post(f"/projects/{stocked.project.pk}/submit-drafts/"))
    assert FieldTest.objects.get().state == State.SUBMITTED


def test_a_refused_file_can_have_its_result_column_switched_off(stocked):
    client = signed_in(stocked.technician)

    def finished(response):
        stocked.finish_jobs()
        return client.get(response.url, follow=True)

    pasted = f"{HEADINGS},Moisture\n{FIGURE_3},16.5"
    preview = finished(client.post(f"/import/tests/?project={stocked.project.pk}", {"pasted": pasted}))
    assert ("conflicting-readings" in preview.text, preview.text.count('name="column-')) == (True, 12)
    preview = finished(client.post(preview.wsgi_request.path, {"column-11": "-"}))
    assert ("Not read: “Moisture”" in preview.text, "Import 1 as a draft" in preview.text) == (True, True)


def test_a_dry_run_needs_no_lab(site, tmp_path):
    (chart := tmp_path / "chart.txt").write_text(CHART_TEXT)
    listed = json.loads(site.run("import_file", "chart", chart, "--dry-run").stdout)
    assert (len(listed), listed[-1], site.folder.exists()) == (
        300,
        {"scale_reading": "3000", "actual_volume": "2957"},
        False,
    )


def test_a_draft_whose_oversize_correction_is_half_typed_exports_to_ags4(bench):
    bench.supplied(State.DRAFT, oversize_pct="12", oversize_relative_density="2.65")
    text = project_file(bench.project, bench.project.records.all(), "ags").decode()
    assert ('"1.679","19.4"' in text, "Oversize" in text) == (True, False)
