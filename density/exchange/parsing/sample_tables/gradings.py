"""A sample's sieve analysis, from the figures that a spreadsheet has for each sieve."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import (
    BARE_NUMBER,
    CUMULATIVE_MASS,
    DRY_MASS,
    INDIVIDUAL_PCT,
    MASS,
    PASSING,
    RETAINED_PCT,
)
from density.exchange.parsing.sample_tables.percentages import FRACTION_OR_PERCENT
from density.exchange.parsing.sample_tables.sieve_sizes import openings
from density.exchange.parsing.sample_tables.specimens import Cells, Specimen, label_of, may_be_wet
from density.exchange.parsing.sheets import ParsedSheet, Stated
from labsite.tables.columns import Cell
from labsite.tables.problems import RowError
from labsite.worksheet.exact import Exact
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import parse_sieve
from proctor.methods import sieve

PAN_ROW = re.compile(r"(?i)(.*\b(pan|receiver)\b.*|(<|-|−|minus|passing) ?(#|no|[\d.]).*|0)")
SUMMARY_ROW = re.compile(r"(?i)(totals?|sum|(wash )?loss|error|check|fineness|fm|d\d\d|c[uc])\b.*|[Σ∑].*")
SAME_SIEVE = Decimal("0.07")
ADDS_UP_POINTS = 2
# A lab may add up rounded shares, or divide by what the sieves held and not by what was weighed out.
PERCENTS_AGREE_POINTS = Decimal("0.3")
SUMMED = "The file gives no dry mass, so the sum of the sieves and the pan is taken, and checked by its percentages."
OWN_OR_RUNNING = "is this the sieve's own share, or a running total? Put Individual or Cumulative in its heading."
AWAITS_DRY_MASS = (
    "A sieve analysis with no dry mass of the whole sample cannot be submitted until that is typed, without any tare."
)
NO_DRY_MASS = (
    "these masses have no dry mass of the whole sample, before any washing. Add a column or a line headed "
    "“Dry mass”. If they are percentages, put % in their heading."
)


def grading(specimen: Specimen) -> list[ParsedSheet]:
    """Gives its sieve analysis, if it has one: by its masses where it can, and else as reported."""
    cells, (sizes, rows, pan) = specimen.cells, _stack(specimen)
    fractions = {name: specimen.number(cells[name]) for name in names.SOIL_FRACTIONS if name in cells}
    parts = [specimen.number(cells[name]) for name in names.PARTS_OF_FINES if name in cells]
    if parts and "fines_pct" not in fractions:
        fractions |= {"fines_pct": parts[0] + parts[1]} if len(parts) == 2 else {}
        specimen.found.note("Silt and clay are added up as the fines where both are given, and are otherwise not read.")
    entry = {f"reported_{name}": plain_text(share) for name, share in fractions.items()}
    passing, remarks = _passing(specimen, rows, pan), []
    if sizes == [Decimal("0.075")] and passing and "gravel_pct" in fractions:
        entry, sizes = {"reported_fines_pct": plain_text(passing[0][0])} | entry, []
    if not sizes:
        if entry and "group_symbol" in cells:
            specimen.found.note(
                "Beside a USCS symbol, gravel, sand and fines are taken as parted at 4.75 and 0.075 mm."
            )
            entry["reported_parted_at"] = sieve.USCS
        return [specimen.sheet(sieve.METHOD.key, entry)] if entry else []
    entry |= {f"sieves-{number}-size_mm": plain_text(size) for number, size in enumerate(sizes, 1)}
    is_cumulative = not any(row.keys() & {MASS, "sieve_soil_g"} for row in rows)
    masses = [_mass(specimen, row, is_cumulative=is_cumulative) for row in rows]
    in_pan = _mass(specimen, pan, is_cumulative=is_cumulative)
    weighed = {name: specimen.grams(cells[name]) for name in names.SAMPLE_MASSES if name in cells}
    has_masses = any(mass is not None for mass in masses)
    if has_masses and passing and in_pan is not None and not (weighed or is_cumulative):
        weighed, remarks = {DRY_MASS: sum(filter(None, masses), in_pan)}, [SUMMED]
        specimen.found.note(SUMMED)
    is_by_mass = has_masses and DRY_MASS in weighed
    if is_by_mass and DRY_MASS in cells and may_be_wet(cells[DRY_MASS]):
        _take_as_dry(specimen, cells[DRY_MASS])
    elif has_masses and not is_by_mass and not passing:
        if not any(
            it.unit in names.MASS_UNITS or "mass" in names.words_of(label_of(it))[0] for it in rows[-1].values()
        ):
            raise RowError(NO_DRY_MASS)
        is_by_mass = True
        specimen.found.note(AWAITS_DRY_MASS)
    elif has_masses and not is_by_mass:
        specimen.found.note("Where there is no dry mass, the percentages are taken as reported, without the masses.")
    for index, (row, mass) in enumerate(zip(rows, masses, strict=True)):
        if index not in passing and (mass is None or not is_by_mass):
            raise RowError("this sieve lacks the figure that the others have.", _last(row).place)
        # A blank mass beside a percentage is nothing retained, which the comparison then checks.
        line, figure = ("retained_g", mass or Decimal(0)) if is_by_mass else ("reported_passing_pct", passing[index][0])
        entry[f"sieves-{index + 1}-{line}"] = plain_text(figure)
    if is_by_mass:
        entry |= {name: plain_text(mass) for name, mass in (weighed | {"pan_g": in_pan}).items() if mass is not None}
        entry["cumulative"] = "yes" * is_cumulative
        if in_pan is None:
            specimen.found.note("A sieve analysis with no mass in the pan cannot be submitted until that is typed.")
    sheet = specimen.sheet(sieve.METHOD.key, entry, *remarks)
    sheet.stated = [
        Stated(sieve.METHOD.lines[PASSING], Exact(share), Exact(doubt + PERCENTS_AGREE_POINTS), place, index + 1)
        for index, (share, doubt, place) in passing.items()
    ]
    return [sheet]


def _take_as_dry(specimen: Specimen, mass: Cell) -> None:
    beside = {*specimen.cells, *map(names.name_of, specimen.table.headings)}
    if specimen.trials or beside & {names.MOISTURE, names.WET_MASS}:
        raise RowError("is this mass wet or dry? Give the oven-dry mass, and label it “Dry mass”.", mass.place)
    specimen.found.note(f"“{label_of(mass)}” does not say that it is dry, and is taken as the dry mass.")


def _last(row: Cells) -> Cell:
    return list(row.values())[-1]


def _stack(specimen: Specimen) -> tuple[list[Decimal], list[Cells], Cells]:
    """Gives the openings in mm, largest first, the row of each, and the pan's row."""
    rows: list[Cells] = []
    pan: Cells = {}
    for cells in specimen.sieves:
        labels = [specimen.table.text(cells[name]) for name in names.SIZES if name in cells]
        if any(map(SUMMARY_ROW.fullmatch, labels)) or (pan and not labels):
            specimen.found.note(f"{_last(cells).place} is of no sieve, and is not read.")
        elif not labels:
            raise RowError("this figure has no sieve. Name it, or write Pan or Total.", _last(cells).place)
        elif not any(map(PAN_ROW.fullmatch, labels)):
            rows.append(cells)
        elif pan:
            raise RowError("this sample has a second pan. Is each sample named?", _last(cells).place)
        else:
            pan = cells
    stack = sorted(zip(_openings(specimen, rows), rows, strict=True), key=lambda each: -each[0])
    return [size for size, _ in stack], [row for _, row in stack], pan


