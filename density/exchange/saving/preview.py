"""What the preview page shows of an import. It is stored as JSON, by the job that works the file."""

from typing import Any

from density.exchange.parsing.sheets import MOST_PROBLEMS, ParsedSheet
from density.exchange.parsing.vocabulary import DRY
from density.exchange.saving.importer import Import
from density.exchange.saving.prerequisites import prerequisites
from labsite.progress import Progress
from labsite.records.models import Record
from labsite.tables.heading_row import in_pcf
from labsite.worksheet.units import US
from proctor.models.sample import SAMPLE_LINE


def preview(work: Import, progress: Progress | None = None) -> dict[str, Any]:
    found, is_read = work.found, not work.found.problems
    rows = [_shown(sheet, record, notes, work.unrecorded) for sheet, record, notes in work.worked(progress)]
    offered = in_pcf if work.project and work.project.units == US else str
    refused = found.problems[:MOST_PROBLEMS]
    reasons: dict[str, list[str]] = {row: [] for row in found.left_out}
    for problem in (*found.excused, *refused):
        if problem.row:
            reasons.setdefault(problem.row, []).append(str(problem))
    samples = {sheet.place: _sample_of(sheet) for sheet in found.sheets if sheet.place in reasons}
    return {
        "rows": rows,
        "new": sum(not row["known"] for row in rows),
        "new_samples": len(work.samples.new),
        "problems": [str(problem) for problem in refused],
        "file_problems": [str(problem) for problem in refused if not problem.row],
        "bad_rows": [[row, samples.get(row), messages, row in found.left_out] for row, messages in reasons.items()],
        "left_out": found.left_out,
        "notes": [note for note in found.notes if note not in work.cautions],
        "cautions": work.cautions,
        "unrecorded": sum(row.get("is_unrecorded", False) for row in rows),
        "prerequisites": prerequisites(work) if is_read else {},
        "columns": [[column.key, offered(column.name)] for column in found.columns],
        "unnamed": [[name, *offer, work.defaults.get(name, "")] for name, offer in work.unnamed.items()],
        "choices": [[offered(name), label] for name, label in found.choices.items()],
    }


def _sample_of(sheet: ParsedSheet) -> str:
    return " · ".join(filter(None, map(sheet.sample.get, ("reference", "source", "description"))))


def _shown(sheet: ParsedSheet, record: Record | None, notes: list[str], unrecorded: set[str]) -> dict[str, Any]:
    if record is None:
        return {"place": sheet.place, "known": True, "sample": _sample_of(sheet)}
    lines = [line for line in record.registered.lines(record.outcome["units"]) if line.typed]
    lines_typed_in = [line for line in lines if line.letter and line.printed_name in record.values]
    values = [
        [
            line.label if len(lines_typed_in) < 8 else line.letter or line.label,
            f"{record.values[line.printed_name]} {line.symbol}".strip(),
        ]
        for line in lines
        if line.printed_name in record.values and not line.per_row and not line.hidden
    ]
    rows, units = record.outcome["rows"], record.outcome["units"]["units"]
    filled = [line.as_shown(units) for line in lines if line.per_row and any(map(line.text_in, rows))]
    points = ["/".join(line.text_in(row) for line in filled) for row in rows]
    densities = (line for line in record.registered.lines(record.outcome["units"]) if line.name == DRY)
    dry = [f"{text} {line.symbol} dry" for line in densities if (text := record.values.get(line.printed_name))]
    # A new sample is not saved yet, so its tests still ask for it.
    findings = [
        [found["level"], found["message"]]
        for found in record.outcome["findings"]
        if not (sheet.sample and found["line"] == SAMPLE_LINE.name) and found["message"] not in unrecorded
    ]
    return {
        "place": sheet.place,
        "known": False,
        "method": record.method.name,
        "sample": _sample_of(sheet),
        "values": values + ([[" / ".join(line.label for line in filled), ", ".join(points)]] if points else []),
        "headline": record.headline or next(iter(dry), ""),
        "verdict": record.verdict,
        "warnings": record.warnings + len(notes),
        "is_unrecorded": any(found["message"] in unrecorded for found in record.outcome["findings"]),
        "findings": [["warning", note] for note in notes] + findings,
    }
