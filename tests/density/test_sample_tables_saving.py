"""Spreadsheets of sample tests saved to a project, and Hardpan's own template and export. Every figure is made up."""

import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

from density.exchange.exporting import sample_table
from density.exchange.jobs import project_file
from density.exchange.saving.importer import Import
from labsite.records.life.refusals import Refused
from labsite.records.models import Family
from labsite.tables.writing import csv_lines
from proctor.models import Sample
from tests.bench import signed_in
from tests.density.test_sample_tables import ONE_SAMPLE, STACK, WORKSHEET, gradings, read
from tests.density.test_sample_tables_limits import LABELLED, SUMMARY

TIN = {"wet_soil_pan_g": "43", "dry_soil_pan_g": "35", "pan_g": "15"}
EVERY_KIND = {
    "sieve": {"dry_mass_g": "500", "pan_g": "55", "sieves-1-size_mm": "4.75", "sieves-1-retained_g": "50"}
    | {"sieves-2-size_mm": "0.075", "sieves-2-retained_g": "395", "remarks": "=torn, bag"},
    "atterberg": {f"trials-1-{name}": text for name, text in (TIN | {"limit": "liquid", "blows": "25"}).items()}
    | {"reported_plastic_limit": "21"},
    "moisture": TIN | {"pan_number": "7"},
    "specific-gravity": {"dry_soil_g": "54", "flask_water_g": "350", "flask_soil_water_g": "384"},
    "rock-gravity": {"dry_g": "2600", "surface_dry_g": "2652", "in_water_g": "1652"},
}
# 54 / (54 + 350 − 384) at 20 °C, and 2600 / (2652 − 1652).
RESULTS = {"fines_pct": "11.0", "plasticity_index": "19", "moisture_pct": "40.0"}
RESULTS |= {"specific_gravity": "2.700", "bulk_specific_gravity": "2.600"}


def load(bench, content, project=None, **answers):
    project = project or bench.project
    return Import(bench.technician, read(content, units=project.units, **answers), project).save("a file")


def results(project):
    tests = project.records.filter(family=Family.INDEX_TEST)
    return {name: text for test in tests for name, text in test.values.items() if name in RESULTS and text}


@pytest.mark.parametrize(("text", "count"), [(WORKSHEET, 1), (LABELLED, 1), (SUMMARY, 7), (STACK, 1)], ids=range(4))
def test_importing_twice_adds_nothing_and_the_drafts_can_be_submitted(bench, text, count):
    assert (load(bench, text), load(bench, text)) == (count, 0)
    signed_in(bench.technician).post(f"/projects/{bench.project.pk}/submit-drafts/")
    bench.finish_jobs()
    assert set(bench.project.records.values_list("state", flat=True)) == {"submitted"}


def test_a_sieve_file_and_a_limits_file_join_on_one_sample(bench):
    assert (load(bench, ONE_SAMPLE["masses"]), load(bench, LABELLED)) == (1, 1)
    (sample,) = Sample.objects.all()
    assert sorted(sample.made_from_it().values_list("kind", flat=True)) == ["atterberg", "sieve"]


def test_files_that_name_no_sample_do_not_join(bench):
    assert (load(bench, STACK), load(bench, STACK.replace("45", "46"))) == (1, 1)
    assert Sample.objects.count() == 2


def test_one_bad_row_saves_nothing_until_it_is_left_out(bench):
    text = SUMMARY.replace("40,21,19", "40,21,12")
    with pytest.raises(Refused, match="Row 4"):
        load(bench, text)
    assert not bench.project.records.exists()
    assert (load(bench, text, left_out=["4"]), Sample.objects.count()) == (4, 2)


def test_the_command_maps_a_heading_and_leaves_out_a_row(tmp_path):
    (path := tmp_path / "in.csv").write_text("Sample,Casagrande,PL,PI\nS-1,38,15,16\nS-2,40,21,19")
    command, out = ("import_file", "samples", path, "--dry-run", "--map", "Casagrande=liquid_limit"), StringIO()
    with pytest.raises(CommandError, match="Row 2"):
        call_command(*command, stderr=StringIO())
    call_command(*command, "--leave-out", "2", stdout=out, stderr=StringIO())
    assert [row["results"]["plasticity_index"] for row in json.loads(out.getvalue())] == ["19"]


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_template_is_read_once_it_is_filled_in(bench, units):
    template = signed_in(bench.technician).get(f"/import/samples/template.csv?units={units}").getvalue().decode()
    text = template + "S-1,Pit 5,2,Sand,2026-04-01,2026-04-02,,,,,100,,90,75,,45,,,11,40,21,19,8.5,2.70,Torn\n"
    assert gradings(text) == {"S-1": {19: 100, 4.75: 90, 2: 75, 0.425: 45, 0.075: 11}}
    found = read(text)
    assert [sheet.kind for sheet in found.sheets] == ["sieve", "atterberg", "moisture", "specific-gravity"]
    assert all(column.name in found.choices for column in found.columns)


@pytest.mark.parametrize("into", ["si", "us"])
@pytest.mark.parametrize("units", ["si", "us"])
def test_the_export_of_every_kind_reads_back(bench, units, into):
    project = bench.open_project(number="P-2", name="From", units=units)
    sample = bench.enter("sample", project, 3, {"source": "Pit 5", "description": "Sand"})
    for kind, entry in EVERY_KIND.items():
        warmth = {"water_temperature_c": "20"} if kind == "specific-gravity" else {}
        bench.enter(kind, project, 2, entry | warmth | {"logged_sample": sample})
    assert results(project) == RESULTS
    as_csv = "".join(csv_lines(sample_table.table(project.records.all())))
    for number, content in enumerate((project_file(project, project.records.all(), "xlsx"), as_csv)):
        other = bench.open_project(number=f"C-{number}", name="Copy", units=into)
        assert (load(bench, content, project), load(bench, content, other), load(bench, content, other)) == (0, 5, 0)
        assert results(other) == RESULTS
        assert [each.subject for each in Sample.objects.filter(project=other)] == ["No. 1, Pit 5, Sand"]
