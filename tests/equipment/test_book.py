from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from equipment.due import statuses
from equipment.models import Incident, Item, Tare
from labsite.records.life import affected, moves
from labsite.records.models import Attachment, State
from tests.bench import codes, pdf_pages, signed_in
from tests.sheets import Worked

RAMMER = {"effort": "standard", "mass_kg": "2.5", "face_diameter_mm": "50.8", "drop_mm": 305}
TRIAL = {"m1_g": 6500, "m2_g": 4840, "m3_g": 6500, "m4_g": 1713}


@pytest.mark.parametrize(
    ("method", "inside", "outside"),
    [
        ("rammer-check", RAMMER | {"mass_kg": "2.51"}, RAMMER | {"mass_kg": "2.511"}),
        ("rammer-check", RAMMER | {"face_diameter_mm": "50.67"}, RAMMER | {"face_diameter_mm": "50.66"}),
        ("rammer-check", RAMMER | {"drop_mm": 307}, RAMMER | {"drop_mm": "307.1"}),
        ("oven-check", {"positions": [[105], [115]]}, {"positions": [[110], ["115.1"]]}),
        (
            "balance-check",
            {"readability_g": "0.1", "loads": [[2000, "2000.2"]]},
            {"readability_g": "0.1", "loads": [[2000, "1999.7"]]},
        ),
        (
            "sieve-check",
            {"nominal_opening_mm": 5, "openings": [["5.15"]]},
            {"nominal_opening_mm": 5, "openings": [["5.16"]]},
        ),
        (
            "balloon-check",
            {"known_volume_ft3": "0.05", "initial_reading_ft3": 0, "final_reading_ft3": "0.0505"},
            {"known_volume_ft3": "0.05", "initial_reading_ft3": 0, "final_reading_ft3": "0.04945"},
        ),
    ],
)
def test_each_check_has_its_tolerance(method, inside, outside):
    assert (Worked(method, inside).codes, Worked(method, outside).codes) == (set(), {"out-of-tolerance"})


def test_a_sand_calibration_averages_its_trials():
    # (6500 − 1713 − 1660) / 2124 = 1.4722
    worked = Worked("sand-calibration", {"container_volume_cm3": 2124, "trials": [TRIAL, TRIAL | {"m4_g": 1715}]})
    assert worked.lines("cone_correction_g", "sand_density_g_cm3", "sand_density_pcf") == ["1660.0", "1.472", "91.9"]
    assert worked.findings == []


@pytest.mark.parametrize(("last", "disagree"), [(1660, False), (1640, True)])
def test_a_trial_may_be_one_percent_from_the_mean(last, disagree):
    worked = Worked("sand-calibration", {"container_volume_cm3": 2124, "trials": [TRIAL, TRIAL | {"m4_g": last}]})
    assert ("trials-disagree" in worked.codes) == disagree


def log(bench, what, days_ago, **more):
    return Incident.objects.create(
        item=bench.volutester, what=what, happened_on=bench.day(days_ago), logged_by=bench.technician, **more
    )


@pytest.mark.parametrize(("what", "ended"), [("balloon-changed", 1), ("new-job", 1), ("damaged", 2), ("moved", 2)])
def test_an_event_ends_the_calibrations_that_it_concerns_from_its_date(bench, what, ended):
    log(bench, what, 5)
    assert (bench.balloon(State.DRAFT, days_ago=6).warnings, bench.balloon(State.DRAFT, days_ago=4).warnings) == (
        0,
        ended,
    )


def test_a_sheet_begun_before_the_balloon_was_changed_keeps_its_pressure(bench):
    morning = bench.balloon(State.DRAFT, days_ago=2)
    log(bench, "balloon-changed", 2, logged_at=morning.created_at + timedelta(hours=1))
    entry = {"tested_on": str(bench.day(2)), "gauge_reading": "3.0"}
    bench.enter("pressure-gauge", None, 1, entry, item=bench.volutester.pk)
    afternoon = bench.balloon(State.DRAFT, days_ago=1, tested_on=bench.day(2))
    pressures = [
        (moves.refresh(test.specific()).values["gauge_reading"], test.warnings) for test in (morning, afternoon)
    ]
    assert pressures == [("2.5", 0), ("3.0", 0)]


