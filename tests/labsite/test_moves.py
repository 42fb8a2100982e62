import pytest

from labsite.accounts.models import Lab
from labsite.records.life import affected, moves
from labsite.records.life.refusals import Forbidden, Refused, Stale
from labsite.records.models import Record, Stage, State
from tests.bench import codes, signed_in

DRAFT, SUBMITTED = State.DRAFT, State.SUBMITTED


def history(record):
    return list(record.events.order_by("pk").values_list("action", flat=True))


def test_a_record_is_returned_corrected_and_approved(bench):
    test = bench.move("send_back", bench.balloon(SUBMITTED), "Check line H.")
    assert (test.state, test.specific().stage) == (DRAFT, Stage.RETURNED)
    test = moves.save(bench.technician, test, {"rocks_g": "0"}, test.version)
    test = bench.approve(bench.move("submit", test, by=bench.technician))
    assert history(test) == ["created", "submitted", "returned", "changed", "submitted", "approved"]
    change = test.events.get(action="changed")
    assert change.user == bench.technician
    assert change.changes == [
        ["H. Weight of rocks from hole", "26.0 g", "0.0 g"],
        ["DD. % compaction", "100.8 %", "101.1 %"],
    ]


@pytest.mark.parametrize(
    ("changes", "stage"),
    [({"dry_soil_pan_g": ""}, Stage.DRY_WEIGHT), ({"curve": ""}, Stage.CURVE), ({"station": ""}, Stage.READINGS)],
)
def test_an_unfinished_sheet_saves_but_cannot_be_submitted(bench, changes, stage):
    test = bench.balloon(DRAFT, **changes)
    assert test.stage == stage
    with pytest.raises(Refused, match="cannot be submitted"):
        bench.move("submit", test)


@pytest.mark.parametrize("move", ["approve", "send_back", "revise", "void", "keep"])
@pytest.mark.parametrize("who", ["technician", "contractor"])
def test_only_a_reviewer_reviews(bench, move, who):
    test = bench.balloon(SUBMITTED if move in ("approve", "send_back") else State.APPROVED)
    with pytest.raises(Forbidden):
        bench.move(move, test, "why", by=getattr(bench, who))


def test_a_technician_of_another_project_cannot_touch_a_draft(bench):
    test = bench.balloon(DRAFT)
    with pytest.raises(Forbidden):
        moves.save(bench.outsider, test, {"rocks_g": "0"}, test.version)


@pytest.mark.parametrize("move", ["send_back", "revise", "void"])
def test_a_reason_is_needed(bench, move):
    with pytest.raises(Refused, match="Say"):
        bench.move(move, bench.balloon(SUBMITTED if move == "send_back" else State.APPROVED), " ")


@pytest.mark.parametrize("state", [SUBMITTED, State.APPROVED])
def test_only_a_draft_can_be_changed(bench, state):
    test = bench.balloon(state)
    with pytest.raises(Refused):
        moves.save(bench.supervisor, test, {"rocks_g": "0"}, test.version)
    assert test.specific().values["rocks_g"] == "26.0"


def test_whoever_changed_the_readings_cannot_approve_them_unless_the_lab_allows_it(bench):
    test = bench.balloon(DRAFT)
    test = bench.move("submit", moves.save(bench.supervisor, test, {"rocks_g": "20"}, test.version))
    with pytest.raises(Refused, match="your own work"):
        bench.approve(test)
    Lab.objects.update(self_approval=True)
    assert bench.approve(test).self_approved


def test_a_warning_must_be_acknowledged(bench):
    test = bench.balloon(SUBMITTED, wet_soil_pan_g="327.1", dry_soil_pan_g="294.0")
    with pytest.raises(Refused, match="Acknowledge"):
        bench.move("approve", test)
    assert bench.move("approve", test, ["moisture-sample-too-small"]).state == State.APPROVED


def test_a_test_waits_for_its_curves_approval(bench):
    with pytest.raises(Refused, match="must be approved first"):
        bench.approve(bench.balloon(SUBMITTED, curve=bench.supplied(SUBMITTED)))


def test_a_stale_write_is_refused_but_a_repeated_one_is_not(bench):
    test = bench.balloon(DRAFT)
    for _ in range(2):
        moves.save(bench.technician, test, {"rocks_g": "20"}, test.version)
    with pytest.raises(Stale):
        moves.save(bench.technician, test, {"rocks_g": "30"}, test.version)
    assert (test.specific().rocks_g, history(test)) == (20, ["created", "changed"])


def test_numbers_run_by_project_and_family(bench):
    other = bench.open_project(number="P-2", name="Hwy 2")
    assert [bench.balloon().number, bench.balloon().number, bench.supplied(project=other).number] == [1, 2, 1]


