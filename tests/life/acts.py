"""Honest acts, each of which is one step of a walk."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Q

from density.models import Failure, FieldTest
from equipment.models import Incident, Item, Tare
from labsite.records.models import OPEN, Doubt, Family, Record, State
from labsite.reports.models import Report
from proctor.models import Curve
from tests.life import readings
from tests.life.lab import Lab, item_type
from tests.life.office import Balked, named


@dataclass(frozen=True)
class Act:
    do: Callable[[Lab], Any]
    weight: float
    changes_a_rule: bool
    """It changes a name or one of the lab's own rules, and nothing that a record rests on."""


ACTS: list[Act] = []


def act(weight: float, *, rule: bool = False) -> Callable[[Any], Any]:
    def register(do: Any) -> Any:
        ACTS.append(Act(do, weight, rule))
        return do

    return register


def _unapproved(lab: Lab, *states: State) -> Record:
    own = Q(project=lab.project()) | Q(project=None)
    return lab.one_of(Record.objects.filter(own, state__in=states).order_by("-pk")[:6]).specific()


def _in_play(lab: Lab) -> Any:
    """Each family is as likely as another, or tests would crowd out what they rest on."""
    records = lab.in_play(lab.project())
    family = lab.one_of(sorted({record.family for record in records}))
    return lab.one_of(records.filter(family=family)).specific()


def _item_in_play(lab: Lab) -> Item:
    """Now and then any item, since a bag of sand or a microwave may have no calibration of its own."""
    if lab.maybe(0.15):
        return lab.one_of(Item.objects.order_by("pk"))
    return lab.one_of(lab.in_play(lab.project()).filter(family=Family.CALIBRATION)).specific().item


def in_doubt() -> Any:
    return Record.objects.filter(pk__in=Doubt.objects.filter(ended=None).values("record")).order_by("pk")


def send_form(lab: Lab, path: str, having: str, **changes: Any) -> None:
    if not lab.supervisor.fill_in(path, having, **changes):
        raise Balked(f"{path} is refused")
    lab.done.append(f"send {path} with {', '.join(f'{name}={value}' for name, value in changes.items())}")


@act(7)
def enter_a_test(lab: Lab) -> None:
    lab.carry_on(lab.new_test(lab.project(), passes=lab.maybe(0.55)))


@act(0.7)
def enter_a_one_point(lab: Lab) -> None:
    lab.carry_on(lab.one_point(lab.project()))


@act(0.7)
def enter_a_visit(lab: Lab) -> None:
    lab.carry_on(lab.of_a_project("visit", lab.project()))


@act(1.5)
def enter_a_curve(lab: Lab) -> None:
    project = lab.project()
    sample = lab.one_of([None, *lab.approved(project, kind="sample")])
    lab.carry_on(lab.new_curve(project, lab.kind_in(project, Family.CURVE), sample))


@act(2.5)
def enter_an_index_test(lab: Lab) -> None:
    project = lab.project()
    sample = lab.one_of(lab.approved(project, kind="sample") or [lab.approve(lab.of_a_project("sample", project))])
    lab.carry_on(lab.of_a_project(lab.one_of(readings.INDEX_TESTS), project, sample=sample.uid))


@act(4)
def backdate_a_calibration(lab: Lab) -> None:
    item = _item_in_play(lab)
    kinds = [kind for kind in readings.CALIBRATIONS if item_type(kind) == item.type and "correlation" not in kind]
    kind, day = lab.one_of(kinds), lab.day(lab.project()) - timedelta(days=lab.one_of([0, 0, 1, 3, 12]))
    lab.carry_on(lab.calibrate(kind, item, day))


@act(2)
def backdate_a_correlation(lab: Lab) -> None:
    quick = Q(kind="nuclear") | Q(microwave__isnull=False)
    test = lab.one_of(FieldTest.objects.filter(quick, pk__in=lab.in_play(lab.project())).order_by("pk")).specific()
    item = test.gauge if test.kind == "nuclear" else test.microwave
    day = test.tested_on - timedelta(days=lab.one_of([0, 2, 5]))
    lab.carry_on(lab.calibrate(f"{item.type}-correlation", item, day, soil=test.curve.current()))


