"""What each column of a table of sample tests holds, judged by its heading and by those beside it."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.blocks import Block, transposed
from density.exchange.parsing.sample_tables.headings import AT_A_SIEVE, PAN, name_of, quantity_in, sieve_in, words_of
from density.exchange.parsing.sample_tables.sieve_sizes import openings, size_unit
from density.exchange.parsing.sample_tables.titles import is_named_sieve, is_number
from density.exchange.parsing.sheets import ParsedFile
from labsite.tables.cells import cell_number
from labsite.tables.columns import Answers, Columns
from labsite.tables.heading_row import UNUSED, Column, Known
from labsite.tables.problems import Problem
from labsite.tables.reading import Value
from labsite.worksheet.numbers import plain_text
from labsite.worksheet.sieves import us_sieve
from proctor.methods.sieve_stack import E11_STACKS

WITH_THE_TIN = {names.WET_MASS: "wet_soil_pan_g", names.DRY_MASS: "dry_soil_pan_g"}
SIEVE_AS_A_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d\d?")
QUANTITY_WORDS = re.compile(r"(?i)\(g\)|\(?%\)?|\b(percent|passing|finer|cumulative|mass|weight|retained)\b")
SIDE_BY_SIDE = "If tables stand side by side, put them one under another. Otherwise map one of the two as not read."
NO_QUANTITY = (
    "nothing says whether the sieves' figures are passing or retained. Write “% passing”, “% retained” or "
    "“Mass retained” in their headings or on a line above the table, or map a column."
)


def read_columns(block: Block, answers: Answers, found: ParsedFile) -> Columns:
    """Gives the block's rows by the names of their columns. What is wrong with the headings goes to `found`."""
    block = _with_a_row_to_each_sample(block, answers, found)
    named: dict[tuple[str, ...], list[Column]] = {}

    def name(columns: list[Column]) -> list[Column]:
        """`Columns` tries several rows as the headings, so all but the block's first are left unnamed."""
        headings = tuple(column.heading for column in columns)
        if list(headings) == block.headings and not named:
            named[headings] = columns = [_by_heading(column) for column in columns]
            try:
                named[headings] = _beside_each_other(_with_sieves(columns, block, answers, found))
            except ValueError as problem:
                found.problems.append(Problem(str(problem), cell=block.table.place(block.table.rows[0][0], 0)))
                named[headings] = [replace(each, name=each.name * (each.name in names.LABELS)) for each in columns]
        return named.get(headings) or [replace(column, name="") for column in columns]

    return Columns([block.table], Known({}, {}, name), answers, names.NAMING)


def choices_for(columns: Iterable[Column]) -> dict[str, str]:
    """Gives what a heading can be mapped to: labels by name. The file's own sieves are offered with the usual ones."""
    sizes = {at[2] for column in columns if (at := AT_A_SIEVE.fullmatch(column.name))} - {PAN}
    sizes |= {size for stack in E11_STACKS.values() for size in stack.split()}
    sieves = {size: us_sieve(size) for size in sorted(sizes, key=float, reverse=True)} | {PAN: PAN}
    return names.LABELS | {
        f"{quantity}_at_{size}": f"{label}: {sieve}" + (f" ({size} mm)" if size not in sieve else "")
        for quantity, label in names.QUANTITIES.items()
        for size, sieve in sieves.items()
    }


def _by_heading(column: Column) -> Column:
    name = column.name if column.by_hand else name_of(column.heading)
    unit = size_unit(column.heading) if name in names.SIZES else words_of(column.heading)[1]
    return replace(column, name=name, unit="" if AT_A_SIEVE.fullmatch(name) and unit not in names.MASS_UNITS else unit)


def _quantity_stated(texts: Iterable[str]) -> tuple[str, str]:
    """Gives the quantity and the unit that these captions or headings agree on."""
    said = {(quantity_in(text), words_of(text)[1]) for text in texts if words_of(text)[0] & names.DIRECTIONS}
    return min(said, key=lambda each: each[1] not in names.MASS_UNITS) if len(dict(said)) == 1 else ("", "")


