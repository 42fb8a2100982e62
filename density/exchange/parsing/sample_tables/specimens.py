"""A worksheet's rows, gathered by the sample that they tell of."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from decimal import Decimal

from density.exchange.parsing.cells import entry_text
from density.exchange.parsing.sample_tables import headings as names
from density.exchange.parsing.sample_tables.blocks import Block
from density.exchange.parsing.sample_tables.headings import ANOTHER_TEST, AT_A_SIEVE, OPTIMUM, name_of, words_of
from density.exchange.parsing.sample_tables.percentages import scale_fractions
from density.exchange.parsing.sheets import ParsedFile, ParsedSheet
from labsite.records.models.record import DATE_TESTED
from labsite.records.working.entry import clean_text
from labsite.tables.columns import Cell, Columns
from labsite.tables.problems import RowError
from labsite.worksheet.lines import Line, text
from labsite.worksheet.units import SI

Cells = dict[str, Cell]
NOT_TESTED = re.compile(r"(?i)n\.?/?[td]\.?|not (tested|determined|run)")
UNNAMED_SHEET = re.compile(r"(?i)(sheet|feuil|tabelle|hoja|data|table) ?\d*|.*(sieve|grad|limit|atterberg|moisture).*")
SPECIFICATION_ROW = re.compile(r"(?i)(\b(spec(ification)?s?|upper|lower|min|max|limits?|target|jmf)\b\W*)+")
BORING = re.compile(r"(?i)\b(?:b|bh|sb|tb|th|tp|ha|boring|borehole|(?:test )?pit)[ -]?\d+[a-z]?\b")
POINTS_OF_A_TEST = re.compile(r"(?i)\b(mou?ld|cone pen\w*|max\w*\W.*(dens|unit w)\w*|mdd)\b")
NOT_ITS_MOISTURE = (
    "suggests another test, so these trials or moistures are not read. If they are the sample's own moisture, "
    "write “Natural moisture” above them. If the words are of something else, remove them."
)
OF_A_MOISTURE = {*names.OF_A_TRIAL, names.MOISTURE}
ORGANIC_SYMBOLS = ("OL", "OH")
LONGEST = {"reference": 40, "source": 150, "description": 150}


@dataclass
class Specimen:
    """What one worksheet says of one sample, or what one row of a summary does."""

    place: str
    table: Columns
    found: ParsedFile
    key: str
    """It tells the sample from others, if it has no name."""
    sheet_name: str = ""
    """The worksheet's name, where that may be the sample's."""
    cells: Cells = field(default_factory=dict)
    """What is said once of the sample, by name."""
    sieves: list[Cells] = field(default_factory=list)
    trials: list[tuple[Cells, list[str]]] = field(default_factory=list)
    """Each trial, with the captions and headings of its table."""
    clashes: list[Cell] = field(default_factory=list)
    """The cells that contradict what was said before."""
    rows: list[str] = field(default_factory=list)
    """The places of its rows."""
    mass_units: set[str] = field(default_factory=set)
    """The units of the masses that have been read so far."""

    def take(self, cells: Iterable[Cell]) -> None:
        for cell in cells:
            earlier = self.cells.setdefault(cell.name, cell)
            if cell.name == "remarks" and str(cell.value) not in str(earlier.value):
                self.cells[cell.name] = replace(earlier, value=f"{earlier.value}\n{cell.value}")
            elif may_be_wet(earlier) != may_be_wet(cell):
                self.cells[cell.name] = cell if may_be_wet(earlier) else earlier
            elif cell.name != "remarks" and _spelled(earlier) != _spelled(cell):
                self.clashes.append(cell)

    def text(self, name: str) -> str:
        return clean_text(self.table.text(self.cells[name]), one_line=name != "remarks") if name in self.cells else ""

    def number(self, cell: Cell) -> Decimal:
        return Decimal(self._read(replace(cell, unit=""), Line("figure_pct", names.LABELS[cell.name])))

    def grams(self, cell: Cell) -> Decimal:
        if "%" in str(cell.value):
            raise RowError("this is a percentage, where a mass belongs. Put % in its heading.", cell.place)
        self.mass_units.add(cell.unit or words_of(str(cell.value))[1])
        if "" in self.mass_units and self.mass_units & {"kg", "lb"}:
            raise RowError("some masses have no unit, and others are not in grams. Give each its unit.", cell.place)
        return Decimal(self._read(cell, Line("figure_g", names.LABELS[cell.name])))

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
        entry = {name: typed for name, typed in (entry | about).items() if typed}
        units = {"units": self.table.answers.units or SI}
        return ParsedSheet(self.place, kind, entry, units=units, sample=self._sample())

    def _boring_of_the_worksheet(self) -> str:
        borings = BORING.findall(self.worksheet)
        is_named = bool(self.cells.keys() & {"reference", "depth"})
        if (
            not is_named
            or len(borings) != 1
            or borings[0] in BORING.findall(f"{self.text('reference')},{self.text('source')}")
        ):
            return ""
        self.found.note(f"The samples on sheet “{self.worksheet}” are taken to be from {borings[0]}.")
        return str(borings[0])

    @property
    def worksheet(self) -> str:
        return next((cell.sheet for cell in self.cells.values()), "")

    def _sample(self) -> dict[str, str]:
        ends = [self.cells[name] for name in ("depth", "depth_to") if name in self.cells]
        depth = "–".join(self._read(replace(cell, unit=""), text("depth", "Depth")) for cell in ends)
        depth += f" {ends[0].unit}".rstrip() if depth[-1:].isdigit() else ""
        symbol, boring = self.text("group_symbol").upper(), self.text("boring") or self._boring_of_the_worksheet()
        sample = {
            "reference": self.text("reference"),
            "source": ", ".join(filter(None, (self.text("source"), boring, depth))),
            "description": ", ".join(filter(None, (self.text("description"), "organic" * (symbol in ORGANIC_SYMBOLS)))),
            "peat": "yes" * (symbol == "PT"),
        }
        if "sampled_on" in self.cells:
            sample["tested_on"] = self._read(self.cells["sampled_on"], DATE_TESTED)
        if not (sample["reference"] or depth):
            sample |= {
                "key": self.key,
                "reference": "" if UNNAMED_SHEET.fullmatch(self.sheet_name) else self.sheet_name,
            }
            self.found.note("Tests with no sample name or depth are given a new sample.")
        for name in (name for name, most in LONGEST.items() if len(sample[name]) > most):
            self.found.note(f"{self.place}: the sample's {name} is cut to {LONGEST[name]} characters.")
        return {name: said[: LONGEST.get(name)] for name, said in sample.items() if said}


def label_of(cell: Cell) -> str:
    """Gives the heading or the label with which its place ends."""
    return "".join(re.findall(r"(?s)column [A-Z]+(?:, row \d+)? \((.*)\)$", cell.place))


def may_be_wet(cell: Cell) -> bool:
    """A mass such as “Sample mass” stands for the dry mass, but does not say that it is dry."""
    label = label_of(cell) if cell.name == names.DRY_MASS else ""
    return name_of(label) == names.DRY_MASS and not words_of(label)[0] & {"dry", "oven"}


def fingerprint(values: object) -> str:
    return hashlib.sha256(repr(values).encode(errors="replace")).hexdigest()[:16]


def gather(block: Block, table: Columns, specimens: dict[str, Specimen], worksheet: str, found: ParsedFile) -> None:
    """Adds a table's rows to the specimens of its worksheet, whose fingerprint is `worksheet`.

    Among sieves or trials, a row with no name goes on from the one above. Any other row is a sample of its own.
    """
    rows = [_filled(row.cells.values(), table) for row in table.rows]
    titles = [each for cell in block.titles if (each := _filled([cell], table))]
    jobs = [each for each in titles if "job" in each]
    titles = [each for each in titles if "job" not in each] + jobs[:1]
    _drop_moistures_of_other_tests(block, rows, titles, found)
    scale_fractions([*rows, *titles], table, found)
    has_trials = bool(table.names & {"blows", *names.WEIGHTS})
    is_summary = any(map(AT_A_SIEVE.fullmatch, table.names)) or not (has_trials or table.names & names.SIZES.keys())
    of_a_trial = {*names.OF_A_TRIAL, names.MOISTURE} if has_trials else set()
    titled = {name: cell for each in titles for name, cell in each.items() if name in names.NAMING}
    captions = [block.table.name, *block.captions, *(["Limits"] if table.names & {"blows", *names.LIMITS} else [])]
    own: dict[str, Specimen] = {}
    above: Cells = {}
    for row, cells in zip(table.rows, rows, strict=True):
        if "reference" in cells and SPECIFICATION_ROW.fullmatch(str(cells["reference"].value)):
            found.note(f"{row.place} is a specification, and is passed over.")
            continue
        naming = {name: cell for name, cell in cells.items() if name in names.NAMING}
        if is_summary or any(name not in above or _spelled(above[name]) != _spelled(it) for name, it in naming.items()):
            if naming and "boring" in above and naming.setdefault("boring", above["boring"]) is above["boring"]:
                found.note("A row with no boring takes that of the row above.")
            above = naming
        if is_summary:
            name, key = row.place, fingerprint([str(cell.value) for cell in cells.values()])
        else:
            name = repr(sorted((each, _spelled(cell)) for each, cell in (titled | above).items()))
            key = fingerprint((worksheet, name))
        new = Specimen(row.place, table, found, key, "" if is_summary else block.table.name)
        specimen = own[name] = specimens.setdefault(name, new)
        specimen.rows.append(row.place)
        once = names.LABELS.keys() - names.OF_A_SIEVE.keys() - of_a_trial
        specimen.take(cell for each, cell in (above | cells).items() if each in once)
        specimen.sieves += _sieves_in(cells)
        if trial := {each: cell for each, cell in cells.items() if each in of_a_trial}:
            specimen.trials.append((trial, captions))
    for cell in (cell for each in titles for cell in each.values()):
        if cell.name not in names.ABOUT and len(own) > 1:
            found.note(f"{cell.place} is not read, since the table has several samples. Give it a column.")
            continue
        for specimen in own.values():
            if cell.name not in table.names & names.ABOUT.keys() & specimen.cells.keys():
                specimen.take([cell])


def _drop_moistures_of_other_tests(block: Block, rows: list[Cells], titles: list[Cells], found: ParsedFile) -> None:
    """A summary may name any test in its headings, but has only one moisture to a sample."""
    above, headings = [block.table.name, *block.captions], block.headings
    if any(name_of(it) == names.MOISTURE and re.search(r"(?i)\b(nat|nmc)", it) for it in (*block.captions, *headings)):
        return
    signs = [*filter(ANOTHER_TEST.search, above), *filter(POINTS_OF_A_TEST.search, headings)]
    if not any("blows" in cells for cells in rows):
        has_tins = any(cells.keys() & names.WEIGHTS for cells in rows)
        at = [index for index, heading in enumerate(headings) if name_of(heading) == "limit"]
        tests = (str(cell) for _, cells in block.table.rows[1:] for index in at for cell in cells[index : index + 1])
        signs += [
            test for test in tests if ANOTHER_TEST.search(test) or (not has_tins and name_of(test) in names.LIMITS)
        ]
    is_all = bool(signs) and not any(map(OPTIMUM.search, headings))
    signs += [it for it in (*headings, *above) if ANOTHER_TEST.search(it) or words_of(it)[0] & {"density", "pcf"}]
    samples: list[str] = []
    for cells in rows:
        naming = [_spelled(cell) for name, cell in cells.items() if name in names.NAMING]
        samples.append(repr(naming) if naming or not samples else samples[-1])
    counts = Counter(sample for sample, cells in zip(samples, rows, strict=True) if cells.keys() & OF_A_MOISTURE)
    repeated = [cells for sample, cells in zip(samples, rows, strict=True) if signs and counts[sample] > 1]
    if dropped := [
        it.pop(name) for it in (rows + titles if is_all else repeated) for name in [*it] if name in OF_A_MOISTURE
    ]:
        found.note(f"{dropped[0].place}: “{signs[0][:40]}” {NOT_ITS_MOISTURE}")


def _spelled(cell: Cell) -> str:
    return " ".join(str(cell.value).casefold().split())


def _filled(cells: Iterable[Cell], table: Columns) -> Cells:
    return {
        cell.name: cell
        for cell in cells
        if not (table.is_nothing(cell) or (cell.name not in names.ABOUT and NOT_TESTED.fullmatch(str(cell.value))))
    }


def _sieves_in(cells: Cells) -> list[Cells]:
    """Gives each sieve that a row has figures for, whether the row is of one sieve or has a column to each."""
    sieves = {"": {name: cell for name, cell in cells.items() if name in names.OF_A_SIEVE}}
    for name, cell in cells.items():
        if at := AT_A_SIEVE.fullmatch(name):
            size = replace(cell, name="size", value=at[2] if at[2] == names.PAN else Decimal(at[2]), unit="mm")
            sieves.setdefault(at[2], {"size": size})[at[1]] = replace(cell, name=at[1])
    return [sieve for sieve in sieves.values() if sieve.keys() & {*names.QUANTITIES, "sieve_soil_g"}]
