"""Approving imported tests under one statement. 2005 kg/m³ at 19.4 % is 100.0 % of the curve, and 1806 is 90.1 %."""

import pytest

from density.earlier_records import bring_in
from density.models import Failure, FieldTest, Specification
from equipment.models import Incident, Item
from labsite.backups import verifying
from labsite.jobs.models import Job
from labsite.mail.models import Mail
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from proctor.models import Curve
from tests.bench import pdf_pages, signed_in, words_on
from tests.density.test_import_sites import ASTM, importing

STATEMENT = "The counts are in <b>log book</b> 4."
HEADINGS = "Mode,Curve,%M,Test No.,Date,Gauge,Location,WD,Retest of"


@pytest.fixture
def lab(bench):
    bench.project.methods = ASTM
    bench.project.save()
    bench.page = f"/projects/{bench.project.pk}/tests/earlier/"
    return bench


@pytest.fixture
def job(lab):
    assert lab.curve and lab.specification
    lab.old_gauge = Item.objects.create(type="gauge", code="G-1")
    return lab


def bring(job, *rows, by=None, more=""):
    """Each row is its wet density, or that with its age in days and the test that it retests."""
    rows = [(*row, "")[:3] if isinstance(row, tuple) else (row, 30, "") for row in rows]
    lines = [
        f"BS,Pit 5,19.4,{number},{job.day(age)},G-1,Pad,{wet},{retests}"
        for number, (wet, age, retests) in enumerate(rows, 301)
    ]
    work = importing(job, "\n".join([HEADINGS + more, *lines]))
    work.user = by or job.technician
    work.save("log.csv")
    return list(FieldTest.objects.order_by("number"))


def press(job, by=None, meanwhile=lambda: None, **typed):
    client = signed_in(by or job.supervisor)
    shown = client.get(job.page).context["batch"].digest
    meanwhile()
    return client.post(job.page, {"shown": shown, "statement": STATEMENT, **typed})


def states():
    return list(FieldTest.objects.order_by("number", "revision").values_list("state", flat=True))


def approve_all(job, **typed):
    press(job, **typed)
    job.finish_jobs()
    return states()


def test_one_press_approves_them_and_failures_stay_failures(job):
    bring(job, 2005, 1806, (2004, 29, 302), (1807, 28))
    assert approve_all(job) == ["approved"] * 4
    assert Job.objects.get().message == "4 approved, including 2 failures."
    assert dict(Failure.objects.values_list("test__number", "is_open")) == {2: False, 4: True}
    assert [test.is_covered_by_statement for test in FieldTest.objects.all()] == [True] * 4
    assert verifying.all_faults() == []


def test_only_a_failure_of_the_last_three_days_is_mailed(job, settings):
    settings.EMAIL_HOST, settings.MAIL_BACKEND = "", "django.core.mail.backends.locmem.EmailBackend"
    job.project.tells_of_failures = True
    job.project.save()
    job.project.recipients.create(name="Site", email="site@example.com")
    bring(job, 1806, (1807, 4, 301), (1808, 1))
    approve_all(job)
    assert [mail.subject.partition(",")[0] for mail in Mail.objects.all()] == ["Preliminary: P-1 Test 3"]


def test_the_statement_prints_once_and_the_page_still_warns(job):
    first, *_ = bring(job, 2005, (2004, 29), (2003, 28))
    approve_all(job)
    client = signed_in(job.supervisor)
    report = client.get(f"{job.issue(30, 28).get_absolute_url()}report.pdf").getvalue()
    sheets = client.get(f"/projects/{job.project.pk}/tests/sheets.pdf").getvalue()
    for content in (report, sheets):
        text = " ".join(pdf_pages(content))
        assert text.count(STATEMENT) == 1 and "Tests 1–3" in text and "G-1 has no" not in text
    assert "Nuclear gauge: G-1" in pdf_pages(sheets)[0]
    assert "G-1 has no standard count for" in words_on(client.get(first.get_absolute_url()))


def expired(job):
    job.calibrate("gauge-calibration", job.old_gauge, 900, certificate_number="C", calibrated_by="Maker")


def damaged(job):
    Incident.objects.create(item=job.old_gauge, what="damaged", happened_on=job.day(40), logged_by=job.supervisor)


def retired(job):
    job.old_gauge.retired_on = job.day(40)
    job.old_gauge.save()


def failed_count(days_ago):
    def count(job):
        job.calibrate("standard-count", job.old_gauge, 35, density_count=2500, moisture_count=600)
        assert job.calibrate("standard-count", job.old_gauge, days_ago, density_count=2300, moisture_count=600).failed

    return count