def _can_only_be_passing(samples: Iterable[Sequence[Value]], mark: str) -> bool:
    """Percent passing falls from sieve to sieve, largest first, and unlike percent retained adds up to over 100."""
    series: list[list[Decimal]] = []
    for cells in samples:
        with suppress(ValueError):
            series += filter(None, [[cell_number(str(it).rstrip("% "), mark) for it in cells if is_number(it)]])
    whole = 1 if all(max(each) <= 1 for each in series) else 100
    falling = [each for each in series if all(a >= b for a, b in pairwise([Decimal(whole), *each]))]
    return len(falling) > len(series) / 2 and any(sum(it) > whole * 1.02 and it[0] > it[-1] for it in falling)


def _with_a_row_to_each_sample(block: Block, answers: Answers, found: ParsedFile) -> Block:
    """Turns a table that has a column to each sample, and sieves or results down the side."""
    (number, _), *rows = block.table.rows
    own = [answers.mapping.get(heading) or name_of(heading) for heading in block.headings]
    sides = [index for index, name in enumerate(own) if name in (*names.SIZES, "reference")]
    if not sides or not rows or set(own) - {*names.SIZES, "reference", "", UNUSED}:
        return block
    grid = [[*cells, *[""] * len(own)] for _, cells in rows]
    side = next((index for index in sides if size_unit(block.headings[index]) in ("mm", "um")), sides[0])
    labels = [cells[side] if is_number(cells[side]) else cells[sides[0]] or cells[side] for cells in grid]
    samples = [index for index, name in enumerate(own) if not name and any(it[index] != "" for it in grid)]
    sieves = [cells for label, cells in zip(labels, grid, strict=True) if sieve_in(str(label))[0]]
    captions = [*block.captions, *(block.headings[index] for index in (side, *samples))]
    is_headed = any(block.headings[index] for index in samples)
    if own[side] == "reference":
        is_turned = any(name_of(str(it)) in names.LIMITS or sieve_in(str(it))[0] for it in labels if not is_number(it))
        is_turned = (is_turned or not is_headed) and not any(map(is_named_sieve, block.headings))
    else:
        figures = ([cells[index] for cells in sieves] for index in samples)
        is_turned = bool(_quantity_stated(captions)[0]) or _can_only_be_passing(figures, answers.decimal_mark)
        is_turned &= "reference" not in (*own, *(cell.name for cell in block.titles))
    if not (samples and is_turned):
        return block
    for heading in (heading for heading, name in zip(block.headings, own, strict=True) if name == UNUSED):
        found.note(f"The column “{heading}” is not taken for a sample, and is not read.")
    top: list[Value] = [" ".join(QUANTITY_WORDS.sub(" ", heading).split()).strip(",-") for heading in block.headings]
    turned = [(number, top), *((row[0], cells) for row, cells in zip(rows, grid, strict=True))]
    for (_, cells), label in zip(turned, ["Sample", *labels], strict=True):
        cells[side] = label
    return replace(
        block, table=transposed(block.table, turned if is_headed else turned[1:], side, samples), captions=captions
    )


