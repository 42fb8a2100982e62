"""An AGS4 file's curves (CMPG and CMPT), and its index tests, each by its kind's own declaration."""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from density.exchange.parsing import curves
from density.exchange.parsing.ags import (
    OVERSIZE,
    OVERSIZE_WORDS,
    SAMPLE_KEYS,
    SIEVE_WORDS,
    TEST_KEYS,
    AgsFile,
    AgsRow,
    key_of,
    number_in,
    place_of,
)
from density.exchange.parsing.method_names import effort_of, sieve_of_method
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.records.models import Family
from labsite.records.working.registry import Kind, kinds_of
from labsite.tables.headings import plain, unit_named
from labsite.tables.problems import Problem, RowError
from labsite.tables.reading import TableError
from labsite.worksheet.exact import Exact
from labsite.worksheet.units import UNITS, density_unit
from proctor.methods import supplied

# The 1 litre mold is 105 mm across, and stands where the 102 mm one does.
MOLDS = {"1LITRE": "102", "102MM": "102", "4IN": "102", "CBR": "152", "152MM": "152", "6IN": "152"}
ASSUMED = "The other lab assumed its relative density."
TOLD_APART_BY_SIZE = {"kg_m3", "g_cm3"}
"""A solid's density is read in either of these units, whichever its heading names."""
CURVE_GROUPS = ("CMPG", "CMPT", "TRAN", "PROJ")
READ = ("SPEC_DESC", "CMPT_TESN", "CMPT_MC", "CMPT_DDEN", "line_number")
READ_OF_A_CURVE = ("LAB", "METH", "TYPE", "MOLD", "PDEN", "MAXD", "MCOP", "REM", "200", "375")


def declared_groups(kind: Kind) -> Mapping[str, tuple[str, ...]]:
    return getattr(kind.model, "AGS_GROUPS", {})


def read_ags_curves(text: str, units: str) -> ParsedFile:
    ags = AgsFile(text, CURVE_GROUPS)
    if not ags.rows["CMPG"] and not ags.problems:
        raise TableError("This AGS4 file holds no compaction tests (group CMPG).")
    found = _begin(ags)
    _add_curves(ags, units, found)
    found.note("No group is read but CMPG, CMPT and TRAN. To read its other lab tests too, import it as samples.")
    found.listed = curves.listed
    return found


def read_ags_samples(text: str, units: str) -> ParsedFile:
    kinds = [kind for kind in kinds_of(Family.INDEX_TEST) if declared_groups(kind)]
    groups = [group for kind in kinds for group in declared_groups(kind)]
    ags = AgsFile(text, {*groups, *CURVE_GROUPS, "SAMP"})
    if not any(ags.rows[group] for group in (*groups, "CMPG")) and not ags.problems:
        raise TableError(f"This AGS4 file holds no lab test that Hardpan reads ({', '.join(groups)} or CMPG).")
    found = _begin(ags)
    rows = [row for kind in kinds for row in _add_index_tests(ags, kind, units, found)]
    rows += _add_curves(ags, units, found)
    logged = {key_of(row, SAMPLE_KEYS): row for row in ags.rows["SAMP"]}
    described = {key_of(row, SAMPLE_KEYS): row["SPEC_DESC"] for row in reversed(rows) if row.get("SPEC_DESC")}
    for sheet, row in zip(found.sheets, rows, strict=True):
        key = key_of(row, SAMPLE_KEYS)
        sheet.sample = _sample({"SPEC_DESC": described.get(key, "")} | logged.get(key, {}), row, found.issued_on)
    found.note("AGS4 gives no date of testing, so each test takes the file's date, as does an undated sample.")
    if others := sorted(set(ags.other_groups) - {"ABBR", "DICT", "FILE", "LOCA", "TYPE", "UNIT"}):
        found.note(f"These groups are not read: {', '.join(others)}.")
    return found


def _begin(ags: AgsFile) -> ParsedFile:
    issuer = (ags.first("PROJ", "PROJ_ID"), ags.first("TRAN", "TRAN_PROD"))
    return ParsedFile(problems=ags.problems, issued_on=ags.first("TRAN", "TRAN_DATE")[:10], issuer=issuer)


