"""T 99 and T 180, and the sheet that they share with ASTM's. They differ in a few facts. The arithmetic is ATT-23's."""

from collections.abc import Mapping
from dataclasses import dataclass

from equipment.methods.mold_volume import LARGE, SMALL
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.limits import limit
from labsite.worksheet.lines import Line, Section, choice
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import BALANCE_UNITS
from proctor.methods import oversize, peak, runs
from proctor.methods.effort import MODIFIED, STANDARD

Procedures = Mapping[str, tuple[int, str]]
"""By letter: the mold, and the sieve in mm."""
PROCEDURES: Procedures = {"A": (SMALL, "4.75"), "B": (LARGE, "4.75"), "C": (SMALL, "19"), "D": (LARGE, "19")}
RAMMERS = {
    STANDARD: ("5.5 lb (2.5 kg) rammer and 12 in (305 mm) drop", 3),
    MODIFIED: ("10 lb (4.54 kg) rammer and 18 in (457 mm) drop", 5),
}
FACTS: dict[str, tuple[str, Procedures]] = {}
"""By each such method's key: its effort and its procedures."""


@dataclass(frozen=True, kw_only=True)
class Readings(runs.Compaction, oversize.Oversize):
    procedure: str = ""


def proctor(
    key: str,
    title: str,
    effort: str,
    procedures: Procedures,
    *,
    most_oversize: Mapping[str, Line | Exact] | None = None,
    readings: type = Readings,
) -> Method:
    """`most_oversize` is by letter, where the method allows less than the correction does."""
    (rammer, layers), limits = RAMMERS[effort], most_oversize or {}
    FACTS[key] = effort, procedures

    def work(given: Readings, sheet: Sheet) -> None:
        sieve = given.oversize_sieve_mm.otherwise(oversize.NO_4_SIEVE_MM)
        if given.procedure:
            mold, size = procedures[given.procedure]
            sieve = Exact(size)
            runs.check_mold(given, sheet, mold, f"procedure {given.procedure}")
            sheet.advice.append(f"{layers} layers, {runs.BLOWS[mold]} blows each, with the {rammer}.")
        _, top = runs.work_curve(given, sheet, least_sample_g=BLANK)
        letter = next((letter for letter, (_, size) in procedures.items() if sieve == Exact(size)), "")
        most = limits.get(letter, BLANK)
        oversize.correct(given, top, sieve, sheet, limit(given, most) if isinstance(most, Line) else most)

    names = tuple(
        (letter, f"{letter}: {4 if mold == SMALL else 6} in mold, {oversize.SIEVES[size][0].partition(' (')[0]} sieve")
        for letter, (mold, size) in procedures.items()
    )
    soil = (
        choice("procedure", "Procedure", names, default="A", sticky=True),
        *peak.SOIL_LINES,
        runs.MOLD_SIZE,
        choice("mass_unit", "Mold is weighed in", BALANCE_UNITS, default="g", sticky=True, on_paper=False),
        choice("pan_unit", "Pans are weighed in", BALANCE_UNITS, default="g", sticky=True, on_paper=False),
        *(line for line in limits.values() if isinstance(line, Line)),
    )
    sections = (*runs.run_sections(mass_by="mass_unit", pan_by="pan_unit"), runs.HAND_PEAK, runs.RESULT)
    return Method(
        key=key,
        name=f"Proctor ({key.replace('-', ' ')})",
        title=f"{title}, {rammer}",
        readings=readings,
        work=work,
        rows=runs.ROWS,
        sections=(Section("Soil and balances", soil), *sections, oversize.SECTION),
        opt_in=bool(limits),
    )


T_99 = proctor("T-99", "T 99, Moisture-Density Relations of Soils", STANDARD, PROCEDURES)
T_180 = proctor("T-180", "T 180, Moisture-Density Relations of Soils", MODIFIED, PROCEDURES)
