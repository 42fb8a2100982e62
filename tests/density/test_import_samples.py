"""Samples and their tests from AGS4, by the one import path. Every figure is made up."""

import json
from io import StringIO

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from hypothesis import given
from hypothesis import strategies as st
from python_ags4 import AGS4

from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.duplicates import identities
from density.exchange.saving.importer import Import
from labsite.records.life.refusals import Refused
from labsite.records.models import Record
from labsite.tables.columns import Answers
from proctor.models import Sample
from tests.bench import signed_in

KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE")
A, B = ("TP1", "1.00", "1", "B"), ("TP1", "2.00", "2", "B")


def group(name, headings, *rows):
    lines = [("GROUP", name), ("HEADING", *headings), *(("DATA", *row) for row in rows)]
    return "".join(",".join(f'"{cell}"' for cell in line) + "\n" for line in lines) + "\n"


def ags(*groups, day="2026-04-20"):
    logged = group("SAMP", (*KEYS, "SAMP_DESC", "SAMP_REM"), (*A, "Brown clay", "Bag torn"), (*B, "", ""))
    return "".join([group("TRAN", ("TRAN_DATE", "TRAN_PROD"), (day, "Made-up Lab")), logged, *groups])


def limits(*rows):
    return group("LLPL", (*KEYS, "LLPL_LL", "LLPL_PL", "LLPL_PI"), *rows)


def curve(*rock):
    headings = (*KEYS, "CMPG_TYPE", "CMPG_MOLD", "CMPG_MAXD", "CMPG_MCOP", "CMPG_375", "CMPG_200")
    return group("CMPG", headings, (*A, "2.5KG", "CBR", "1.80", "15", *(rock or ("0", "0"))))


POINTS = (("20", "100"), ("4.75", "90"), ("2", "85"), ("0.425", "75"), ("0.075", "60"))
GRADING = group("GRAG", KEYS, A) + group("GRAT", (*KEYS, "GRAT_SIZE", "GRAT_PERP"), *((*A, *at) for at in POINTS))
LIMITS = limits((*A, "40", "20", "20"))
MOISTURE = group("LNMC", (*KEYS, "LNMC_MC"), (*A, "14.0"), (*B, "14.0"))
GRAVITY = group("LPDN", (*KEYS, "LPDN_PDEN"), (*A, "2.70"), (*B, "#2.65"))
WHOLE = ags(GRADING, LIMITS, MOISTURE, GRAVITY, curve())
DISAGREES = ags(limits((*A, "38", "15", "16"), (*B, "40", "20", "20")))


def read(text, what="samples", **answers):
    return parse_file(what, text if isinstance(text, bytes) else text.encode(), Answers(units="si", **answers))


def load(bench, text, what="samples", project=None, **answers):
    return Import(bench.technician, read(text, what, **answers), project or bench.project).save("a file")


def by_sample(project):
    samples = Sample.objects.filter(project=project).order_by("number")
    return {each.source: sorted(each.made_from_it().values_list("kind", flat=True)) for each in samples}


def test_a_files_tests_and_curves_come_in_together_tied_to_their_samples_and_only_once(bench):
    assert (load(bench, WHOLE), load(bench, WHOLE), load(bench, WHOLE, "curves")) == (6, 0, 0)
    assert by_sample(bench.project) == {
        "TP1, 1.00 m": ["atterberg", "curve", "moisture", "sieve", "specific-gravity"],
        "TP1, 2.00 m": ["moisture"],
    }
    signed_in(bench.technician).post(f"/projects/{bench.project.pk}/submit-drafts/")
    bench.finish_jobs()
    assert set(bench.project.records.values_list("state", flat=True)) == {"submitted"}
    # On Alberta's chart, a clay with a liquid limit of 40 is CI.
    assert Sample.objects.get(number=1).soil().classes["uscs"] == "CI"
    # The file's 2.70 Mg/m³ over water's 0.9982 at 20 °C.
    assert Record.objects.get(kind="curve").values["relative_density_used"] == "2.705"


def test_a_file_that_is_issued_again_with_more_tests_adds_only_those(bench):
    assert load(bench, ags(GRADING, curve())) == 2
    assert load(bench, ags(GRADING, curve(), LIMITS.replace("1.00", "1.0"), day="2026-04-24")) == 1
    assert by_sample(bench.project) == {"TP1, 1.00 m": ["atterberg", "curve", "sieve"]}


