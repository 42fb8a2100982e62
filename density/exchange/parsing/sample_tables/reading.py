"""The sample tests in a spreadsheet: Hardpan's own export, or a lab's sieve analyses, limits and moistures."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from density.exchange.parsing.sample_tables.blocks import Block, WorksheetSplitter
from density.exchange.parsing.sample_tables.columns import choices_for, read_columns
from density.exchange.parsing.sample_tables.gradings import grading
from density.exchange.parsing.sample_tables.own_export import is_export, read_export
from density.exchange.parsing.sample_tables.specimens import NOT_ITS_MOISTURE, Specimen, fingerprint, gather
from density.exchange.parsing.sample_tables.titles import filled, title_cells
from density.exchange.parsing.sample_tables.trials import other_tests
from density.exchange.parsing.samples import sample_identity
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.tables import dates
from labsite.tables.cells import decimal_mark
from labsite.tables.columns import Answers
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import Table, TableError
from proctor.methods import atterberg, sieve

DAY = re.compile(r"\d\d?[-./]\d\d?[-./]\d{4}")


def read_sample_tables(tables: Sequence[Table], answers: Answers) -> ParsedFile:
    if not (tables := [table for table in tables if table.rows]):
        raise TableError("This file is empty.")
    if own := [table for table in tables if is_export(table)]:
        found = read_export(own, answers)
        for table in (table for table in tables if table not in own):
            found.note(f"Sheet “{table.name}” has other headings, and is not read.")
        return found
    found, answers = ParsedFile(left_out=list(answers.left_out)), _settled_by_the_file(answers, tables)
    splitters = [WorksheetSplitter(table, answers.mapping) for table in tables]
    if not any(splitter.blocks for splitter in splitters):
        # The widest of the first rows stands for the headings, so that they can be mapped.
        rows = tables[0].rows
        start = max(range(len(rows[:10])), key=lambda index: len(filled(rows[index][1])))
        titles = [cell for row in rows[:start] for cell in title_cells(tables[0], *row) or ()]
        captions = [str(cell) for _, cells in rows[:start] for cell in filled(cells)]
        block = Block(replace(tables[0], rows=rows[start:]), rows[start][1], titles, captions)
        splitters[0].blocks, splitters[0].notes = [block], []
    seen: dict[object, Specimen] = {}
    tests: list[tuple[Specimen, ParsedSheet]] = []
    for splitter in splitters:
        for note in splitter.notes if splitter.blocks else [f"Sheet “{splitter.table.name}” has no known headings."]:
            found.note(note)
        for specimen in _specimens_of(splitter, answers, found):
            if not found.hopeless:
                tests += [(specimen, sheet) for sheet in _read_tests(specimen, seen)]
    found.sheets = [sheet for _, sheet in tests]
    _join_samples(tests, found)
    _refuse_mixed_jobs(tests, found)
    if not (found.sheets or found.problems):
        found.problems += [Problem(note) for note in found.notes if note.endswith(NOT_ITS_MOISTURE)]
    found.choices = choices_for(found.columns)
    return found


def _settled_by_the_file(answers: Answers, tables: Sequence[Table]) -> Answers:
    """One table or title may leave open the decimal mark or the order of dates that the whole file shows."""
    texts = {cell for table in tables for _, cells in table.rows for cell in cells if isinstance(cell, str)}
    orders = dates.possible_orders({text for text in texts if DAY.fullmatch(text) and dates.readings_of(text)})
    order = answers.date_order or (orders[0] if len(orders) == 1 else "")
    return replace(answers, decimal_mark=answers.decimal_mark or decimal_mark(texts), date_order=order)


def _specimens_of(splitter: WorksheetSplitter, answers: Answers, found: ParsedFile) -> list[Specimen]:
    specimens: dict[str, Specimen] = {}
    worksheet, problems = fingerprint((splitter.table.name, splitter.table.rows)), []
    for block in splitter.blocks:
        before = len(found.problems)
        table = read_columns(block, answers, found)
        listed = {column.key for column in found.columns}
        found.columns += [column for column in table.columns if column.key not in listed]
        found.headings = found.headings or [str(cell) for cell in block.as_written]
        for note in table.notes:
            found.note(note)
        if len(found.problems) == before:
            gather(block, table, specimens, worksheet, found)
            problems += table.problems
    first_rows = {row: specimen.place for specimen in specimens.values() for row in specimen.rows}
    found.problems += [replace(problem, row=first_rows.get(problem.row, "")) for problem in problems]
    return list(specimens.values())


def _read_tests(specimen: Specimen, seen: dict[object, Specimen]) -> list[ParsedSheet]:
    """One bad cell refuses all that is said of the sample there, which can then be left out as one."""
    found = specimen.found
    try:
        for cell in specimen.clashes:
            earlier = str(specimen.cells[cell.name].value)[:30]
            raise RowError(f"this sample has “{earlier}” above. Is it another sample? Name each one.", cell.place)
        sheets = [*grading(specimen), *other_tests(specimen)]
        for sheet in (each for each in sheets if "key" not in each.sample):
            test = (sheet.kind, sample_identity(sheet.sample), sheet.entry.get("tested_on"), *specimen.table.headings)
            first, is_single = seen.setdefault(test, specimen), sheet.kind in (sieve.METHOD.key, atterberg.METHOD.key)
            if first.place != specimen.place and (is_single or first.worksheet != specimen.worksheet):
                raise RowError(
                    f"{first.place} has this test of a sample of the same name. Name them apart, or date them."
                )
    except RowError as problem:
        found.problems.append(Problem(str(problem), specimen.place, problem.cell))
        return []
    if not sheets:
        found.note(f"{specimen.place} holds no test that Hardpan reads, and is passed over.")
    return sheets


def _facts(sheet: ParsedSheet) -> frozenset[str]:
    """Gives the name, the parts of the source and the date by which its sample is known."""
    name, source, day = sample_identity(sheet.sample)
    return frozenset(filter(None, (name and f"named {name}", *source.split(", "), day)))


def _join_samples(tests: Sequence[tuple[Specimen, ParsedSheet]], found: ParsedFile) -> None:
    """A table that says less of a sample means the one that another table says more of, if only one fits."""
    named = [(specimen, sheet, _facts(sheet)) for specimen, sheet in tests if "key" not in sheet.sample]
    with_fact: dict[str, dict[frozenset[str], tuple[Specimen, dict[str, str]]]] = defaultdict(dict)
    for specimen, sheet, facts in named:
        for fact in facts:
            with_fact[fact].setdefault(facts, (specimen, sheet.sample))
    for specimen, sheet, facts in named:
        others = min((with_fact[fact] for fact in facts), key=len, default={})
        if not (fits := [each for each in others if facts < each]):
            continue
        other, sample = others[fullest := max(fits, key=len)]
        is_known = "reference" in sheet.sample or len(facts) > 1
        if is_known and other.table is not specimen.table and all(each <= fullest for each in fits):
            sheet.sample = sample | sheet.sample | {name: sample[name] for name in sample.keys() & {"source"}}
            found.note("A sample that one table says less of is joined to the only one in another table that fits.")
        else:
            found.note(f"{specimen.place} may be of the sample at {other.place}, but is kept apart. Name both in full.")


def _refuse_mixed_jobs(tests: Sequence[tuple[Specimen, ParsedSheet]], found: ParsedFile) -> None:
    firsts: dict[tuple[str, ...], Specimen] = {}
    for specimen, sheet in (each for each in tests if "job" in each[0].cells):
        first = firsts.setdefault(sample_identity(sheet.sample), specimen)
        if first.text("job").casefold() != specimen.text("job").casefold() and not found.refuses(sheet):
            words = f"{first.place} has a sample of this name in another job, “{first.text('job')[:30]}”."
            found.refuse(sheet, f"{words} Name them apart, or give each job its own file.", specimen.cells["job"].place)
