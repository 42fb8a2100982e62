"""The ruled grids of a printed sheet."""

from collections.abc import Sequence
from dataclasses import dataclass

from labsite.pdf.ruling import Ruling
from labsite.records.showing.layout import Block, Row
from labsite.worksheet.lines import Shape

LABEL_SHARE, UNIT_SHARE, FIGURES_SHARE = 35, 5.5, 59.5


@dataclass
class Grid:
    ruling: Ruling
    rows: list[tuple[str, str]]
    """Each row's kind (`title`, `key` or nothing) and its text."""

    @classmethod
    def of(cls, paper: str, columns: int) -> "Grid":
        label = LABEL_SHARE if columns < 8 else LABEL_SHARE * 0.75
        return cls(Ruling(paper, [label, UNIT_SHARE, *[FIGURES_SHARE / columns] * columns]), [])

    def add(self, kind: str, label: str, unit: str = "", cells: Sequence[str] = (), *, typed: bool = False) -> None:
        """`typed` if the cells hold a user's text."""
        blanks = [""] * (len(self.ruling.shares) - 2 - len(cells))
        own_cells = range(2, 2 + len(cells)) if typed else ()
        self.rows.append((kind, self.ruling.row([label, unit, *cells, *blanks], bold=bool(kind), typed=own_cells)))

    def add_line(self, row: Row) -> None:
        line = row.line
        label = f"{line.letter + '. ' if line.letter else ''}{line.label}{f' ({line.formula})' if line.formula else ''}"
        cells, typed = [cell.value for cell in row.cells], line.typed and line.shape in (Shape.TEXT, Shape.LINK)
        self.add("key" if line.key_result else "", label, line.symbol, cells, typed=typed)


def of_rows(block: Block, noun: str, paper: str) -> Grid:
    """A column to each run or trial."""
    grid = Grid.of(paper, len(block.columns))
    grid.add("title", block.section.title.upper(), "", [f"{noun.capitalize()} {each.value}" for each in block.columns])
    for row in block.rows:
        grid.add_line(row)
    return grid


def of_tests(
    blocks: Sequence[Block],
    numbers: Sequence[str],
    approvals: Sequence[tuple[str, str]],
    columns: int,
    paper: str,
    title: str = "",
) -> Grid:
    """A column to each test. As on MAT 6-23, only the lettered parts have titles of their own."""
    grid = Grid.of(paper, columns)
    grid.add("title", title)
    grid.add("key", "Test no.", "", numbers)
    for block in blocks:
        if any(row.line.letter for row in block.rows):
            grid.add("title", block.section.title.upper())
        for row in block.rows:
            grid.add_line(row)
    grid.add("", "Approved by", "", [name for name, _ in approvals], typed=True)
    if any(days := [day for _, day in approvals]):
        grid.add("", "Approved on", "", days)
    return grid
