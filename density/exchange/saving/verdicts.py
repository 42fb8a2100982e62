"""What a file requires of a test, and its verdict, beside the specification that the test gets here."""

from density.exchange.parsing.comparing import required_pct
from density.exchange.parsing.sheets import ParsedSheet
from density.exchange.parsing.vocabulary import COUNTS
from density.methods.verdict import FAIL, PASS, judge
from density.models import FieldTest
from labsite.tables.problems import Problem
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.rounding import HALF_UP, rounding_by


def against_specification(sheet: ParsedSheet, test: FieldTest) -> tuple[list[Problem], list[str]]:
    """What stops the import, and what the test's remarks must say."""
    required, theirs, effort = required_pct(sheet), sheet.about.get("verdict"), sheet.about.get("effort")
    if effort and test.curve and test.curve.effort not in (None, "", effort):
        words = (
            f"the file names a {effort} Proctor, but {test.curve.label} is {test.curve.effort}. Is it another curve?"
        )
        return [Problem(words, sheet.place, code=CONFLICTING)], []
    specification, remarks = test.specification, []
    if required.known and not (specification and required == specification.limits.least_pct):
        here = f"{specification} requires {specification.limits.least_pct.text(1)} %" if specification else ""
        remarks.append(f"The imported file requires {required.text(1)} %{here and f', but {here}'}.")
    # A draft that still lacks something shows no Pass, but its figures must agree with the file all the same.
    if not (so_far := test.verdict_so_far()):
        return [], remarks + ([f"The imported file gives it a {theirs}."] if theirs == FAIL else [])
    ours = so_far.word
    falls_short = bool(remarks) and ours == PASS and test.figures.exact("compaction_pct") < required
    if not theirs and ours == PASS and sheet.stated and _verdict_on_its_figures(sheet, test) == FAIL:
        remarks.append("It passes, but would fail on the imported file's own figures, which differ only by rounding.")
    if theirs in (None, ours) and not falls_short:
        return [], remarks
    said = f"requires {required.text(1)} %" if falls_short else f"gives it a {theirs}"
    limits = f"{specification} ({test.values['requirement']})"
    fact = f"file {said}, but at {test.headline} it is a {ours} under {limits}."
    # An export keeps the verdict of the limits and the rounding that held when it was approved.
    if "record_id" in sheet.about or (not falls_short and _verdict_on_its_figures(sheet, test) == theirs):
        return [], [f"The imported {fact}"]
    return [Problem(f"the {fact} Is it under another specification?", sheet.place, code=CONFLICTING)], []


def not_compared(sheet: ParsedSheet, test: FieldTest) -> list[str]:
    """A remark for a test that waits for its curve, so that the reviewer can compare what the import could not."""
    stated = [each.value for each in sheet.stated if each.line.name == "compaction_pct"]
    waits = "compaction_pct" not in test.values
    return [f"The imported file gives {value.text(1)} % compaction." for value in stated if waits]


def other_counts(sheet: ParsedSheet, test: FieldTest) -> list[str]:
    """The sheet takes the day's counts from the gauge's own record, so a file's are kept only where they differ."""
    return [
        f"The imported file gives a {column.replace('_', ' ')} of {sheet.about[column]}."
        for column, name in COUNTS.items()
        if column in sheet.about and Exact(sheet.about[column]) != test.figures.exact(name)
    ]


def _verdict_on_its_figures(sheet: ParsedSheet, test: FieldTest) -> str:
    """They agree with ours, so only rounding lies between this verdict and ours."""
    assert test.specification
    figures = {name: test.figures.exact(name) for name in ("compaction_pct", "moisture_pct", "optimum_moisture_pct")}
    figures |= {each.line.name: each.value for each in sheet.stated if each.line.name in figures}
    with rounding_by(HALF_UP):
        return judge(test.specification.limits, *figures.values()).word
