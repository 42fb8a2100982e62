"""A project's results as AGS4: IDEN for field tests, CMPG and CMPT for curves, and each index test's own groups.

AGS4 is metric and plain ASCII.
"""

import csv
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import partial
from io import StringIO

from django.db.models import QuerySet

from density.coverage.lots_taken import lots_taken
from density.exchange.exporting.tables import effort_and_sieve
from density.exchange.parsing.ags import OVERSIZE, OVERSIZE_WORDS, SIEVE_WORDS
from density.exchange.parsing.ags_gauge_tests import (
    BACKSCATTER_WORDS,
    PEAK_WORDS,
    PLACE_WORDS,
    PROBE_WORDS,
    SHARE_WORDS,
)
from density.exchange.parsing.ags_lab_tests import declared_groups
from density.methods.place import depth_of
from density.models.lot import Lot, lot_name
from labsite.accounts.models import Lab
from labsite.projects.models import Project
from labsite.records.models import Family, Record, State
from labsite.records.showing.paper import in_batches
from labsite.records.working.registry import kinds_of
from labsite.tables.ascii import in_ascii
from labsite.worksheet.exact import Exact
from labsite.worksheet.units import SI, US, site_units

SAMPLE = ("LOCA_ID::ID", "SAMP_TOP:m:2DP", "SAMP_REF::X", "SAMP_TYPE::PA", "SAMP_ID::ID")
SPECIMEN = (*SAMPLE, "SPEC_REF::X", "SPEC_DPTH:m:2DP")
TEST = (*SPECIMEN, "CMPG_TESN::X")
# Each heading with its unit and type, in the dictionary's order. Densities keep every printed digit.
GROUPS = {
    "PROJ": ("PROJ_ID::ID", "PROJ_NAME::X", "PROJ_CLNT::X", "PROJ_CONT::X"),
    "TRAN": (
        "TRAN_ISNO::X",
        "TRAN_DATE:yyyy-mm-dd:DT",
        "TRAN_PROD::X",
        "TRAN_STAT::X",
        "TRAN_AGS::X",
        "TRAN_RECV::X",
        "TRAN_DLIM::X",
        "TRAN_RCON::X",
    ),
    "ABBR": ("ABBR_HDNG::X", "ABBR_CODE::X", "ABBR_DESC::X"),
    "TYPE": ("TYPE_TYPE::X", "TYPE_DESC::X"),
    "UNIT": ("UNIT_UNIT::X", "UNIT_DESC::X"),
    "LOCA": ("LOCA_ID::ID", "LOCA_GL:m:2DP", "LOCA_REM::X", "LOCA_LOCA::X", "LOCA_CNGE::X"),
    "SAMP": (*SAMPLE, "SAMP_REM::X", "SAMP_DESC::X"),
    "IDEN": (
        "LOCA_ID::ID",
        "IDEN_DPTH:m:2DP",
        "IDEN_TESN::X",
        "IDEN_DATE:yyyy-mm-dd:DT",
        "IDEN_TYPE::PA",
        "IDEN_IDEN:Mg/m3:3DP",
        "IDEN_MC:%:X",
        "IDEN_REM::X",
        "IDEN_METH::X",
        "IDEN_CONT::X",
        "TEST_STAT::X",
    ),
    "CMPG": (
        *TEST,
        "SPEC_DESC::X",
        "CMPG_TYPE::PA",
        "CMPG_MOLD::PA",
        "CMPG_PDEN:Mg/m3:XN",
        "CMPG_MAXD:Mg/m3:3DP",
        "CMPG_MCOP:%:1DP",
        "CMPG_REM::X",
        "CMPG_METH::X",
        "CMPG_LAB::X",
        "TEST_STAT::X",
    ),
    "CMPT": (*TEST, "CMPT_TESN::X", "CMPT_MC:%:X", "CMPT_DDEN:Mg/m3:3DP"),
}
TYPES = {"ID": "Identifier", "X": "Text", "XN": "Text or number", "PA": "Abbreviation", "DT": "Date"}
TYPES |= {f"{places}DP": f"Number with {places} decimal places" for places in (0, 1, 2, 3)}
TYPES |= {f"{figures}SF": f"Number with {figures} significant figures" for figures in (1, 2, 3, 4)}
UNITS = {
    "mm": "millimetre",
    "m": "metre",
    "%": "percent",
    "Mg/m3": "megagrams per cubic metre",
    "yyyy-mm-dd": "year, month and day",
}
MOLDS = {"102": "102MM", "152": "152MM"}
ABBREVIATIONS = [["SAMP_TYPE", "B", "Bulk disturbed sample"]]
ABBREVIATIONS += [["CMPG_MOLD", code, f"{size} mm mold"] for size, code in MOLDS.items()]
RAMMERS = {"standard": "2.5KG", "modified": "4.5KG"}
ABBREVIATIONS += [["CMPG_TYPE", code, f"{code[:3]}kg"] for code in RAMMERS.values()]


