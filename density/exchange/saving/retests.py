"""Tying an imported retest to the test that failed, which may be a row of the same file."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date
from uuid import UUID

from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.methods.verdict import FAIL
from density.models import FieldTest
from labsite.projects.models import Project
from labsite.records.life import moves, storing
from labsite.records.models import OPEN, Record, State


@dataclass(frozen=True)
class Test:
    lineage: UUID
    verdict: str
    tested_on: date


def _number(text: str) -> str:
    return re.sub(r"(?i)^(re-?test of )?(test)?\s*(no\.?|#)?\s*", "", text).casefold()


@dataclass
class Retests:
    project: Project | None
    in_file: dict[str, set[Test]] = field(default_factory=lambda: defaultdict(set))
    wanted: list[tuple[ParsedSheet, Test]] = field(default_factory=list)
    links: dict[UUID, UUID] = field(default_factory=dict)
    rows: dict[UUID, int] = field(default_factory=dict)

    def see(self, sheet: ParsedSheet, record: Record, *, new: bool) -> None:
        test = Test(record.lineage, record.verdict, record.tested_on)
        self.rows[test.lineage] = len(self.rows)
        self.in_file[_number(sheet.entry.get("reference", ""))].add(test)
        is_retest = _number(sheet.about.get("retest_of_label", "")) not in ("", "no", "n", "0")
        # A draft that is here already lacks its link if that import was cut short.
        unlinked = {"state": State.DRAFT, "revision": 0, "retest_of": None}
        if is_retest and (new or FieldTest.objects.filter(uid=record.uid, **unlinked).exists()):
            self.wanted.append((sheet, test))

    def resolve(self, found: ParsedFile) -> None:
        """Once every row has been seen."""
        for sheet, retest in self.wanted:
            name = _number(sheet.about["retest_of_label"])
            others = list(self.in_file[name] - {retest} or self._in_project(name, sheet))
            if len(others) != 1 or others[0].verdict != FAIL:
                why = "has not failed here" if len(others) == 1 else "names several" if others else "is not known"
                found.note(f"{sheet.place} retests “{name[:30]}”, which {why}, so the two are not linked.")
            elif others[0].tested_on > retest.tested_on or self._leads_to(others[0].lineage, retest.lineage):
                found.refuse(sheet, f"a retest cannot come before its test, “{name[:30]}”.")
            else:
                self.links[retest.lineage] = others[0].lineage
        if self.links:
            found.note(f"Retests that are linked to the test that failed: {len(self.links)}.")
        if any(self.rows[retest] < self.rows.get(failed, 0) for retest, failed in self.links.items()):
            found.note("Where retests are listed above the test that failed, the top one is taken as the newest.")

    def _in_project(self, name: str, sheet: ParsedSheet) -> set[Test]:
        """By the number that it had in its own file, or else by ours. An export's numbers are of another project."""
        tests = FieldTest.objects.filter(project=self.project, state__in=[*OPEN, State.APPROVED])
        tests = tests.exclude(state__in=OPEN, replaces__isnull=False)
        named = tests.filter(reference__iexact=name)
        if not named.exists() and re.fullmatch("[0-9]{1,9}", name) and "record_id" not in sheet.about:
            named = tests.filter(number=int(name), reference="")
        return {Test(*each) for each in named.values_list("lineage", "verdict", "tested_on")}

    def _leads_to(self, start: UUID, end: UUID) -> bool:
        """By this file's links, and by those that are stored."""
        while end not in (stored := FieldTest.earlier(start)) and stored[-1] in self.links:
            start = self.links[stored[-1]]
        return end in stored

    def save(self) -> None:
        """After the drafts are saved, since a retest prints the number that its test was given."""
        for uid, failed in self.links.items():
            with moves.locked():
                retest = Record.objects.get(uid=uid).specific()
                # Links that are stored already could close a ring with this one.
                if retest.state == State.DRAFT and uid not in FieldTest.earlier(failed):
                    retest.retest_of_id = retest.retest_of_id or failed
                    storing.rework(retest)
