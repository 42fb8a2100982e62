"""A row's own oversize. The peak is corrected once: by the test's readings, or else by its curve's."""

from dataclasses import replace

from density.exchange.parsing.method_names import sieve_named
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from density.exchange.parsing.vocabulary import CORRECTED, PEAK
from labsite.tables.columns import Cell, Columns
from labsite.worksheet.exact import Exact
from proctor.methods.oversize import LEAST_PCT

SHARE, SIEVE = "oversize_pct", "oversize_sieve_mm"
OF_THE_ROCK = ("oversize_relative_density", "oversize_moisture_pct")


def name_sieve(cells: dict[str, Cell], table: Columns) -> None:
    """By its number or in inches, in its own column or in the heading of the share."""
    if SIEVE in cells:
        if size := sieve_named(table.text(cells[SIEVE])):
            cells[SIEVE] = replace(cells[SIEVE], value=size, unit="")
    elif SHARE in cells and not table.is_nothing(cells[SHARE]):
        heading = next((column.heading for column in table.columns if column.name == SHARE), "")
        if size := sieve_named(heading):
            cells[SIEVE] = replace(cells[SHARE], value=size, unit="")


def settle(sheet: ParsedSheet, found: ParsedFile) -> None:
    share = Exact(sheet.entry.get(SHARE) or None)
    corrected = [each for each in sheet.stated if each.line.name in CORRECTED and each.value > 0]
    others = [each for each in sheet.stated if each.line.name not in CORRECTED]
    sheet.stated = corrected + others if share.known else others
    if 0 < share < 1:
        found.note(f"{sheet.place}: an oversize of {sheet.entry[SHARE]} is read as a percentage, not as a fraction.")
    if share.rounded(1) > LEAST_PCT and not all(sheet.entry.get(name) for name in OF_THE_ROCK):
        found.note("Oversize over 5 % needs its relative density and its moisture. A draft that lacks them asks.")
        sheet.stated = others
        sheet.remarks += [
            f"The imported file gives a {each.line.label.lower()} of {each.value.text(each.line.places)} "
            f"{each.line.symbol}."
            for each in corrected
        ]
    elif corrected and not share.known:
        found.note("A corrected peak with no oversize beside it must be that of the test's curve.")
        sheet.peak = {
            each.line.printed_name.removeprefix("corrected_"): each.value.text(each.line.places) for each in corrected
        } | _unless_corrected(sheet.peak, {each.line.name for each in corrected})


def _unless_corrected(peak: dict[str, str], corrected: set[str]) -> dict[str, str]:
    """A file that corrects only the optimum still names its maximum."""
    return {} if CORRECTED[0] in corrected else {name: text for name, text in peak.items() if name != PEAK[1]}
