"""The demo's specifications and issued reports."""

from decimal import Decimal
from uuid import uuid4

from density.demo.crew import Crew
from density.models import Specification
from density.specifications import save_specification
from labsite.jobs.running import run_next
from labsite.projects.models import Project
from labsite.reports import issuing
from labsite.reports.models import Report


def specify(
    crew: Crew, project: Project, name: str, least: int, dry: int | None, wet: int, **more: object
) -> Specification:
    limits = {"least_pct": Decimal(least), "most_dry_pct": dry, "most_wet_pct": wet}
    with crew.on(38):
        save_specification(crew.supervisor, project, {"name": f"{name} (made up)", **limits, **more})
    return project.specifications.latest("pk")


def issue(crew: Crew, project: Project, first_days_ago: int, last_days_ago: int, comment: str = "") -> Report:
    days = crew.day(first_days_ago), crew.day(last_days_ago)
    with crew.on(last_days_ago):
        report = issuing.issue(crew.supervisor, project, Report.Kind.DAILY, *days, uuid4(), comment=comment)
    run_next()
    return report


def amend(crew: Crew, report: Report, days_ago: int, reason: str) -> None:
    with crew.on(days_ago):
        issuing.amend(crew.supervisor, report, reason)
    run_next()
