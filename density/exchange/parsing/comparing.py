"""A file's own results beside ours. A difference beyond rounding means that a column was misread."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any

from density.exchange.parsing.sheets import ParsedFile, ParsedSheet, Stated
from density.methods.verdict import FAIL, PASS
from labsite.records.working.registry import KINDS
from labsite.tables.problems import Problem
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.findings import CONFLICTING, IMPOSSIBLE, INCOMPLETE, Finding, Level
from labsite.worksheet.lines import Line, Shape, Source
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import convert, split_name

Numbers = Mapping[str, Decimal]
"""By printed name."""
AGREE_KG_M3 = Exact(3)
# 3 kg/m³ is up to this much of a maximum dry density.
AGREE_COMPACTION_PCT = Exact("0.2")
# A form may carry its rounded lines into the next.
AGREE_VOLUME_SHARE = Exact("0.001")
VERDICTS = {
    FAIL: r"f|fail\w*|n|no|false|ng|reject\w*|unsat\w*|unaccept\w*|(does )?not .*|non-?conf\w*|[✗✘]",
    PASS: r"p|pass\w*|y|yes|true|ok|accept\w*|sat\w*|meets?( spec\w*)?|conform\w*|[✓✔]",
}
CAUSES = {
    "compaction": "Is it against another curve, or one corrected for rock?",
    "corrected": "Give the oversize share, its relative density and its moisture, or map this column as the peak.",
    "max_dry": "If it was drawn by hand, give the reason in a column headed “Peak set by hand, because”.",
    "optimum": "If it was drawn by hand, give the reason in a column headed “Peak set by hand, because”.",
    "volume": "Was it calculated with another calibration?",
    "sand": "Was it calculated with another calibration?",
    "cone": "Was it calculated with another calibration?",
    "moisture": "Check the weights, and that it is a share of the dry mass.",
}


def work(sheet: ParsedSheet) -> Sheet:
    """With no database: the file's own peak, mold volume or sand density stands for the lab's."""
    return KINDS[sheet.kind].method.calculate(readings_of(sheet), sheet.units["units"])


def readings_of(sheet: ParsedSheet) -> dict[str, Any]:
    method = KINDS[sheet.kind].method
    lines = [line for section in method.sections_in(sheet.units) for line in section.lines if line.typed]
    entry = {line.column: line.default for line in lines} | {name: text for name, text in sheet.entry.items() if text}
    readings: dict[str, Any] = {
        name: unit for name, unit in sheet.units.items() if name in method.unit_readings
    } | sheet.peak
    readings |= {
        each.line.printed_name: each.value.decimal(6) for each in sheet.stated if each.line.source == Source.CARRIED
    }
    for line in lines:
        if not line.per_row and entry[line.column] and (not line.when or entry.get(line.when[0]) in line.when[1:]):
            readings[line.printed_name] = True if line.shape == Shape.FLAG else entry[line.column]
    if rows := method.rows:
        count = max((int(name.split("-")[1]) for name in entry if name.startswith(f"{rows.name}-")), default=0)
        readings[rows.name] = [
            {line.printed_name: entry.get(f"{rows.name}-{number}-{line.column}") for line in lines if line.per_row}
            for number in range(1, count + 1)
        ]
    return readings


def worked_listing(sheet: ParsedSheet) -> dict[str, Any]:
    """What a dry run adds to a row. Much is missing without a lab, so that is not listed."""
    worked = work(sheet)
    return {"results": worked.results, "findings": listed_findings(worked.findings)}


def listed_findings(findings: Iterable[Finding]) -> list[dict[str, str]]:
    return [
        {"code": each.code, "level": each.level, "message": each.message}
        for each in findings
        if each.code != INCOMPLETE
    ]


def refuse_if_untrue(sheet: ParsedSheet, findings: Iterable[Finding], found: ParsedFile) -> None:
    """Any other error comes in on the draft, where it can be mended."""
    for finding in findings:
        if finding.level == Level.ERROR and finding.code in (IMPOSSIBLE, CONFLICTING):
            found.refuse(sheet, finding.message, code=finding.code)
            return


def conflicts(sheet: ParsedSheet, values: Numbers, rows: Sequence[Numbers] = ()) -> list[Problem]:
    """`values` and `rows` are our figures. A line that we have not worked is not compared."""
    found = []
    for stated in sheet.stated:
        ours = our_figure(stated, values, rows)
        is_dry = split_name(stated.line.name)[0] in ("dry_density", "compaction", "whole_compaction")
        if ours.known and not agrees(stated, ours, ours * sheet.doubt if is_dry else Exact(0)):
            found.append(conflict(sheet, stated, ours))
    # Every line after the first follows from it.
    return found[:1]


def our_figure(stated: Stated, values: Numbers, rows: Sequence[Numbers]) -> Exact:
    if stated.row:
        values = rows[stated.row - 1] if stated.row <= len(rows) else {}
    name = stated.line.printed_name
    # A curve that we do not correct counts as it is, and a whole percent is a rounded one.
    return Exact(values.get(name, values.get(name.removeprefix("corrected_").removeprefix("whole_"))))


def agrees(stated: Stated, ours: Exact, doubt: Exact) -> bool:
    """`doubt` is how far the rounding of our readings can move our figure."""
    line = stated.line
    our_half_step: Exact = Exact(1) / (2 * 10 ** (1 if line.name.startswith("whole_") else line.places))
    allowed = stated.half_step + our_half_step + doubt
    if line.unit and line.unit.dimension == "volume":
        allowed += ours * AGREE_VOLUME_SHARE
    if line.name.startswith("whole_"):
        allowed = max(allowed, Exact(1))
    return abs(stated.value - ours) <= max(allowed, least_allowed(line))


def least_allowed(line: Line) -> Exact:
    if line.unit and line.unit.dimension == "density":
        return convert(AGREE_KG_M3, "kg_m3", line.unit.key).rounded(line.places)
    return AGREE_COMPACTION_PCT if line.name == "compaction_pct" else Exact(0)


def conflict(sheet: ParsedSheet, stated: Stated, ours: Exact, cause: str = "") -> Problem:
    line, ratio = stated.line, stated.value / ours
    if ratio > 2 or ratio < Exact("0.5"):
        cause = cause or "Is it in another unit? Put the unit in its heading."
    cause = cause or next((words for part, words in CAUSES.items() if part in line.name), "")
    places = next((places for places in range(line.places, 3) if stated.value.rounded(places) == stated.value), 0)
    theirs, own = stated.value.text(places or line.places), ours.text(line.places)
    fact = f"the file gives {theirs} {line.symbol}".strip() + f", but its readings give {own} {line.symbol}".rstrip()
    cause = cause or "Is a reading mistyped, or a column taken for another?"
    return Problem(f"{fact}. {cause}", sheet.place, stated.place, CONFLICTING)


def verdict_named(text: str) -> str:
    word = re.sub(r"\s*[(,*].*|\s-\s.*|\.$", "", text.strip().lower())
    return next((verdict for verdict, ways in VERDICTS.items() if re.fullmatch(ways, word)), "")


def required_pct(sheet: ParsedSheet) -> Exact:
    """From such as 95, 0.95, ≥ 95 % or “At least 95.0 % of standard Proctor”."""
    figure = re.search(r"(?<![\w.,])(\d{2,3}|[01](?=[.,]))([.,]\d+)?(?!\d)", sheet.about.get("requirement", ""))
    value = Exact(figure[0].replace(",", ".")) if figure else BLANK
    return value * 100 if value < 2 else value


def against_itself(sheet: ParsedSheet, compaction_pct: Exact) -> list[Problem]:
    """A pass that falls short of the file's own requirement, even as a whole percent."""
    required = required_pct(sheet)
    if sheet.about.get("verdict") == PASS and compaction_pct + Exact("0.5") + AGREE_COMPACTION_PCT < required:
        words = (
            f"the file passes it and requires {required.text(1)} %, but its readings give {compaction_pct.text(1)} %."
        )
        return [Problem(f"{words} Is the result that of its retest?", sheet.place, code=CONFLICTING)]
    return []
