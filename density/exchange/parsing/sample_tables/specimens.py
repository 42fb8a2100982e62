"""A table's rows, gathered by the sample that they tell of."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from density.exchange.parsing.cells import entry_text
from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.blocks import Block
from density.exchange.parsing.sample_tables.columns import OF_A_SAMPLE, quantity_of_title
from density.exchange.parsing.sample_tables.headings import AT_A_SIEVE, name_of, words_of
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.records.models.record import DATE_TESTED
from labsite.records.working.entry import clean_text
from labsite.tables.columns import Cell, Columns, DataRow
from labsite.tables.problems import RowError
from labsite.worksheet.lines import Line
from labsite.worksheet.units import SI

Cells = dict[str, Cell]
NOT_TESTED = re.compile(r"(?i)n\.?/?[td]\.?|not (tested|determined|run)")
UNNAMED_SHEET = re.compile(r"(?i)(sheet|feuil|tabelle|hoja|data|table) ?\d*|sieves?( analysis)?|gradations?|limits")
ORGANIC_SYMBOLS = ("OL", "OH")
LONGEST = {"reference": 40, "source": 150, "description": 150}


@dataclass
class Specimen:
    """What one table says of one sample."""

    place: str
    block: Block
    table: Columns
    found: ParsedFile
    cells: Cells = field(default_factory=dict)
    """What is said once."""
    sieves: list[Cells] = field(default_factory=list)
    trials: list[Cells] = field(default_factory=list)
    clashes: list[Cell] = field(default_factory=list)
    """The cells that contradict what was said before."""
    rows: list[str] = field(default_factory=list)
    """The places of its rows."""
    is_a_row: bool = False
    """The whole of it is one row or one column, among those of other samples."""

    def take(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            earlier = self.cells.setdefault(cell.name, cell)
            if cell.name == "remarks" and str(cell.value) not in str(earlier.value):
                self.cells[cell.name] = replace(earlier, value=f"{earlier.value}\n{cell.value}")
            elif cell.name != "remarks" and _spelled(earlier) != _spelled(cell):
                self.clashes.append(cell)

    @property
    def name(self) -> tuple[str, ...]:
        return tuple(_spelled(self.cells[name]) if name in self.cells else "" for name in names.NAMING)

    def text(self, name: str) -> str:
        return clean_text(self.table.text(self.cells[name]), one_line=name != "remarks") if name in self.cells else ""

    def number(self, cell: Cell, unit: str = "pct") -> Decimal:
        """Gives a percentage, or a mass in grams."""
        label = names.LABELS.get(cell.name, "A sieve's figure")
        own = cell if unit == "g" else replace(cell, unit="")
        return Decimal(self._read(own, Line(f"figure_{unit}", label)))

    def _read(self, cell: Cell, line: Line) -> str:
        try:
            return entry_text(self.table, cell, line, SI, self.found)
        except ValueError as problem:
            raise RowError(str(problem), cell.place) from None

    def sheet(self, kind: str, entry: dict[str, str], *remarks: str) -> ParsedSheet:
        """Gives one of its tests, with its sample."""
        said = [self.text("remarks"), *remarks]
        said += [f"The file classifies the soil as {symbol}." for symbol in [self.text("group_symbol")] if symbol]
        about = {"performed_by": self.text("performed_by"), "remarks": "\n".join(filter(None, said))}
        about |= {"tested_on": self._read(self.cells["tested_on"], DATE_TESTED)} if "tested_on" in self.cells else {}
        entry = {name: text for name, text in (entry | about).items() if text}
        units = {"units": self.table.answers.units or SI}
        return ParsedSheet(self.place, kind, entry, units=units, sample=self._sample())

    def _sample(self) -> dict[str, str]:
        depth = "–".join(filter(None, (self.text("depth"), self.text("depth_to"))))
        if depth[-1:].isdigit() and (unit := self.cells.get("depth", self.cells.get("depth_to"))):
            depth = f"{depth} {unit.unit}".strip()
        symbol, sheet = self.text("group_symbol").upper(), self.block.table.name
        sample = {
            "reference": self.text("reference"),
            "source": ", ".join(filter(None, (self.text("source"), self.text("boring"), depth))),
            "description": ", ".join(filter(None, (self.text("description"), "organic" * (symbol in ORGANIC_SYMBOLS)))),
            "peat": "yes" * (symbol == "PT"),
        }
        if "sampled_on" in self.cells:
            sample["tested_on"] = self._read(self.cells["sampled_on"], DATE_TESTED)
        if not (sample["reference"] or depth):
            # Nothing says which sample it is, so it must not join one from another row or file.
            said = [self.cells, *self.sieves] if self.is_a_row else []
            values = [[str(cell.value) for cell in cells.values()] for cells in said] or self.block.worksheet
            sample["key"] = hashlib.sha256(repr((self.name, values)).encode()).hexdigest()[:16]
            sample["reference"] = "" if self.is_a_row or UNNAMED_SHEET.fullmatch(sheet) else sheet
            self.found.note("Tests with no sample name or depth are given a new sample.")
        for name in (name for name, most in LONGEST.items() if len(sample[name]) > most):
            self.found.note(f"{self.place}: the sample's {name} is cut to {LONGEST[name]} characters.")
        return {name: text[: LONGEST.get(name)] for name, text in sample.items() if text}


def _spelled(cell: Cell) -> str:
    return " ".join(str(cell.value).casefold().split())


def specimens_in(block: Block, table: Columns, found: ParsedFile) -> list[Specimen]:
    rows = [replace(row, cells=_said(row.cells, table)) for row in table.rows]
    if any(map(OF_A_SAMPLE.fullmatch, table.names)):
        made = _of_columns(rows, block, table, found)
    else:
        made = _of_rows(rows, block, table, found)
    for cell in _said_in_titles(block, table):
        if cell.name not in names.ABOUT and len(made) > 1:
            found.note(f"{cell.place} is not read, since the table has several samples. Give it a column.")
            continue
        found.note(f"{cell.place}: “{str(cell.value)[:60]}” is taken for its table.")
        for specimen in made:
            if cell.name not in (table.names if cell.name in names.ABOUT else ()) or cell.name not in specimen.cells:
                specimen.take([cell])
    return made


def _said_in_titles(block: Block, table: Columns) -> list[Cell]:
    return [cell for cell in block.titles if _said({cell.name: cell}, table)]


def _said(cells: Cells, table: Columns) -> Cells:
    return {
        name: cell
        for name, cell in cells.items()
        if not (table.is_nothing(cell) or (name not in names.ABOUT and NOT_TESTED.fullmatch(str(cell.value))))
    }


def _of_rows(rows: list[DataRow], block: Block, table: Columns, found: ParsedFile) -> list[Specimen]:
    """Among sieves or trials, a row with no name goes on from the one above."""
    has_sizes = bool(table.names & names.SIZES.keys())
    has_trials = not has_sizes and bool(table.names & {*names.OF_A_TRIAL, names.WET_MASS})
    has_sieves = any(map(AT_A_SIEVE.fullmatch, table.names))
    is_a_row = has_sieves or not (has_sizes or has_trials)
    of_a_sieve = {*names.SIZES, *names.QUANTITIES, *names.OF_A_SIEVE} if has_sizes else set()
    of_a_trial = {*names.OF_A_TRIAL, names.MOISTURE} if table.names & {*names.OF_A_TRIAL, names.WET_MASS} else set()
    of_a_trial |= {names.WET_MASS, "dry_mass_g"} if names.WET_MASS in table.names and has_trials else set()
    made: dict[object, Specimen] = {}
    above: Cells = {}
    for row in rows:
        own = {name: cell for name, cell in row.cells.items() if name in names.NAMING}
        goes_on = not is_a_row and all(name in above and _spelled(above[name]) == _spelled(own[name]) for name in own)
        if not goes_on and own and "boring" in above and "boring" not in own:
            own["boring"] = above["boring"]
            found.note("A row with no boring takes that of the row above.")
        above = above if goes_on else own
        key = row.place if is_a_row else tuple(sorted((name, _spelled(cell)) for name, cell in above.items()))
        specimen = made.setdefault(key, Specimen(row.place, block, table, found, is_a_row=is_a_row))
        specimen.rows.append(row.place)
        once = {name: cell for name, cell in row.cells.items() if name not in of_a_sieve | of_a_trial}
        specimen.take(cell for name, cell in (above | once).items() if not AT_A_SIEVE.fullmatch(name))
        specimen.sieves += _sieves_across(row.cells)
        specimen.sieves += filter(None, [{name: cell for name, cell in row.cells.items() if name in of_a_sieve}])
        specimen.trials += filter(None, [{name: cell for name, cell in row.cells.items() if name in of_a_trial}])
    return list(made.values())


def _sieves_across(cells: Cells) -> list[Cells]:
    sieves: dict[str, Cells] = {}
    for name, cell in cells.items():
        if at := AT_A_SIEVE.fullmatch(name):
            size = replace(cell, name="size", value=at[2] if at[2] == names.PAN else Decimal(at[2]), unit="mm")
            sieves.setdefault(at[2], {"size": size})[at[1]] = replace(cell, name=at[1])
    return list(sieves.values())


def _of_columns(rows: list[DataRow], block: Block, table: Columns, found: ParsedFile) -> list[Specimen]:
    """Each sample has a column. A row is a sieve's, or has a label such as LL in the sieve's place."""
    made = []
    for column in (each for each in table.columns if OF_A_SAMPLE.fullmatch(each.name)):
        place = block.table.place(block.table.rows[0][0], column.index)
        specimen = Specimen(place, block, table, found, is_a_row=True)
        name = re.sub(r"(?i)\(?(%|\bpercent\b|\b(passing|finer|retained)\b)\)?", " ", column.heading).strip(" ,-")
        quantity = names.quantity_in(column.heading) or quantity_of_title(block) or names.UNSTATED
        for row in (row for row in rows if column.name in row.cells):
            cell, beside = row.cells[column.name], {key: it for key, it in row.cells.items() if key in names.LABELS}
            label = next((str(beside[key].value) for key in names.SIZES if key in beside), "")
            if (meaning := name_of(label)) in (*names.ABOUT, *names.SIEVED, *names.RESULTS):
                specimen.take([replace(cell, name=meaning, unit=words_of(label)[1] or cell.unit)])
            else:
                specimen.sieves.append(beside | {quantity: replace(cell, name=quantity)})
        specimen.cells.setdefault("reference", Cell("reference", name, "", place, block.table.name))
        made.append(specimen)
    return made
