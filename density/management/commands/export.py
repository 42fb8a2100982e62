from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from density.reports.composing import unissued
from labsite import serving
from labsite.accounts.models import Lab
from labsite.pages import file_name
from labsite.projects.models import Project
from labsite.reports.models import Report


class Command(BaseCommand):
    help = "Writes a project's approved records to a file."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project", help="the project's number")
        parser.add_argument("--format", choices=["pdf"], default="pdf")
        parser.add_argument("-o", "--output", help="default: the project's number, in this folder")

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        project = Project.objects.filter(number=options["project"]).first()
        if project is None:
            numbers = ", ".join(Project.objects.values_list("number", flat=True)) or "none yet"
            raise CommandError(f"There is no project {options['project']}. The projects are: {numbers}.")
        path = Path(options["output"] or file_name(project.number, options["format"]))
        try:
            with timezone.override(Lab.current().zone):
                path.write_bytes(unissued(project, Report.Kind.BOOK, None, timezone.localdate()))
        except OSError as problem:
            raise CommandError(f"Cannot write {path}: {problem.strerror}.") from problem
        self.stdout.write(f"Wrote {path}")
