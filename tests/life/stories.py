"""Runs of acts that chance alone would take long to put in order. Each `yield` ends a step, and others come between."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import timedelta

from labsite.projects.models import Project
from labsite.records.models import OPEN, Family, Record
from labsite.records.working.registry import kinds_in
from labsite.reports.models import Report
from tests.life import acts, lots, readings
from tests.life.lab import APPARATUS, Lab, item_type
from tests.life.office import Balked

Story = Iterator[None]


def _report_on(lab: Lab, test: Record, kind: str = "daily") -> Story:
    """With the desk cleared first, since nothing in doubt can be reported."""
    if acts.in_doubt().exists():
        acts.keep_all_in_doubt(lab)
        yield
    for revision in test.project.records.filter(state__in=OPEN, replaces__isnull=False).order_by("pk"):
        with suppress(Balked):
            lab.approve(revision)
    book = kind == "book" and test.project.reports.filter(kind=kind, state=Report.State.CURRENT).order_by("pk").last()
    lab.amend(book) if book else lab.issue(test.project, kind, test.tested_on, test.tested_on)
    yield


def a_lot_after_its_letter(lab: Lab) -> Story:
    lot = lots.a_lot(lab, project := lab.project())
    test = lab.approve(lots.new_test_on(lab, lot, passes=True))
    lots.accept_stray_failures(lab, project)
    yield from _report_on(lab, test)
    lots.issue_letter(lab, lot)
    yield
    lab.approve(lots.new_test_on(lab, lots.a_lot(lab, project), passes=lab.maybe()))
    yield
    lab.one_of([lots.change_a_lot, lots.change_a_frequency])(lab)


def a_late_sieve(lab: Lab) -> Story:
    project = lab.project()
    kind = lab.kind_in(project, Family.CURVE, [*readings.ROCK_CURVES, "ATT-23"])
    sample = lab.approve(lab.of_a_project("sample", project))
    curve = lab.approve(lab.new_curve(project, kind, sample))
    test = lab.approve(lab.new_test(project, passes=True, curve=curve))
    yield
    sieve = lab.approve(lab.of_a_project("sieve", project, readings.sieve(lab.chance, 2.2), sample=sample.uid))
    yield
    yield from _report_on(lab, test)
    lab.approve(lab.change(lab.move("revise", sieve), readings.sieve(lab.chance, lab.one_of([22, 22, 3]))))


def repeated_limits(lab: Lab) -> Story:
    project = lab.project()
    sample = lab.approve(lab.of_a_project("sample", project))
    lab.approve(lab.of_a_project("sieve", project, sample=sample.uid))
    lab.approve(lab.of_a_project("atterberg", project, readings.limits(lab.chance, 34), sample=sample.uid))
    lab.issue_about(sample)
    yield
    again = readings.limits(lab.chance, lab.one_of([58, 58, 34]))
    limits = lab.submit(lab.of_a_project("atterberg", project, again, sample=sample.uid))
    yield
    lab.approve(limits)


def a_late_correlation(lab: Lab) -> Story:
    test = lab.approve(lab.new_test(lab.project(), passes=True, kind="nuclear"))
    yield from _report_on(lab, test)
    day = test.tested_on - timedelta(days=2)
    lab.carry_on(lab.calibrate("gauge-correlation", test.gauge, day, soil=test.curve.specific().current()))


def a_specification_renamed_and_corrected(lab: Lab) -> Story:
    test = lab.approve(lab.new_test(lab.project(), passes=True))
    yield from _report_on(lab, test)
    lab.respecify(test.specification, lab.one_of(["rename", "rename", "change"]))
    yield
    lab.respecify(test.specification, "correct")


def a_failure_after_the_book(lab: Lab) -> Story:
    project = lab.project()
    yield from _report_on(lab, lab.approve(lab.new_test(project, passes=True)), "book")
    failed = lab.approve(lab.new_test(project, passes=False))
    yield
    yield from _report_on(lab, failed)


def retests_that_do_not_last(lab: Lab) -> Story:
    failed = lab.approve(lab.new_test(lab.project(), passes=False))
    first = lab.approve(lab.retest(failed, passes=lab.maybe(0.7)))
    yield
    yield from _report_on(lab, failed)
    if lab.maybe(0.7):
        lab.approve(lab.retest(failed, passes=True))
        yield
    if lab.maybe():
        lab.move("void", first)
        return
    draft = lab.move("revise", first)
    yield
    lab.approve(lab.change(draft, lab.compacted(draft.kind, draft.project, draft.curve, passes=lab.maybe())))


def a_failure_left_out(lab: Lab) -> Story:
    project = lab.project()
    passed = lab.approve(lab.new_test(project, passes=True))
    failed = lab.submit(lab.new_test(project, passes=False, day=passed.tested_on))
    yield from _report_on(lab, passed)
    draft = lab.move("return", failed)
    if lab.maybe(0.3):
        lab.move("discard", draft)
    else:
        lab.approve(lab.change(draft, lab.compacted(draft.kind, project, draft.curve, passes=lab.maybe())))


def kept_and_changed_again(lab: Lab) -> Story:
    test = lab.approve(lab.new_test(lab.project(), passes=True))
    for _ in range(2):
        draft = lab.move("revise", test.curve.specific().current())
        lab.approve(lab.change(draft, lab.correction(draft)))
        yield
        yield from _report_on(lab, test)


def a_failure_on_an_old_day(lab: Lab) -> Story:
    """The first story in a stored lab, whose reports an earlier release wrote."""
    failed = lab.approve(lab.new_test(lab.busiest, passes=False))
    yield
    yield from _report_on(lab, failed)


STORIES = (
    a_lot_after_its_letter,
    *(a_late_sieve, repeated_limits, a_late_correlation, a_specification_renamed_and_corrected),
    *(a_failure_after_the_book, retests_that_do_not_last, a_failure_left_out, kept_and_changed_again),
)


def one_of_every_kind(lab: Lab) -> None:
    """A new lab's first weeks."""

    def where(kind: str, family: Family) -> Project:
        return lab.one_of(each for each in lab.projects if kind in [k.key for k in kinds_in(each, family)])

    project = lab.busiest
    sample = lab.approve(lab.of_a_project("sample", project))
    for kind in readings.INDEX_TESTS:
        lab.approve(lab.of_a_project(kind, project, sample=sample.uid))
    lab.approve(lab.of_a_project("visit", project))
    for kind in (kind for kind in readings.CURVES if kind != "ATT-20"):
        lab.approve(lab.new_curve(where(kind, Family.CURVE), kind))
    for kind in APPARATUS:
        lab.approve(lab.new_test(where(kind, Family.FIELD_TEST), passes=True, kind=kind))
    lab.approve(lab.one_point(where("ATT-8", Family.FIELD_TEST)))
    for kind in readings.CALIBRATIONS:
        if not Record.objects.filter(kind=kind).exists():
            soil = {"soil": lab.approved(project, family=Family.CURVE).first()} if "correlation" in kind else {}
            lab.approve(lab.calibrate(kind, lab.item(item_type(kind)), lab.long_ago(), **soil))
