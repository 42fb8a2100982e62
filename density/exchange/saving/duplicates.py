"""Knowing a row again. Its record's uid is a hash of what the row says, so the same row in any file is one record."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from uuid import NAMESPACE_URL, UUID, uuid5

from density.exchange.parsing import legacy
from density.exchange.parsing.samples import sample_identity
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.accounts.models import Lab
from labsite.projects.models import Project
from labsite.records.life.starting import uuid_or_none
from labsite.records.models import Family, Record
from labsite.records.working.registry import KINDS
from labsite.tables.ascii import in_ascii

NAMESPACE = UUID("6f1c0a52-7f0e-4b6b-9a57-0d3f5b1c8e21")
Owners = tuple[int | None, int | None]
"""The keys of the project and of the item."""


@dataclass
class Identity:
    uid: UUID
    """The one that a new record takes."""
    legacy_uids: dict[UUID, ParsedSheet] = field(default_factory=dict)
    """Those that an earlier import may have given it, each with the row as it was read then."""
    legacy_sample_uids: list[UUID] = field(default_factory=list)


def sample_uid(sample: dict[str, str], project: Project) -> UUID:
    return uuid5(NAMESPACE, json.dumps([project.pk, "sample", sample_identity(sample)]))


def _uids(sheets: Iterable[ParsedSheet], owners: Owners) -> Iterator[tuple[ParsedSheet, UUID]]:
    """Rows that say the same are counted. A curve is the same one whether or not it came with its sample."""
    seen: Counter[str] = Counter()
    for sheet in sheets:
        entry = sheet.entry | (sheet.runs.entry if sheet.runs else {})
        has_sample = sheet.sample and sheet.kind != "curve"
        of_its_sample = [sample_identity(sheet.sample), sheet.about.get("specimen", "")] if has_sample else []
        said = json.dumps([*owners, sheet.kind, entry, *of_its_sample], sort_keys=True)
        seen[said] += 1
        yield sheet, uuid5(NAMESPACE, f"{said}{seen[said]}")


def _dated(sheets: Iterable[ParsedSheet], day: str) -> list[ParsedSheet]:
    return [replace(sheet, entry=sheet.entry | {"tested_on": day}) if day else sheet for sheet in sheets]


def identities(
    found: ParsedFile, owners: Owners, other_days: Iterable[str] = (), *, earlier: bool = True
) -> list[Identity]:
    """One to each sheet. An AGS4 file that is issued again dates its rows anew, so `other_days` are tried too."""
    own = [Identity(uid) for _, uid in _uids(found.sheets, owners)]
    if not earlier:
        return own
    at: dict[tuple[str, str], list[Identity]] = defaultdict(list)
    for sheet, identity in zip(found.sheets, own, strict=True):
        at[sheet.place, "curve" if sheet.kind == "curve" else ""].append(identity)

    def of(sheet: ParsedSheet) -> list[Identity]:
        fitting = at[sheet.place, "curve" if sheet.kind == "curve" else ""]
        return fitting if len(fitting) == 1 else []

    unlike = {sheet.place: sheet for sheet in found.earlier_readings}
    second = [unlike.get(sheet.place, sheet) for sheet in found.sheets]
    readings = [found.sheets, second, *(read() for read in found.earlier_readers)]
    readings.append([legacy.without_later_fields(sheet) for sheet in second])
    index_tests = list(found.earlier_index_tests())
    for day in ("", *other_days):
        for sheet, uid in (pair for sheets in readings for pair in _uids(_dated(sheets, day), owners)):
            for identity in of(sheet):
                identity.legacy_uids.setdefault(uid, sheet)
        for sheet in _dated(index_tests, day):
            sample = sheet.sample | ({"tested_on": day} if day else {})
            for identity in of(sheet):
                identity.legacy_uids[_index_uid(owners, sheet.kind, [sample, sheet.entry])] = sheet
                identity.legacy_sample_uids.append(_index_uid(owners, "sample", sample))
    return own


def _index_uid(owners: Owners, kind: str, said: object) -> UUID:
    """The second release hashed samples and index tests in this way."""
    return uuid5(NAMESPACE_URL, json.dumps([owners[0], kind, said], sort_keys=True))


class Duplicates:
    """The records that a project has already, for one import."""

    def __init__(self, found: ParsedFile, project: Project | None, owners: Owners) -> None:
        self.found, self.records = found, Record.objects.filter(project=project).defer("outcome")
        stored = list(self.records.values_list("uid", "family", "tested_on"))
        self.uids = {uid for uid, _, _ in stored}
        imported = [(family, day) for uid, family, day in stored if project and uid.version == 5]
        days = {str(day) for family, day in imported if found.issued_on and family in (Family.CURVE, Family.INDEX_TEST)}
        self.identities = identities(found, owners, sorted(days), earlier=bool(imported))
        self.is_own_export = bool(
            project and found.issuer and found.issuer == (in_ascii(project.number), in_ascii(Lab.current().name))
        )

    def find(self, sheet: ParsedSheet, identity: Identity) -> Record | None:
        named = uuid_or_none(sheet.about.get("record_id", "")) or identity.uid
        uids = {identity.uid, named, *identity.legacy_uids} & self.uids
        if not uids:
            return self.exported(KINDS[sheet.kind].model.FAMILY, sheet.about.get("own_number", ""))
        known = self.records.filter(uid__in=uids).earliest("pk")
        if earlier := identity.legacy_uids.get(known.uid):
            self._note_if_misread(sheet, earlier, known)
            if sheet.entry.get("lot") and not earlier.entry.get("lot"):
                self.found.note("Rows that were imported before lots were read are skipped, and do not gain their lot.")
        if sheet.sample and known.family == Family.CURVE and not known.current().specific().logged_sample_id:
            said = f"{sheet.place} was imported before as {known.label}, which names no sample."
            self.found.note(f"{said} Choose its sample there, so that the sample's other tests count for it.")
        return known

    def exported(self, family: str, number: str) -> Record | None:
        """AGS4 carries no record id, but the project's own export carries each record's number."""
        if not (self.is_own_export and number.isdecimal() and len(number) < 10):
            return None
        return self.records.filter(family=family, number=int(number)).order_by("revision").first()

    def _note_if_misread(self, sheet: ParsedSheet, earlier: ParsedSheet, known: Record) -> None:
        figures = {name: now for name, now in sheet.entry.items() if now[:1].isdigit() and name != "tested_on"}
        differences = [
            f"with {then} where it now reads {now}"
            for name, now in figures.items()
            if (then := earlier.entry.get(name, ""))[:1].isdigit() and then != now
        ]
        lines = KINDS[sheet.kind].method.lines
        differences += [
            f"without its “{lines[name].label}” of {now}"
            for name, now in figures.items()
            if self.found.issued_on and name in lines and not earlier.entry.get(name)
        ]
        if differences:
            said = f"{sheet.place} was imported before as {known.label}, {differences[0]}."
            self.found.note(f"{said} It is not added again: check that record.")