def test_a_curve_that_came_in_alone_is_not_added_again_and_is_named_as_lacking_its_sample(bench):
    assert load(bench, WHOLE, "curves") == 1
    assert Import(bench.technician, found := read(WHOLE), bench.project).save("a file") == 5
    assert any("Curve 1, which names no sample" in note for note in found.notes)


@pytest.mark.parametrize(("unit", "density"), [("Mg/m3", "2.650"), ("kg/m3", "2650")])
def test_a_rocks_density_is_read_in_either_unit(unit, density):
    rock = group("RDEN", (*KEYS, "RDEN_DDEN"), (*A, density)).replace(
        'DDEN"\n', f'DDEN"\n"UNIT","","","","","{unit}"\n'
    )
    found = read(ags(rock))
    # 2.650 / 0.9982.
    assert (found.messages, found.sheets[0].entry["reported_bulk_specific_gravity"]) == ([], "2.655")


def test_a_samples_name_in_its_file_is_kept_shown_and_exported(bench):
    load(bench, "Sample,LL,PL\nTP-7,40,20\n")
    assert [each.subject for each in bench.project.records.order_by("pk")] == ["TP-7", "Sample 1, TP-7"]
    for extension in ("xlsx", "ags"):
        (sheet,) = read(project_file(bench.project, bench.project.records.all(), extension)).sheets
        assert sheet.sample["reference"] == "TP-7"


@pytest.mark.parametrize(("fines", "found"), [("42", []), ("43", ["gradings-disagree"]), ("<1", [])])
def test_a_gradings_fractions_are_compared_with_its_points(bench, fines, found):
    points = [(*A, "2", "100"), (*A, "0.063", "40"), (*A, "0.002", "<1")]
    load(
        bench,
        ags(
            group("GRAG", (*KEYS, "GRAG_FINE"), (*A, fines)), group("GRAT", (*KEYS, "GRAT_SIZE", "GRAT_PERP"), *points)
        ),
    )
    test = Record.objects.get(kind="sieve")
    assert ([each["code"] for each in test.outcome["findings"]], test.outcome["rows"][2]["passing_pct"]) == (
        found,
        "0.0",
    )


def test_what_the_second_release_imported_is_not_added_again_and_its_sample_is_joined(bench):
    (identity,) = identities(read(ags(LIMITS)), (bench.project.pk, None))
    sample = bench.enter("sample", bench.project, 2, {"source": "Bag torn", "description": "Brown clay"}, "draft")
    entry = {"logged_sample": str(sample.pk), "reported_liquid_limit": "40", "reported_plastic_limit": "20"}
    test = bench.enter("atterberg", bench.project, 2, entry, "draft")
    Record.objects.filter(pk=sample.pk).update(uid=identity.legacy_sample_uids[0])
    Record.objects.filter(pk=test.pk).update(uid=list(identity.legacy_uids)[-1], tested_on="2026-04-20")
    assert load(bench, ags(LIMITS, GRADING, day="2026-04-24")) == 1
    assert list(Sample.objects.values_list("pk", flat=True)) == [sample.pk]


def test_the_projects_own_export_passes_the_checker_and_adds_nothing(bench, tmp_path):
    load(bench, WHOLE)
    (path := tmp_path / "out.ags").write_bytes(project_file(bench.project, bench.project.records.all(), "ags"))
    assert AGS4.count_errors(report := AGS4.check_file(str(path)))[0] == 0, report
    other = bench.open_project(number="P-2", name="Copy")
    assert (load(bench, path.read_bytes()), load(bench, path.read_bytes(), project=other)) == (0, 6)
    assert by_sample(other) == by_sample(bench.project)


def test_a_row_that_cannot_be_true_refuses_the_file_until_it_is_left_out(bench):
    with pytest.raises(Refused, match=r"Line 12: .*38 − 15.*\[conflicting-readings\]"):
        load(bench, DISAGREES)
    assert not bench.project.records.exists()
    assert load(bench, DISAGREES, left_out=["line 12"]) == 1
    assert by_sample(bench.project) == {"TP1, 2.00 m": ["atterberg"]}


def test_a_failure_while_saving_leaves_no_sample_behind(bench, monkeypatch):
    monkeypatch.setattr("labsite.records.life.storing.write_rows", lambda *_: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        load(bench, WHOLE)
    assert not bench.project.records.exists()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (ags(limits((*A, "forty", "20", ""))), "Line 12: "),
        (ags(limits((*A, "40", "20"))), "Line 12: this row of LLPL is damaged"),
        (ags(GRADING.replace('"GRAT_PERP"\n', '"GRAT_PERP"\n"UNIT","","","","","um","%"\n')), "given in “um”"),
        (ags(group("GRAT", (*KEYS, "GRAT_SIZE", "GRAT_PERP"), *[(*A, n, n) for n in range(1, 99)])), "more than"),
        (ags(), "holds no lab test"),
    ],
)
def test_what_cannot_be_read_is_named(text, words):
    assert words in read(text).messages[0]


