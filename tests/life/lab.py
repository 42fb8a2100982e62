"""The lab's work: which projects, days, soils and equipment a walk uses, and how each record comes to be made."""

from datetime import date, timedelta
from itertools import count
from random import Random
from typing import Any

from django.db.models import Q, QuerySet
from django.utils import timezone

from density.models import FieldTest, Specification
from equipment.models import Calibration, Item, MoldCalibration
from labsite.projects.models import Project
from labsite.records.models import Family, Record, State, Use
from labsite.records.working.registry import KINDS, kinds_in
from labsite.reports.models import Report
from proctor.models import Curve
from tests.life import readings
from tests.life.desk import Complain
from tests.life.office import Balked, Office
from tests.life.readings import Entry

PASSING, FAILING = (96.5, 98.8, 99.4), (89.6, 92.0, 93.4)
APPARATUS = {
    "ATT-8": ("cylinder-chart", "pressure-gauge"),
    "ND-D-2167": ("balloon-check", "pressure-gauge"),
    "D2167": ("balloon-check", "pressure-gauge"),
    "D1556": ("sand-calibration",),
    "ND-T-191": ("sand-calibration",),
    "D2937": ("drive-cylinder-volume",),
    "nuclear": ("gauge-calibration",),
}
BENCH = {"balance": "balance-check", "oven": "oven-check", "sieve": "sieve-check"}
MODIFIED = ("T-180", "D1557")


def item_type(kind: str) -> str:
    return KINDS[kind].model.ITEM[0]


