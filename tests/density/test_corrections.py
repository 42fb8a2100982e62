"""No correction is dropped in silence. The curve is 1679 kg/m³ at 19.4 %, and the specification asks for 95 %."""

import json
from uuid import uuid4

import pytest

from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.models import Area, Failure, FieldTest
from equipment.models import Item
from labsite.accounts.models import Lab
from labsite.records.life import moves
from labsite.records.life.starting import carry_over, new_record
from labsite.records.models import Family, State
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working.entry import entry_of
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS
from labsite.tables.columns import Answers
from tests.bench import codes, pdf_pages, signed_in
from tests.density.test_gauge_offsets import correlate
from tests.density.test_import_checks import exported, load
from tests.density.test_tablet_sync import Tablet
from tests.labsite.test_api import Program
from tests.sheets import FIGURE_2, FIGURE_3, RUNS, Worked

# 1925 / 1.194 = 1612, which is 96.0 %. With the offset, 1885 / 1.194 = 1579, which is 94.0 %.
MARGINAL, OFFSET = "1925", {"density_offset": "-40", "offsets_are": "to-apply"}
TRENCH = {"trench_density_offset": "-40", "trench_offsets_are": "to-apply"}
NO_OFFSET = dict.fromkeys(OFFSET | TRENCH, "")
ROCK = {"oversize_relative_density": "2.5", "oversize_moisture_pct": "2"}
GAUGE = {"wet_density_kg_m3": 2005, "gauge_moisture_pct": "19.4", "max_dry_density_kg_m3": 1679}
PEAK = {"peak_max_dry_density_kg_m3": 1679, "peak_optimum_moisture_pct": "19.4"}


def message(record, code):
    return next(found.message for found in record.worked.findings() if found.code == code)


def as_approved_and_now(record):
    then, now = record.specific(), record.specific()
    evaluate(then, then.basis_as_approved())
    evaluate(now)
    return codes(then), codes(now)


@pytest.mark.parametrize(
    ("method", "readings"),
    [
        *(("nuclear", GAUGE | {name: "to-apply"}) for name in ("offsets_are", "trench_offsets_are")),
        ("nuclear", GAUGE | {"offsets_are": "in-gauge"}),
        *(("nuclear", GAUGE | {"oven_moisture_of": part}) for part in ("fines", "whole")),
        *(("nuclear", GAUGE | {name: value}) for name, value in (ROCK | {"oversize_sieve_mm": 19}).items()),
        ("curve", PEAK | ROCK),
        ("T-99", FIGURE_2 | ROCK),
    ],
)
def test_part_of_a_correction_is_incomplete(method, readings):
    assert Worked(method, readings).serious == {"incomplete"}


def test_a_curve_may_name_its_sieve_and_have_no_rock():
    assert Worked("curve", PEAK, oversize_sieve_mm=19).serious == set()


@pytest.mark.parametrize(
    ("more", "code"),
    [
        ({"density_offset_kg_m3": 0, "offsets_are": "to-apply"}, "implausible-offset"),
        (ROCK | {"oversize_pct": 0}, "implausible-oversize"),
        (ROCK | {"oversize_pct": 10, "oversize_moisture_pct": 0}, "implausible-oversize"),
    ],
)
def test_a_zero_in_a_correction_warns(more, code):
    assert Worked("nuclear", GAUGE | more).serious == {code}


CYLINDER = {"cylinder_volume_cm3": 940, "soil_cylinder_g": 1900, "moisture_pct": 15}
TRIAL = {"limit": "plastic", "wet_soil_pan_g": 24, "dry_soil_pan_g": 20, "pan_g": 0}


@pytest.mark.parametrize(
    ("method", "readings"),
    [
        ("ATT-8", FIGURE_3 | {"pan_g": 0}),
        ("ATT-8", FIGURE_3 | {"container_g": "0.0"}),
        ("D2937", CYLINDER | {"cylinder_lb": 0}),
        ("ATT-23", FIGURE_2 | {"mold_g": 0}),
        ("T-180", FIGURE_2 | {"runs": [*RUNS[:4], RUNS[4] | {"pan_g": 0}]}),
        ("atterberg", {"trials": [TRIAL]}),
    ],
)
def test_a_zero_tare_warns_unless_the_balance_was_tared(method, readings):
    assert ["zero-tare" in Worked(method, readings, tared=tared).codes for tared in (False, True)] == [True, False]


def test_a_run_that_is_left_out_has_no_zero_tare():
    assert (
        "zero-tare" not in Worked("ATT-23", FIGURE_2, runs=[*RUNS, RUNS[0] | {"pan_g": 0, "left_out": "Spilt"}]).codes
    )


