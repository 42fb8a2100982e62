"""A tablet that cannot send saves its work to a file more than once, and may later send it after all."""

from itertools import permutations
from uuid import uuid4

import pytest

from density.field.receiving import SendForm
from density.models import FieldTest, Receipt
from labsite.records.life import moves
from labsite.records.models import Action, State
from tests.density.test_tablet_sync import Tablet, bring_in, saved

CONFLICT, LATER = "another version", "later work from this tablet"
FAILING = {"soil_rocks_container_g": "2467.6"}
"""90.4 % where Figure 3 has 100.8 %."""


@pytest.fixture(params=[{}, {"copy": "a7c3e2f0-0000-4000-a000-000000000001"}], ids=["release 2", "now"])
def tablet(request, bench):
    """Its sends all start from one version, since it hears no answer."""
    tablet = Tablet(bench)

    def send(edits, version=0, submit=False, **changes):
        fields = tablet.fields(version, submit, specification=bench.specification, **changes)
        return fields | {"edits": edits, "opening": False, "failed_entry": ""} | request.param

    tablet.send = send
    tablet.file = lambda *sends: bring_in(bench, saved(bench, tablet, *sends)).text
    return tablet


def stored():
    return FieldTest.objects.get().specific()


def count(action):
    return stored().events.filter(action=action).count()


@pytest.mark.parametrize("submit", [False, True])
@pytest.mark.parametrize("order", list(permutations((1, 2, 3))), ids=str)
def test_the_newest_file_holds_in_whatever_order_they_come(tablet, order, submit):
    newest = 0
    for edits in order:
        page = tablet.file(tablet.send(edits, submit=submit, rocks_g=10 * edits))
        assert (CONFLICT in page, LATER in page) == (False, edits < newest)
        newest = max(newest, edits)
        assert (stored().rocks_g, stored().state) == (10 * newest, State.SUBMITTED if submit else State.DRAFT)


@pytest.mark.parametrize("files", [1, 2])
def test_the_tablets_own_send_follows_its_files_and_an_old_file_then_changes_nothing(tablet, files):
    version = tablet.post(tablet.send(1, rocks_g="5"))["version"]
    for edits in range(2, 2 + files):
        tablet.file(tablet.send(edits, version, True, rocks_g=10 * edits))
    answer = tablet.post(tablet.send(9, version, True))
    assert (answer["outcome"], stored().headline, stored().state) == ("saved", "100.8 %", State.SUBMITTED)
    page = tablet.file(tablet.send(8, version, rocks_g="77"))
    assert (LATER in page, "77.0 g" in page, stored().rocks_g) == (True, True, 26)


def test_a_send_whose_answer_was_lost_stands_first_in_each_file(tablet):
    lost = tablet.send(1, rocks_g="5")
    tablet.post(lost)
    for edits in (2, 4, 3):
        assert CONFLICT not in tablet.file(lost, tablet.send(edits, rocks_g=10 * edits))
    assert stored().rocks_g == 40
    version = tablet.post(lost)["version"]
    assert (tablet.post(tablet.send(5, version, rocks_g="50"))["outcome"], stored().rocks_g) == ("saved", 50)


@pytest.mark.parametrize("act", ["changed", "returned", "approved", "changed between files"])
def test_what_someone_else_did_remains_a_conflict(bench, tablet, act):
    tablet.file(tablet.send(1, submit=act in ("returned", "approved"), rocks_g="10"))
    if act == "changed between files":
        tablet.file(tablet.send(2, rocks_g="10", remarks="Damp."))
    if act == "returned":
        bench.move("send_back", stored(), "Look again.")
    elif act == "approved":
        moves.approve(bench.admin, stored(), stored().version)
    else:
        moves.save(bench.supervisor, stored(), {"location": "Ramp"}, stored().version)
    version = stored().version
    assert CONFLICT in tablet.file(tablet.send(3, submit=True, rocks_g="30", location=""))
    assert tablet.post(tablet.send(4, submit=True, rocks_g="40", location=""))["outcome"] == "conflict"
    assert (stored().rocks_g, stored().version) == (10, version)


def test_the_same_work_again_neither_submits_twice_nor_undoes_a_return(bench, tablet):
    for _ in range(2):
        assert CONFLICT not in tablet.file(tablet.send(1, submit=True))
    assert (count(Action.SUBMITTED), count(Action.RETURNED)) == (1, 0)
    bench.move("send_back", stored(), "Look again.")
    tablet.file(tablet.send(1, submit=True))
    answer = tablet.post(tablet.send(1, submit=True))
    assert (answer["outcome"], answer["server"]["note"], stored().state) == ("saved", "Look again.", State.DRAFT)