class Lab(Office):
    def __init__(self, chance: Random, complain: Complain) -> None:
        super().__init__(chance, complain)
        self.numbers = count(101)
        self.corrections: set[int] = set()
        """The revisions of specifications that the supervisor meant as corrections, whatever the lab stored."""
        self.projects = list(Project.objects.order_by("pk")) or [self.open_project(units) for units in ("si", "us")]
        self.days = {project.pk: self._days_of(project) for project in self.projects}
        reported = [project for project in self.projects if project.reports.exists()]
        self.busiest = chance.choice(reported or self.projects)

    def open_project(self, units: str) -> Project:
        kinds = [kind for kind in KINDS.values() if kind.model.FAMILY in (Family.FIELD_TEST, Family.CURVE)]
        methods = [kind.key for kind in kinds if kind.method.units in ("", units)]
        members = [self.technician.user.pk, self.contractor.user.pk]
        details = {"number": units.upper(), "name": "A road", "units": units, "methods": methods, "members": members}
        assert self.supervisor.fill_in("/projects/new/", "number", **details)
        return Project.objects.latest("pk")

    def _days_of(self, project: Project) -> list[date]:
        """Few, so that acts meet. In a stored lab they are days that its own reports cover."""
        tests = project.records.filter(family=Family.FIELD_TEST).order_by("tested_on")
        old = tests.filter(report_entries__report__state=Report.State.CURRENT) or tests
        days = sorted({test.tested_on for test in old})[:3]
        return days or [timezone.localdate() - timedelta(days=ago) for ago in (4, 3)]

    def project(self) -> Project:
        return Project.objects.get(pk=(self.busiest if self.maybe(0.8) else self.one_of(self.projects)).pk)

    def day(self, project: Project) -> date:
        return self.one_of(self.days[project.pk])

    def long_ago(self) -> date:
        return min(min(days) for days in self.days.values()) - timedelta(days=9)

    def approved(self, project: Project, **among: Any) -> QuerySet:
        return project.records.filter(state=State.APPROVED, **among).order_by("pk")

    def in_play(self, project: Project) -> QuerySet:
        """The approved records of its working days and of its samples, and all that they rest on."""
        own = Q(tested_on__in=self.days[project.pk]) | Q(family=Family.INDEX_TEST)
        keys = set(self.approved(project).filter(own).values_list("pk", flat=True))
        while under := set(Use.objects.filter(record__in=keys).values_list("used", flat=True)) - keys:
            keys |= under
        lineages = Record.objects.filter(pk__in=keys).values("lineage")
        return Record.objects.filter(lineage__in=lineages, state=State.APPROVED).order_by("pk")

    def kind_in(self, project: Project, family: str, among: Any = readings.KNOWN) -> str:
        return self.one_of(kind.key for kind in kinds_in(project, family) if kind.key in among and kind.key != "ATT-20")

    def item(self, of_type: str, *, new: bool = False) -> Item:
        found = Item.objects.filter(type=of_type, retired_on=None).order_by("pk").first()
        if found and not new:
            return found
        made = self.technician.api("post", "equipment", type=of_type, code=f"X-{next(self.numbers)}")
        return Item.objects.get(pk=made["id"])

    def calibrate(self, kind: str, item: Item, day: date, **entry: Any) -> Any:
        if kind == "sand-calibration":
            entry = {"partner": self.item("sand"), "container": self.calibrated("container-volume")} | entry
        if kind == "mold-volume":
            entry = entry or readings.mold(self.chance, self.size_of(item))
        return self.enter(kind, None, day, readings.CALIBRATIONS[kind](self.chance) | entry, item=item)

    def calibrated(self, *kinds: str) -> Item:
        item = self.item(item_type(kinds[0]))
        for kind in kinds:
            if not item.calibrations.filter(kind=kind, state=State.APPROVED).exists():
                self.approve(self.calibrate(kind, item, self.long_ago()))
        return item

    def size_of(self, mold: Item) -> int:
        first = MoldCalibration.objects.filter(item=mold).order_by("pk").first()
        return round(first.mold_diameter_mm) if first else 102

    def mold(self, size: int) -> Item:
        good = MoldCalibration.objects.filter(state=State.APPROVED, mold_diameter_mm=size, item__retired_on=None)
        if found := good.order_by("pk").first():
            return found.item
        item = self.item("mold", new=True)
        self.approve(self.calibrate("mold-volume", item, self.long_ago(), **readings.mold(self.chance, size)))
        return item

    def bench(self) -> Entry:
        name = self.one_of(BENCH)
        return {name: self.calibrated(BENCH[name])} if self.maybe(0.15) else {}

    def specification(self, project: Project, effort: str) -> Specification:
        offered = project.specifications.filter(latest=True, retired=False, effort__in=["", effort])
        if not offered.exists():
            limits = {"least_pct": 95, "effort": effort, "moisture_from": "-2", "moisture_to": "+2"}
            path = f"/projects/{project.pk}/specifications/new/"
            assert self.supervisor.fill_in(path, "least_pct", name=f"Fill {next(self.numbers)}", **limits)
        return offered.earliest("pk")

    def of_a_project(self, kind: str, project: Project, entry: Entry | None = None, **asked: Any) -> Any:
        day = self.day(project) if kind == "visit" else self.long_ago()
        return self.enter(kind, project, day, entry or readings.OF_A_PROJECT[kind](self.chance), **asked)

    def new_curve(self, project: Project, kind: str, sample: Record | None = None) -> Any:
        size = 152 if kind == "ATT-19" else 102
        entry = readings.curve(self.chance, kind, project.units, size) | {"source": f"Cut {next(self.numbers)}"}
        if kind == "curve":
            return self.enter(kind, project, self.long_ago(), entry | {"effort": "standard"})
        entry |= {"mold": self.mold(size), **self.bench()}
        entry |= {"rammer": self.calibrated("rammer-check")} if kind not in MODIFIED and self.maybe(0.2) else {}
        entry |= readings.ROCK if sample and kind in readings.ROCK_CURVES else {}
        return self.enter(kind, project, self.long_ago(), entry, **{"sample": sample.uid} if sample else {})

    def curve(self, project: Project) -> Curve:
        curves = Curve.objects.filter(project=project, state=State.APPROVED, mold_mm=102).exclude(kind="ATT-20")
        used = curves.filter(pk__in=self.in_play(project))
        if found := list((used if used and self.maybe(0.7) else curves).order_by("pk")):
            return self.one_of(found)
        return self.approve(self.new_curve(project, "curve"))

    def apparatus(self, kind: str, day: date) -> Entry:
        item = self.calibrated(*APPARATUS[kind])
        if item.type == "cone":
            return {"cone": item.calibrations.filter(state=State.APPROVED).earliest("pk")}
        if item.type != "gauge":
            dried = {"drying": "microwave", "microwave": self.item("microwave")} if self.maybe(0.2) else {}
            return {item.type: item} | dried
        counts = Calibration.objects.filter(item=item, kind="standard-count", tested_on=day, state=State.APPROVED)
        if not counts.exists() and self.maybe(0.8):
            self.submit(self.calibrate("standard-count", item, day))
        return {"gauge": item, "offsets_are": self.one_of(["to-apply", "to-apply", ""])}

    def new_test(self, project: Project, *, passes: bool, kind: str = "", day: date | None = None, **more: Any) -> Any:
        kind = kind or self.kind_in(project, Family.FIELD_TEST, ["nuclear"] if self.maybe(0.3) else readings.KNOWN)
        curve, day = more["curve"] if "curve" in more else self.curve(project), day or self.day(project)
        entry = {"station": 20 * next(self.numbers), "lift": 1, "curve": curve, **self.apparatus(kind, day)}
        entry |= {"specification": self.specification(project, (curve and curve.effort) or "standard"), **self.bench()}
        entry |= {"area": project.areas.order_by("pk").first()} if self.maybe() else {}
        return self.enter(kind, project, day, entry | self.compacted(kind, project, curve, passes=passes) | more)

    def compacted(self, kind: str, project: Project, curve: Curve | None, *, passes: bool) -> Entry:
        return readings.field_test(kind, project.units, curve, self.one_of(PASSING if passes else FAILING))

    def retest(self, failed: Record, *, passes: bool) -> Any:
        failed = failed.specific()
        day = min(failed.tested_on + timedelta(days=self.one_of([0, 1, 1])), timezone.localdate())
        curve = failed.curve or self.curve(failed.project)
        entry = self.apparatus(failed.kind, day) | self.compacted(failed.kind, failed.project, curve, passes=passes)
        entry |= {"curve": self.curve(failed.project)} if curve.kind == "ATT-20" or not failed.curve else {}
        return self.enter(failed.kind, failed.project, day, entry, retest=failed.uid)

    def one_point(self, project: Project) -> Any:
        """Gives its test."""
        if not any(kind.key == "ATT-8" for kind in kinds_in(project, Family.FIELD_TEST)):
            raise Balked("this project takes no one-point")
        test = self.new_test(project, passes=self.maybe(), kind="ATT-8", curve=None)
        entry = readings.curve(self.chance, "ATT-20", project.units) | {"mold": self.mold(102)}
        self.enter("ATT-20", project, test.tested_on, entry, test=test.uid)
        return test

    def correction(self, draft: Any) -> Entry:
        """What its technician might find wrong with it: a remark, its date, what it is of, or its readings."""
        kind, what = draft.kind, self.one_of(["remarks", "date", "subject", "readings", "readings", "readings"])
        if what == "remarks" or getattr(draft, "origin_id", None):
            return {"remarks": f"See page {next(self.numbers)} of the field book."}
        if what == "date":
            return {"tested_on": min(draft.tested_on + timedelta(days=self.one_of([-1, 1])), timezone.localdate())}
        if what == "subject" and (other := self._other_subject(draft)):
            return other
        if isinstance(draft, FieldTest):
            return self.compacted(kind, draft.project, draft.curve, passes=self.maybe())
        if kind in readings.CURVES:
            by_hand = () if kind == "curve" else ("peak_max_dry_density", "peak_optimum_moisture_pct", "peak_reason")
            return readings.curve(self.chance, kind, draft.project.units, draft.mold_mm or 102) | dict.fromkeys(by_hand)
        if kind == "mold-volume":
            measured = ("empty_g", "filled_g", "water_temperature_c", "inside_diameter_mm", "height_mm")
            return dict.fromkeys(measured) | readings.mold(self.chance, self.size_of(draft.item))
        return (readings.CALIBRATIONS | readings.OF_A_PROJECT)[kind](self.chance)

    def _other_subject(self, draft: Any) -> Entry:
        if isinstance(draft, FieldTest):
            return {"station": 20 * next(self.numbers)} if self.maybe() else {"curve": self.curve(draft.project)}
        if "correlation" in draft.kind:
            return {"soil": self.curve(self.project())}
        if draft.family == Family.CALIBRATION and draft.MONTHS:
            return {"due_on": max(draft.tested_on, self.day(self.project()) - timedelta(days=1))}
        if draft.family in (Family.INDEX_TEST, Family.CURVE) and draft.kind not in ("curve", "ATT-20"):
            return {"logged_sample": self.one_of(self.approved(draft.project, kind="sample") or [None])}
        return {}

    def respecify(self, old: Specification, why: str) -> None:
        """`why` is `rename`, `correct` or `change`."""
        old = Specification.objects.get(lineage=old.lineage, latest=True)
        least = self.one_of(each for each in (92, 95, 98, 100) if each != old.least_pct)
        changes: Entry = {"name": f"Fill {next(self.numbers)}"} if why == "rename" else {"least_pct": least}
        changes |= {"corrects": {"rename": "", "correct": "yes", "change": "no"}[why]}
        if not old.effort:
            # The form asks for the effort that the first release did not, and then for why it changes.
            curves = FieldTest.objects.filter(specification__lineage=old.lineage).order_by("pk")
            effort = curves.values_list("curve__effort", flat=True).first() or "standard"
            changes |= {"effort": effort, "corrects": changes["corrects"] or "no"}
        path = f"/projects/{old.project_id}/specifications/{old.pk}/"
        if not self.supervisor.fill_in(path, "least_pct", **changes):
            if why != "rename" or not self.supervisor.fill_in(path, "least_pct", **changes | {"corrects": "no"}):
                raise Balked(f"to {why} {old} is refused")
            self.supervisor.complain("rename-needs-a-reason", f"{old.project.number} specification {old}")
        self.corrections |= {Specification.objects.latest("pk").pk} if why == "correct" else set()
        self.done.append(f"{why} {old.project.number} specification {old}: {changes}")