@act(1)
def copy_a_library_curve(lab: Lab) -> None:
    project = lab.project()
    others = Curve.objects.filter(state=State.APPROVED, suppliedcurve__origin=None).exclude(project=project)
    origin = lab.one_of(others.exclude(kind="ATT-20").order_by("pk"))
    lab.technician.post(f"/curves/?project={project.pk}", library=origin.uid)
    copy = lab.one_of(Curve.objects.filter(project=project, suppliedcurve__origin=origin, state__in=OPEN))
    lab.done.append(f"copy {named(origin)} as {named(copy)}")
    lab.carry_on(lab.new_test(project, passes=True, curve=lab.approve(copy)))


@act(1.5)
def submit(lab: Lab) -> None:
    draft = _unapproved(lab, State.DRAFT)
    lab.submit(lab.change(draft, lab.correction(draft)) if lab.maybe() else draft)


@act(5)
def approve(lab: Lab) -> None:
    lab.approve(_unapproved(lab, *OPEN))


@act(1.5)
def take_back_or_return(lab: Lab) -> None:
    lab.move(lab.one_of(["recall", "return"]), _unapproved(lab, State.SUBMITTED))


@act(1.5)
def discard(lab: Lab) -> None:
    lab.move("discard", _unapproved(lab, State.DRAFT))


@act(6)
def revise(lab: Lab) -> None:
    draft = lab.move("revise", _in_play(lab))
    lab.carry_on(lab.change(draft, lab.correction(draft)))


@act(1.5)
def void(lab: Lab) -> None:
    lab.move("void", _in_play(lab))


@act(4)
def decide_on_a_doubt(lab: Lab) -> None:
    record = lab.one_of(in_doubt())
    if lab.maybe(0.6):
        lab.move("keep", record)
    else:
        lab.carry_on(lab.move("revise", record))


@act(3)
def keep_all_in_doubt(lab: Lab) -> None:
    """What others rest on comes first, as a supervisor would take them."""
    lab.one_of(in_doubt())
    for family in (Family.CALIBRATION, Family.SAMPLE, Family.INDEX_TEST, Family.CURVE, Family.FIELD_TEST):
        if records := list(in_doubt().filter(family=family)):
            chosen = [record.pk for record in records]
            lab.supervisor.fill_in("/review/affected/", "seen", chosen=chosen, move="keep", reason="It still stands.")
            lab.done.append(f"keep from the list {', '.join(map(named, records))}")


@act(3)
def retest(lab: Lab) -> None:
    failed = lab.one_of(lab.approved(lab.project(), verdict="fail"))
    lab.carry_on(lab.retest(failed, passes=lab.maybe(0.6)))


@act(1)
def accept_a_failure(lab: Lab) -> None:
    lab.move("accept", lab.one_of(Failure.objects.filter(project=lab.project(), is_open=True).order_by("pk")).test)


@act(1.5)
def log_an_event(lab: Lab) -> None:
    item, day = _item_in_play(lab), lab.day(lab.project()) - timedelta(days=lab.one_of([0, 1]))
    what = lab.one_of(["damaged", "moved", *["balloon-changed"] * (item.type == "volutester")])
    send_form(lab, f"/equipment/{item.pk}/events/new/", "what", what=what, happened_on=day)


@act(1.5)
def withdraw_an_event(lab: Lab) -> None:
    event = lab.one_of(Incident.objects.filter(withdrawn_by=None).order_by("pk"))
    lab.supervisor.post(f"/equipment/events/{event.pk}/withdraw/")
    lab.done.append(f"withdraw {event.item}: {event}")


@act(0.8)
def retire_an_item(lab: Lab) -> None:
    day = lab.day(lab.project()) - timedelta(days=lab.one_of([0, 1]))
    send_form(lab, f"/equipment/{_item_in_play(lab).pk}/edit/", "code", retired_on=day)


@act(1.2)
def withdraw_a_retirement(lab: Lab) -> None:
    item = lab.one_of(Item.objects.exclude(retired_on=None).order_by("pk"))
    send_form(lab, f"/equipment/{item.pk}/edit/", "code", retired_on="")


@act(3)
def respecify(lab: Lab) -> None:
    tests = FieldTest.objects.filter(pk__in=lab.in_play(lab.project())).exclude(specification=None)
    lab.respecify(lab.one_of(tests.order_by("pk")).specification, lab.one_of(["rename", "correct", "change"]))


