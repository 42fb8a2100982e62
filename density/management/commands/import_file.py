import json
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from density.exchange.parsing.field_tests import link_names
from density.exchange.parsing.files import WHAT, parse_file
from density.exchange.saving import layouts
from density.exchange.saving.importer import Import
from density.methods.nuclear import OFFSETS
from equipment.models import Item
from labsite import serving
from labsite.accounts.models import Lab, User
from labsite.progress import progress_shown
from labsite.projects.models import Project
from labsite.records.guarding.guards import pending_migrations
from labsite.records.life.refusals import Refused
from labsite.tables.columns import Answers
from labsite.tables.dates import ORDERS
from labsite.tables.decoding import CODE_PAGES
from labsite.tables.heading_row import in_pcf
from labsite.tables.problems import Problem
from labsite.tables.reading import MOST_BYTES
from proctor.methods.effort import EFFORTS


class Command(BaseCommand):
    help = "Imports a cylinder chart, samples, curves or field tests as drafts, all or nothing."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("what", choices=list(WHAT))
        parser.add_argument("file")
        parser.add_argument("--dry-run", action="store_true", help="print the rows as understood, and save nothing")
        parser.add_argument("--project", help="the project's number, for samples, curves and tests")
        parser.add_argument("--item", help="the volutester's number, for a chart")
        parser.add_argument("--user", help="the username whose drafts these become")
        parser.add_argument("--method", default="", help="of the tests, where the file does not show it")
        parser.add_argument("--units", choices=["si", "us"], default="", help="for a dry run with no project")
        parser.add_argument("--date-order", choices=list(ORDERS), default="")
        parser.add_argument("--decimal-mark", choices=[".", ","], default="")
        parser.add_argument("--code-page", choices=list(CODE_PAGES), default="", help="of a file that is not Unicode")
        parser.add_argument("--use", action="append", default=[], metavar="LINE=NAME", help="such as volutester=V-1")
        parser.add_argument("--map", action="append", default=[], metavar="HEADING=NAME", help="say what a column is")
        parser.add_argument("--leave-out", action="append", default=[], metavar="ROW", help="such as 14, or 'Row 14'")

    def handle(self, *args: Any, **options: Any) -> None:
        path = Path(options["file"])
        try:
            with path.open("rb") as file:
                content = file.read(MOST_BYTES + 1)
        except OSError as problem:
            raise CommandError(f"Cannot read {path}: {problem.strerror}.", returncode=2) from problem
        target = self.target(options)
        mapping = dict(pair.rpartition("=")[::2] for pair in options["map"])
        project = target.get("project")
        units, ticked = (project.units, project.methods) if project else (options["units"], ())
        answers = Answers(
            mapping,
            options["date_order"],
            options["decimal_mark"],
            options["method"],
            units,
            options["code_page"],
            ticked,
            options["leave_out"],
        )
        found = parse_file(options["what"], content, answers, layouts.recall if target else None)
        names = dict.fromkeys(each for name in found.choices for each in (name, in_pcf(name)))
        if unknown := set(mapping.values()) - {"-", *names}:
            found.problems.insert(0, Problem(f"--map cannot name {min(unknown)}. The names are: {', '.join(names)}."))
        if found.columns and (
            unknown := set(mapping) - {name for column in found.columns for name in (column.key, column.heading)}
        ):
            found.problems.insert(
                0, Problem(f"--map names the heading “{min(unknown)}”, which the file does not have.")
            )
        defaults = dict(pair.partition("=")[::2] for pair in options["use"])
        if unknown := set(defaults) - set(links := [*link_names(), "area", "effort", "mold", *OFFSETS]):
            found.problems.insert(0, Problem(f"--use cannot name {min(unknown)}. The names are: {', '.join(links)}."))
        if effort := defaults.get("effort"):
            defaults["effort"] = effort = effort.lower()
            if effort not in dict(EFFORTS):
                found.problems.insert(0, Problem(f"--use effort is {' or '.join(dict(EFFORTS))}, not {effort}."))
        try:
            if found.problems:
                raise Refused("\n".join(found.messages))
            if options["dry_run"]:
                rows = [
                    row | {"effort": effort} if effort and row.get("effort") == "" else row for row in found.listing
                ]
                self.stdout.write(json.dumps(rows, indent=1, sort_keys=True))
                if found.left_out:
                    found.notes.append(f"Left out: {'; '.join(found.left_out)}.")
            else:
                with timezone.override(Lab.current().zone), progress_shown("Importing") as progress:
                    work = Import(found=found, defaults=defaults, **target)
                    added = work.save(path.name, progress)
                known = sum(sheet.place not in found.left_out for sheet in found.sheets) - added
                self.stdout.write(
                    "\n".join([f"{added} added as drafts; {known} were there already.", *work.what_else()])
                )
        except Refused as refusal:
            row = next((problem.row for problem in found.problems if problem.row), "")
            if row:
                found.notes.append(
                    f"To import the rest without a row that is named below, add such as: --leave-out '{row}'"
                )
            raise CommandError(str(refusal), returncode=2) from refusal
        finally:
            for note in found.notes:
                self.stderr.write(note, str)

    def target(self, options: dict[str, Any]) -> dict[str, Any]:
        """A dry run needs no lab, but takes the units of a project that is named and exists."""
        if options["dry_run"]:
            has_lab = options["project"] and serving.has_tables() and not pending_migrations()
            project = Project.objects.filter(number=options["project"]).first() if has_lab else None
            return {"project": project} if project else {}
        serving.require_lab()
        found: dict[str, Any] = {"user": User.objects.filter(username=(options["user"] or "").lower()).first()}
        if options["what"] == "chart":
            found["item"] = Item.objects.filter(type="volutester", code__iexact=options["item"] or "").first()
        else:
            found["project"] = Project.objects.filter(number=options["project"]).first()
        for name, value in found.items():
            if value is None:
                problem = f"There is no {name} {options[name]}." if options[name] else f"Give --{name}, or --dry-run."
                raise CommandError(problem, returncode=2)
        return found