def test_an_unanswered_send_and_its_repeat_in_one_file_submit_once(tablet):
    tablet.file(tablet.send(1, submit=True), tablet.send(1, submit=True))
    assert (count(Action.SUBMITTED), count(Action.RETURNED)) == (1, 0)


def test_a_recalculation_between_files_is_nobodys_change(bench, tablet):
    curve = bench.curve
    tablet.file(tablet.send(1, submit=True, rocks_g="10"))
    bench.correct(curve, 0, "A slip.", {"peak_max_dry_density": "1700"})
    assert CONFLICT not in tablet.file(tablet.send(2, submit=True))
    assert stored().headline == "99.6 %"  # 1692.8 / 1700


def test_a_failure_that_was_retyped_is_in_the_history_once(tablet):
    failed = tablet.send(1, submit=True, **FAILING)
    before = {"failed_entry": failed["entry"]}
    tablet.file(failed | before)
    assert CONFLICT not in tablet.file(tablet.send(2, submit=True) | before)
    assert tablet.post(tablet.send(3, submit=True, remarks="A slip.") | before)["outcome"] == "saved"
    assert (stored().verdict, count(Action.SUBMITTED), len(stored().failed_as)) == ("pass", 3, 1)
    assert "changed-after-fail" in str(stored().outcome["findings"])


def test_a_failure_that_came_and_went_between_two_files_is_in_the_history(tablet):
    tablet.file(tablet.send(1, rocks_g=""))
    tablet.file(tablet.send(5, submit=True) | {"failed_entry": tablet.send(3, **FAILING)["entry"]})
    assert (stored().verdict, stored().failed_as_words[:6]) == ("pass", "90.4 %")


def test_a_test_that_goes_twice_for_its_one_point_is_not_opened_again(tablet):
    def both(edits, **changes):
        return tablet.send(edits, curve="", **changes) | {"opening": True}, tablet.send(edits, submit=True, **changes)

    for _ in range(2):
        page = tablet.file(*both(1))
        assert (CONFLICT in page, LATER in page, count(Action.SUBMITTED)) == (False, False, 1)
    assert CONFLICT not in tablet.file(*both(2, rocks_g="20"))
    opening, whole = both(2, rocks_g="20")
    version = tablet.post(opening)["version"]
    assert stored().curve_id
    assert tablet.post(whole | {"version": version})["outcome"] == "saved"
    assert (stored().rocks_g, stored().state, count(Action.SUBMITTED)) == (20, State.SUBMITTED, 2)
    assert Receipt.objects.filter(send=opening["send"]).exists()


def test_another_tablets_copy_of_the_sheet_is_a_conflict(tablet):
    version = tablet.post(tablet.send(1, rocks_g="5"))["version"]
    tablet.file(tablet.send(2, version, rocks_g="20"))
    for edits in (1, 2, 9):
        other = tablet.send(edits, version, rocks_g="90") | {"copy": str(uuid4())}
        assert (CONFLICT in tablet.file(other), tablet.post(other)["outcome"]) == (True, "conflict")
    assert tablet.post(tablet.send(2, version, rocks_g="90"))["outcome"] == "conflict"
    assert stored().rocks_g == 20


def test_another_person_cannot_follow_a_technicians_file(bench, tablet):
    tablet.file(tablet.send(1, rocks_g="10"))
    tablet.user = bench.admin
    assert tablet.post(tablet.send(2, rocks_g="20"))["outcome"] == "conflict"


def test_someone_who_has_left_the_project_is_shown_nothing_of_their_file(bench, tablet):
    tablet.file(tablet.send(2, rocks_g="10"))
    bench.project.members.remove(bench.technician)
    assert tablet.post(tablet.send(1) | {"project": ""})["outcome"] == "refused"


def test_a_sheet_that_was_fetched_anew_counts_its_edits_anew(tablet):
    version = tablet.post(tablet.send(40, rocks_g="5"))["version"]
    for edits in (1, 2):
        assert LATER not in tablet.file(tablet.send(edits, version, rocks_g=10 * edits))
    assert stored().rocks_g == 20


@pytest.mark.parametrize(
    ("said", "follows"), [(True, True), (False, False), ("true", True), ("false", False), ("", False)]
)
def test_a_send_says_whether_a_retest_follows(bench, said, follows):
    fields = Tablet(bench).fields() | {"retest_follows": said}
    form = SendForm({name: str(value) for name, value in fields.items()})
    assert (form.is_valid(), form.cleaned_data["retest_follows"]) == (True, follows)