@act(6)
def issue_a_daily_report(lab: Lab) -> None:
    project = lab.project()
    reported = Q(report_entries__report__kind="daily", report_entries__report__state__in=Report.LIVE)
    tests = lab.approved(project, family=Family.FIELD_TEST).exclude(pk__in=Record.objects.filter(reported))
    day = lab.one_of(tests.filter(tested_on__in=lab.days[project.pk]) or tests).tested_on
    lab.issue(project, "daily", day - timedelta(days=lab.one_of([0, 0, 1])), day)


@act(1.5)
def issue_a_book(lab: Lab) -> None:
    lab.issue(lab.project(), "book")


@act(1.5)
def issue_a_lab_report(lab: Lab) -> None:
    lab.issue_about(lab.one_of(lab.approved(lab.project(), family__in=[Family.SAMPLE, Family.CURVE])))


@act(6)
def amend_a_report(lab: Lab) -> None:
    current = {each.label: each for each in Report.objects.filter(state=Report.State.CURRENT).order_by("pk")}
    listed = lab.supervisor.api("get", "reports?limit=500") or {"items": []}
    doubted = [each["number"] for each in listed["items"] if each["standing"] == "in-doubt"]
    lab.amend(current[lab.one_of(doubted or current)])


@act(0.7)
def void_a_report(lab: Lab) -> None:
    report = lab.one_of(Report.objects.filter(state=Report.State.CURRENT).order_by("pk"))
    lab.supervisor.post(f"/reports/{report.uid}/move/", move="void", reason="It went to the wrong client.")
    lab.done.append(f"void {report}")


@act(1.5)
def issue_in_haste(lab: Lab) -> None:
    """Before the worker has caught up with a late change."""
    lab.one_of([backdate_a_calibration, backdate_a_correlation, log_an_event, respecify])(lab)
    lab.one_of([issue_a_daily_report, issue_a_book, amend_a_report])(lab)


@act(1, rule=True)
def rename_an_item(lab: Lab) -> None:
    number = next(lab.numbers)
    send_form(lab, f"/equipment/{_item_in_play(lab).pk}/edit/", "code", code=f"X-{number}", model=f"Model {number}")


@act(1.2, rule=True)
def change_a_project(lab: Lab) -> None:
    project = lab.project()
    changes = [
        {"rounding": "half-up" if project.rounding == "half-even" else "half-even"},
        {"name": f"Road {next(lab.numbers)}", "contractor": "Other Builders"},
        {"least_plausible_pct": lab.one_of([85, 93]), "most_plausible_pct": lab.one_of([99, 105])},
    ]
    send_form(lab, f"/projects/{project.pk}/edit/", "number", **lab.one_of(changes))


@act(0.7, rule=True)
def weigh_a_tare(lab: Lab) -> None:
    tare = Tare.objects.filter(number="A").first()
    path = f"/equipment/tares/{tare.pk}/" if tare else "/equipment/tares/"
    send_form(lab, path, "weight", number="A", weight=lab.one_of(["38.2", "41.0"]))


@act(0.5, rule=True)
def change_a_limit(lab: Lab) -> None:
    limits = {"density_count_tolerance_pct": [0.1, 1, 5], "d1556_least_hole_1_cm3": [1415, 1700]}
    name = lab.one_of(limits)
    send_form(lab, "/equipment/settings/", name, **{name: lab.one_of(limits[name])})


@act(0.7, rule=True)
def change_an_area(lab: Lab) -> None:
    project = lab.project()
    area, usual = project.areas.order_by("pk").first(), project.specifications.filter(latest=True).order_by("pk")
    path = f"/projects/{project.pk}/areas/{area.pk if area else 'new'}/"
    send_form(lab, path, "name", name=f"Area {next(lab.numbers)}", specification=lab.one_of(usual).pk)


@act(2)
def look_around(lab: Lab) -> None:
    project, who = lab.project(), lab.one_of([lab.supervisor, lab.supervisor, lab.technician, lab.contractor])
    pages = ["/", "/review/", "/review/affected/", "/failures/", "/reports/ready/", f"/projects/{project.pk}/reports/"]
    things = [*project.reports.order_by("pk"), *in_doubt()[:3], *project.records.order_by("-pk")[:3]]
    pages = lab.chance.sample(pages, 2) + [each.get_absolute_url() for each in things if lab.maybe(3 / len(things))]
    for page in pages:
        who.get(page)
    lab.done.append(f"open {len(pages)} pages as the {who.user.role}")