def _openings(specimen: Specimen, rows: Sequence[Cells]) -> list[Decimal]:
    """Where a row has both a name and an opening, they must be the same sieve."""
    said = [sorted((row[name] for name in names.SIZES if name in row), key=_is_not_metric) for row in rows]
    texts = [[_sieve_text(specimen, cell) for cell in cells] for cells in said]
    try:
        unit = min((cells[0] for cells in said), key=_is_not_metric).unit if said else ""
        sizes, note = openings([each[0] for each in texts], unit, ".")
    except ValueError as problem:
        raise RowError(str(problem), said[0][0].place) from None
    if note:
        specimen.found.note(note)
    for size, cells, (_, *others) in zip(sizes, said, texts, strict=True):
        if others and not BARE_NUMBER.fullmatch(others[0]) and abs(parse_sieve(others[0]) - size) > size * SAME_SIEVE:
            raise RowError(f"this is not the {plain_text(size)} mm sieve that stands beside it.", cells[1].place)
    return sizes


def _is_not_metric(cell: Cell) -> bool:
    return cell.unit not in ("mm", "um")


def _sieve_text(specimen: Specimen, cell: Cell) -> str:
    """Gives a sieve's name, or a bare number with a decimal point."""
    if isinstance(cell.value, date):
        raise RowError("a spreadsheet has made a date of this sieve. Write it like 3/4 in.", cell.place)
    text = re.sub(r"(?i)\s*(\(.*\)|sieve)$", "", specimen.table.text(cell))
    try:
        if BARE_NUMBER.fullmatch(text):
            own = cell if isinstance(cell.value, Decimal) else Cell(cell.name, text, "", cell.place, cell.sheet)
            return plain_text(specimen.table.number(own))
        parse_sieve(text)
    except ValueError as problem:
        raise RowError(str(problem), cell.place) from None
    return text


