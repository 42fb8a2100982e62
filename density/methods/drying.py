"""A field test's moisture from its pan, corrected where a microwave has been compared with the oven."""

from dataclasses import dataclass

from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Correction, carried, worked
from labsite.worksheet.moisture import MoistureSample, moisture_content, with_offset
from labsite.worksheet.sheet import Sheet

MICROWAVE = "microwave"
MICROWAVE_LINES = (
    worked("", "microwave_moisture_pct", "Moisture by microwave", optional=True),
    carried("", "microwave_offset_k", "Microwave offset, k", 1, signed=True, optional=True),
)
MICROWAVE_OFFSET = Correction("microwave correlation", ("microwave_offset_k",), when=("drying", MICROWAVE))


@dataclass(frozen=True, kw_only=True)
class Dried(MoistureSample):
    drying: str = ""
    tared: bool = False
    microwave_offset_k: Exact = BLANK


def dried_moisture(sample: Dried, sheet: Sheet, *, least_wet_g: Exact = BLANK, dry_line: str = "dry_soil_g") -> Exact:
    """Unrounded."""
    moisture = moisture_content(sample, sheet, least_wet_g=least_wet_g, dry_line=dry_line)
    if sample.drying == MICROWAVE and sample.microwave_offset_k.known:
        sheet.put("microwave_moisture_pct", moisture)
        moisture = with_offset(moisture, sample.microwave_offset_k)
        sheet.put("moisture_pct", moisture)
    return moisture
