"""A sample's sieve analysis, from the figures that a spreadsheet has for each sieve."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import accumulate

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.headings import (
    CUMULATIVE_MASS,
    CUMULATIVE_SHARE,
    MASS,
    PASSING,
    SHARE,
)
from density.exchange.parsing.sample_tables.sieve_figures import Figures, Habits, settle
from density.exchange.parsing.sample_tables.sieve_sizes import BARE, Written, openings
from density.exchange.parsing.sample_tables.specimens import Cells, Specimen
from density.exchange.parsing.sheets import ParsedSheet, Stated
from labsite.tables.columns import Cell
from labsite.tables.problems import RowError
from labsite.worksheet.exact import Exact
from labsite.worksheet.findings import CONFLICTING
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import parse_sieve
from proctor.methods import sieve

IS_PAN = re.compile(r"(?i)(.*\b(pan|receiver)\b.*|(<|-|−|minus|passing) ?(#|no|[\d.]).*|0)")
IS_NO_SIEVE = re.compile(r"(?i)(totals?|sum|loss|error|check|fineness|fm|d\d\d|c[uc])\b.*|[Σ∑].*")
SAME_SIEVE = Decimal("0.07")
# A lab may add up rounded shares, or divide by what the sieves held and not by what was weighed out.
PERCENTS_AGREE_POINTS = Exact("0.3")
SUMMED = (
    "The file gives no dry mass, so the sum of the sieves and the pan is taken. That holds only if it was not washed."
)


@dataclass
class Stack:
    sizes: list[Decimal]
    """They are in mm, largest first."""
    rows: list[Cells]
    pan: Cells


def stack_of(specimen: Specimen) -> Stack:
    rows, pans = [], []
    for cells in specimen.sieves:
        said = [cells[name] for name in names.SIZES if name in cells]
        texts = [specimen.table.text(cell) for cell in said]
        if not cells.keys() & {*names.QUANTITIES, "sieve_soil_g"}:
            continue
        if any(map(IS_PAN.fullmatch, texts)):
            pans.append(cells)
        elif any(map(IS_NO_SIEVE.fullmatch, texts)) or (not said and cells is specimen.sieves[-1] and pans):
            specimen.found.note(f"{next(iter(cells.values())).place} is no sieve, and is passed over.")
        elif not said:
            raise RowError("this figure has no sieve. Name it, or write Pan.", next(iter(cells.values())).place)
        else:
            rows.append(cells)
    if len(pans) > 1:
        raise RowError("this sample has a second pan. Does a column name each sample?", _place(pans[1]))
    sizes = _sizes(specimen, rows, has_pan=bool(pans))
    order = sorted(range(len(rows)), key=lambda index: -sizes[index])
    return Stack([sizes[index] for index in order], [rows[index] for index in order], pans[0] if pans else {})


def _written(specimen: Specimen, cell: Cell) -> Written:
    if isinstance(cell.value, date):
        raise RowError('a spreadsheet has made a date of this sieve. Type it with its unit, like 3/4".', cell.place)
    text = re.sub(r"(?i)\s*(\(.*\)|sieve)$", "", specimen.table.text(cell))
    try:
        if isinstance(cell.value, Decimal) or (BARE.fullmatch(text) and cell.unit != "um"):
            return specimen.table.number(cell) if text == cell.value or not isinstance(cell.value, str) else text
        text += " µm" * bool(BARE.fullmatch(text))
        parse_sieve(text)
    except ValueError as problem:
        raise RowError(str(problem), cell.place) from None
    return text


def _sizes(specimen: Specimen, rows: Sequence[Cells], *, has_pan: bool) -> list[Decimal]:
    """Where a row has both a name and an opening, they must be the same sieve."""
    is_checked = has_pan or any(cells.keys() & {PASSING, CUMULATIVE_SHARE, CUMULATIVE_MASS} for cells in rows)
    sizes: dict[int, Decimal] = {}
    for name in ("size", "sieve"):
        cells = {index: row[name] for index, row in enumerate(rows) if name in row}
        written = {index: _written(specimen, cell) for index, cell in cells.items()}
        if sizes.keys() >= cells.keys():
            # Bare numbers beside the openings may only count the rows.
            written = {index: each for index, each in written.items() if isinstance(each, str)}
        try:
            unit = next((cell.unit for cell in cells.values()), "")
            read, note = openings(list(written.values()), unit, is_checked=is_checked)
        except ValueError as problem:
            raise RowError(str(problem), next(iter(cells.values())).place) from None
        if note:
            specimen.found.note(note)
        for index, size in zip(written, read, strict=True):
            if abs(sizes.setdefault(index, size) - size) > size * SAME_SIEVE:
                words = (
                    f"this sieve is {plain_text(size)} mm, but the opening beside it is {plain_text(sizes[index])} mm."
                )
                raise RowError(words, cells[index].place)
    return [sizes[index] for index in range(len(rows))]


def figures_of(specimen: Specimen, stack: Stack) -> Figures:
    """Gives each quantity's figure for each sieve, and last for the pan."""
    rows, figures = [*stack.rows, stack.pan], {}
    for name in (name for name in (*names.QUANTITIES, "sieve_soil_g", "sieve_g") if any(name in row for row in rows)):
        unit = "g" if name.endswith("_g") else "pct"
        figures[name] = [specimen.number(row[name], unit) if name in row else None for row in rows]
    if gross := figures.pop("sieve_soil_g", None):
        tares = figures.get("sieve_g") or [None] * len(rows)
        net = [None if full is None or tare is None else full - tare for full, tare in zip(gross, tares, strict=True)]
        for row, full, mass in zip(rows, gross, net, strict=True):
            if full is not None and (mass is None or mass < 0) and (mass is not None or MASS not in figures):
                raise RowError("the sieve's own mass is missing, or is more than this.", row["sieve_soil_g"].place)
        _check_same(rows, MASS, figures.setdefault(MASS, net), net, "the sieve and soil, less the sieve, give")
    figures.pop("sieve_g", None)
    return figures