def better_curve(job):
    job.supplied(source="Pit 6", peak_max_dry_density="1500", peak_optimum_moisture_pct="19.4")


@pytest.mark.parametrize("event", [expired, damaged, retired, failed_count(30), failed_count(31), better_curve])
def test_anything_else_is_submitted_and_left_for_review(job, event):
    event(job)
    (test,) = bring(job, 1791 if event is better_curve else 2005)
    assert "To review one by one: 1" in words_on(signed_in(job.supervisor).get(job.page))
    assert approve_all(job) == ["submitted"]
    with pytest.raises(Refused, match="must be reviewed by itself"):
        moves.approve(job.supervisor, test, test.specific().version, statement=STATEMENT)


def test_a_calibration_that_is_only_later_is_a_missing_one(job):
    job.calibrate("gauge-calibration", job.old_gauge, 5, certificate_number="C", calibrated_by="Maker")
    job.calibrate("standard-count", job.old_gauge, 31, density_count=2500, moisture_count=600)
    bring(job, 2005)
    assert approve_all(job) == ["approved"]


def test_a_test_that_the_file_held_to_other_limits_is_left_for_review(job):
    bring(job, (2005, 30, ",98"), (2004, 30, ",95"), more=",Req. %")
    assert approve_all(job) == ["submitted", "approved"]


def test_a_test_with_no_result_is_left_for_review(lab):
    assert lab.curve and Item.objects.create(type="gauge", code="G-1")
    bring(lab, 1806)
    assert approve_all(lab) == ["submitted"]


def test_a_clean_test_is_approved_without_the_statement(job):
    job.calibrate("gauge-calibration", job.old_gauge, 50, certificate_number="C", calibrated_by="Maker")
    job.calibrate("standard-count", job.old_gauge, 30, density_count=2500, moisture_count=600)
    bring(job, 2005)
    approve_all(job)
    assert FieldTest.objects.values_list("state", "under_statement", "approval_note").get() == ("approved", False, "")


def test_typed_changed_and_returned_tests_are_not_touched(job):
    changed, returned, submitted = bring(job, 2005, 2004, 2003)
    moves.save(job.technician, changed.specific(), {"wet_density": "2010"}, changed.version)
    for test in (returned, submitted):
        job.move("submit", test, by=job.technician)
    job.move("send_back", returned, "Check it.")
    typed = job.shot(2005, State.SUBMITTED, gauge=job.old_gauge)
    assert approve_all(job) == ["draft", "draft", "approved", "submitted"]
    with pytest.raises(Refused, match="was not imported"):
        moves.approve(job.supervisor, typed, typed.version, statement=STATEMENT)


def test_nobody_approves_their_own_import_and_the_pages_say_who_must(job):
    bring(job, 2005, by=job.supervisor)
    for path in (job.page, f"/projects/{job.project.pk}/tests/"):
        assert "their own work, so ask Admin." in words_on(signed_in(job.supervisor).get(path))
    assert approve_all(job) == ["draft"]
    assert approve_all(job, by=job.admin) == ["approved"]
    assert "Approve earlier records" not in signed_in(job.admin).get(f"/projects/{job.project.pk}/tests/").text


@pytest.mark.parametrize("who", ["technician", "contractor"])
def test_only_a_supervisor_gives_the_statement(job, who):
    assert signed_in(getattr(job, who)).post(job.page, {"statement": STATEMENT}).status_code == 403


def test_a_blank_statement_is_refused(job):
    bring(job, 2005)
    assert "Say why these tests can be accepted" in press(job, statement=" \x07 ").text
    assert not Job.objects.exists()


def test_a_page_that_is_out_of_date_approves_nothing_and_keeps_the_statement(job):
    bring(job, 2005)
    response = press(job, meanwhile=lambda: bring(job, 2005, 2004))
    assert "have changed since you opened this page" in response.text and "log book" in response.text
    assert not Job.objects.exists()


def test_the_job_takes_only_what_was_shown(job):
    bring(job, 2005)
    press(job)
    job.correct(job.curve, 0, "Misread.", {"peak_max_dry_density": "1700"})
    job.finish_jobs()
    assert states() == ["draft"]
    assert "1 changed after the page showed it" in Job.objects.get().message


def test_the_job_goes_on_where_it_stopped(job):
    first, *_ = bring(job, 2005, 2004)
    press(job)
    job.move("submit", first)
    assert [bring_in(Job.objects.get()).message for _ in range(2)] == ["2 approved."] * 2
    assert first.events.filter(action="approved").count() == 1


