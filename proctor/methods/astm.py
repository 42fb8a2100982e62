"""ASTM D698 and D1557. Their letters are not AASHTO's, and each allows less oversize than the correction does."""

from dataclasses import dataclass

from equipment.methods.mold_volume import LARGE, SMALL
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.limits import limit_line
from proctor.methods import aashto
from proctor.methods.effort import MODIFIED, STANDARD

PROCEDURES: aashto.Procedures = {"A": (SMALL, "4.75"), "B": (SMALL, "9.5"), "C": (LARGE, "19")}
MOST_RETAINED_PCT = {"A": "25", "B": "25", "C": "30"}


@dataclass(frozen=True, kw_only=True)
class ModifiedReadings(aashto.Readings):
    d1557_a_most_retained_pct: Exact = BLANK
    d1557_b_most_retained_pct: Exact = BLANK
    d1557_c_most_retained_pct: Exact = BLANK


D698 = aashto.proctor(
    "D698",
    "ASTM D698, Laboratory Compaction, Standard Effort",
    STANDARD,
    PROCEDURES,
    most_oversize={letter: Exact(most) for letter, most in MOST_RETAINED_PCT.items()},
)
D1557 = aashto.proctor(
    "D1557",
    "ASTM D1557, Laboratory Compaction, Modified Effort",
    MODIFIED,
    PROCEDURES,
    most_oversize={
        letter: limit_line(f"d1557_{letter.lower()}_most_retained_pct", f"D1557 {letter}: most oversize", most)
        for letter, most in MOST_RETAINED_PCT.items()
    },
    readings=ModifiedReadings,
)
