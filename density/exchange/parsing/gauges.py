"""A gauge's row: which of its four rounded figures are the readings, and whether its offsets are in them already."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import combinations, product

from density.exchange.parsing.comparing import agrees, conflict, least_allowed, work
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet, Stated
from density.methods import nuclear
from density.methods.gauge_figures import DRY, PERCENT, WATER, WET
from density.methods.nuclear import METHOD
from labsite.tables.problems import Problem
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.moisture import dry_basis

FIGURES = (WET, PERCENT, DRY, WATER)
# In the order in which the sheet prefers them.
PAIRS = ((WET, PERCENT), (WET, WATER), (WET, DRY), (DRY, PERCENT), (DRY, WATER), (WATER, PERCENT))
RESULTS = ("dry_density_kg_m3", "moisture_pct", "adjusted_wet_density_kg_m3", "adjusted_moisture_pct")
OFFSET_COLUMNS = {by: [METHOD.lines[name].column for name in names] for by, names in nuclear.OFFSETS.items()}
WAYS = dict(nuclear.WHERE)
Pair = tuple[str, str]


def solve(two: Mapping[str, Exact]) -> dict[str, Exact]:
    wet, percent, dry, water = (two.get(name, BLANK) for name in FIGURES)
    dry = dry.otherwise(dry_basis(wet, percent)).otherwise(wet - water).otherwise(100 * water / percent)
    wet = wet.otherwise(dry + water).otherwise(dry * (100 + percent) / 100)
    return {WET: wet, PERCENT: 100 * (wet - dry) / dry, DRY: dry, WATER: wet - dry}


def is_the_gauges(sheet: ParsedSheet, dry: Stated, given: Mapping[str, Stated]) -> bool:
    """Beside an oven moisture, offsets or a second reading, a dry density may be from before them or after."""
    pair = next((pair for pair in PAIRS if set(pair) <= set(given)), None)
    has_oven = bool(sheet.entry.get("oven_moisture_pct"))
    if DRY in given or pair is None or not (has_oven or _is_adjusted(sheet)):
        return DRY not in given and not (has_oven and WET in given)
    after = Exact(work(sheet).figures.get(dry.line.printed_name))
    return not abs(dry.value - after) < abs(dry.value - _solved(pair, given)[DRY])


def _is_adjusted(sheet: ParsedSheet) -> bool:
    return any(text and (name.startswith("second_") or "_offset" in name) for name, text in sheet.entry.items())


def settle(sheet: ParsedSheet, given: Mapping[str, Stated]) -> list[Problem]:
    """Leaves in the entry the figures that the test is worked from. Returns any conflict among them."""
    pairs = [pair for pair in PAIRS if set(pair) <= set(given)]
    if not pairs:
        return []
    ours, doubts = _solved(pairs[0], given), _doubts(pairs[0], given)
    sheet.doubt = (doubts[DRY] / ours[DRY]).otherwise(Exact(0))
    for name in (name for name in FIGURES if name in given and name not in pairs[0]):
        if ours[name].known and not agrees(given[name], ours[name], doubts[name]):
            return [conflict(sheet, given[name], ours[name], _cause(given))]
    is_export = "record_id" in sheet.about
    if is_export and (_is_adjusted(sheet) or sheet.entry.get("oven_moisture_pct")):
        _keep_what_was_typed(sheet)
        return []
    unused = _worked_out(sheet, given, pairs) if is_export else set(given) - set(_finest(given, pairs))
    for name in unused:
        sheet.entry.pop(given[name].line.column, None)
    return []


def _solved(pair: Pair, given: Mapping[str, Stated]) -> dict[str, Exact]:
    return solve({name: given[name].value for name in pair})


def _doubts(pair: Pair, given: Mapping[str, Stated]) -> dict[str, Exact]:
    """How far each figure moves, if the pair were rounded as far as they can have been."""
    middle = _solved(pair, given)
    ends = [[given[name].value + sign * given[name].half_step for sign in (-1, 1)] for name in pair]
    corners = [solve(dict(zip(pair, corner, strict=True))) for corner in product(*ends)]
    return {name: max(abs(each[name] - middle[name]).otherwise(Exact(0)) for each in corners) for name in FIGURES}


def _finest(given: Mapping[str, Stated], pairs: list[Pair]) -> Pair:
    """A wet density of 120 at 14 % may mean 104.5 pcf as well as 105.3: then the file's dry density decides."""
    dry = given.get(DRY)
    if dry and abs(dry.value - _solved(pairs[0], given)[DRY]) > least_allowed(dry.line):
        return min(pairs, key=lambda pair: (_doubts(pair, given)[DRY], PERCENT not in pair))
    return pairs[0]


