"""Curves from an AGS4 file: groups CMPG and CMPT. The other lab's reported peak is kept."""

import csv
import re
from collections import defaultdict
from io import StringIO

from density.exchange.parsing.curves import listed
from density.exchange.parsing.method_names import effort_of, sieve_of_method
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.tables.headings import unit_named
from labsite.tables.problems import Problem
from labsite.tables.reading import MOST_ROWS, TableError, too_many_rows
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import NumberError, check_reading, parse_number, plain_text
from labsite.worksheet.units import UNITS, US, convert
from proctor.methods import supplied

KEYS = ("LOCA_ID", "SAMP_TOP", "SAMP_REF", "SAMP_TYPE", "SAMP_ID", "SPEC_REF", "SPEC_DPTH", "CMPG_TESN")
# The 1 litre mold is 105 mm across, and stands where the 102 mm one does.
MOLDS = {"1LITRE": "102", "102MM": "102", "4IN": "102", "CBR": "152", "152MM": "152", "6IN": "152"}
ASSUMED = "The other lab assumed its relative density."
# AGS4 has no headings for the oversize correction, so Hardpan's own files carry it in the remarks.
OVERSIZE = ("oversize_pct", "oversize_relative_density", "oversize_moisture_pct")
OVERSIZE_WORDS = "Oversize: {} % of relative density {} at {} % moisture"
SIEVE_WORDS = "Oversize sieve: {} mm"
READ = ("SPEC_DESC", "CMPT_TESN", "CMPT_MC", "CMPT_DDEN")
READ_OF_A_TEST = ("LAB", "METH", "TYPE", "MOLD", "PDEN", "MAXD", "MCOP", "REM")
Row = dict[str, str]


def is_ags(text: str) -> bool:
    if re.search(r'(?m)^\s*"\*\*[A-Z?]{3,5}"', text[:5000]):
        raise TableError("This is an AGS3 file. Hardpan reads AGS4: ask the other lab for that, or convert it.")
    return bool(re.search(r'(?mi)^\s*"?GROUP"?\s*,\s*"?\w{4}"?[\s,]*\n\s*"?HEADING', text[:5000].replace("\r", "\n")))


def read_ags(text: str, units: str) -> ParsedFile:
    groups = groups_of(text, ("CMPG", "CMPT", "TRAN"))
    if not data_of(groups, "CMPG"):
        raise TableError("This AGS4 file holds no compaction tests (group CMPG).")
    found, points = ParsedFile(), defaultdict(list)
    for row in data_of(groups, "CMPT"):
        points[_key(row)].append(row)
    for row in data_of(groups, "CMPG"):
        try:
            found.sheets.append(_curve(row, points.pop(_key(row), []), groups, units))
        except TableError as problem:
            found.problems.append(Problem(str(problem)))
    for rows in points.values():
        found.problems.append(
            Problem("this point (CMPT) belongs to no test in group CMPG.", f"Line {rows[0]['line_number']}")
        )
    found.note(f"Densities are converted to {'pcf' if units == US else 'kg/m³'}. Each curve takes the file's date.")
    read = {*KEYS, *READ, *(f"CMPG_{name}" for name in READ_OF_A_TEST), "HEADING", "line_number"}
    rows = [*data_of(groups, "CMPG"), *data_of(groups, "CMPT")]
    if unread := sorted({name for row in rows for name, text in row.items() if text} - read):
        found.note(f"These headings are not read: {', '.join(unread)}. Nor is any group but CMPG, CMPT and TRAN.")
    found.listed = listed
    return found


def groups_of(text: str, wanted: tuple[str, ...]) -> dict[str, list[Row]]:
    from python_ags4 import AGS4

    lines = [line.strip() if line.strip(', \t"') else "" for line in re.split("\r\n|\r|\n", text)]
    if len(lines) > 10 * MOST_ROWS:
        raise too_many_rows()
    try:
        data = AGS4.AGS4_to_dict(StringIO("\n".join(lines) + "\n"), get_line_numbers=True)[0]
    except (AGS4.AGS4Error, KeyError, IndexError, csv.Error) as problem:
        cause = problem if isinstance(problem, AGS4.AGS4Error) else "a row stands outside its group."
        raise TableError(f"This AGS4 file is damaged: {cause}") from problem
    groups = {
        name: [
            dict(zip(columns, (" ".join(str(cell).split()) for cell in row), strict=True))
            for row in zip(*columns.values(), strict=False)
        ]
        for name, columns in data.items()
        if name in wanted
    }
    if sum(map(len, groups.values())) > MOST_ROWS:
        raise too_many_rows()
    return groups