@pytest.mark.parametrize("what", ["samples", "curves"])
def test_a_bad_row_in_a_group_that_is_not_read_stops_nothing(what):
    found = read(ags(group("GEOL", ("LOCA_ID", "LOCA_ID"), ("TP1",), ('a "b',)), curve()), what)
    assert (found.messages, len(found.sheets)) == ([], 1)


@pytest.mark.parametrize("what", ["samples", "curves"])
@pytest.mark.parametrize(
    ("rock", "share", "is_too_coarse"), [(("30", "55"), "55.0", True), (("9", "3"), "12.0", False)]
)
def test_a_curve_keeps_its_rock(bench, what, rock, share, is_too_coarse):
    assert load(bench, ags(curve(*rock)), what) == 1
    draft = Record.objects.get(kind="curve")
    assert draft.values["oversize_pct"] == share
    assert ("too-coarse" in {each.code for each in draft.worked.findings()}) == is_too_coarse


def test_a_dry_run_lists_results_and_classes_with_no_lab_and_says_what_is_left_out(tmp_path):
    (path := tmp_path / "in.ags").write_text(ags(limits((*B, "38", "15", "16"), (*A, "40", "20", "20")), GRADING))
    with pytest.raises(CommandError, match="Line 12"):
        call_command("import_file", "samples", path, "--dry-run", stderr=StringIO())
    out, notes = StringIO(), StringIO()
    call_command("import_file", "samples", path, "--dry-run", "--leave-out", "12", stdout=out, stderr=notes)
    grading, plasticity = json.loads(out.getvalue())
    assert (grading["results"]["fines_pct"], plasticity["results"]["plasticity_index"]) == ("60.0", "20")
    assert grading["sample"]["classification"]["uscs_name"] == "Sandy lean clay"
    assert "Left out: Line 12." in notes.getvalue()


def test_the_page_leaves_out_a_selected_row_and_the_rest_can_be_submitted(bench):
    client, samples = signed_in(bench.technician), f"/projects/{bench.project.pk}/samples/"

    def finished(response):
        bench.finish_jobs()
        return client.get(response.url, follow=True)

    page = finished(client.post(f"/import/samples/?project={bench.project.pk}", {"pasted": DISAGREES}))
    assert ("Leave out Line 12" in page.text, 'name="save"' in page.text) == (True, False)
    page = finished(client.post(page.wsgi_request.path, {"leave-out": "Line 12"}))
    assert ("Import 1 as a draft" in page.text, "is not chosen" in page.text) == (True, False)
    page = finished(client.post(page.wsgi_request.path, {"leave-out": "Line 12", "save": ""}))
    assert (page.wsgi_request.path, "New samples: 1. Left out: Line 12." in page.text) == (samples, True)
    finished(client.post(f"/projects/{bench.project.pk}/submit-drafts/"))
    assert list(bench.project.records.values_list("state", flat=True)) == ["submitted"] * 2


def test_the_released_route_imports_a_posted_file_at_once(bench):
    client, url = signed_in(bench.technician), f"/projects/{bench.project.pk}/samples/import/"
    assert 'name="file"' in client.get(url).text
    assert "Line 12" in client.post(url, {"file": SimpleUploadedFile("a.ags", DISAGREES.encode())}).text
    done = client.post(url, {"file": SimpleUploadedFile("a.ags", ags(LIMITS).encode())})
    assert (done.url, bench.project.records.count()) == (url.removesuffix("import/"), 2)


@given(st.integers(0, WHOLE.count('"') // 2 - 1), st.text(max_size=8) | st.sampled_from(["-1", "0", "1e9", "<1", "NP"]))
def test_no_damaged_cell_crashes_the_reader_or_loses_a_test_unsaid(index, text):
    parts = WHOLE.split('"')
    was, parts[2 * index + 1] = parts[2 * index + 1], text
    found = read('"'.join(parts).encode(errors="replace"))
    is_said = found.problems or any("not read" in note or "passed over" in note for note in found.notes)
    assert is_said or len(json.loads(json.dumps(found.listing))) >= 6, was
