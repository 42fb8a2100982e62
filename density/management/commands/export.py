import sys
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from density.exchange.exporting import tables
from density.exchange.jobs import project_file
from density.reports.composing import unissued
from labsite import serving
from labsite.accounts.models import Lab
from labsite.pages import file_name
from labsite.progress import progress_shown
from labsite.projects.models import Project
from labsite.records.models import Family, State
from labsite.reports.models import Report
from labsite.tables.writing import csv_lines

FORMATS = ("pdf", "csv", "xlsx", "ags")


class Command(BaseCommand):
    help = "Writes a project's approved records to a file. The PDF is the project book."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("project", help="the project's number")
        parser.add_argument("--format", choices=FORMATS, help="default: as the output's name ends, or pdf")
        parser.add_argument("--curves", action="store_true", help="a CSV holds one table: the curves, not the tests")
        parser.add_argument(
            "-o", "--output", help="default: the project's number, in this folder; - for standard output"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        serving.require_lab()
        project = Project.objects.filter(number=options["project"]).first()
        if project is None:
            numbers = ", ".join(Project.objects.values_list("number", flat=True)) or "none yet"
            raise CommandError(f"There is no project {options['project']}. The projects are: {numbers}.")
        ending = Path(options["output"] or "").suffix.lower().removeprefix(".")
        options["format"] = options["format"] or (ending if ending in FORMATS else "pdf")
        path = Path(options["output"] or file_name(project.number, options["format"]))
        records = project.records.filter(state=State.APPROVED).order_by("number")
        with timezone.override(Lab.current().zone), progress_shown("Exporting") as progress:
            if options["format"] == "pdf":
                content = unissued(project, Report.Kind.BOOK, None, timezone.localdate(), progress)
            elif options["format"] == "csv":
                family = Family.CURVE if options["curves"] else Family.FIELD_TEST
                content = "".join(csv_lines(tables.table(records, family))).encode()
            else:
                content = project_file(project, records, options["format"])
        if options["output"] == "-":
            sys.stdout.buffer.write(content)
            return
        try:
            path.write_bytes(content)
        except OSError as problem:
            raise CommandError(f"Cannot write {path}: {problem.strerror}.") from problem
        self.stderr.write(f"Wrote {path}", str)