def _mass(specimen: Specimen, row: Cells, *, is_cumulative: bool) -> Decimal | None:
    if cell := row.get(CUMULATIVE_MASS if is_cumulative else MASS):
        return specimen.grams(cell)
    if not (gross := row.get("sieve_soil_g")):
        return None
    if "sieve_g" not in row or (net := specimen.grams(gross) - specimen.grams(row["sieve_g"])) < 0:
        raise RowError("the sieve's own mass is missing, or is more than this.", gross.place)
    return net


def _passing(specimen: Specimen, rows: Sequence[Cells], pan: Cells) -> dict[int, tuple[Decimal, Decimal, str]]:
    """Gives, by each sieve's index, the file's percent passing, how far rounding may have moved it, and its place."""
    cells = {at: next((row[name] for name in names.PERCENTAGES if name in row), None) for at, row in enumerate(rows)}
    shares = {index: (cell, specimen.number(cell)) for index, cell in cells.items() if cell}
    places = max((len(plain_text(share).partition(".")[2]) for _, share in shares.values()), default=0)
    half_step, passing = Decimal(1).scaleb(-places) / 2, {}
    retained = [(cell, share) for cell, share in shares.values() if cell.name == RETAINED_PCT]
    in_pan = next((pan[name] for name in (INDIVIDUAL_PCT, RETAINED_PCT) if name in pan), None)
    is_cumulative = _is_cumulative(retained, specimen.number(in_pan) if in_pan else None)
    left, doubt, is_subtracted = Decimal(100), Decimal(0), False
    for index, (cell, share) in shares.items():
        if retained and cell is retained[0][0] and left < 100 and not is_cumulative:
            raise RowError(OWN_OR_RUNNING, cell.place)
        if is_subtracted := cell.name == INDIVIDUAL_PCT or (cell.name == RETAINED_PCT and not is_cumulative):
            left, doubt = left - share, doubt + half_step
        else:
            left, doubt = share if cell.name == PASSING else 100 - share, half_step
        if left < -doubt:
            raise RowError("the percentages retained come to over 100 here.", cell.place)
        passing[index] = max(left, Decimal(0)), doubt, cell.place + ", as percent passing" * (cell.name != PASSING)
    is_unchecked = is_subtracted and not pan.keys() & {MASS, "sieve_soil_g"}
    if is_unchecked and in_pan and abs(left - specimen.number(in_pan)) > doubt + ADDS_UP_POINTS:
        raise RowError("the percentages retained and the pan's do not add up to 100.", in_pan.place)
    small = [cell for cell, share in shares.values() if cell.name == PASSING and share <= 1]
    if len(small) == len(shares) > 2 and "%" not in str(small[0].value):
        raise RowError(FRACTION_OR_PERCENT, small[0].place)
    return passing


def _is_cumulative(retained: Sequence[tuple[Cell, Decimal]], in_pan: Decimal | None) -> bool:
    """Tells what “% retained” means. A running total never falls, and individual shares add up to 100 at most."""
    shares = [share for _, share in retained]
    total = sum(shares, in_pan or Decimal(0))
    if shares != sorted(shares) or not any(shares[:-1]) or (in_pan is not None and abs(total - 100) <= 1):
        return False
    if total > 100 + ADDS_UP_POINTS:
        return True
    raise RowError(OWN_OR_RUNNING, retained[-1][0].place)