def test_a_tared_balance_prints_and_survives_an_export(bench):
    # Figure 3 without its 127.1 g pan.
    test = bench.balloon(wet_soil_pan_g="377.4", dry_soil_pan_g="315.0", pan_g="0", tared="yes")
    assert (test.headline, codes(test)) == ("100.8 %", set())
    assert "The balance was tared yes" in pdf_pages(sheets_pdf([test], Lab.current(), ""))[0]
    other = bench.open_project(number="C", name="Copy")
    load(bench, exported(bench.project, Family.FIELD_TEST), project=other)
    assert FieldTest.objects.get(project=other).specific().tared


def test_an_answer_alone_is_whole_beside_a_correlation(bench):
    waiting = bench.shot("2005", State.DRAFT, offsets_are="in-gauge")
    assert (codes(waiting), waiting.verdict) == ({"incomplete"}, "")
    correlate(bench)
    assert (codes(waiting.specific()), waiting.specific().verdict) == (set(), "pass")


def test_an_answer_that_an_earlier_tablet_carried_alone_arrives_as_a_draft(bench):
    entry = entry_of(bench.shot("2005")) | {"wet_density": MARGINAL, "offsets_are": "to-apply"}
    tablet = Tablet(bench)
    answer = tablet.post(tablet.fields() | {"kind": "nuclear", "entry": json.dumps(entry)})
    assert (answer["outcome"], answer["server"]["state"], answer["server"]["verdict"]) == ("saved", "draft", "")
    assert "Type “Density offset” or “Moisture offset, k”, or clear “These offsets are”." in answer["message"]


def test_a_draft_with_an_error_shows_no_pass_anywhere_but_still_shows_a_fail(bench):
    draft, client = bench.shot("2005", State.DRAFT, station=""), signed_in(bench.technician)
    assert (draft.headline, draft.verdict) == ("100.0 %", "")
    pages = [draft.get_absolute_url(), f"{draft.get_absolute_url()}edit/", f"{bench.project.get_absolute_url()}tests/"]
    for text in (client.get(page).text for page in pages):
        assert ("100.0" in text, "tag pass" in text, "· Pass" in text) == (True, False, False)
    assert "Pass" not in pdf_pages(sheets_pdf([draft], Lab.current(), ""))[0] + exported(bench.project, draft.family)
    assert Program(bench.technician).call("GET", f"/tests/{draft.uid}").json()["verdict"] == ""
    assert bench.shot("1806", State.DRAFT, station="").verdict == "fail"


def test_a_field_that_cannot_be_read_shows_no_pass(bench):
    entry = entry_of(test := bench.shot(MARGINAL, State.DRAFT)) | {"action": "preview", "oven_moisture_pct": "21.o"}
    client = signed_in(bench.technician)
    assert client.post(f"{test.get_absolute_url()}edit/", entry).json()["headline"] == "96.0 %"
    assert "tag pass" not in client.post(f"{test.get_absolute_url()}edit/", entry | {"action": "save"}).text
    assert table(bench, "preview", {}, {"oven_moisture_pct": "21.o"}).json()["1"]["result"] == "96.0 %"


def next_sheet(bench, **asked):
    carry_over(sheet := new_record(bench.technician, KINDS["nuclear"], bench.project, asked))
    return {name: text for name, text in entry_of(sheet).items() if "offset" in name and text}


def test_offsets_carry_whole_and_in_view_and_a_trenchs_do_not(bench):
    bench.shot("2005", **OFFSET, **TRENCH)
    assert next_sheet(bench) == OFFSET
    page = signed_in(bench.technician).get(f"/records/new/nuclear/?project={bench.project.pk}")
    assert next(block for block in page.context["blocks"] if block.section.title == "Offsets").filled


@pytest.mark.parametrize("part", [{"offsets_are": "to-apply"}, {"density_offset": "-40"}])
def test_part_of_a_correction_does_not_carry(bench, part):
    bench.shot("2005", State.DRAFT, **part)
    assert next_sheet(bench) == {}


def test_an_answer_does_not_carry_to_another_soil(bench):
    correlate(bench)
    bench.shot("2005", offsets_are="in-gauge")
    assert next_sheet(bench) == {"offsets_are": "in-gauge"}
    bench.balloon(State.DRAFT, curve=bench.supplied(source="Pit 6"))
    assert next_sheet(bench) == {}


def test_a_retest_takes_its_failures_offsets_with_its_gauge(bench):
    failed = bench.shot(MARGINAL, **OFFSET)
    bench.shot("2005", State.DRAFT, gauge=Item.objects.create(type="gauge", code="G-8"))
    carry_over(sheet := new_record(bench.technician, KINDS["nuclear"], bench.project, {"retest": str(failed.uid)}))
    assert (sheet.gauge, sheet.density_offset) == (bench.nuclear_gauge, -40)