def test_the_approved_revision_stands_until_the_next_is_approved(bench):
    first = bench.proctor()
    draft = bench.move("revise", first, "Run 1 was misread.")
    assert (draft.number, draft.revision, draft.specific().rows) == (first.number, 1, first.specific().rows)
    assert list(Record.objects.visible_to(bench.contractor).values_list("pk", flat=True)) == [first.pk]
    with pytest.raises(Refused, match="under way"):
        bench.move("revise", first, "Again.")
    bench.approve(bench.move("submit", draft))
    assert first.specific().state == State.SUPERSEDED
    assert list(Record.objects.visible_to(bench.contractor).values_list("pk", flat=True)) == [draft.pk]


def test_a_revised_curve_leaves_approved_tests_alone_and_lists_them(bench):
    approved, waiting = bench.balloon(), bench.balloon(SUBMITTED)
    bench.correct(bench.curve, 1, "Misread.", {"peak_max_dry_density": "1750"})
    # 1692.8 / 1750
    assert (approved.specific().headline, waiting.specific().headline) == ("100.8 %", "96.7 %")
    (listed,) = affected.undecided(bench.supervisor)
    assert (listed.pk, affected.effect_on(listed).headline_now) == (approved.pk, "96.7 %")


def test_keeping_a_test_holds_until_its_curve_changes_again(bench):
    test = bench.balloon()
    revised = bench.correct(bench.curve, 1, "Misread.", {"peak_max_dry_density": "1680"})
    bench.move("keep", test, "One kilogram makes no difference.")
    assert not affected.undecided(bench.supervisor).exists()
    bench.move("void", revised, "Wrong soil.")
    assert affected.undecided(bench.supervisor).get().pk == test.pk


def test_a_test_on_a_void_curve_cannot_be_approved(bench):
    test = bench.balloon(SUBMITTED)
    bench.move("void", bench.curve, "Wrong soil.")
    assert "no-curve" in codes(test.specific())
    with pytest.raises(Refused, match="void"):
        bench.approve(test)


def test_a_technician_cannot_make_a_submitted_test_disappear(bench):
    returned = bench.move("send_back", bench.balloon(SUBMITTED), "Look again.")
    with pytest.raises(Forbidden):
        bench.move("discard", returned, by=bench.technician)
    assert bench.move("discard", bench.balloon(DRAFT), by=bench.technician).state == State.DISCARDED


def test_a_hand_peak_needs_its_reason(bench):
    with pytest.raises(Refused, match="reason"):
        bench.proctor(peak_reason="")


def test_a_test_waits_while_its_curves_own_calibration_is_in_question(bench):
    curve = bench.proctor()
    bench.move("void", bench.mold_calibration, "The balance was off.")
    test = bench.balloon(State.SUBMITTED, curve=curve)
    with pytest.raises(Refused, match="which is under review"):
        bench.approve(test)
    bench.move("keep", curve, "Measured again: the same volume.")
    assert bench.approve(test).state == State.APPROVED


def test_a_technician_takes_back_their_own_sheet_until_it_is_approved(bench):
    test = bench.balloon(SUBMITTED)
    with pytest.raises(Forbidden):
        bench.move("recall", test, by=bench.supervisor)
    test = bench.move("recall", test, by=bench.technician)
    assert (test.state, history(test)) == (DRAFT, ["created", "submitted", "recalled"])
    with pytest.raises(Forbidden):
        bench.move("discard", test, "It failed.", by=bench.technician)
    with pytest.raises(Refused, match="is approved"):
        bench.move("recall", bench.balloon(), by=bench.technician)


def test_a_decision_made_on_figures_that_have_changed_again_is_refused(bench):
    test, client = bench.balloon(), signed_in(bench.supervisor)
    curve = bench.correct(bench.curve, 1, "Misread.", {"peak_max_dry_density": "1680"})
    typed = {"chosen": test.pk, "move": "keep", "reason": "Next to nothing."}
    seen = client.get("/review/affected/").context["seen"]
    bench.correct(curve, 0, "Misread again.", {"peak_max_dry_density": "1900"})
    page = client.post("/review/affected/", typed | {"seen": seen})
    assert ("has changed again" in page.text, "89.1 %" in page.text) == (True, True)
    client.post("/review/affected/", typed | {"seen": page.context["seen"]})
    assert not affected.undecided(bench.supervisor).exists()


def test_revising_an_old_test_changes_nothing_that_the_next_carries_over(bench):
    old, _ = bench.balloon(days_ago=30, lift="1"), bench.balloon(lift="9")
    bench.correct(old, 1, "The wrong side.", {"offset": "2 m Lt."})
    page = signed_in(bench.technician).get(f"/records/new/ATT-8/?project={bench.project.pk}")
    assert page.context["record"].lift == 9
