"""From a file's bytes to the sheets that it holds."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from density.exchange.parsing import legacy, samples
from density.exchange.parsing.ags import is_ags
from density.exchange.parsing.ags_gauge_tests import gauge_table
from density.exchange.parsing.ags_lab_tests import read_ags_curves, read_ags_samples
from density.exchange.parsing.curves import read_curves
from density.exchange.parsing.field_tests import read_tests
from density.exchange.parsing.sample_tables.reading import read_sample_tables
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from equipment.methods import cylinder_chart
from labsite.tables.columns import Answers
from labsite.tables.decoding import decode
from labsite.tables.heading_row import UNUSED
from labsite.tables.pairs import read_pairs
from labsite.tables.problems import Problem
from labsite.tables.reading import Table, TableError, check_size, is_workbook, read_bytes
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import SI

WHAT = {"tests": "Field tests", "curves": "Curves", "samples": "Samples and lab tests", "chart": "Cylinder chart"}
CHART_TITLES = {"water_temperature_c": "water temperature", "temperature_correction": "temperature correction"}
Recall = Callable[[str, list[Table]], dict[str, str]]


def parse_file(what: str, content: bytes, answers: Answers, recall: Recall | None = None) -> ParsedFile:
    """It raises nothing for a bad file: `problems` says what is wrong. `recall` finds a mapping made before."""
    try:
        check_size(len(content))
        if not is_workbook(content) and is_ags(text := decode(content, answers.code_page)):
            found = _parse_ags(what, text, answers, recall)
        else:
            found = _parse_tables(what, read_bytes(content, answers.code_page), answers, recall)
            if what in ("tests", "curves") and not is_workbook(content):
                found.earlier_readers.append(partial(legacy.first_release_in_european, what, content, answers))
    except TableError as problem:
        return ParsedFile(problems=[Problem(str(problem))])
    found.what = what
    if what == "samples":
        samples.check(found, answers.units or SI)
    if not found.sheets and not found.problems:
        empty = "No rows were found under the headings. Check them against the template, or map them."
        found.problems.append(Problem(empty))
    found.leave_out(answers.left_out)
    return found


def _parse_ags(what: str, text: str, answers: Answers, recall: Recall | None) -> ParsedFile:
    units = answers.units or SI
    if what == "chart":
        raise TableError("This is an AGS4 file, from which only samples, curves and gauge tests are read.")
    if what == "curves":
        return read_ags_curves(text, units)
    if what == "samples":
        found = read_ags_samples(text, units)
        found.earlier_index_tests = partial(legacy.index_tests_in_ags, text)
        return found
    table, problems = gauge_table(text, units)
    found = _parse_tables(what, [table], replace(answers, decimal_mark="."), recall) if table.rows else ParsedFile()
    found.problems[:0] = problems
    return found


def _parse_tables(what: str, tables: list[Table], answers: Answers, recall: Recall | None) -> ParsedFile:
    recalled = recall(what, tables) if recall and what != "chart" else {}
    mapped = replace(answers, mapping={**recalled, **answers.mapping})
    read = {"tests": read_tests, "curves": read_curves, "samples": read_sample_tables, "chart": _read_chart}[what]
    found = read(tables, mapped)
    if what == "samples":
        found.earlier_index_tests = lambda: (each for table in tables for each in legacy.index_tests_in_table(table))
    elif what != "chart":
        found.earlier_readers += legacy.without_later_columns(
            lambda mapping: read(tables, replace(mapped, mapping={**mapped.mapping, **mapping})),
            found.columns,
            recalled,
        )
        found.earlier_readers.append(partial(legacy.first_release, what, tables, answers))
    for note in (note for table in tables for note in table.notes):
        found.note(note)
    _account_for_columns(found, recalled.keys() - answers.mapping.keys())
    return found


def _account_for_columns(found: ParsedFile, recalled: set[str]) -> None:
    """First among the notes, so that no number of others hides them."""
    groups: dict[str, list[str]] = {}
    notes = []
    for column in found.columns:
        quoted = f"“{column.key}”"
        read_as = f"{quoted} as {found.choices.get(column.name, column.name)}"
        if not column.name:
            cause = f"The heading {quoted} is not recognised" if column.heading else f"{column.key} has no heading"
            notes.append(f"{cause}, so {'its column' if column.heading else 'it'} is not read.")
        elif column.name == UNUSED and column.key in found.results:
            groups.setdefault("Calculated again from the readings", []).append(quoted)
        elif column.name == UNUSED or column.name not in found.choices:
            groups.setdefault("Not read", []).append(quoted)
        elif column.name in found.results:
            groups.setdefault("Compared with what Hardpan has or calculates, and not saved", []).append(quoted)
        if column.key in recalled:
            groups.setdefault("Mapped as in the lab's last file with these headings", []).append(read_as)
        elif column.guessed and column.name != UNUSED and column.name not in found.results:
            groups.setdefault("Read by their usual meaning", []).append(read_as)
    found.notes[:0] = [*(f"{words}: {', '.join(names)}." for words, names in groups.items()), *notes]


def _read_chart(tables: list[Table], answers: Answers) -> ParsedFile:
    pairs = read_pairs(tables, answers.decimal_mark)
    rows = [[plain_text(value) for value in pair] for pair in pairs]
    # No cylinder in cm³ ends under 10, and none in ft³ reaches it.
    entry = {"cylinder_unit": "ft3" if max(pairs)[0] < 10 else "cm3", "rows": "\n".join(map("\t".join, rows))}
    titles = "\n".join(" ".join(map(str, cells)) for table in tables for _, cells in table.rows[:10])
    for name, words in CHART_TITLES.items():
        if stated := re.search(rf"(?i){words}:? *([0-9]{{1,2}}([.,][0-9]{{1,6}})?)(?! *°? *F|[0-9])", titles):
            entry[name] = stated[1].replace(",", ".")
    listing = [{"scale_reading": scale, "actual_volume": volume} for scale, volume in rows]
    return ParsedFile([ParsedSheet("The chart", cylinder_chart.METHOD.key, entry)], listed=lambda sheet: listing)
