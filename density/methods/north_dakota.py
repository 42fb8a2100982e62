"""What ND T 191 and ND D 2167 share. North Dakota rounds each step and carries the rounded value."""

from typing import Any

from density.methods import compaction
from labsite.worksheet.exact import Exact
from labsite.worksheet.lines import Line, choice, typed, worked
from labsite.worksheet.moisture import pan_lines
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import BALANCE_UNITS, convert

SIZE_NAMES = {"4.75": "No. 4", "12.5": "½ in", "25": "1 in", "37.5": "1½ in", "50": "2 in"}
DRYING = (("oven", "Oven (T 265)"), ("microwave", "Microwave (D 4643)"))


def recorded_wet_soil_lb(weighed_lb: Exact, sheet: Sheet) -> Exact:
    return sheet.put_net("recorded_wet_soil_lb", weighed_lb.rounded(2), check="wet_soil_lb")


def finish(curve: compaction.Comparison, sheet: Sheet, dry_density_pcf: Exact, moisture_pct: Exact) -> None:
    printed = sheet.put("dry_density_kg_m3", convert(dry_density_pcf, "pcf", "kg_m3"))
    compaction.compare(curve, sheet, printed, moisture_pct)


def size_line(table: tuple[tuple[str, ...], ...]) -> Line:
    sizes = tuple((row[0], SIZE_NAMES[row[0]]) for row in table)
    return typed("", "max_particle_size_mm", "Maximum particle size", choices=sizes, sticky=True)


def unit_line(name: str, label: str, default: str, **more: Any) -> Line:
    return choice(name, label, BALANCE_UNITS, default=default, sticky=True, on_paper=False, **more)


def wet_soil_lines(weighed: str, recorded: str) -> tuple[Line, ...]:
    return (
        unit_line("soil_unit", "Soil is weighed in", "lb"),
        typed(weighed, "wet_soil_lb", "Wet soil from hole, net", 2, unit_by="soil_unit"),
        worked(recorded, "recorded_wet_soil_lb", "Wet soil, to 0.01 lb", 2),
    )


def moisture_lines(letters: str, **more: Any) -> tuple[Line, ...]:
    return (
        unit_line("pan_unit", "Pan is weighed in", "g", **more),
        *pan_lines(letters, dry_line="dry_sample_g", unit_by="pan_unit", **more),
    )