def test_a_program_that_changes_the_curve_is_asked_again(bench):
    test, other = bench.shot("2005", State.DRAFT, **OFFSET), bench.supplied(source="Pit 6")
    path, program = f"/tests/{test.uid}", Program(bench.technician)
    same = program.call("PATCH", path, {"version": 1, "entry": {"curve": bench.curve.pk, "lift": "2"}}).json()
    moved = program.call("PATCH", path, {"version": 2, "entry": {"curve": other.pk}}).json()
    assert (same["verdict"], moved["verdict"], moved["entry"]["density_offset"]) == ("pass", "", "-40")
    assert [found["code"] for found in moved["findings"]] == ["not-said"]


def test_a_program_that_retests_with_another_gauge_is_asked_again(bench):
    # 1880 / 1.194 is 93.8 %. With the first gauge's +40 it would be 95.8 %.
    failed = bench.shot("1840", density_offset="40", offsets_are="to-apply")
    new = {"method": "nuclear", "project": bench.project.pk, "retest": failed.uid}
    entry = {"tested_on": failed.tested_on, "wet_density": "1880", "gauge_moisture_pct": "19.4"}
    same, other = (
        Program(bench.technician).call("POST", "/tests", new | {"entry": entry | {"gauge": gauge.pk}}).json()
        for gauge in (bench.nuclear_gauge, Item.objects.create(type="gauge", code="G-8"))
    )
    assert (same["verdict"], other["verdict"], other["entry"]["offsets_are"]) == ("pass", "", "")
    assert "not-said" in [found["code"] for found in other["findings"]]


def table(bench, action, shared, *rows):
    typed = {"uid": uuid4(), "action": action, "tested_on": bench.day(2), "mode": "backscatter", **shared}
    typed |= {"gauge": bench.nuclear_gauge.pk, "curve": bench.curve.pk, "specification": bench.specification.pk}
    for number, row in enumerate(rows, 1):
        row = {"station": "50", "wet_density": MARGINAL, "gauge_moisture_pct": "19.4"} | row
        typed |= {f"row-{number}-{name}": value for name, value in row.items()}
    return signed_in(bench.technician).post(f"/projects/{bench.project.pk}/tests/table/nuclear/", typed)


def test_a_row_on_another_curve_is_asked_for_its_own_offsets(bench):
    other = {"curve": bench.supplied(source="Pit 6").pk}
    rows = ({}, other | OFFSET, other)
    shown = table(bench, "preview", OFFSET, *rows).json()
    assert [(row["result"][:6], bool(row["asks"])) for row in shown.values()] == [
        *(("94.0 %", False), ("94.0 %", True), ("96.0 %", True))
    ]
    assert "the offsets of the test before it" in shown["3"]["messages"][0]["message"]
    assert "are for another curve" in shown["3"]["messages"][1]["message"]
    table(bench, "submit", OFFSET, *rows)
    assert [codes(each) for each in FieldTest.objects.order_by("number")] == [set(), set(), {"correction-dropped"}]


@pytest.mark.parametrize("offsets", [OFFSET, TRENCH])
def test_a_pass_that_would_fail_with_the_offsets_before_it_warns(bench, offsets):
    first = bench.shot("2005", **offsets)
    said = message(bench.shot(MARGINAL), "correction-dropped")
    # In the trench the water stays 312.8, so the dry density is 1885 − 312.8 = 1572, and the moisture 19.9.
    figures = "94.0 % at 19.4 %" if offsets is OFFSET else "93.6 % at 19.9 %"
    assert f"with the offsets of {first.label} it would fail: {figures}" in said


def test_only_the_same_day_gauge_curve_and_area_are_compared(bench):
    bench.shot("2005", **OFFSET)
    others = {"tested_on": bench.day(1), "gauge": Item.objects.create(type="gauge", code="G-8")}
    others |= {"curve": bench.supplied(source="Pit 6"), "area": Area.objects.create(project=bench.project, name="Pad")}
    for name, value in others.items():
        assert "correction-dropped" not in codes(bench.shot(MARGINAL, State.DRAFT, **{name: value}))
    # 1945 − 40 = 1905, and 1905 / 1.194 = 1595, which is 95.0 %.
    assert codes(bench.shot("1945")) == set()


def test_the_warning_follows_a_change_to_the_test_before(bench):
    first, second = bench.shot("2005", State.DRAFT), bench.shot(MARGINAL, State.SUBMITTED)
    for entry, warned in ((OFFSET, True), (NO_OFFSET, False), (OFFSET, True), ({"curve": ""}, False)):
        first = moves.save(bench.technician, first, entry, first.version)
        assert ("correction-dropped" in codes(second.specific())) == warned


