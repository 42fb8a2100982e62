"""Gauge tests from an AGS4 file, as a table. Group IDEN has no weights, so no other method can be worked from it."""

import re

from density.exchange.parsing.ags import OVERSIZE, OVERSIZE_WORDS, SIEVE_WORDS, AgsFile, AgsRow, number_in
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import Table, TableError, Value
from labsite.worksheet.exact import Exact
from labsite.worksheet.units import density_unit

# AGS4 has no headings for these, so Hardpan's own files carry them in LOCA_REM and IDEN_REM.
PLACE_WORDS = {"station": "Station", "offset": "Offset", "location": "Location", "lift": "Lift", "depth": "Depth"}
PLACE_WORDS |= {"elevation": "Elevation", "retest_of_label": "Retest of", "lot": "Lot"}
PROBE_WORDS, BACKSCATTER_WORDS = "Probe depth: {}", "By backscatter"
PEAK_WORDS, SHARE_WORDS = "Peak: {} Mg/m3 at {} %", "Oversize: {} %"
FIGURE = r"([0-9]{1,6}(?:\.[0-9]{1,6})?)"


def gauge_table(text: str, units: str) -> tuple[Table, list[Problem]]:
    """The problems are of rows that the table lacks."""
    ags = AgsFile(text, ("LOCA", "IDEN"))
    tests, places = ags.rows["IDEN"], {row.get("LOCA_ID"): row for row in ags.rows["LOCA"]}
    shots = [row for row in tests if re.search(r"(?i)nuc|ndg|ndm", row.get("IDEN_TYPE", ""))]
    if not shots and not ags.problems:
        raise TableError("This AGS4 file holds no nuclear gauge tests (group IDEN). Import its curves as curves.")
    rows, problems = {}, ags.problems
    for row in shots:
        number = int(row["line_number"])
        try:
            rows[number] = _place(row, places.get(row.get("LOCA_ID"), {})) | _shot(row, ags.units["IDEN"], units)
        except RowError as problem:
            problems.append(Problem(str(problem), f"Row {number}", problem.cell))
    if not rows:
        return Table("", []), problems
    headings = list(dict.fromkeys(name for row in rows.values() for name, cell in row.items() if cell))
    lines: list[tuple[int, list[Value]]] = [(min(rows) - 1, list(headings))]
    lines += [(number, [row.get(name, "") for name in headings]) for number, row in rows.items()]
    notes = ["AGS4 gives final figures, so no offset is applied to them. A row's number is its line in the file."]
    if passed_over := len(tests) - len(shots):
        notes.append(f"Tests by other methods are not read, since AGS4 does not hold their weights: {passed_over}.")
    return Table("", lines, notes=tuple(notes)), problems


def _place(test: AgsRow, place: AgsRow) -> dict[str, str]:
    labels = "|".join(PLACE_WORDS.values())
    remark, depth = place.get("LOCA_REM", ""), number_in(test, "IDEN_DPTH", signed=True)
    # Another lab's remark may well start with its lot. Hardpan's does so only at a place that it has named itself.
    is_anothers = remark.startswith("Lot: ") and not re.fullmatch(r"T\d+(r\d+)?", test.get("LOCA_ID", ""))
    if re.match(rf"({labels}): ", remark) and not is_anothers:
        said = dict(part.split(": ", 1) for part in re.split(rf"; (?=(?:{labels}): )", remark))
        said["Depth below grade"] = said.pop("Depth", "")
    else:
        level = Exact(number_in(place, "LOCA_GL", signed=True) or None) - Exact(depth or 0)
        words = (test.get("LOCA_ID"), place.get("LOCA_CNGE"), remark)
        said = {
            "Location": ", ".join(filter(None, words))[:200],
            "Depth below grade": depth and f"{depth.replace('-', '+')} m",
            "Elevation": f"{level.text(2)} m" if level.known else "",
        }
    return said | {"Work area": place.get("LOCA_LOCA", "")}


def _shot(test: AgsRow, unit_row: AgsRow, units: str) -> dict[str, str]:
    remark, unit = test.get("IDEN_REM", ""), density_unit(units)
    said = {
        "Test": test.get("IDEN_TESN", "").lstrip("#"),
        "Method": "nuclear",
        "Date": test.get("IDEN_DATE", "")[:10],
        f"wet_density_{unit}": number_in(test, "IDEN_IDEN", unit_row, unit),
        "gauge_moisture_pct": number_in(test, "IDEN_MC"),
        "offsets_are": "in-gauge",
        "Mode": "backscatter" if BACKSCATTER_WORDS in remark else "",
        "Remarks": remark[:1500],
    }
    if peak := re.search(PEAK_WORDS.format(FIGURE, FIGURE), remark):
        maximum = number_in(test | {"IDEN_REM": peak[1]}, "IDEN_REM", {}, unit)
        said |= {f"max_dry_density_{unit}": maximum, "optimum_moisture_pct": peak[2]}
    patterns = {
        ("Probe depth",): PROBE_WORDS.format(r"([0-9.]{1,13} (?:mm|in))"),
        ("Verdict",): r"(?:^|\. )(Pass|Fail): ",
        OVERSIZE[:1]: SHARE_WORDS.format(FIGURE),
        OVERSIZE: OVERSIZE_WORDS.format(*[FIGURE] * 3),
        ("oversize_sieve_mm",): SIEVE_WORDS.format(FIGURE),
    }
    for names, pattern in patterns.items():
        if found := re.search(pattern, remark):
            said |= zip(names, found.groups(), strict=True)
    return said
