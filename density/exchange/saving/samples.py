"""The sample of each imported test: one that the project has, or a new one."""

from collections import defaultdict
from typing import Any
from uuid import UUID

from density.exchange.parsing.samples import sample_identity
from density.exchange.parsing.sheets import ParsedSheet
from density.exchange.saving.duplicates import Duplicates, sample_uid
from labsite.accounts.models import User
from labsite.projects.models import Project
from labsite.records.life.starting import new_record
from labsite.records.models import Family, Record, State
from labsite.records.working.entry import apply_entry, typed_lines
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS
from proctor.models import Sample
from proctor.models.sample import NOT_STATED


class Samples:
    """For one pass over a file."""

    def __init__(self, user: User, project: Project | None, duplicates: Duplicates) -> None:
        self.user, self.project, self.duplicates, self.found = user, project, duplicates, duplicates.found
        self.new: dict[tuple[str, ...], Record] = {}
        self._stored: dict[tuple[str, ...], Sample | None] = {}
        self._entries: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
        self._legacy_uids: dict[tuple[str, ...], list[UUID]] = defaultdict(list)
        for sheet, identity in zip(self.found.sheets, duplicates.identities, strict=True):
            if sheet.sample:
                key = sample_identity(sheet.sample)
                self._entries[key] = {name: text for name, text in sheet.sample.items() if text} | self._entries[key]
                self._legacy_uids[key] += identity.legacy_sample_uids
        stored = Sample.objects.filter(project=project, family=Family.SAMPLE)
        self._by_uid = {each.uid: each for each in stored} if self._entries else {}

    def of(self, sheet: ParsedSheet) -> Sample | None:
        """None for one that is not saved yet, which is then among the `new`."""
        key = sample_identity(sheet.sample)
        if key not in self._stored:
            self._stored[key] = self._find(sheet, key)
        if self._stored[key] is None and key not in self.new:
            self.new[key] = self._draft(sheet, self._entries[key])
        return self._stored[key]

    def _find(self, sheet: ParsedSheet, key: tuple[str, ...]) -> Any:
        assert self.project
        uids = [sample_uid(sheet.sample, self.project), *self._legacy_uids[key]]
        if exported := self.duplicates.exported(Family.SAMPLE, sheet.about.get("own_sample_number", "")):
            uids.append(exported.uid)
        sample = next((self._by_uid[uid] for uid in uids if uid in self._by_uid), None)
        sample = sample or self._named(sheet.sample)
        if sample:
            self.found.note(f"Tests in this file join {sample}, which is here already.")
        return sample and sample.current()

    def _named(self, entry: dict[str, str]) -> Sample | None:
        """The only one that has this name, and the source and the date if the file gives them.

        A bare number is in many files, so it names a sample only together with its source.
        """
        name, source, _ = sample_identity(entry)
        if not name or entry.get("key") or (name.isdigit() and not source):
            return None
        fitting = [
            each
            for each in self._by_uid.values()
            if each.state not in (State.VOID, State.DISCARDED, State.SUPERSEDED)
            and name in (each.reference.casefold(), each.field_number.casefold(), each.code)
            and source in ("", each.source.casefold())
            and entry.get("tested_on", "") in ("", str(each.tested_on))
        ]
        return fitting[0] if len({each.lineage for each in fitting}) == 1 else None

    def _draft(self, sheet: ParsedSheet, entry: dict[str, str]) -> Record:
        """It says what the file does not, so that it can be submitted as it is."""
        assert self.project
        sample = new_record(self.user, KINDS["sample"], self.project, uid=sample_uid(sheet.sample, self.project))
        day = {"tested_on": sheet.entry["tested_on"]} if sheet.entry.get("tested_on") else {}
        labels = {line.column: line.label for line in typed_lines(sample)}
        for name, problem in apply_entry(
            sample, {"source": NOT_STATED, "description": NOT_STATED} | day | entry
        ).items():
            raise ValueError(f"{labels.get(name, name)} of its sample: {problem}")
        evaluate(sample)
        return sample