def test_a_revision_does_not_inherit_the_statement(job):
    (test,) = bring(job, 2005)
    approve_all(job)
    draft = job.move("submit", job.move("revise", test, "Wrong lift."))
    assert (draft.specific().under_statement, draft.approval_note) == (False, "")
    with pytest.raises(Refused, match="has changed since"):
        moves.approve(job.admin, draft, draft.version, statement=STATEMENT)


def test_a_failed_count_that_is_entered_later_puts_its_day_under_review(job):
    bring(job, 2005, (2004, 20))
    approve_all(job)
    failed_count(30)(job)
    job.finish_jobs()
    assert [test.is_in_doubt for test in FieldTest.objects.order_by("number")] == [True, False]


def test_an_earlier_number_is_listed_and_found_beside_hardpans_own(job):
    bring(job, 2005, 2004)
    job.shot(2005, State.DRAFT, reference="#2")
    client = signed_in(job.supervisor)
    for path, name in ((f"/projects/{job.project.pk}/tests/", "page"), ("/tests/", "found")):
        for typed, numbers in (("Test 302", [2]), ("#301", [1]), ("302", [2]), ("test 2", [2, 3]), ("Test 30", [])):
            assert sorted(each.number for each in client.get(path, {"q": typed}).context[name]) == numbers
        assert "Test 2 302" in words_on(client.get(path, {"q": "302"}))


def previewed(lab, user, *rows):
    headings = "Date,Mode,Location,%M,Gauge,Proctor No.,MDD,OMC,WD,Req. %"
    pasted = "\n".join([headings, *(f"{lab.day(30)},BS,Pad,19.4,{row}" for row in rows)])
    client = signed_in(user)

    def send(path, data):
        response = client.post(path, data)
        lab.finish_jobs()
        return client.get(response.url, follow=True) if response.status_code == 302 else response

    return send(f"/import/tests/?project={lab.project.pk}", {"pasted": pasted}), send


ANSWERS = {"add": "", "gauge-0": "on", "curve-0": "on", "specification-0": "on", "specification-0-effort": "modified"}
ANSWERS |= {"curve-0-effort": "modified", "curve-0-mold_diameter_mm": "102", "curve-0-supplier": "Test Lab"}


def test_an_import_adds_the_gauge_curve_and_specifications_that_its_file_needs(lab):
    page, send = previewed(lab, lab.admin, "G-1,P-1,1679,19.4,1850,90", "g1,P-1,1679,19.4,1850,95")
    assert "Gauge G-1 (2 rows) Curve P-1: 1679 kg/m³ at 19.4 % (2 rows)" in words_on(page)
    answers, path = ANSWERS | {"specification-1": "on", "specification-1-effort": "modified"}, page.wsgi_request.path
    send(path, answers)
    page = send(path, answers)
    assert (Item.objects.count(), Curve.objects.count(), Specification.objects.count()) == (1, 1, 2)
    assert "2 tests lack a calibration" in words_on(page) and "so ask Supervisor." in words_on(page)
    send(page.wsgi_request.path, {"save": ""})
    # 1850 / 1.194 is 1549, which is 92.3 % of 1679.
    assert list(FieldTest.objects.order_by("number").values_list("verdict", flat=True)) == ["pass", "fail"]
    assert "cannot be approved before what it relies on" in press(lab).text
    assert (approve_all(lab, first="on"), Curve.objects.get().state) == (["approved"] * 2, "approved")


@pytest.mark.parametrize(
    ("cells", "changes", "said"),
    [
        ("1679,19.4,1850,90", {"curve-0-effort": ""}, "The file does not say this"),
        ("1679,19.4,1850,19", {}, "Nothing was added. The file requires 19 %."),
    ],
)
def test_nothing_is_added_unless_all_of_it_can_be(lab, cells, changes, said):
    page, send = previewed(lab, lab.admin, f"G-1,P-1,{cells}")
    assert said in words_on(send(page.wsgi_request.path, ANSWERS | changes))
    assert not (Item.objects.exists() or Curve.objects.exists() or Specification.objects.exists())


def test_a_technician_adds_no_specification_and_a_curve_with_two_peaks_is_not_offered(lab):
    page, send = previewed(lab, lab.technician, "G-1,P-1,1679,19.4,1850,90", "G-1,P-1,1697,19.4,1850,90")
    assert "Ask a supervisor to add one" in words_on(page)
    send(page.wsgi_request.path, ANSWERS)
    assert (Item.objects.count(), Curve.objects.count(), Specification.objects.count()) == (1, 0, 0)