def data_of(groups: dict[str, list[Row]], name: str) -> list[Row]:
    return [row for row in groups.get(name, []) if row["HEADING"] == "DATA"]


def _key(row: Row) -> tuple[str, ...]:
    return tuple(re.sub(r"^(\d+\.\d*?)0*$", r"\1", row.get(name, "")).rstrip(".") for name in KEYS)


def number_in(row: Row, heading: str, unit_row: Row | None = None, target: str = "", *, signed: bool = False) -> str:
    """With `unit_row`, a density: it is converted from the unit that the file states."""
    if not row.get(heading):
        return ""
    try:
        number = check_reading(parse_number(row[heading].lstrip("#"), decimal_mark="."), signed=signed)
        if unit_row is None:
            return plain_text(number)
        unit = unit_named(unit_row.get(heading) or "Mg/m3")
        if unit not in UNITS or UNITS[unit].dimension != "density":
            raise NumberError(f"“{unit_row[heading]}” is not a unit of density.")
        return plain_text(convert(Exact(number), unit, target).decimal(3 if target == "g_cm3" else 1))
    except NumberError as problem:
        raise TableError(f"Line {row['line_number']}, {heading}: {problem}") from problem


def _curve(row: Row, points: list[Row], groups: dict[str, list[Row]], units: str) -> ParsedSheet:
    def unit_row(group: str) -> Row:
        return next((each for each in groups[group][:3] if each["HEADING"] == "UNIT"), {})

    density, transmission = "pcf" if units == US else "kg_m3", next(iter(data_of(groups, "TRAN")[:1]), {})
    place = [row.get("LOCA_ID", ""), row.get("SAMP_TOP") and f"at {row['SAMP_TOP']} m", row.get("SPEC_DESC", "")]
    entry = {
        "tested_on": transmission.get("TRAN_DATE", "")[:10],
        "source": " ".join(filter(None, place))[:150],
        "reference": "/".join(filter(None, (row.get(name) for name in ("SAMP_REF", "SPEC_REF", "CMPG_TESN"))))[:40],
        "supplier": (row.get("CMPG_LAB") or transmission.get("TRAN_PROD", ""))[:150],
        "supplier_method": (row.get("CMPG_METH") or row.get("CMPG_TYPE", ""))[:150],
        "mold_diameter_mm": MOLDS.get("".join(row.get("CMPG_MOLD", "").upper().split()), ""),
        "relative_density": number_in(row, "CMPG_PDEN", unit_row("CMPG"), "g_cm3"),
        "peak_max_dry_density": number_in(row, "CMPG_MAXD", unit_row("CMPG"), density),
        "peak_optimum_moisture_pct": number_in(row, "CMPG_MCOP"),
        "remarks": " ".join(filter(None, [row.get("CMPG_REM"), ASSUMED * ("#" in row.get("CMPG_PDEN", ""))]))[:2000],
    }
    if oversize := re.search(OVERSIZE_WORDS.format(*[r"([0-9.]{1,13})"] * 3), row.get("CMPG_REM", "")):
        entry |= zip(OVERSIZE, oversize.groups(), strict=True)
    sieve = re.search(SIEVE_WORDS.format(r"(4\.75|9\.5|19)"), row.get("CMPG_REM", ""))
    entry["oversize_sieve_mm"] = sieve[1] if sieve else sieve_of_method(row.get("CMPG_METH", ""))
    effort = effort_of(row.get("CMPG_TYPE", ""), row.get("CMPG_METH", ""))
    assert supplied.METHOD.rows
    if len(points) > supplied.METHOD.rows.most:
        raise TableError(f"Line {row['line_number']}: this test has more than {supplied.METHOD.rows.most} points.")
    for number, point in enumerate(points, 1):
        entry[f"points-{number}-moisture_pct"] = number_in(point, "CMPT_MC")
        entry[f"points-{number}-dry_density"] = number_in(point, "CMPT_DDEN", unit_row("CMPT"), density)
    entry = {name: text for name, text in entry.items() if text} | {"effort": effort}
    return ParsedSheet(f"Line {row['line_number']}", supplied.METHOD.key, entry, units={"units": units})
