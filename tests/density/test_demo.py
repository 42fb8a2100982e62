import json

from django.http import JsonResponse
from django.utils import timezone

from density.field.kit import kit
from density.models import Failure
from labsite.accounts.models import Lab
from labsite.files import read_stored
from labsite.records.models import Record, Stage, State
from labsite.reports.models import Report
from tests.bench import pdf_pages, signed_in


def test_the_demo_holds_both_worked_examples_approved(demo):
    approved = Record.objects.filter(project__number="11123", state=State.APPROVED)
    assert approved.get(remarks__contains="Figure 2").headline == "1785 kg/m³ at 15.8 %"
    values = approved.get(remarks__contains="Figure 3").values
    assert (values["max_dry_density_kg_m3"], values["compaction_pct"]) == ("1679", "100.8")


def test_the_demo_has_work_in_every_state_up_to_today(demo):
    assert set(Record.objects.values_list("state", flat=True)) >= set(State) - {State.DISCARDED}
    assert set(Record.objects.values_list("stage", flat=True)) >= {Stage.RETURNED, Stage.DRY_WEIGHT, Stage.CURVE}
    assert Record.objects.latest("tested_on").tested_on == timezone.localdate(timezone=Lab.current().zone)


def test_the_demo_has_reports_an_amendment_a_retest_and_an_open_failure(demo):
    assert list(Report.objects.filter(project__number="11123").order_by("number").values_list("state", flat=True)) == [
        "current",
        "superseded",
        "current",
    ]
    assert sorted(Failure.objects.values_list("is_open", flat=True)) == [False] * 4 + [True] * 2


def test_the_demo_has_a_building_with_a_plan_and_a_trench_and_no_invented_station(demo):
    report = Report.objects.get(project__number="B-204", kind="daily")
    text = " ".join(pdf_pages(read_stored(report.file)))
    assert all(f"ASTM {key}" in text for key in ("D6938", "D1556", "D2937", "D698", "D1557"))
    assert all(words in text for words in ("Test locations", "Storm line F", "density 2613, moisture 703"))
    assert "Issued by Demo Supervisor" in pdf_pages(read_stored(report.file))[0]
    assert [words for words in ("0+000", " ND T", "ATT-23") if words in text] == []


def test_the_demo_has_a_subdivision_with_its_final_report_and_a_letter(demo):
    final, letter = (pdf_pages(read_stored(Report.objects.get(kind=kind).file)) for kind in ("final", "letter"))
    assert all(words in final[0] for words in ("complete on 10 of 12 lots", "Lot 5: Lift 2 has 1 of 2", "Lot 9: Test"))
    assert "Check of 5" in " ".join(final)
    assert (len(letter), "Testing of Lot 1 is complete" in letter[0]) == (1, True)


def test_reading_the_lab_once_changes_nothing_in_a_tablets_kit(demo):
    served = signed_in(demo.technician).get("/field/kit/").json()
    with timezone.override(Lab.current().zone):
        assert served == json.loads(JsonResponse(kit(demo.technician, Lab.current())).content)
    gauges = served["check_forms"]["standard-count"]["items"]
    assert sorted(each["readings"]["earlier_density_counts"][-1][:2] for each in gauges) == ["24", "26"]


def test_the_command_loads_once_exports_and_refuses_a_real_lab(stocked_site, tmp_path):
    site, count = stocked_site, "print(Record.objects.count())"
    loaded = site.shell(count)
    site.run("demo", "--no-serve")
    assert site.shell(count) == loaded
    site.run("export", "11123", "--format", "pdf", "-o", tmp_path / "all.pdf")
    text = " ".join(pdf_pages((tmp_path / "all.pdf").read_bytes()))
    assert "1676 1754 1784 1759 1704" in text
    assert "DRAFT" not in text
    assert "Project book" in text
    site.run("export", "11123", "-o", tmp_path / "all.XLSX")
    assert (tmp_path / "all.XLSX").read_bytes().startswith(b"PK")
    site.shell("Lab.objects.update(is_demo=False)")
    assert "holds a real lab" in site.run("demo", "--no-serve", check=False).stderr