def _worked_out(sheet: ParsedSheet, given: Mapping[str, Stated], pairs: list[Pair]) -> set[str]:
    """An export prints a wet density and a percent even where they were not typed. Its result shows which were."""
    printed = {DRY: "dry_density_kg_m3", PERCENT: "moisture_pct"}
    results = [(name, each) for name in printed for each in sheet.stated if each.line.name == printed[name]]
    for pair in pairs:
        ours = _solved(pair, given)
        if all(ours[name].rounded(each.line.places) == each.value for name, each in results):
            return {WET, PERCENT} & set(given) - set(pair)
    return set()


def _keep_what_was_typed(sheet: ParsedSheet) -> None:
    """As `_worked_out`, where more than one reading lies between the figures and the result."""
    names = [f"{reading}{name}" for reading in ("", "second_") for name in (WET, PERCENT)]
    lines = [line for name in names if (line := METHOD.lines[name].in_units(sheet.units)).column in sheet.entry]
    results = {each.line.printed_name: each.value for each in sheet.stated if each.line.name in RESULTS}
    for dropped in (each for count in range(len(lines), 0, -1) for each in combinations(lines, count)):
        entry = dict(sheet.entry)
        printed = results | {line.printed_name: Exact(entry.pop(line.column) or None) for line in dropped}
        ours = work(replace(sheet, entry=entry)).figures
        if all(name in ours and Exact(ours[name]) == figure for name, figure in printed.items()):
            sheet.entry = entry
            return


def _cause(given: Mapping[str, Stated]) -> str:
    figures = {name: given[name].value if name in given else BLANK for name in FIGURES}
    if abs(figures[WET] - figures[DRY] - figures[PERCENT]) <= least_allowed(
        next(iter(given.values())).line
    ) + 1 / Exact(5):
        return "Its moisture looks like the gauge's M, a density. If so, map that column to Gauge water."
    if figures[PERCENT] < 1:
        return "Is its moisture a fraction? 0.125 is 12.5 %."
    return "Is a figure mistyped, or was the dry density calculated from an oven moisture or corrected for rock?"


def unsaid_offsets(sheet: ParsedSheet) -> list[str]:
    """The lines that would say whether its offsets are in its figures, and are blank."""
    return [
        said_by
        for said_by, columns in OFFSET_COLUMNS.items()
        if not sheet.entry.get(said_by) and any(sheet.entry.get(column) for column in columns)
    ]


def take_offsets_as_given(sheet: ParsedSheet, found: ParsedFile, *, is_download: bool) -> None:
    for said_by in unsaid_offsets(sheet):
        if all(Exact(sheet.entry.get(column) or 0) == 0 for column in OFFSET_COLUMNS[said_by]):
            sheet.entry = {name: text for name, text in sheet.entry.items() if name not in OFFSET_COLUMNS[said_by]}
        elif is_download:
            sheet.entry[said_by] = nuclear.IN_GAUGE
            found.note("A gauge's download has its offsets in its figures already, so they are not applied again.")


def take_offsets_from_results(
    sheet: ParsedSheet, found: ParsedFile, conflicts: Callable[[ParsedSheet], list[Problem]]
) -> None:
    """Where the file's own results fit one way and not the other."""
    if not (lines := unsaid_offsets(sheet)):
        return
    fitting = [way for way in WAYS if not conflicts(replace(sheet, entry=sheet.entry | dict.fromkeys(lines, way)))]
    if len(fitting) == 1:
        sheet.entry |= dict.fromkeys(lines, fitting[0])
        found.note(f"By the file's own results, its offsets are: “{WAYS[fitting[0]]}”.")
    else:
        found.note("The file does not show whether its offsets are in its figures. Choose, or each draft asks.")