def test_an_event_reaches_waiting_tests_and_can_be_withdrawn(bench):
    test, _approved = bench.balloon(State.SUBMITTED), bench.balloon()
    signed_in(bench.technician).post(
        f"/equipment/{bench.volutester.pk}/events/new/", {"what": "damaged", "happened_on": bench.day(3)}
    )
    assert (test.specific().warnings, affected.undecided(bench.supervisor).count()) == (2, 1)
    signed_in(bench.supervisor).post(f"/equipment/events/{Incident.objects.get().pk}/withdraw/")
    assert (test.specific().warnings, affected.undecided(bench.supervisor).count()) == (0, 0)


def test_an_event_logged_late_brings_the_tests_approved_since_before_the_supervisor(bench):
    _before, _same_day, kept, revised = (bench.balloon(days_ago=days) for days in (9, 8, 7, 6))
    event = {"what": "damaged", "happened_on": bench.day(8)}
    page = signed_in(bench.technician).post(f"/equipment/{bench.volutester.pk}/events/new/", event, follow=True)
    assert "2 approved records were made with it after that date" in page.text
    assert {record.pk for record in affected.undecided(bench.supervisor)} == {kept.pk, revised.pk}
    assert f"Volutester V-1: damaged on {bench.day(8)}" in signed_in(bench.supervisor).get("/review/affected/").text
    bench.move("keep", kept, "Only the case was dented.")
    assert "no-valid-calibration" in codes(bench.move("revise", revised, "The cylinder was cracked."))
    assert not affected.undecided(bench.supervisor).exists()


def test_a_calibration_entered_late_does_the_same(bench):
    _before, after = bench.balloon(days_ago=11), bench.balloon(days_ago=5)
    bench.calibrate("pressure-gauge", bench.volutester, 10, gauge_reading="3.0")
    assert affected.undecided(bench.supervisor).get().pk == after.pk


def test_a_new_calibration_in_the_afternoon_leaves_the_mornings_test_as_it_was(bench):
    morning = bench.balloon(State.SUBMITTED, days_ago=2)
    entry = {"tested_on": str(bench.day(2)), "gauge_reading": "3.0"}
    bench.enter("pressure-gauge", None, 1, entry, item=bench.volutester.pk)
    afternoon = bench.balloon(State.SUBMITTED, days_ago=0, tested_on=bench.day(2))
    assert [test.specific().values["gauge_reading"] for test in (morning, afternoon)] == ["2.5", "3.0"]


def test_an_items_first_calibration_reaches_the_tests_that_wait(bench):
    oven = Item.objects.create(type="oven", code="O")
    test = bench.balloon(State.SUBMITTED, oven=oven)
    bench.calibrate("oven-check", oven, 40, **{"positions-1-temperature_c": 110})
    assert (test.warnings, test.specific().warnings) == (1, 0)


def test_a_retirement_with_an_earlier_date_does_the_same(bench):
    _on_its_last_day, after = bench.balloon(days_ago=8), bench.balloon(days_ago=7)
    retired = {"code": "V-1", "retired_on": bench.day(8)}
    signed_in(bench.technician).post(f"/equipment/{bench.volutester.pk}/edit/", retired)
    assert affected.undecided(bench.supervisor).get().pk == after.pk
    signed_in(bench.supervisor).post(f"/equipment/{bench.volutester.pk}/edit/", {"code": "V-1"})
    assert not affected.undecided(bench.supervisor).exists()


def test_a_retired_item_is_neither_offered_nor_due(bench):
    test = bench.balloon(State.DRAFT)
    Item.objects.update(retired_on=bench.day(3))
    assert test.offered("volutester") == []
    assert {status.word for status in statuses(Item.objects.all(), bench.day(0))} == {"retired"}


