"""What leads a new lab to its first report. Each step's form leads on to the next step's."""

from dataclasses import dataclass
from datetime import date

from django.urls import reverse

from density.models import Specification
from equipment.due import statuses
from equipment.models import Item
from labsite.accounts.models import STAFF, User
from labsite.projects.models import Project
from labsite.records.models import Family, Record, State
from labsite.records.working.registry import Kind, kinds_in
from labsite.reports.models import Report
from labsite.worksheet.lines import Shape
from labsite.worksheet.units import SI


@dataclass(frozen=True)
class Step:
    words: str
    why: str
    is_done: bool
    url: str
    """Empty where it is someone else's, or needs an earlier step."""
    is_reviewed: bool = False


def _readiness(kind: Kind, types: set[str]) -> tuple[bool, int]:
    """Highest for a method whose apparatus the lab has, and then for one that needs none."""
    links = {line.name for line in kind.lines({"units": SI}) if line.shape == Shape.LINK and not line.optional}
    needed = links - {"curve", "specification"}
    return needed <= types, len(needed)


def first_steps(user: User, today: date) -> list[Step]:
    """None once the lab has issued a report."""
    if Report.objects.exists():
        return []
    project = Project.objects.visible_to(user).filter(closed=False).order_by("pk").first()
    made = Record.objects.filter(state__in=[State.SUBMITTED, State.APPROVED])
    items = list(Item.objects.filter(retired_on=None))
    has_test = made.filter(family=Family.FIELD_TEST).exists()
    checked = [] if has_test else statuses(items, today, with_daily=True)
    missing = next((each for each in checked if each.word == "missing"), None)
    is_approved = made.filter(family=Family.FIELD_TEST, state=State.APPROVED).exists()

    def to(may: object, name: str, *arguments: object, query: str = "") -> str:
        return f"{reverse(name, args=arguments)}?{query}step" if may else ""

    def new(family: Family) -> str:
        kinds = [kind for kind in kinds_in(project, family) if not kind.model.STARTED_ELSEWHERE] if project else []
        kind = max(kinds, key=lambda kind: _readiness(kind, {item.type for item in items}), default=None)
        return to(True, "record_new", kind.key, query=f"project={project.pk}&") if kind and project else ""

    calibrate = missing and missing.item.type == missing.kind.model.ITEM[0]  # type: ignore[attr-defined]
    return [
        Step(
            "Add a second person",
            "Nobody approves their own work.",
            User.objects.filter(role__in=STAFF).count() > 1,
            to(user.is_admin, "user_new"),
        ),
        Step("Create a project", "Choose its standards.", Project.objects.exists(), to(user.reviews, "project_new")),
        Step(
            "Enter its specification",
            "It decides whether each test passes.",
            Specification.objects.exists(),
            to(user.reviews and project, "specification_new", project and project.pk),
        ),
        Step("Add the test apparatus", "Such as the gauge.", bool(items), to(True, "item_new")),
        Step(
            f"Enter the {missing.kind.method.name.lower()} of {missing.item.code}" if missing else "Calibrate it",
            "Every result traces to a calibration.",
            bool(items) and not calibrate,
            to(True, "record_new", missing.kind.key, query=f"item={missing.item.pk}&") if missing else "",
            is_reviewed=True,
        ),
        Step(
            "Enter a curve",
            "Your own Proctor, or another lab's.",
            made.filter(family=Family.CURVE).exists(),
            new(Family.CURVE),
            is_reviewed=True,
        ),
        Step("Make a test", "Here, or on a tablet under Field.", has_test, new(Family.FIELD_TEST), is_reviewed=True),
        Step(
            "Approve the work",
            "A supervisor who did not enter it does that.",
            is_approved,
            to(user.reviews and has_test, "review_queue"),
        ),
        Step("Issue the report", "", False, to(user.reviews and is_approved, "issue_ready")),
    ]