def _check_same(
    rows: Sequence[Cells], name: str, theirs: Iterable[Decimal | None], ours: Iterable[Decimal | None], how: str
) -> None:
    for row, said, own in zip(rows, theirs, ours, strict=False):
        if said is not None and own is not None and abs(said - own) > max(Decimal(1), own / 200) and name in row:
            raise RowError(f"the file gives {said}, but {how} {own}. [{CONFLICTING}]", row[name].place)


def grading(specimen: Specimen, stack: Stack, figures: Figures, habits: Habits) -> ParsedSheet | None:
    masses = {name: specimen.number(specimen.cells[name], "g") for name in names.SIEVED if name in specimen.cells}
    fractions = {
        name: specimen.number(cell) * habits.scale_of(specimen, cell)
        for name, cell in specimen.cells.items()
        if name in names.FRACTION_NAMES
    }
    entry = {f"reported_{name}": plain_text(share) for name, share in fractions.items()}
    if not stack.sizes:
        return _summary(specimen, entry) if entry else None
    figures = settle(specimen, stack.rows, figures, habits, masses)
    passing, sizes = _passing(stack, figures), stack.sizes
    for number, (size, row) in enumerate(zip(sizes, stack.rows, strict=True), 1):
        entry[f"sieves-{number}-size_mm"] = plain_text(size)
        for name in row.keys() & {"least_passing_pct", "most_passing_pct"}:
            entry[f"sieves-{number}-{name}"] = plain_text(specimen.number(row[name]) * habits.scale)
    weighed = figures.get(MASS) or figures.get(CUMULATIVE_MASS)
    if weighed and ("dry_mass_g" in masses or (weighed[-1] is not None and "washed_dry_mass_g" not in masses)):
        return _by_mass(specimen, stack, figures, entry | {name: plain_text(it) for name, it in masses.items()})
    if not passing:
        raise RowError("these masses have no dry mass of the whole sample. Add a column or a line headed Dry mass.")
    if weighed:
        specimen.found.note("Where there is no dry mass, the percentages are taken as reported, without the masses.")
    if missing := [row for index, row in enumerate(stack.rows) if index not in passing]:
        raise RowError("this sieve has no percentage.", next(iter(missing[0].values())).place)
    entry |= {f"sieves-{index + 1}-reported_passing_pct": plain_text(share) for index, share in passing.items()}
    if sizes == [Decimal("0.075")] and "gravel_pct" in fractions and not fractions.get("cobbles_pct"):
        specimen.found.note("Beside the No. 200 sieve alone, the gravel is taken as what the No. 4 sieve retains.")
        no_4 = plain_text(100 - fractions["gravel_pct"])
        entry |= {"sieves-2-size_mm": "4.75", "sieves-2-reported_passing_pct": no_4}
    sheet = specimen.sheet(sieve.METHOD.key, entry)
    sheet.stated = _stated(stack, figures)
    return sheet


