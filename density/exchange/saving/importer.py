"""Working a parsed file against a project, and saving it as drafts, all or nothing."""

import uuid
from collections import deque
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from density.exchange.parsing import comparing
from density.exchange.parsing.runs import VOLUME, has_points, with_effort
from density.exchange.parsing.sheets import MOST_PROBLEMS, ParsedFile, ParsedSheet
from density.exchange.saving import layouts, verdicts
from density.exchange.saving.areas import Areas
from density.exchange.saving.duplicates import Duplicates
from density.exchange.saving.links import Linker, name_of, repeats_rock_of
from density.exchange.saving.retests import Retests
from density.exchange.saving.samples import Samples
from density.methods import nuclear
from density.methods.trying import corrections_taken
from density.models import FieldTest
from density.models.placed import PLACE_LINKS
from equipment.models import Item
from labsite.accounts.models import User
from labsite.progress import Progress
from labsite.projects.models import Project
from labsite.reading_once import remembering_in
from labsite.records.life import bulk, moves
from labsite.records.life.earlier import IMPORTED_FROM
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import new_record
from labsite.records.models import Family, Record
from labsite.records.working.entry import apply_entry, typed_lines
from labsite.records.working.evaluation import evaluate, typed_readings
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import Level
from labsite.worksheet.lines import Line, Shape
from proctor.methods.effort import EFFORTS

Worked = tuple[ParsedSheet, Record | None, list[str]]


