"""Working an understood file against a project, and saving it as drafts, all or nothing."""

import json
import uuid
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from density.exchange.linking import Linker, name_of
from density.exchange.understanding import MOST_PROBLEMS, Found, Understanding
from density.models import FieldTest
from equipment.models import Item
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life import bulk
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import new_record
from labsite.records.models import Record
from labsite.records.working.entry import apply_entry, typed_lines
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS
from labsite.worksheet.lines import Line, Shape

NAMESPACE = uuid.UUID("6f1c0a52-7f0e-4b6b-9a57-0d3f5b1c8e21")
Progress = Callable[[float], None]


@dataclass
class Import:
    user: User
    found: Understanding
    project: Project | None = None
    item: Item | None = None
    defaults: Mapping[str, str] = field(default_factory=dict)
    """By link line: the name to use where a row gives none."""
    unnamed: dict[str, tuple[str, list[tuple[str, str]]]] = field(default_factory=dict)
    """The link lines that some row leaves open, each with its label and its choices."""
    linker: Linker = field(default_factory=Linker)

    def worked(self, progress: Progress | None = None) -> Iterator[tuple[Found, Record | None, list[str]]]:
        """Each sheet, its unsaved record, and what to say of it. No record means that it was imported before.

        A sheet that cannot be saved adds to the problems, and is left out.
        """
        seen: Counter[str] = Counter()
        for number, sheet in enumerate(self.found.sheets, 1):
            # The id follows from what the row says, so the same row in any file is the same record.
            said = json.dumps(
                [self.project and self.project.pk, self.item and self.item.pk, sheet.kind, sheet.entry], sort_keys=True
            )
            seen[said] += 1
            uid = uuid.uuid5(NAMESPACE, f"{said}{seen[said]}")
            uids = [uid]
            with suppress(ValueError):
                uids.append(uuid.UUID(sheet.about.get("record_id", "")))
            try:
                if Record.objects.filter(uid__in=uids, project=self.project).exists():
                    yield sheet, None, []
                else:
                    yield sheet, *self._work(sheet, uid)
            except (ValueError, Refused) as problem:
                self.found.problems.append(f"{sheet.place}: {problem}")
            if self.found.hopeless:
                return
            if progress:
                progress(0.95 * number / len(self.found.sheets))

    def _work(self, sheet: Found, uid: uuid.UUID) -> tuple[Record, list[str]]:
        record = new_record(self.user, KINDS[sheet.kind], self.project, {"item": str(self.item and self.item.pk)}, uid)
        lines = {line.column: line for line in typed_lines(record)}
        notes: list[str] = []
        links = [line for line in lines.values() if line.shape == Shape.LINK]
        entry = {name: text for name, text in sheet.entry.items() if name not in {line.column for line in links}}
        for name, problem in apply_entry(record, entry).items():
            raise ValueError(f"{lines[name].label if name in lines else name}: {problem}")
        if isinstance(record, FieldTest):
            notes = self._link(
                record, sheet, [line for line in links if not line.optional or sheet.entry.get(line.name)]
            )
        if "tested_on" not in entry:
            self.found.note("What has no date in the file is dated today.")
        evaluate(record)
        return record, notes

    def _link(self, test: FieldTest, sheet: Found, links: list[Line]) -> list[str]:
        notes = []
        for line in links:
            text, choices = sheet.entry.get(line.name), self.linker.choices(test, line.name)
            if not text:
                self.unnamed.setdefault(line.name, (line.label, [(name_of(each), str(each)) for each in choices]))
            text = text or self.defaults.get(line.name, "")
            if line.name == "curve":
                test.curve, note = self.linker.find_curve(test, replace(sheet, entry={"curve": text}))
                notes += [note] if note else []
            elif text:
                setattr(test, line.name, self.linker.find(test, line, text))
            elif len(choices) == 1:
                setattr(test, line.name, choices[0])
                self.found.note(f"Where a row names no {line.label.lower()}, it takes the only one: {choices[0]}.")
        return notes

    def save(self, source: str, progress: Progress | None = None) -> int:
        """Returns how many drafts it added. Raises `Refused`, having saved nothing, if any row has a problem."""

        def records() -> Iterator[Record]:
            yield from (record for _, record, _ in self.worked(progress) if record)
            if self.found.problems:
                raise Refused("\n".join(["Nothing was imported.", *self.found.problems[:MOST_PROBLEMS]]))

        return bulk.create_drafts(self.user, records(), f"Imported from {source}.")

    def preview(self, progress: Progress | None = None) -> dict[str, Any]:
        rows = [_shown(sheet, record, notes) for sheet, record, notes in self.worked(progress)]
        return {
            "rows": rows,
            "new": sum(not row["known"] for row in rows),
            "problems": self.found.problems[:MOST_PROBLEMS],
            "notes": self.found.notes[:MOST_PROBLEMS],
            "columns": [[column.heading, column.name] for column in self.found.columns if column.heading],
            "unnamed": [[name, *offer, self.defaults.get(name, "")] for name, offer in self.unnamed.items()],
            "choices": list(self.found.choices.items()),
        }


def _shown(sheet: Found, record: Record | None, notes: list[str]) -> dict[str, Any]:
    if record is None:
        return {"place": sheet.place, "known": True}
    lines = [line for line in record.registered.lines(record.outcome["units"]) if line.typed]
    values = [
        [line.letter or line.label, f"{record.values[line.printed_name]} {line.symbol}".strip()]
        for line in lines
        if line.printed_name in record.values and not line.per_row
    ]
    points = [
        "/".join(row.get(line.printed_name, "") for line in lines if line.per_row) for row in record.outcome["rows"]
    ]
    findings = [[found["level"], found["message"]] for found in record.outcome["findings"]]
    return {
        "place": sheet.place,
        "known": False,
        "method": record.method.name,
        "values": values
        + ([[" / ".join(line.label for line in lines if line.per_row), ", ".join(points)]] if points else []),
        "headline": record.headline,
        "verdict": record.verdict,
        "findings": [["warning", note] for note in notes] + findings,
    }