def _groups() -> dict[str, tuple[str, ...]]:
    """A kind's first group has a row to each test, and its second a row to each point."""
    groups = dict(GROUPS)
    for kind in kinds_of(Family.INDEX_TEST):
        for number, (name, own) in enumerate(declared_groups(kind).items()):
            closing = () if number else (f"{name}_REM::X", f"{name}_LAB::X", "TEST_STAT::X")
            groups[name] = (*SPECIMEN, *own, *closing)
    return groups


def ags_text(project: Project, records: QuerySet) -> str:
    lab, groups = Lab.current(), _groups()
    units, types = (dict.fromkeys(each.split(":")[at] for group in groups.values() for each in group) for at in (1, 2))
    in_doubt = Record.objects.filter(pk__in=records.values("pk")).keys_in_doubt()
    status = "Draft" if in_doubt or records.exclude(state=State.APPROVED).exists() else "Final"
    rows: dict[str, list[list[str]]] = {name: [] for name in groups} | {
        "PROJ": [[project.number, project.name, project.client or project.agency, project.contractor]],
        "TRAN": [["1", str(lab.today()), lab.name, status, "4.1.1", project.contractor or "Not named", "|", "+"]],
        "ABBR": list(ABBREVIATIONS),
        "TYPE": [[name, TYPES.get(name, name)] for name in types],
        "UNIT": [[name, UNITS.get(name, name)] for name in units if name],
    }
    adders: dict[Family, Callable[..., None]] = {Family.CURVE: _add_curve, Family.INDEX_TEST: _add_index_test}
    adders[Family.FIELD_TEST] = partial(_add_test, lots=lots_taken(records))
    for record in in_batches(records.filter(family__in=adders).order_by("family", "number", "revision")):
        adders[Family(record.family)](rows, record, lab, "under review" if record.pk in in_doubt else record.state)
    out = StringIO()
    writer = csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\r\n")
    for name, headings in groups.items():
        if rows[name]:
            described = zip(
                ("HEADING", "UNIT", "TYPE"), zip(*(each.split(":") for each in headings), strict=True), strict=True
            )
            writer.writerows([["GROUP", name], *([word, *cells] for word, cells in described)])
            writer.writerows(["DATA", *map(in_ascii, row)] for row in rows[name])
            out.write("\r\n")
    return out.getvalue()


def _place(letter: str, record: Record) -> str:
    return f"{letter}{record.number}r{record.revision}" if record.revision else f"{letter}{record.number}"


def _sentences(parts: Iterable[str | None]) -> str:
    return " ".join(f"{part.rstrip('.')}." for part in parts if part)


def _where(test: Record, taken_by: Lot | None) -> str:
    """As it was typed, with the lot that takes it if it names none."""
    lot = taken_by.name if taken_by else lot_name(test.values.get("lot", ""))
    values = test.values | {"elevation": _with_unit(test, "elevation", ("m", "ft")), "lot": lot}
    return "; ".join(f"{words}: {values[name]}" for name, words in PLACE_WORDS.items() if values.get(name))


def _with_unit(test: Record, stem: str, units: tuple[str, ...]) -> str:
    return next((f"{text} {unit}" for unit in units if (text := test.values.get(f"{stem}_{unit}"))), "")


def _how(test: Record) -> list[str]:
    """How deep a gauge read, and the peak and the rock that the test was compared with."""
    readings, probe = test.worked.readings, _with_unit(test, "probe_depth", ("mm", "in"))
    maximum, sieve = test.figures.exact("max_dry_density_g_cm3"), readings.get("oversize_sieve_mm")
    share = test.values.get("oversize_pct", "")
    return [
        BACKSCATTER_WORDS if readings.get("mode") == "backscatter" else probe and PROBE_WORDS.format(probe),
        PEAK_WORDS.format(maximum.text(3), test.values.get("optimum_moisture_pct")) if maximum.known else "",
        *(_oversize_remarks(test) or [share and SHARE_WORDS.format(share)]),
        SIEVE_WORDS.format(sieve) if sieve else "",
    ]


