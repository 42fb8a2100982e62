"""What stops a file from being imported."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    message: str
    row: str = ""
    """The name by which its row can be left out, such as “Row 3”. A problem of the whole file has none."""
    cell: str = ""
    """The place that is named, where it is narrower than the row."""
    code: str = ""
    """The code of a finding, such as `conflicting-readings`."""

    def __str__(self) -> str:
        place = self.cell or self.row
        return f"{place and f'{place}: '}{self.message}{self.code and f' [{self.code}]'}"


class RowError(ValueError):
    """A row cannot be read, because of the cell that is named."""

    def __init__(self, message: str, cell: str = "") -> None:
        super().__init__(message)
        self.cell = cell
