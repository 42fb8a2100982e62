"""Whether a row's offsets are in its figures already. Where nothing shows it, the draft asks."""

from collections.abc import Callable
from dataclasses import replace

from density.exchange.parsed_rows import Found, Understanding
from density.methods import nuclear
from labsite.worksheet.exact import Exact

COLUMNS = {said_by: [nuclear.METHOD.lines[name].column for name in names] for said_by, names in nuclear.OFFSETS.items()}
WAYS = dict(nuclear.WHERE)


def unsaid(sheet: Found) -> list[str]:
    """The lines that would say it."""
    return [
        said_by
        for said_by, columns in COLUMNS.items()
        if not sheet.entry.get(said_by) and any(sheet.entry.get(column) for column in columns)
    ]


def take_as_given(sheet: Found, found: Understanding, *, is_download: bool) -> None:
    for said_by in unsaid(sheet):
        if all(Exact(sheet.entry.get(column) or 0) == 0 for column in COLUMNS[said_by]):
            sheet.entry = {name: text for name, text in sheet.entry.items() if name not in COLUMNS[said_by]}
        elif is_download:
            sheet.entry[said_by] = nuclear.IN_GAUGE
            found.note("A gauge's download has its offsets in its figures already, so they are not applied again.")


def take_from_results(sheet: Found, found: Understanding, conflicts: Callable[[Found], list[str]]) -> None:
    """Where the file's own results fit one way and not the other."""
    if not (lines := unsaid(sheet)):
        return
    fitting = [way for way in WAYS if not conflicts(replace(sheet, entry=sheet.entry | dict.fromkeys(lines, way)))]
    if len(fitting) == 1:
        sheet.entry |= dict.fromkeys(lines, fitting[0])
        found.note(f"By the file's own results, its offsets are: “{WAYS[fitting[0]]}”.")
    else:
        found.note("The file does not show whether its offsets are in its figures. Choose, or each draft asks.")
