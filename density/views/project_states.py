"""How each project stands, for the home page."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from django.db.models import OuterRef, Q, Subquery

from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.models import Family, Record, State
from labsite.records.working.registry import Kind, kinds_in
from labsite.reports.models import Report


@dataclass(frozen=True)
class ProjectState:
    project: Project
    last_tested_on: date | None
    """Of its approved field tests."""
    last_reported_on: date | None
    """The last day that a current daily report covers."""
    waiting: int
    open_failures: int
    unreported_days: int

    @property
    def kinds(self) -> list[Kind]:
        return kinds_in(self.project, Family.FIELD_TEST)

    @property
    def needs_attention(self) -> bool:
        return bool(self.waiting or self.open_failures or self.unreported_days)


def project_states(
    user: User, *, waiting: Iterable[int | None], failures: Iterable[int], unreported: Iterable[int]
) -> list[ProjectState]:
    """Those that need attention come first, and then the most recently tested. Only a client gets closed ones, last.

    Each keyword gives a project's key once for each thing that it counts.
    """
    tests = Record.objects.filter(project=OuterRef("pk"), family=Family.FIELD_TEST, state=State.APPROVED)
    reports = Report.objects.filter(project=OuterRef("pk"), kind=Report.Kind.DAILY, state=Report.State.CURRENT)
    projects = Project.objects.visible_to(user).filter(Q(closed=False) if user.in_lab else Q())
    dated = projects.annotate(
        tested=Subquery(tests.order_by("-tested_on").values("tested_on")[:1]),
        reported=Subquery(reports.order_by("-until").values("until")[:1]),
    )
    counts = Counter(waiting), Counter(failures), Counter(unreported)
    states = [ProjectState(each, each.tested, each.reported, *(count[each.pk] for count in counts)) for each in dated]
    return sorted(states, key=_urgency, reverse=True)


def _urgency(state: ProjectState) -> tuple[bool, bool, date]:
    """A project with no test yet is new, so it counts as the most recent."""
    return not state.project.closed, state.needs_attention, state.last_tested_on or date.max