@pytest.mark.parametrize(("due_in", "word"), [(31, "valid"), (30, "due soon"), (0, "due soon"), (-1, "overdue")])
def test_the_due_list(bench, due_in, word):
    item = Item.objects.create(type="rammer", code="R")
    bench.calibrate("rammer-check", item, 50, due_on=bench.day(-due_in), **RAMMER)
    assert [status.word for status in statuses([item], timezone.localdate())] == [word]


def test_the_lab_edits_an_interval_and_the_large_molds_volume(bench):
    client = signed_in(bench.supervisor)
    form = client.get("/equipment/settings/").context["form"]
    typed = {field.name: field.value() for field in form} | {"mold-volume.months": 1, "large_mold_volume_cm3": "2300"}
    client.post("/equipment/settings/", typed)
    mold = Item.objects.create(type="mold", code="M-6")
    calibration = bench.calibrate("mold-volume", mold, 5, mold_diameter_mm="152", certified_volume_cm3="2310")
    assert not calibration.failed
    assert (calibration.valid_until - calibration.tested_on).days in range(28, 32)


def test_a_failed_check_lists_the_tests_since_the_last_good_one(bench):
    oven = Item.objects.create(type="oven", code="O")
    bench.calibrate("oven-check", oven, 40, **{"positions-1-temperature_c": 110})
    bench.balloon(days_ago=30, oven=oven)
    bench.calibrate("oven-check", oven, 20, **{"positions-1-temperature_c": 110})
    doubtful = bench.balloon(days_ago=15, oven=oven)
    bench.balloon(days_ago=15)
    failed = bench.calibrate("oven-check", oven, 10, **{"positions-1-temperature_c": 130})
    assert "out-of-tolerance" in codes(bench.balloon(State.DRAFT, days_ago=5, oven=oven))
    listed = signed_in(bench.supervisor).get(failed.get_absolute_url()).context["in_doubt"]
    assert [record.pk for record in listed] == [doubtful.pk]


def test_a_calibration_leads_to_each_test_that_used_it(bench):
    test = bench.balloon()
    assert test.get_absolute_url() in signed_in(bench.technician).get(bench.chart.get_absolute_url()).text
    assert test.get_absolute_url() not in signed_in(bench.outsider).get(bench.chart.get_absolute_url()).text


def test_a_numbered_pan_fills_in_its_tare_but_a_typed_one_wins(bench):
    Tare.objects.create(number="P7", weight="127.1", weighed_on=bench.day(9))
    tares = [bench.balloon(State.DRAFT, pan_number="p7", pan_g=typed).values["pan_g"] for typed in ("", "127.4")]
    assert tares == ["127.1", "127.4"]


def test_a_certificate_is_kept_and_only_ever_downloaded(bench):
    assert bench.mold
    client, url = signed_in(bench.technician), f"{bench.mold_calibration.get_absolute_url()}attach/"
    client.post(url, {"file": SimpleUploadedFile("page.pdf", b"<html><script>")})
    client.post(url, {"file": SimpleUploadedFile('cert".html', b"%PDF-1.4 text")})
    response = client.get(Attachment.objects.get().get_absolute_url())
    assert (response["Content-Disposition"], response.getvalue()) == (
        'attachment; filename="cert.pdf"',
        b"%PDF-1.4 text",
    )


def test_the_label_the_tables_and_the_whole_book_print(bench):
    assert bench.mold and bench.volutester
    client = signed_in(bench.technician)
    (label,) = pdf_pages(client.get(f"{bench.mold_calibration.get_absolute_url()}label.pdf").content)
    assert all(words in label for words in ("942 cm³", str(bench.day(100)), "By Technician"))
    assert "7.0 2235 2271 2306" in pdf_pages(client.get("/equipment/zav.pdf").content)[0]
    book = pdf_pages(bench.download(bench.technician, client.post("/equipment/book/")))
    assert [f"Page {number} of 4" in page for number, page in enumerate(book, 1)] == [True] * 4
    assert "10 9 510 493 1010 985 1510 1478 2010 1972 2510 2468" in book[2]