def test_discarding_the_test_between_lets_the_earlier_offsets_through(bench):
    bench.shot("2005", **TRENCH)
    between, last = bench.shot("2005", State.DRAFT), bench.shot(MARGINAL, State.SUBMITTED)
    bench.move("discard", between)
    assert (codes(last), codes(last.specific())) == (set(), {"correction-dropped"})


@pytest.mark.parametrize("until", [State.DRAFT, State.APPROVED])
def test_an_approved_test_is_compared_with_what_was_there_at_its_approval(bench, until):
    first, second = bench.shot("2005", until), bench.shot(MARGINAL)
    if until == State.APPROVED:
        bench.correct(first, 1, "The offset was left out.", OFFSET)
    else:
        moves.save(bench.technician, first, OFFSET, first.version)
    assert as_approved_and_now(second) == (set(), {"correction-dropped"})


@pytest.mark.parametrize("until", [State.DRAFT, State.SUBMITTED, State.APPROVED])
def test_a_test_approved_before_there_was_such_a_check_gains_nothing_by_it(bench, until, monkeypatch):
    bench.shot("2005", until, **OFFSET)
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(FieldTest, "check_corrections", lambda *given: None)
        second = bench.shot(MARGINAL)
    assert (codes(second), *as_approved_and_now(second)) == (set(), {"correction-dropped"}, {"correction-dropped"})


def test_a_warning_that_was_acknowledged_is_no_news_when_the_draft_before_changes(bench):
    first, second = bench.shot("2005", State.DRAFT, **OFFSET), bench.shot(MARGINAL)
    moves.save(bench.technician, first, {"remarks": "Windy."}, first.version)
    assert as_approved_and_now(second) == ({"correction-dropped"}, {"correction-dropped"})


def test_an_import_compares_each_row_with_the_one_above(bench):
    assert bench.nuclear_gauge and bench.curve and bench.specification
    shot = f"{bench.day(2)},50,Pit 5,150,{MARGINAL},19.4"
    headings = "Date,Station,Curve,Probe depth (mm),Wet density,Moisture (%),Density offset,These offsets are"
    load(bench, f"{headings}\n{shot},-40,to-apply\n{shot},,\n{shot},,to-apply")
    found = [(each.verdict, codes(each)) for each in FieldTest.objects.order_by("number")]
    assert found == [("fail", set()), ("pass", {"correction-dropped"}), ("", {"incomplete"})]


@pytest.mark.parametrize("newest_first", [False, True])
@pytest.mark.parametrize(
    ("rows", "warned", "closed_by"),
    [
        (["A,1850,,", "B,1915,21,A", "C,1850,,A", "D,1915,,B"], "D", {"A": "D", "B": "D", "C": "D"}),
        (["A,1850,,", "B,1850,,A", "C,1915,21,B", "D,1915,,A"], "D", {"A": "D", "B": "D", "C": "D"}),
        (["A,1850,,", "B,1850,,A", "C,1915,,B", "D,1915,21,A"], "", {"A": "C", "B": "C", "D": None}),
    ],
)
def test_a_file_may_list_retests_oldest_or_newest_first(bench, newest_first, rows, warned, closed_by):
    # 1850 / 1.194 is 92.3 %, 1915 / 1.21 is 94.3 %, and 1915 / 1.194 is 95.5 %.
    Lab.objects.update(self_approval=True)
    assert bench.nuclear_gauge and bench.curve and bench.specification
    rows = [f"{bench.day(2)},50,Pit 5,150,19.4,{row}" for row in (rows[::-1] if newest_first else rows)]
    headings = "Date,Station,Curve,Probe depth (mm),Moisture (%),Test,Wet density,Oven moisture,Retest of"
    found = parse_file("tests", "\n".join([headings, *rows]).encode(), Answers(units="si"))
    Import(bench.supervisor, found, bench.project).save("a file")
    assert any("the top one is taken as the newest" in note for note in found.notes) == newest_first
    for name in "ABCD":
        test = moves.submit(bench.supervisor, draft := FieldTest.objects.get(reference=name), draft.version)
        assert codes(test) == ({"retest-differs"} if name == warned else set())
        bench.approve(test)
    assert dict(Failure.objects.values_list("test__reference", "closed_by__reference")) == closed_by


def test_final_figures_from_ags_need_no_offset(bench):
    bench.shot("2005")
    other = bench.open_project(number="C", name="Copy")
    bench.supplied(project=other)
    load(bench, project_file(bench.project, bench.project.records.all(), "ags"), project=other)
    test = FieldTest.objects.get(project=other).specific()
    assert (test.headline, test.offsets_are, codes(test)) == ("100.0 %", "", set())