def _summary(specimen: Specimen, entry: dict[str, str]) -> ParsedSheet:
    if "group_symbol" in specimen.cells:
        specimen.found.note("Beside a USCS symbol, gravel, sand and fines are taken as parted at 4.75 and 0.075 mm.")
        entry = entry | {"reported_parted_at": sieve.USCS}
    return specimen.sheet(sieve.METHOD.key, entry)


def _by_mass(specimen: Specimen, stack: Stack, figures: Figures, entry: dict[str, str]) -> ParsedSheet:
    *held, pan = figures.get(MASS) or figures[CUMULATIVE_MASS]
    entry["cumulative"], remarks = "yes" * (MASS not in figures), []
    if None in held:
        raise RowError("this sieve has no mass. Type 0 if it held nothing.", _place(stack.rows[held.index(None)]))
    masses = [mass for mass in held if mass is not None]
    if MASS in figures and CUMULATIVE_MASS in figures:
        _check_same(stack.rows, CUMULATIVE_MASS, figures[CUMULATIVE_MASS], accumulate(masses), "the masses add up to")
    entry |= {f"sieves-{number}-retained_g": plain_text(mass) for number, mass in enumerate(masses, 1)}
    if pan is None:
        specimen.found.note("A sieve analysis with no mass in the pan stays a draft until that is typed.")
    else:
        entry["pan_g"] = plain_text(pan)
    if pan is not None and "dry_mass_g" not in entry:
        if MASS not in figures and pan < masses[-1]:
            pan += masses[-1]
        entry["dry_mass_g"] = plain_text(sum(masses, pan) if MASS in figures else pan)
        specimen.found.note(SUMMED)
        remarks.append(SUMMED)
    sheet = specimen.sheet(sieve.METHOD.key, entry, *remarks)
    sheet.stated = _stated(stack, figures)
    return sheet


def _place(row: Cells) -> str:
    return list(row.values())[-1].place


def _passing(stack: Stack, figures: Figures, name: str = "") -> dict[int, Decimal]:
    """Gives the percent passing by each sieve's index, from the quantity that is named or else the most direct one."""
    name = name or next((each for each in (PASSING, CUMULATIVE_SHARE, SHARE) if each in figures), "")
    shares = {index: it for index, it in enumerate(figures.get(name, [])[: len(stack.rows)]) if it is not None}
    if name == SHARE:
        shares = dict(zip(shares, accumulate(shares.values()), strict=True))
        # Rounded shares may add up to a little over the whole.
        shares = {index: Decimal(100) if 100 < it <= 101 else it for index, it in shares.items()}
    return shares if name == PASSING else {index: 100 - share for index, share in shares.items()}


def _stated(stack: Stack, figures: Figures) -> list[Stated]:
    """Gives every percentage of the file's as the percent passing that it implies."""
    stated, line = [], sieve.METHOD.lines[PASSING]
    for name in figures.keys() & {PASSING, CUMULATIVE_SHARE, SHARE}:
        places = max(-int(it.normalize().as_tuple().exponent) for it in figures[name] if it is not None)
        half_step = Exact(Decimal(1).scaleb(-max(places, 0))) / 2
        for index, share in _passing(stack, figures, name).items():
            row, steps = stack.rows[index], index + 1 if name == SHARE else 1
            place = row[name].place if name in row else _place(row)
            place += "" if name == PASSING else ", as percent passing"
            stated.append(Stated(line, Exact(share), half_step * steps + PERCENTS_AGREE_POINTS, place, index + 1))
    return sorted(stated, key=lambda each: (each.row, each.place))