def _sample(logged: AgsRow, test: AgsRow, issued_on: str) -> dict[str, str]:
    """Hardpan's own files give no depth, and carry the source in the remarks."""
    depth, taken = test.get("SAMP_TOP", ""), re.match(r"\d{4}-\d\d-\d\d", logged.get("SAMP_DTIM", ""))
    depth = Exact(depth).text(2) if re.fullmatch(r"[0-9]{1,6}(\.[0-9]{1,2}0{0,6})?", depth) else depth
    place = ", ".join(filter(None, (test.get("LOCA_ID"), depth and f"{depth} m")))
    return {
        "key": "|".join(key_of(test, SAMPLE_KEYS)),
        "reference": (test.get("SAMP_REF") or test.get("SAMP_ID", ""))[:40],
        "source": (place if depth else logged.get("SAMP_REM") or place)[:150],
        "description": (logged.get("SAMP_DESC") or logged["SPEC_DESC"])[:150],
        "tested_on": taken[0] if taken else issued_on,
    }


def _own_numbers(row: AgsRow, heading: str) -> dict[str, str]:
    """The numbers that the test and its sample have in their project, if Hardpan wrote this row."""
    place, number = re.fullmatch(r"([SIC])(\d{1,9})(r\d+)?", row.get("SAMP_ID", "")), row.get(heading, "").split()[:1]
    if not place or row.get("LOCA_ID") != place[0] or row.get("SAMP_TOP"):
        return {}
    return {"own_number": "".join(number), "own_sample_number": place[2] if place[1] == "S" else ""}


def _add_index_tests(ags: AgsFile, kind: Kind, units: str, found: ParsedFile) -> list[AgsRow]:
    """Returns the row of each test that it adds."""
    model: Any = kind.model
    group, *of_points = declared_groups(kind)
    _check_units(ags, kind, found)
    points, added = ags.by_test(of_points[0]) if of_points else {}, []
    tests = [(row, points.pop(key_of(row), [])) for row in ags.rows[group]]
    # Points whose own row is missing are a test all the same.
    tests += [(rows[0], rows) for rows in points.values()]
    for row, own_points in tests:
        sheet = ParsedSheet(place_of(row), kind.key, units={"units": units}, about=_own_numbers(row, "SPEC_REF"))
        try:
            sheet.entry = {name: text for name, text in model.entry_from_ags(row, own_points).items() if text}
        except ValueError as problem:
            found.refuse(sheet, problem)
        else:
            if not sheet.entry.keys() - {"remarks"}:
                found.note(f"{sheet.place} ({group}) holds no measured result, and is passed over.")
                continue
        depth = row.get("SPEC_DPTH", "")
        specimen = f"The specimen is from {depth} m." if depth not in ("", row.get("SAMP_TOP")) else ""
        remarks = " ".join(filter(None, (sheet.entry.get("remarks"), row.get(f"{group}_REM"), specimen)))
        more = {"tested_on": found.issued_on, "performed_by": row.get(f"{group}_LAB", "")[:100]}
        sheet.entry |= {name: text for name, text in (more | {"remarks": remarks[:2000]}).items() if text}
        sheet.about["specimen"] = "|".join(key_of(row)[len(SAMPLE_KEYS) :])
        found.sheets.append(sheet)
        added.append(row)
    return added


def _check_units(ags: AgsFile, kind: Kind, found: ParsedFile) -> None:
    for group, headings in declared_groups(kind).items():
        for name, unit, _ in (heading.split(":") for heading in headings):
            given = ags.units[group].get(name, "")
            named = {unit_named(each) or plain(each) for each in (given, unit)} - {""}
            if len(named) > 1 and named != TOLD_APART_BY_SIZE and any(row.get(name) for row in ags.rows[group]):
                found.problems.append(Problem(f"{name} is given in “{given[:20]}”, but AGS4 has it in {unit}."))


def _add_curves(ags: AgsFile, units: str, found: ParsedFile) -> list[AgsRow]:
    """Returns the row of each curve that it adds. The other lab's reported peak is kept."""
    points, tests = ags.by_test("CMPT"), ags.rows["CMPG"]
    are_apart = any(map(_shows_rock_apart, tests))
    for row in tests:
        sheet = ParsedSheet(place_of(row), supplied.METHOD.key, units={"units": units})
        sheet.about = _own_numbers(row, "CMPG_TESN")
        try:
            sheet.entry = _curve_entry(row, points.pop(key_of(row), []), ags, units)
            if rock := _rock(row, sheet.entry, are_apart=are_apart):
                found.earlier_readings.append(replace(sheet))
                sheet.entry = sheet.entry | rock
        except RowError as problem:
            found.refuse(sheet, problem, problem.cell)
        found.sheets.append(sheet)
    for rows in points.values():
        found.problems.append(Problem("this point (CMPT) belongs to no test in group CMPG.", place_of(rows[0])))
    if tests:
        symbol = UNITS[density_unit(units)].symbol
        found.note(f"Densities are converted to {symbol}. Each curve takes the file's date.")
    read = {*TEST_KEYS, *READ, *(f"CMPG_{name}" for name in READ_OF_A_CURVE)}
    if unread := sorted({name for row in (*tests, *ags.rows["CMPT"]) for name, text in row.items() if text} - read):
        found.note(f"These headings are not read: {', '.join(unread)}.")
    return tests


