"""ND D 2167's yearly check of a balloon apparatus, against a container of known volume."""

from dataclasses import dataclass

from equipment.methods.tolerance import check_tolerance, limit, limit_line
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Line, Section, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet

TOLERANCE = limit_line("balloon_tolerance_pct", "Balloon volume tolerance", "1")


@dataclass(frozen=True)
class Readings:
    known_volume_ft3: Exact = BLANK
    initial_reading_ft3: Exact = BLANK
    final_reading_ft3: Exact = BLANK
    balloon_tolerance_pct: Exact = BLANK


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "known_volume_ft3", "initial_reading_ft3", "final_reading_ft3")
    known = sheet.positive("known_volume_ft3", readings.known_volume_ft3)
    volume = readings.final_reading_ft3 - readings.initial_reading_ft3
    error = sheet.put(
        "error_pct", 100 * (sheet.put_net("volume_ft3", volume, check="final_reading_ft3") - known) / known
    )
    check_tolerance(sheet, "error_pct", error, Exact(0), sheet.put("tolerance_pct", limit(readings, TOLERANCE)))


def _reading(letter: str, name: str, label: str) -> Line:
    return typed(letter, name, label, 5, unit_by="volume_unit", stored_as=name)


METHOD = Method(
    key="balloon-check",
    name="Volume check (ND D 2167)",
    title="Calibration check of a rubber-balloon apparatus (ND D 2167, ASTM D2167)",
    readings=Readings,
    work=work,
    sections=(
        Section(
            "Volume check",
            (
                choice("volume_unit", "Graduated in", (("ft3", "ft³"), ("cm3", "cm³")), default="ft3", on_paper=False),
                _reading("A", "known_volume_ft3", "Known volume of the container"),
                _reading("B", "initial_reading_ft3", "Initial reading, on a flat plate"),
                _reading("C", "final_reading_ft3", "Final reading, in the container"),
                worked("D", "volume_ft3", "Volume shown", 5, "C − B", unit_by="volume_unit"),
                worked("E", "error_pct", "Error", 1, "100 (D − A) / A", key_result=True),
                worked("", "tolerance_pct", "Tolerance, ±"),
                TOLERANCE,
            ),
        ),
    ),
)
