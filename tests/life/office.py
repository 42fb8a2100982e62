"""The paperwork that acts are made of: sheets, moves and reports, each by the page or the API as chance has it."""

from collections.abc import Iterable
from datetime import date
from random import Random
from typing import Any
from urllib.parse import urlencode
from uuid import uuid4

from labsite.projects.models import Project
from labsite.records.models import Record, State
from labsite.records.working.registry import KINDS
from labsite.reports.models import Report
from tests.life.desk import Complain, Person
from tests.life.readings import ROCK, Entry

ROUTES = {
    "field-test": "tests",
    "curve": "curves",
    "calibration": "calibrations",
    "visit": "visits",
    "sample": "samples",
    "index-test": "index-tests",
}
BY_THE_TECHNICIAN = ("submit", "recall")


class Balked(Exception):
    """The lab refused, or there was nothing to act on. The act ends there."""


def typed(entry: Entry) -> dict[str, str]:
    return {name: "" if value is None else str(getattr(value, "pk", value)) for name, value in entry.items()}


def named(record: Record) -> str:
    return f"{record.project.number + ' ' if record.project else ''}{record.label} ({record.kind})"


class Office:
    def __init__(self, chance: Random, complain: Complain) -> None:
        self.chance = chance
        self.technician, self.supervisor, self.contractor = (
            Person(role, complain) for role in ("technician", "supervisor", "contractor")
        )
        self.done: list[str] = []
        """In words, since the last step ended."""

    def maybe(self, odds: float = 0.5) -> bool:
        return self.chance.random() < odds

    def one_of(self, choices: Iterable[Any]) -> Any:
        if not (listed := list(choices)):
            raise Balked("there is nothing to act on")
        return self.chance.choice(listed)

    def enter(self, kind: str, project: Project | None, day: date, entry: Entry, **asked: Any) -> Any:
        """A new draft. `asked` is what it is started from."""
        uid, fields = str(uuid4()), typed(entry | {"tested_on": day})
        asked = typed(asked | ({"project": project} if project else {}))
        if self.maybe(0.3):
            self.technician.post(f"/records/new/{kind}/?{urlencode(asked)}", uid=uid, version=0, **fields)
        else:
            self.technician.api("post", ROUTES[KINDS[kind].model.FAMILY], method=kind, uid=uid, entry=fields, **asked)
        if (made := KINDS[kind].model.objects.filter(uid=uid).first()) is None:
            raise Balked(f"a new {kind} is refused")
        self.done.append(f"enter {named(made)} of {day}: {made.headline} {made.verdict}".rstrip(": "))
        return made

    def change(self, draft: Record, entry: Entry) -> Any:
        fields, version = typed(entry), draft.specific().version
        if self.maybe(0.3):
            self.technician.post(f"/records/{draft.uid}/edit/", version=version, **fields)
        else:
            self.technician.api("patch", f"{ROUTES[draft.family]}/{draft.uid}", version=version, entry=fields)
        draft = draft.specific()
        self.done.append(f"change {', '.join(list(entry)[:2])} of {named(draft)}: {draft.headline} {draft.verdict}")
        return draft

    def move(self, name: str, record: Record) -> Any:
        """Gives the record as it then is; or, of a revision, the new draft."""
        who, path = self.technician if name in BY_THE_TECHNICIAN else self.supervisor, ROUTES[record.family]
        # A reviewer reads a sheet before signing it, which works it again.
        seen = who.api("get", f"{path}/{record.uid}") if name == "approve" else None
        given = {"version": record.specific().version, "reason": "As the field book has it."}
        given |= {"acknowledged": [found["code"] for found in seen["findings"]]} if seen else {}
        if self.maybe(0.3):
            page = f"/records/{record.uid}/{'accept' if name == 'accept' else 'move'}/"
            is_made = who.post(page, move=name, **given).status_code == 302
        else:
            is_made = who.api("post", f"{path}/{record.uid}/moves/{name}", **given) is not None
        if not is_made:
            errors = [found["message"] for found in record.specific().outcome["findings"] if found["level"] == "error"]
            raise Balked(f"{name} of {named(record)} is refused. {' '.join(errors[:1])}")
        self.done.append(f"{name} {named(record)}")
        return (record.replacements.latest("pk") if name == "revise" else record).specific()

    def submit(self, draft: Record) -> Any:
        """After answering what the sheet asks about its corrections."""
        draft, mended = draft.specific(), {}
        lines = " ".join(found["line"] for found in draft.outcome["findings"] if found["level"] == "error")
        if "offset" in lines and draft.kind == "nuclear":
            mended["offsets_are"] = "" if draft.offsets_are else "to-apply"
        if "oversize" in lines and draft.kind != "curve":
            mended |= dict.fromkeys(ROCK, "") if draft.oversize_relative_density else ROCK
        return self.move("submit", self.change(draft, mended) if mended else draft)

    def approve(self, record: Record) -> Any:
        """From whichever state it is in, and after all that it rests on."""
        record = record.specific()
        record = self.submit(record) if record.state == State.DRAFT else record
        for use in record.uses.filter(used__state__in=[State.DRAFT, State.SUBMITTED]).order_by("used"):
            self.approve(use.used)
        return record if record.state == State.APPROVED else self.move("approve", record)

    def carry_on(self, draft: Record) -> Any:
        """Most sheets are approved at once, so that a short walk has something to doubt."""
        if self.maybe(0.75):
            return self.approve(draft)
        return self.submit(draft) if self.maybe(0.75) else draft

    def issue(self, project: Project, kind: str, since: date | str = "", until: date | str = "") -> Report:
        fields = {"uid": uuid4(), "kind": kind, "since": since, "until": until, "supplement": "yes"}
        return self._report(f"/projects/{project.pk}/reports/new/", f"{kind} {since} {until}", fields)

    def issue_about(self, record: Record) -> Report:
        return self._report(f"/records/{record.uid}/report/", f"lab report of {named(record)}", {})

    def sign(self, path: str, words: str, **fields: Any) -> Report:
        """A final report or a lot letter, with a reason for whatever its page shows as open."""
        before = Report.objects.count()
        self.supervisor.fill_in(path, "opinion", opinion="It is sound.", exception="It cannot wait.", **fields)
        return self._issued_since(before, words)

    def amend(self, report: Report) -> Report:
        if report.is_scoped:
            return self.sign(f"/reports/{report.uid}/amend/", f"amendment of {report.label}", reason="It changed.")
        fields = {"move": "amend", "reason": "Its records changed."}
        return self._report(f"/reports/{report.uid}/move/", f"amendment of {report.label}", fields)

    def _report(self, path: str, words: str, fields: Entry) -> Report:
        before = Report.objects.count()
        self.supervisor.post(path, **fields)
        return self._issued_since(before, words)

    def _issued_since(self, before: int, words: str) -> Report:
        if Report.objects.count() == before:
            raise Balked(f"{words.strip()} is refused")
        report = Report.objects.latest("pk")
        self.done.append(f"issue {report.label}, {words.strip()}")
        return report
