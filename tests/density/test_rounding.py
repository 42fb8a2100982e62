import pytest

from density.demo.reporting import specify
from density.reports.composing import unissued
from labsite.accounts.models import Lab
from labsite.backups.verifying import record_faults
from labsite.records.models import State
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working.calculating import calculate
from labsite.worksheet.readings import SheetError
from tests.bench import pdf_pages, signed_in

# 2148.3 / 1.10 = 1953, and 1953 / 2000 = 97.65 %.
TIE = {"wet_density_kg_m3": "2148.3", "gauge_moisture_pct": 10, "max_dry_density_kg_m3": 2000}


@pytest.mark.parametrize(("rule", "printed"), [(None, "97.6"), ("half-even", "97.6"), ("half-up", "97.7")])
def test_calculate_takes_the_rule(rule, printed):
    assert calculate({"method": "nuclear", "readings": TIE, "rounding": rule})["results"]["compaction_pct"] == printed


def test_calculate_names_an_unknown_rule():
    with pytest.raises(SheetError, match="'down'"):
        calculate({"method": "nuclear", "readings": TIE, "rounding": "down"})


def test_a_projects_rule_reaches_unapproved_tests_prints_and_leaves_approved_ones_alone(bench):
    tie = {"gauge_moisture_pct": "10", "curve": bench.supplied(peak_max_dry_density=2000, peak_optimum_moisture_pct=10)}
    approved, waiting = bench.shot("2148.3", **tie), bench.shot("2148.3", State.SUBMITTED, **tie)
    details = {"number": "P-1", "name": "Hwy 1", "least_plausible_pct": 75, "most_plausible_pct": 105}
    signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/edit/", details | {"rounding": "half-up"})
    assert (approved.specific().headline, waiting.specific().headline) == ("97.6 %", "97.7 %")
    assert "half is rounded up" in pdf_pages(sheets_pdf([bench.approve(waiting)], Lab.current(), ""))[0]
    report = " ".join(pdf_pages(unissued(bench.project, "daily", bench.day(2), bench.day(2))))
    assert "An exact half is rounded up. This holds for Test 2." in report
    assert list(record_faults()) == []


@pytest.mark.parametrize(("wet", "whole", "verdict"), [("139.3", "94", "fail"), ("139.4", "95", "pass")])
def test_a_whole_percent_does_not_go_by_way_of_the_tenth(bench, wet, whole, verdict):
    """At 7 %, 130.2 and 130.3 pcf of 137.8 are 94.48 and 94.56 %."""
    project = bench.open_project(number="P-2", name="US", units="us", rounding="half-up")
    curve = bench.supplied(project=project, peak_max_dry_density="137.8", peak_optimum_moisture_pct="7")
    limits = specify(bench, project, "Whole", 95, None, None, whole_percent=True)
    test = bench.shot(wet, project=project, gauge_moisture_pct="7", curve=curve, specification=limits)
    assert (test.headline, test.verdict) == (f"{whole} %", verdict)
    assert f"7.0 7.0 {whole} 95" in pdf_pages(unissued(project, "daily", bench.day(2), bench.day(2)))[0]
