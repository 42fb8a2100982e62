"""Acts on lots, and on the reports that speak of them."""

from contextlib import suppress
from typing import Any

from density.models import Area, Failure, FieldTest, Lot
from labsite.projects.models import Project
from labsite.records.models import State
from labsite.reports.models import Report
from tests.life import acts
from tests.life.acts import act, send_form
from tests.life.lab import Lab
from tests.life.office import Balked


def pads(lab: Lab, project: Project) -> Area:
    """Three lots of one lift, each of which needs a test."""
    if not Lot.objects.filter(area__project=project).exists():
        send_form(lab, f"/projects/{project.pk}/areas/new/", "name", name="Pads")
        path = f"/projects/{project.pk}/areas/{project.areas.get(name='Pads').pk}"
        send_form(lab, f"{path}/lots/new/", "names", names="1 to 3", lift_count=1)
        send_form(lab, f"{path}/frequency/", "least_per_lift", least_per_lift=1)
    return Lot.objects.filter(area__project=project).earliest("pk").area


def a_lot(lab: Lab, project: Project) -> Lot:
    return lab.one_of(pads(lab, project).lots.order_by("pk"))


def new_test_on(lab: Lab, lot: Lot, *, passes: bool) -> Any:
    return lab.new_test(Project.objects.get(pk=lot.area.project_id), passes=passes, area=lot.area, lot=lot)


def accept_stray_failures(lab: Lab, project: Project) -> None:
    for failure in Failure.objects.filter(project=project, is_open=True, test__fieldtest__lot=None).order_by("pk"):
        with suppress(Balked):
            lab.move("accept", failure.test)


def issue_letter(lab: Lab, lot: Lot) -> Report:
    return lab.sign(f"/projects/{lot.area.project_id}/reports/letters/{lot.pk}/", f"letter for {lot}")


@act(4)
def enter_a_test_on_a_lot(lab: Lab) -> None:
    lab.carry_on(new_test_on(lab, a_lot(lab, lab.project()), passes=lab.maybe(0.7)))


@act(1)
def move_a_test(lab: Lab) -> None:
    lot = a_lot(lab, lab.project())
    test = lab.one_of(FieldTest.objects.filter(area=lot.area, state=State.APPROVED, retest_of=None).order_by("pk"))
    lab.carry_on(lab.change(lab.move("revise", test), {"lot": lot}))


@act(1)
def change_a_lot(lab: Lab) -> None:
    lot = a_lot(lab, lab.project())
    change = lab.one_of([{"name": f"A{next(lab.numbers)}"}, {"lift_count": 3 - lot.lift_count}])
    send_form(lab, f"/projects/{lot.area.project_id}/areas/{lot.area_id}/lots/{lot.pk}/", "name", **change)


@act(1)
def change_a_frequency(lab: Lab) -> None:
    area = pads(lab, lab.project())
    change = lab.one_of([{"least_per_lift": lab.one_of([1, 2])}, {"least_mean_pct": lab.one_of(["", 97, 99])}])
    send_form(lab, f"/projects/{area.project_id}/areas/{area.pk}/frequency/", "least_per_lift", **change)


@act(2)
def issue_a_lot_letter(lab: Lab) -> None:
    issue_letter(lab, a_lot(lab, lab.project()))


@act(1.5)
def issue_a_final_report(lab: Lab) -> None:
    project, kind = lab.project(), lab.one_of(["final", "interim"])
    chosen = lab.one_of(["", f"?area={pads(lab, project).pk}", f"?lot={a_lot(lab, project).pk}"])
    lab.sign(f"/projects/{project.pk}/reports/final/{chosen}", f"{kind} report {chosen}", kind=kind)


WEIGHTS = {
    **{
        enter_a_test_on_a_lot: 6,
        issue_a_lot_letter: 4,
        issue_a_final_report: 2,
        change_a_lot: 2,
        change_a_frequency: 3,
    },
    **{move_a_test: 1, acts.retest: 2, acts.accept_a_failure: 2, acts.approve: 2, acts.revise: 1, acts.void: 1},
    **{acts.issue_a_daily_report: 2, acts.amend_a_report: 4, acts.keep_all_in_doubt: 2},
}
"""For a walk that keeps to lots. Among all the acts, a letter and a change to its lot seldom meet."""
