import csv
from io import StringIO

import pytest
from django.utils import timezone
from python_ags4 import AGS4

from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.exchange.parsing.files import parse_file
from density.exchange.saving.importer import Import
from density.exchange.saving.preview import preview
from density.specifications import copy_specification
from labsite.accounts.models import Lab
from labsite.projects.models import Project
from labsite.records.models import Family, State
from labsite.tables.columns import Answers
from labsite.tables.writing import csv_lines
from tests.bench import signed_in

RESULTS = ("station", "dry_density_kg_m3", "dry_density_pcf", "moisture_pct", "compaction_pct", "verdict", "remarks")


def approved(project):
    return project.records.filter(state=State.APPROVED).order_by("number")


def results(project, family):
    records = project.records.filter(
        family=family, state__in=[State.APPROVED, State.DRAFT] if project.name == "Copy" else [State.APPROVED]
    )
    return [(record.headline, *map(record.values.get, RESULTS)) for record in records.order_by("number")]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("number", ["11123", "ND-1"])
def test_export_then_import_gives_the_same_results(demo, number, extension):
    project = Project.objects.get(number=number)
    copy = Project.objects.create(number="C", name="Copy", units=project.units)
    for specification in project.specifications.all():
        copy_specification(demo.supervisor, specification, copy)
    for what, family in (("curves", Family.CURVE), ("tests", Family.FIELD_TEST)):
        content = "".join(csv_lines(tables.table(approved(project), family))).encode()
        content = content if extension == "csv" else project_file(project, approved(project), "xlsx")
        found = parse_file(what, content, Answers(units=project.units))
        assert [column.heading for column in found.columns if not column.name] == []
        with timezone.override(Lab.current().zone):
            assert Import(demo.supervisor, found, project).save("its own export") == 0
            Import(demo.supervisor, found, copy).save("an export")
        assert results(copy, family) == results(project, family) != []


@pytest.mark.parametrize("number", ["11123", "ND-1"])
def test_ags4_passes_the_checker_and_its_curves_import_again(demo, number, tmp_path):
    Project.objects.update(name='Côté "7", µm\nnorth')
    project = Project.objects.get(number=number)
    (path := tmp_path / "out.ags").write_bytes(project_file(project, approved(project), "ags"))
    report = AGS4.check_file(str(path))
    assert AGS4.count_errors(report)[0] == 0, report
    density = "max_dry_density_pcf" if project.units == "us" else "max_dry_density_kg_m3"
    listed = parse_file("curves", path.read_bytes(), Answers(units=project.units)).listing
    assert [float(curve[density]) for curve in listed] == [
        float(curve.values[density]) for curve in approved(project).filter(family="curve")
    ]


def test_an_oversize_correction_comes_back_from_ags4(demo):
    project = Project.objects.get(number="ND-1")
    found = parse_file("curves", project_file(project, approved(project), "ags"), Answers(units="us"))
    assert preview(Import(demo.technician, found, project))["new"] == 0
    found.issuer = ("Another project", "Another lab")
    peaks = [row["headline"] for row in preview(Import(demo.technician, found, project))["rows"]]
    assert peaks == [curve.headline for curve in approved(project).filter(family="curve")]
    assert any("corrected" in peak for peak in peaks)


def test_ags4_gives_figure_3s_bulk_density(demo):
    project = Project.objects.get(number="11123")
    assert (
        '"BALLOON","2.028","19.8","Dry density 1.693 Mg/m3.' in project_file(project, approved(project), "ags").decode()
    )


def test_a_filtered_list_streams_what_its_user_may_see(demo):
    url = f"/projects/{Project.objects.get(number='11123').pk}/export/tests.csv"

    def column(user, name, query=""):
        response = signed_in(user).get(url + query)
        assert response.streaming
        return {row[name] for row in csv.DictReader(StringIO(response.getvalue().decode("utf-8-sig")))}

    assert column(demo.contractor, "State") == {"approved"} < column(demo.supervisor, "State")
    assert column(demo.contractor, "Verdict", "?verdict=fail") == {"Fail"}
