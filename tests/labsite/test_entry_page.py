from datetime import timedelta
from uuid import uuid4

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.html import escape

from density.models import FieldTest
from equipment.models import CylinderChart, Item
from labsite.records.models import State
from tests.bench import signed_in


def send(bench, action="save", **changes):
    entry = {"uid": uuid4(), "version": 0, "action": action, **bench.figure_3(), **changes}
    return signed_in(bench.technician).post(f"/records/new/ATT-8/?project={bench.project.pk}", entry)


@pytest.mark.parametrize(
    ("field", "typed", "words"),
    [
        ("rocks_g", "lots", "is not a number"),
        ("rocks_g", "NaN", "is not a number"),
        ("rocks_g", "Infinity", "is not a number"),
        ("rocks_g", "9" * 40, "too large"),
        ("rocks_g", "-3", "negative"),
        ("container_g", "2,716", "2716 or 2.716"),
        ("station", "108+16", "3 digits after the +"),
        ("tested_on", "2150-01-01", "in the future"),
        ("tested_on", "", "required"),
        ("curve", "999999", "not available"),
        ("material", "cheese", "not one of"),
        ("offset", "x" * 41, "the maximum is 40"),
    ],
)
def test_a_bad_value_gets_a_message_at_its_field_and_the_rest_is_kept(bench, field, typed, words):
    page = send(bench, **{field: typed}).text
    assert escape(words) in page.partition(f'data-line="{field}"')[2].partition("data-line")[0]
    assert 'value="2716.1"' in page
    assert not FieldTest.objects.exists()


def test_tomorrow_is_judged_in_the_labs_time_zone(bench):
    assert "in the future" in send(bench, tested_on=bench.lab.today() + timedelta(days=2)).text
    assert send(bench, tested_on=bench.lab.today()).status_code == 302


def test_a_division_by_zero_saves_as_a_draft_with_its_message(bench):
    response = send(bench, "submit", dry_soil_pan_g="127.1")
    assert FieldTest.objects.get().state == State.DRAFT
    assert "must be above zero" in signed_in(bench.technician).get(response.url).text


@pytest.mark.parametrize("action", ["save", "submit"])
def test_a_double_click_makes_one_record(bench, action):
    uid = uuid4()
    assert send(bench, action, uid=uid).url == send(bench, action, uid=uid).url
    assert FieldTest.objects.count() == 1


def test_a_proctor_shows_no_error_until_a_run_is_typed(bench):
    client, address = signed_in(bench.technician), f"/records/new/ATT-23/?project={bench.project.pk}"
    assert 'class="message error"' not in client.get(address).text
    one_run = {"version": 0, "action": "preview", "runs-1-soil_mold_g": "5911.4"}
    assert 'message error">A curve needs three points' in client.post(address, one_run).json()["summary"]


def test_a_preview_works_the_lines_and_saves_nothing(bench):
    answer = send(bench, "preview", soil_rocks_container_g="2 716,1").json()
    assert (answer["printed"]["hole_volume_cm3"], answer["headline"]) == ("1195", "100.8 %")
    assert not FieldTest.objects.exists()


def test_a_stale_page_shows_both_values_and_keeps_what_was_typed(bench):
    test, client = bench.balloon(State.DRAFT), signed_in(bench.technician)
    url = f"/records/{test.uid}/edit/"
    client.post(url, {"version": test.version, "rocks_g": "11"})
    response = client.post(url, {"version": test.version, "rocks_g": "22"})
    assert response.status_code == 409
    assert "<td>11.0 g</td><td>22.0 g</td>" in response.text
    assert 'value="22"' in response.text


def test_a_curve_of_another_project_is_neither_offered_nor_taken(bench):
    foreign = bench.supplied(project=bench.open_project(number="P-2", name="Other"), source="Secret pit")
    page = send(bench, curve=foreign.pk).text
    assert "not available" in page
    assert "Secret pit" not in page


def test_only_curves_of_the_right_mold_are_offered(bench):
    large = bench.supplied(mold_diameter_mm="152")
    offered = send(bench, "preview", material="granular-base", curve="").json()["options"]["curve"]
    assert [key for key, _ in offered] == [str(large.pk)]


def test_the_next_sheet_carries_over_equipment_curve_and_lift(bench):
    bench.balloon(lift="3")
    record = signed_in(bench.technician).get(f"/records/new/ATT-8/?project={bench.project.pk}").context["record"]
    assert (record.volutester, record.curve.pk, record.lift, record.station) == (
        bench.volutester,
        bench.curve.pk,
        3,
        None,
    )


def test_a_chart_is_uploaded_as_a_spreadsheet_saved_it(bench):
    item = Item.objects.create(type="volutester", code="V-9")
    upload = SimpleUploadedFile("chart.csv", "Scale Reading;Actual Volume\r\n10;9,5\r\n3000;2957\r\n".encode("utf-16"))
    entry = {"version": 0, "rows": "", "rows_file": upload}
    signed_in(bench.technician).post(f"/records/new/cylinder-chart/?item={item.pk}", entry)
    assert [row["actual_volume"] for row in CylinderChart.objects.get().outcome["rows"]] == ["9.5", "2957"]


def test_stations_sort_as_numbers(bench):
    for station in ("10+000", "9+500", "100+000"):
        bench.balloon(station=station)
    page = signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/tests/?sort=station").context["page"]
    assert [test.values["station"] for test in page] == ["9+500", "10+000", "100+000"]
