"""A workbook holds a cell that shows 52 % as 0.52. These are found for a table as a whole, and scaled or refused."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sheets import ParsedFile
from labsite.tables.columns import Cell, Columns
from labsite.tables.problems import Problem

FRACTION_OR_PERCENT = "is this a fraction or a percentage? Write it like 52, or as text with its sign, like 0.5%."
SCALED = "Percentages that are given as fractions, or in cells formatted as percentages, are read so that 0.52 is 52 %."
GROUPS = {name: name for name in (*names.PERCENTAGES, names.MOISTURE, "absorption_pct")}
GROUPS |= dict.fromkeys(names.SOIL_FRACTIONS | names.PARTS_OF_FINES, "fractions")
GROUPS |= dict.fromkeys((*names.LIMITS, "oven_dried_liquid_limit"), "limits")
LOWEST_LIMIT = 3


def scale_fractions(rows: Sequence[dict[str, Cell]], table: Columns, found: ParsedFile) -> None:
    """Changes the cells in place, where a whole group of columns holds nothing over 1 and no percent sign."""
    groups: dict[str, list[tuple[dict[str, Cell], Cell, Decimal]]] = defaultdict(list)
    for row in rows:
        for name, cell in row.items():
            with suppress(ValueError):
                if group := GROUPS.get(name.partition("_at_")[0]):
                    number = table.number(replace(cell, unit=""))
                    groups[group].append((row, cell, number))
    for group, members in groups.items():
        numbers, own = [number for _, _, number in members], {cell.name for _, cell, _ in members}
        is_small = 0 < max(numbers) <= (LOWEST_LIMIT if group == "limits" and own != {"plasticity_index"} else 1)
        if not is_small or any("%" in str(cell.value) for _, cell, _ in members):
            continue
        if not _must_be_fractions(group, own, numbers, table):
            found.problems.append(Problem(FRACTION_OR_PERCENT, cell=max(members, key=lambda it: it[2])[1].place))
        for row, cell, number in members:
            row[cell.name] = replace(cell, value=number * 100)
        found.note(SCALED)


def _must_be_fractions(group: str, own: set[str], numbers: list[Decimal], table: Columns) -> bool:
    if group == names.PASSING:
        # A clean gravel may have under 1 % passing its finest sieves, but not all of three.
        return len(numbers if names.PASSING in own else own) > 2
    if group in names.PERCENTAGES:
        # The masses or the percent passing then decide, and these are at most compared with them.
        return bool(table.names & {names.PASSING, names.MASS, names.CUMULATIVE_MASS, "sieve_soil_g"})
    if group == "fractions":
        return len(own) > 2
    if group == "limits":
        return own != {"plasticity_index"}
    # A dry gravel's moisture or a rock's absorption may be 0.8 %, but a reported percentage has no third decimal.
    is_compared = group == names.MOISTURE and "wet_soil_pan_g" in table.names
    return is_compared or (any(number * 100 % 1 for number in numbers) and min(numbers) < Decimal("0.5"))
