import re

import pytest
from django.utils import timezone

from density.models import SandConeTest
from equipment.models import Incident, Item
from labsite.accounts.models import Lab
from labsite.projects.models import Project
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import new_record
from labsite.records.models import Record
from labsite.records.showing.paper import sheets_pdf
from labsite.records.working.registry import KINDS
from tests.bench import pdf_pages, signed_in


def blank(demo, kind):
    with timezone.override(Lab.current().zone):
        return new_record(demo.technician, KINDS[kind], Project.objects.get(number="ND-1"))


def test_no_page_plot_or_sheet_of_a_us_project_shows_si_density_or_volume(demo):
    client = signed_in(demo.supervisor)
    for kind in ("ND-T-191", "ND-D-2167", "T-99", "T-180"):
        record = Record.objects.filter(kind=kind).first()
        url = record.get_absolute_url()
        shown = [client.get(url).text, client.get(f"{url}plot.svg").text]
        shown += [
            *pdf_pages(sheets_pdf([record], Lab.current(), "")),
            client.get(f"/projects/{record.project_id}/tests/").text,
        ]
        assert all("pcf" in text for text in shown)
        # The sand's density is recorded in g/cm³, as T 191 gives it.
        assert not re.search("kg/m³|(?<!g/)cm³", " ".join(shown))


def test_a_reading_prints_in_the_unit_that_it_was_typed_in(demo):
    values = SandConeTest.objects.first().values
    assert (values["apparatus_before_lb"], values["pan_g"]) == ("14.380", "61.0")


def test_a_sand_cone_is_compared_with_the_corrected_peak(demo):
    test = SandConeTest.objects.filter(curve__kind="T-180").first()
    assert test.values["max_dry_density_pcf"] == test.curve.values["corrected_max_dry_density_pcf"]


def test_only_a_calibrated_pair_is_offered_and_its_age_shows(demo):
    Item.objects.create(type="sand", code="B-8")
    test = SandConeTest.objects.first()
    assert [pair.subject for pair in blank(demo, "ND-T-191").offered("cone")] == [
        "Cone and plate C-1 with bag of sand B-7"
    ]
    assert test.values["sand_age_days"] == str((test.tested_on - test.cone.tested_on).days) == "8"
    assert "Bag of sand B-8" in signed_in(demo.technician).get("/equipment/due/").text
    Incident.objects.create(
        item=test.cone.partner, what="damaged", happened_on=test.tested_on, logged_by=demo.technician
    )
    assert blank(demo, "ND-T-191").offered("cone") == []


def test_an_alberta_sheet_cannot_be_started_in_a_us_project(demo):
    with pytest.raises(Refused, match="SI units"):
        blank(demo, "ATT-8")