def _add_test(rows: dict[str, list[list[str]]], test: Record, lab: Lab, status: str, lots: dict[int, Lot]) -> None:
    values, place = test.values, _place("T", test)
    is_us, (code, description) = site_units(test.outcome["units"]) == US, test.registered.model.AGS_TYPE  # type: ignore[attr-defined]
    depth = depth_of(values.get("depth", ""), US if is_us else SI)
    metres = Exact(None if depth is None else Decimal(str(depth))) * Exact("0.3048" if is_us else 1)
    dry = test.figures.exact("dry_density_g_cm3")
    wet = test.figures.exact("adjusted_wet_density_g_cm3").otherwise(test.figures.exact("wet_density_g_cm3"))
    wet = wet.otherwise(dry * (100 + test.figures.exact("moisture_pct")) / 100)
    remarks = (
        (dry.known and f"Dry density {dry.text(3)} Mg/m3") or None,
        ("compaction_pct" in values and f"Compaction {values['compaction_pct']} % of curve {values['curve_number']}")
        or None,
        *_how(test),
        test.verdict and f"{values['verdict']}: {values['verdict_why']}",
        test.remarks,
    )
    if ["IDEN_TYPE", code, description] not in rows["ABBR"]:
        rows["ABBR"].append(["IDEN_TYPE", code, description])
    # The test lies IDEN_DPTH below LOCA_GL.
    ground = test.figures.exact("elevation_m") + metres.otherwise(Exact(0))
    lot = lots.get(test.pk)
    area = values.get("area") or (lot.area.name if lot else "")
    rows["LOCA"].append([place, ground.text(2), _where(test, lot), area, values.get("station", "")])
    cited = test.outcome.get("citation") or test.method.cited_by_default or test.kind
    figures = [wet.text(3), values.get("moisture_pct", ""), _sentences(remarks)]
    rows["IDEN"].append(
        [place, metres.text(2), test.numbered, str(test.tested_on), code, *figures, cited, lab.name, status]
    )


def _add_sample(rows: dict[str, list[list[str]]], record: Record, own_place: str) -> list[str]:
    """Gives the key of its logged sample, or of one that stands for its own soil."""
    sample = record.specific().logged_sample if any(use["role"] == "Sample" for use in record.worked.uses) else None
    place = f"S{sample.number}" if sample else own_place
    key = [place, "", sample.reference if sample else "", "B", place]
    if not any(row[0] == place for row in rows["SAMP"]):
        rows["LOCA"].append([place, "", sample.source if sample else record.subject, "", ""])
        rows["SAMP"].append([*key, *((sample.source, sample.description) if sample else ("", ""))])
    return key


def _add_index_test(rows: dict[str, list[list[str]]], test: Record, lab: Lab, status: str) -> None:
    """A kind that declares no group has no AGS4 form, and is left out."""
    if not (groups := list(declared_groups(test.registered))):
        return
    key = [*_add_sample(rows, test, _place("I", test)), test.numbered, ""]
    for name, cells in test.specific().ags_rows().items():
        closing = [test.remarks, lab.name, status] if name == groups[0] else []
        rows[name] += [[*key, *own, *closing] for own in cells]


def _add_curve(rows: dict[str, list[list[str]]], curve: Record, lab: Lab, status: str) -> None:
    values, place = curve.values, _place("C", curve)
    key = [*_add_sample(rows, curve, place), "", "", curve.numbered]
    gravity = ("" if "relative_density" in curve.worked.readings else "#") + values["relative_density_used"]
    effort, sieve = effort_and_sieve(curve)
    remarks = (
        values.get("peak_reason") and f"Peak set by hand: {values['peak_reason']}",
        *_oversize_remarks(curve),
        sieve and SIEVE_WORDS.format(sieve),
        curve.remarks,
    )
    mold = MOLDS.get(curve.outcome["readings"].get("mold_diameter_mm"), "")
    peak = [curve.figures.exact("max_dry_density_g_cm3").text(3), values.get("optimum_moisture_pct", "")]
    made = [values.get("supplier_method") or curve.kind, values.get("supplier", lab.name), status]
    how = [RAMMERS.get(effort, ""), mold]
    rows["CMPG"].append([*key, values.get("source", ""), *how, gravity, *peak, _sentences(remarks), *made])
    for number, (row, figures) in enumerate(zip(curve.outcome["rows"], curve.worked.row_figures, strict=True), 1):
        density = figures.exact("dry_density_g_cm3")
        if density.known and "left_out" not in row:
            rows["CMPT"].append([*key, str(number), row.get("moisture_pct", ""), density.text(3)])


def _oversize_remarks(record: Record) -> list[str]:
    """None for a draft that has only some of the correction's readings."""
    values = record.values
    maximum = record.figures.exact("corrected_max_dry_density_g_cm3")
    optimum = values.get("corrected_optimum_moisture_pct")
    if not (maximum.known and optimum):
        return []
    given = OVERSIZE_WORDS.format(*(values[name] for name in OVERSIZE))
    return [given, f"Corrected: {maximum.text(3)} Mg/m3 at {optimum} %"]