@dataclass
class Import:
    user: User
    found: ParsedFile
    project: Project | None = None
    item: Item | None = None
    defaults: Mapping[str, str] = field(default_factory=dict)
    """By link line: the name to use where a row gives none."""
    unnamed: dict[str, tuple[str, list[tuple[str, str]]]] = field(default_factory=dict)
    """The link lines that some row leaves open, each with its label and its choices."""
    linker: Linker = field(default_factory=Linker)
    rows_above: dict[Any, Any] = field(default_factory=dict)
    """The tests of this file that a later row's offsets are compared with."""
    samples_added: int = 0
    cautions: list[str] = field(default_factory=list)
    """Those of the file's notes that must stand out."""
    unrecorded: set[str] = field(default_factory=set)
    """The warnings that say only that a calibration or a standard count was never entered."""
    known: set[str] = field(default_factory=set)
    """The rows that were imported before."""
    retests: Retests = field(init=False)
    areas: Areas = field(init=False)
    samples: Samples = field(init=False)

    def worked(self, progress: Progress | None = None, family: str = "") -> Iterator[Worked]:
        """Each sheet, its unsaved record, and what to say of it. No record means that it was imported before.

        A sheet that cannot be saved adds to the problems, and is not given.
        """
        found, left_out = self.found, set(self.found.left_out)
        owners = (self.project.pk if self.project else None, self.item.pk if self.item else None)
        duplicates = Duplicates(found, self.project, owners)
        memory: dict[Any, Any] = {}
        self.retests, self.areas, self.rows_above = Retests(self.project), self._areas(), {}
        self.samples = Samples(self.user, self.project, duplicates)
        for number, (sheet, identity) in enumerate(zip(found.sheets, duplicates.identities, strict=True), 1):
            if sheet.place in left_out or family not in ("", KINDS[sheet.kind].model.FAMILY):
                continue
            try:
                if known := duplicates.find(sheet, identity):
                    self.retests.see(sheet, known, new=False)
                    self.known.add(sheet.place)
                    yield sheet, None, []
                else:
                    with remembering_in(memory):
                        record, notes = self._work(sheet, identity.uid)
                    self._refuse_if_untrue(sheet, record)
                    self.retests.see(sheet, record, new=True)
                    yield sheet, record, notes
            except (ValueError, Refused) as problem:
                found.refuse(sheet, problem)
            if found.hopeless:
                return
            if progress:
                progress(0.95 * number / len(found.sheets))
        self.retests.resolve(found)
        self.cautions = self.areas.say_what_is_added()

    def _areas(self) -> Areas:
        return Areas(self.project, self.found, self.defaults.get("area", ""))

    def _refuse_if_untrue(self, sheet: ParsedSheet, record: Record) -> None:
        if not self.found.refuses(sheet):
            comparing.refuse_if_untrue(sheet, record.worked.findings(Level.ERROR), self.found)

    def _work(self, sheet: ParsedSheet, uid: uuid.UUID) -> tuple[Record, list[str]]:
        if "tested_on" not in sheet.entry:
            self.found.note("What has no date in the file is dated today.")
        if sheet.entry.get("effort") == "":
            self.unnamed.setdefault("effort", ("Compactive effort", list(EFFORTS)))
            sheet = replace(sheet, entry=sheet.entry | {"effort": self.defaults.get("effort", "")})
        if sheet.runs and (curve := self._own_curve(sheet, sheet.runs, uid)):
            return curve, []
        record, links = self._entered(sheet, uid)
        if not isinstance(record, FieldTest):
            evaluate(record)
            self._agrees(sheet, record)
            return record, []
        notes, record.unsaved_before = self._link(record, sheet, links), self.rows_above
        self._evaluate_with_offsets(record)
        self._say_where_offsets_are(record)
        if self._agrees(sheet, record):
            notes += self._check_verdict(sheet, record)
        record.join_unsaved(self.rows_above)
        return record, notes

    def _evaluate_with_offsets(self, test: FieldTest) -> None:
        """A file of final figures says that any offset is in them. With no offset to go with it, that is left out."""
        basis = test.gather()
        if getattr(test, "offsets_are", "") == nuclear.IN_GAUGE:
            readings = basis.readings | typed_readings(test)
            if nuclear.SOIL_OFFSETS.name not in corrections_taken(test.method, readings, {}):
                apply_entry(test, {"offsets_are": ""})
        evaluate(test, basis)
        self.unrecorded |= {found.message for found in basis.unrecorded}

    def _say_where_offsets_are(self, record: Record) -> None:
        """For a sheet that asks: it has offsets, from the file or from a correlation, and the file does not say."""
        for name in (each.line for each in record.worked.findings(Level.ERROR) if each.line in nuclear.OFFSETS):
            line = record.method.lines[name]
            self.unnamed.setdefault(name, (line.label, list(line.choices)))
            if said := self.defaults.get(name):
                for problem in apply_entry(record, {name: said}).values():
                    raise ValueError(f"{line.label}: {problem}")
                evaluate(record)

    def _entered(self, sheet: ParsedSheet, uid: uuid.UUID) -> tuple[Record, list[Line]]:
        """The record with all but its links, and the link lines that it must have or that the file fills."""
        record = new_record(self.user, KINDS[sheet.kind], self.project, {"item": str(self.item and self.item.pk)}, uid)
        if sheet.sample:
            record.logged_sample = self.samples.of(sheet)  # type: ignore[attr-defined]
        lines = {line.column: line for line in typed_lines(record)}
        links = [line for line in lines.values() if line.shape == Shape.LINK]
        entry = {name: text for name, text in sheet.entry.items() if name not in {line.column for line in links}}
        for name, problem in apply_entry(record, entry).items():
            raise ValueError(f"{_label(record, name)}: {problem}")
        return record, [line for line in links if not line.optional or sheet.entry.get(line.name)]

    def _agrees(self, sheet: ParsedSheet, record: Record) -> bool:
        numbers, rows = record.figures.numbers, [row.numbers for row in record.worked.row_figures]
        found = comparing.conflicts(sheet, numbers, rows)
        named = {(problem.cell, problem.code) for problem in self.found.problems}
        self.found.problems += [problem for problem in found if (problem.cell, problem.code) not in named]
        for stated in sheet.stated:
            if not comparing.our_figure(stated, numbers, rows).known:
                self.found.note(f"{stated.line.label} is not compared on a sheet that cannot calculate it yet.")
        return not found

    def _check_verdict(self, sheet: ParsedSheet, test: FieldTest) -> list[str]:
        """What does not stop the import goes into the remarks, where the reviewer sees it."""
        problems, remarks = verdicts.against_specification(sheet, test)
        self.found.problems += problems
        remarks = [remark for remark in remarks if remark not in test.remarks]
        kept = [*verdicts.not_compared(sheet, test), *verdicts.other_counts(sheet, test), *sheet.remarks]
        if added := remarks + [remark for remark in kept if remark not in test.remarks]:
            for problem in apply_entry(test, {"remarks": "\n".join([test.remarks, *added])}).values():
                raise ValueError(f"Remarks: {problem}")
            evaluate(test)
        for remark in remarks:
            self.found.note(f"{remark} The test's remarks say so.")
        return remarks

    def _own_curve(self, sheet: ParsedSheet, runs: ParsedSheet, uid: uuid.UUID) -> Record | None:
        """Raw runs are this lab's own curve if their effort is known and their mold is one of its own."""
        effort, named = sheet.entry["effort"], runs.entry.get("mold") or self.defaults.get("mold", "")
        if not effort and not has_points(sheet):
            raise ValueError("these runs have no effort and no mold volume. Add the columns, or choose the effort.")
        if effort:
            curve, links = self._entered(with_effort(runs, effort), uid)
            molds = self.linker.choices(curve, "mold")
            if not runs.entry.get("mold"):
                self.unnamed.setdefault("mold", ("Mold", [(name_of(each), str(each)) for each in molds]))
            try:
                for line in links:
                    if text := named if line.name == "mold" else runs.entry[line.name]:
                        setattr(curve, line.name, self.linker.find(curve, line, text))
            except ValueError:
                if not (runs.entry.get("mold") and has_points(sheet)):
                    raise
            else:
                if named or self._find_mold(curve, runs, molds) or not has_points(sheet):
                    evaluate(curve)
                    self._agrees(runs, curve)
                    return curve
        why = "no one mold of this lab is theirs" if effort else "their effort is not stated"
        self.found.note(
            f"Runs are calculated with the file's mold volume and kept as a supplied curve's points where {why}."
        )
        return None

    def _find_mold(self, curve: Any, runs: ParsedSheet, molds: list[Item]) -> bool:
        """The only one whose calibration has the file's volume."""
        volumes, fitting = [each for each in runs.stated if each.line.name == VOLUME][:1], []
        for mold in molds if volumes else []:
            curve.mold = mold
            evaluate(curve)
            ours = comparing.our_figure(volumes[0], curve.figures.numbers, [])
            fitting += [mold] if volumes[0].value.rounded(volumes[0].line.places) == ours else []
        curve.mold = fitting[0] if len(fitting) == 1 else None
        if curve.mold:
            self.found.note(f"Runs that name no mold take the one that has their volume: {curve.mold}.")
        return bool(curve.mold)

    def _link(self, test: FieldTest, sheet: ParsedSheet, links: list[Line]) -> list[str]:
        notes = []
        self.areas.place(test, sheet)
        if test.lot and not sheet.entry.get("area") and "area" not in self.unnamed and self.areas.choices():
            self.unnamed["area"] = ("Work area of a lot", self.areas.choices())
        for line in (line for line in links if line.name not in PLACE_LINKS):
            text, choices = sheet.entry.get(line.name), self.linker.offered(test, line.name)
            if not text:
                self.unnamed.setdefault(line.name, (line.label, [(name_of(each), str(each)) for each in choices]))
            text = text or self.defaults.get(line.name, "")
            if line.name == "curve":
                test.curve, note = self.linker.find_curve(test, replace(sheet, entry={"curve": text}))
                notes += [note] if note else []
                if test.curve and repeats_rock_of(test.curve, test):
                    apply_entry(test, {"oversize_pct": "", "oversize_sieve_mm": "", "oversize_moisture_pct": ""})
                    self.found.note("A share of oversize that is its curve's own takes that curve's corrected peak.")
            elif text:
                setattr(test, line.name, self.linker.find(test, line, text))
            elif line.name == "specification" and (usual := _usual_specification(test)) in choices:
                test.specification = usual
                self.found.note("Where a row names no specification, it takes the usual one of its work area.")
            elif line.name == "specification" and len(choices) > 1 and (required := _required(sheet, choices)):
                test.specification = required
                self.found.note("Where a row names no specification, it takes the one with its required percentage.")
            elif len(choices) == 1:
                setattr(test, line.name, choices[0])
                self.found.note(f"Where a row names no {line.label.lower()}, it takes the only one: {choices[0]}.")
        return notes

    def save(self, source: str, progress: Progress | None = None) -> int:
        """Returns how many drafts it added. Raises `Refused`, having saved nothing, if any row has a problem."""

        reason, has_samples = f"{IMPORTED_FROM}{source}.", any(sheet.sample for sheet in self.found.sheets)
        # A file that is refused must leave no areas, lots or samples behind, so it is first worked without them.
        if has_samples or self._areas().lacks_any():
            deque(self._drafts(progress), maxlen=0)
            if self.project and not self.project.closed:
                self.areas.add_new(self.user)
        if has_samples:
            added = self._save_with_samples(reason)
        else:
            added = bulk.create_drafts(self.user, self._drafts(progress), reason)
        self.retests.save()
        layouts.remember(self.user, self.found)
        return added

    def _drafts(self, progress: Progress | None = None, family: str = "") -> Iterator[Record]:
        yield from (record for _, record, _ in self.worked(progress, family) if record)
        if self.found.problems:
            raise Refused("\n".join(["Nothing was imported.", *self.found.messages[:MOST_PROBLEMS]]))

    def _save_with_samples(self, reason: str) -> int:
        """A test prints its sample's number, so it is worked again once that is saved."""
        notes, families = list(self.found.notes), (Family.INDEX_TEST, Family.CURVE)
        with moves.locked():
            self.samples_added = bulk.create_drafts(self.user, self.samples.new.values(), reason)
            added = sum(bulk.create_drafts(self.user, self._drafts(family=each), reason) for each in families)
        self.found.notes = notes
        return added

    def what_else(self) -> list[str]:
        """Sentences to follow the count of drafts, once they are saved."""
        samples = [f"New samples: {self.samples_added}."] if self.samples_added else []
        return samples + ([f"Left out: {'; '.join(self.found.left_out)}."] if self.found.left_out else [])


def _label(record: Record, field_name: str) -> str:
    labels = {line.column: line.label for line in record.registered.lines(record.units)}
    rows, (*row, column) = record.method.rows, field_name.split("-")
    return labels.get(column, column) + (f", {rows.noun} {row[1]}" if rows and row else "")


def _usual_specification(test: FieldTest) -> Any:
    return test.area.specification.current() if test.area and test.area.specification else None


def _required(sheet: ParsedSheet, specifications: list[Any]) -> Any:
    required = comparing.required_pct(sheet)
    fitting = [each for each in specifications if required.known and each.limits.least_pct == required]
    return fitting[0] if len(fitting) == 1 else None