def _with_sieves(columns: list[Column], block: Block, answers: Answers, found: ParsedFile) -> list[Column]:
    """Names the columns that are each of one sieve."""
    own = {column.name for column in columns}
    if own & names.SIZES.keys():
        if not own & {*names.QUANTITIES, "sieve_soil_g"}:
            raise ValueError(NO_QUANTITY)
        return columns
    free = ("", *names.QUANTITIES) if "wet_soil_pan_g" in own else ("", *names.QUANTITIES, "pan_g", "pan_number")
    said = {it.index: sieve_in(it.heading) for it in columns if it.name in free and not it.by_hand}
    pans = [index for index, (sieve, _) in said.items() if sieve == PAN]
    sieves = {index: sieve for index, (sieve, _) in said.items() if sieve not in ("", PAN)}
    mapped = {at[1] for name in own if (at := AT_A_SIEVE.fullmatch(name))}
    if not (sieves or mapped):
        return columns
    for column in (it for it in columns if it.heading and not it.name and it.index not in (*sieves, *pans)):
        if SIEVE_AS_A_DATE.fullmatch(column.heading):
            raise ValueError(f"a spreadsheet has made the date {column.heading} of a sieve. Write it like 3/4 in.")
        if sieves and min(sieves) < column.index < max(sieves):
            raise ValueError(f"“{column.heading[:40]}” stands among the sieves. Write it like No. 4, or map it.")
    units = {size_unit(text) for text in block.captions if words_of(text)[0] & {"sieve", "size"}} - {""}
    sizes: dict[int, str] = dict.fromkeys(pans, PAN)
    for quantity in {said[index][1] for index in sieves}:
        alike = {index: sieve for index, sieve in sieves.items() if said[index][1] == quantity}
        read, note = openings(list(alike.values()), min(units) if len(units) == 1 else "", answers.decimal_mark)
        sizes |= zip(alike, map(plain_text, read), strict=True)
        if note:
            found.note(note)
    usual, unit = _quantity_stated(block.captions)
    stated = {said[index][1] for index in sieves} - {""}
    usual = usual or (min(mapped) if len(mapped) == 1 else min(stated) if len(stated) == 1 else "")
    if not usual and (unstated := [index for index in sieves if not said[index][1]]):
        unstated.sort(key=lambda index: -float(sizes[index]))
        figures = ([cells[at] for at in unstated if at < len(cells)] for _, cells in block.table.rows[1:])
        if pans and names.DRY_MASS in own:
            usual = names.MASS
        elif not pans and names.DRY_MASS not in own and _can_only_be_passing(figures, answers.decimal_mark):
            usual = names.PASSING
        elif [*sizes.values()] == ["0.075"] and not own & {*names.SAMPLE_MASSES, *names.WEIGHTS, names.WET_MASS}:
            usual = names.PASSING
            found.note(f"“{columns[unstated[0]].heading}” is the only sieve, and is read as percent passing.")
        else:
            raise ValueError(NO_QUANTITY)
    for index, size in sizes.items():
        column, quantity = columns[index], said[index][1] or usual or names.MASS
        mass_unit = next((each for each in (column.unit, unit) if each in names.MASS_UNITS), "")
        columns[index] = replace(column, name=f"{quantity}_at_{size}", unit=mass_unit, guessed=not said[index][1])
    return columns


def _beside_each_other(columns: list[Column]) -> list[Column]:
    """Gives each column the meaning that it has beside the others."""
    own = {column.name for column in columns}
    has_sizes = bool(own & names.SIZES.keys())
    has_weights = bool(own & {"wet_soil_pan_g", names.WET_MASS})
    has_sieves = has_sizes or any(map(AT_A_SIEVE.fullmatch, own))
    taken = {column.name for column in columns if column.by_hand}
    for column in [each for each in columns if not each.by_hand]:
        name = column.name
        if has_sizes and name in names.QUANTITIES and name in taken:
            raise ValueError(f"“{column.heading}” stands twice. {SIDE_BY_SIDE}")
        if name == "blows" and not has_weights and "limit" not in own and (has_sieves or "depth" in own):
            raise ValueError(f"is “{column.heading}” a liquid limit's blows or a sampler's? Map it, or remove it.")
        if name == names.WET_MASS or (name == names.DRY_MASS and has_weights and not has_sieves):
            name = UNUSED if "wet_soil_pan_g" in own or has_sieves else WITH_THE_TIN[name]
        elif name in names.OF_A_TRIAL and not (has_weights or "blows" in own):
            name = UNUSED
        elif name == UNUSED and "sand_pct" in own and "fines_pct" not in own and not has_sieves:
            part = "_".join(sorted(words_of(column.heading)[0] - {"pct"})) + "_pct"
            name = part if part in names.PARTS_OF_FINES else name
        elif name in names.OF_A_SIEVE and not has_sizes:
            name = ""
        elif name in names.SIZES and name in taken:
            name = next(iter(names.SIZES.keys() - taken), UNUSED)
        elif name in (*names.ABOUT, "pan_number", "limit") and name in taken - {"remarks"}:
            name = UNUSED
        taken.add(name)
        columns[column.index] = replace(column, name=name, guessed=column.guessed or name not in (column.name, ""))
    return columns
