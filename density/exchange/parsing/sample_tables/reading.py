"""The sample tests in a spreadsheet: Hardpan's own export, or a lab's sieve analyses, limits and moistures."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from density.exchange.parsing.sample_tables import gradings, trials
from density.exchange.parsing.sample_tables.blocks import Block, Cutter
from density.exchange.parsing.sample_tables.columns import choices_for, columns_of
from density.exchange.parsing.sample_tables.own_export import is_export, read_export
from density.exchange.parsing.sample_tables.sieve_figures import Habits
from density.exchange.parsing.sample_tables.specimens import Specimen, specimens_in
from density.exchange.parsing.sheets import ParsedFile
from labsite.tables.columns import Answers
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import Table, TableError


def read_sample_tables(tables: Sequence[Table], answers: Answers) -> ParsedFile:
    filled = [table for table in tables if table.rows]
    if not filled:
        raise TableError("This file is empty.")
    if own := [table for table in filled if is_export(table)]:
        found = read_export(own, answers)
        for table in (table for table in filled if table not in own):
            found.note(f"Sheet “{table.name}” has other headings, and is not read.")
        return found
    found = ParsedFile(left_out=list(answers.left_out))
    for block in (block for table in filled for block in Cutter(table, answers.mapping).cut()):
        _read_block(block, answers, found)
        if found.hopeless:
            break
    found.choices = choices_for(found.columns)
    return found


def _read_block(block: Block, answers: Answers, found: ParsedFile) -> None:
    table = columns_of(block, answers)
    listed = {column.key for column in found.columns}
    found.columns += [column for column in table.columns if column.key not in listed]
    found.headings = found.headings or [str(cell) for cell in block.as_written]
    for note in table.notes:
        found.note(note)
    specimens = specimens_in(block, table, found)
    first_rows = {row: each.place for each in specimens for row in each.rows}
    found.problems += [replace(problem, row=first_rows.get(problem.row, "")) for problem in table.problems]
    sieved = []
    for specimen in specimens:
        with _refusing(specimen):
            for cell in specimen.clashes:
                earlier = str(specimen.cells[cell.name].value)[:30]
                raise RowError(f"this sample has “{earlier}” above. Is it another sample?", cell.place)
            stack = gradings.stack_of(specimen)
            sieved.append((specimen, stack, gradings.figures_of(specimen, stack)))
    habits = Habits.of([(specimen, figures) for specimen, _, figures in sieved])
    for specimen, stack, figures in sieved:
        with _refusing(specimen):
            own, grading = trials.sorted_trials(specimen), gradings.grading(specimen, stack, figures, habits)
            others = [*trials.limits(specimen, own), *trials.moistures(specimen, own), *trials.gravities(specimen)]
            found.sheets += filter(None, [grading, *others])
            if not (grading or others):
                found.note(f"{specimen.place} holds no test that Hardpan reads, and is passed over.")


@contextmanager
def _refusing(specimen: Specimen) -> Iterator[None]:
    """One bad cell refuses all that its table says of the sample, which can then be left out as one."""
    try:
        yield
    except RowError as problem:
        specimen.found.problems.append(Problem(str(problem), specimen.place, problem.cell))