def _shows_rock_apart(row: AgsRow) -> bool:
    """AGS4 does not say whether the share on 20 mm includes that on 37.5 mm. Where it is the smaller, it cannot."""
    try:
        return Exact(number_in(row, "CMPG_200") or None) < Exact(number_in(row, "CMPG_375") or None)
    except RowError:
        return False


def _rock(row: AgsRow, entry: dict[str, str], *, are_apart: bool) -> dict[str, str]:
    """The 20 mm sieve stands where the ¾ in one does."""
    on_20, on_37 = number_in(row, "CMPG_200"), number_in(row, "CMPG_375")
    shares = Exact(on_20 or 0), Exact(on_37 or 0)
    share = shares[0] + shares[1] if are_apart else max(shares)
    if "oversize_pct" in entry or not share > 0:
        return {}
    said = [f"{pct} % on the {size} mm sieve" for pct, size in ((on_20, 20), (on_37, 37.5)) if pct]
    how = " They are added." if are_apart else " The first is taken to include the second."
    how = how if min(shares) > 0 else ""
    remarks = f"{entry.get('remarks', '')[:1800]} The imported file gives {' and '.join(said)}.{how}".strip()
    return {"oversize_pct": share.text(1), "oversize_sieve_mm": "19", "remarks": remarks}


def _curve_entry(row: AgsRow, points: list[AgsRow], ags: AgsFile, units: str) -> dict[str, str]:
    density = density_unit(units)
    place = [row.get("LOCA_ID", ""), row.get("SAMP_TOP") and f"at {row['SAMP_TOP']} m", row.get("SPEC_DESC", "")]
    entry = {
        "tested_on": ags.first("TRAN", "TRAN_DATE")[:10],
        "source": " ".join(filter(None, place))[:150],
        "reference": "/".join(filter(None, (row.get(name) for name in ("SAMP_REF", "SPEC_REF", "CMPG_TESN"))))[:40],
        "supplier": (row.get("CMPG_LAB") or ags.first("TRAN", "TRAN_PROD"))[:150],
        "supplier_method": (row.get("CMPG_METH") or row.get("CMPG_TYPE", ""))[:150],
        "mold_diameter_mm": MOLDS.get("".join(row.get("CMPG_MOLD", "").upper().split()), ""),
        "relative_density": number_in(row, "CMPG_PDEN", ags.units["CMPG"], "g_cm3"),
        "peak_max_dry_density": number_in(row, "CMPG_MAXD", ags.units["CMPG"], density),
        "peak_optimum_moisture_pct": number_in(row, "CMPG_MCOP"),
        "remarks": " ".join(filter(None, [row.get("CMPG_REM"), ASSUMED * ("#" in row.get("CMPG_PDEN", ""))]))[:2000],
    }
    if oversize := re.search(OVERSIZE_WORDS.format(*[r"([0-9.]{1,13})"] * 3), row.get("CMPG_REM", "")):
        entry |= zip(OVERSIZE, oversize.groups(), strict=True)
    sieve = re.search(SIEVE_WORDS.format(r"(4\.75|9\.5|19)"), row.get("CMPG_REM", ""))
    entry["oversize_sieve_mm"] = sieve[1] if sieve else sieve_of_method(row.get("CMPG_METH", ""))
    assert supplied.METHOD.rows
    if len(points) > supplied.METHOD.rows.most:
        raise RowError(f"this test has more than {supplied.METHOD.rows.most} points.")
    for number, point in enumerate(points, 1):
        entry[f"points-{number}-moisture_pct"] = number_in(point, "CMPT_MC")
        entry[f"points-{number}-dry_density"] = number_in(point, "CMPT_DDEN", ags.units["CMPT"], density)
    effort = effort_of(row.get("CMPG_TYPE", ""), row.get("CMPG_METH", ""))
    return {name: text for name, text in entry.items() if text} | {"effort": effort}
