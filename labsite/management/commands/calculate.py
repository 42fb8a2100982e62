import json
import sys
from decimal import Decimal
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from labsite.records.working.calculating import calculate
from labsite.worksheet.readings import SheetError


class Command(BaseCommand):
    help = "Calculates one JSON sheet, or a list of them, with the same functions as the pages and with no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", help="a JSON file, or - for standard input")

    def handle(self, *args: Any, **options: Any) -> None:
        name = options["file"]
        try:
            content = sys.stdin.buffer.read() if name == "-" else Path(name).read_bytes()
            sheets = json.loads(content, parse_float=Decimal, parse_int=Decimal, parse_constant=Decimal)
        except (OSError, ValueError, ArithmeticError, RecursionError) as problem:
            source = "standard input" if name == "-" else name
            raise CommandError(f"Cannot read {source} as JSON: {problem}", returncode=2) from problem
        answers = []
        for number, sheet in enumerate(sheets if isinstance(sheets, list) else [sheets], 1):
            try:
                answers.append(calculate(sheet))
            except SheetError as problem:
                raise CommandError(f"Sheet {number}: {problem}", returncode=2) from problem
        self.stdout.write(json.dumps(answers if isinstance(sheets, list) else answers[0], indent=2))
