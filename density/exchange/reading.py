"""From a file's bytes to what it was understood to say."""

import re

from density.exchange.reading_ags import is_ags, read_ags
from density.exchange.reading_curves import read_curves
from density.exchange.reading_tests import read_tests
from density.exchange.understanding import Found, Understanding
from equipment.methods import cylinder_chart
from labsite.tables.columns import Answers
from labsite.tables.pairs import read_pairs
from labsite.tables.reading import Table, TableError, check_size, decode, is_workbook, read_bytes
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.units import SI

WHAT = {"tests": "Field tests", "curves": "Curves", "chart": "Cylinder chart"}
CHART_TITLES = {"water_temperature_c": "water temperature", "temperature_correction": "temperature correction"}


def understand(what: str, content: bytes, answers: Answers) -> Understanding:
    """It raises nothing for a bad file: `problems` says what is wrong."""
    try:
        check_size(len(content))
        if not is_workbook(content) and is_ags(text := decode(content)):
            if what != "curves":
                raise TableError("This is an AGS4 file, from which only curves are read.")
            return read_ags(text, answers.units or SI)
        tables = read_bytes(content)
        found = {"tests": read_tests, "curves": read_curves, "chart": _read_chart}[what](tables, answers)
    except TableError as problem:
        return Understanding(problems=[str(problem)])
    for note in (note for table in tables for note in table.notes):
        found.note(note)
    for column in found.columns:
        if column.heading and not column.name:
            found.note(f"The heading “{column.heading}” is not recognised, so its column is not read.")
    if not found.sheets and not found.problems:
        found.problems.append("No rows were found under the headings. Check them against the template, or map them.")
    return found


def _read_chart(tables: list[Table], answers: Answers) -> Understanding:
    pairs = read_pairs(tables, answers.decimal_mark)
    rows = [[plain_text(value) for value in pair] for pair in pairs]
    # No cylinder in cm³ ends under 10, and none in ft³ reaches it.
    entry = {"cylinder_unit": "ft3" if max(pairs)[0] < 10 else "cm3", "rows": "\n".join(map("\t".join, rows))}
    titles = "\n".join(" ".join(map(str, cells)) for table in tables for _, cells in table.rows[:10])
    for name, words in CHART_TITLES.items():
        if stated := re.search(rf"(?i){words}:? *([0-9]{{1,2}}([.,][0-9]{{1,6}})?)(?! *°? *F|[0-9])", titles):
            entry[name] = stated[1].replace(",", ".")
    listing = [{"scale_reading": scale, "actual_volume": volume} for scale, volume in rows]
    return Understanding([Found("The chart", cylinder_chart.METHOD.key, entry)], listing=listing)
