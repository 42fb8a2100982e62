"""T 99 and T 180. They differ only in the rammer and the layers, and share ATT-23's arithmetic."""

from dataclasses import dataclass

from equipment.methods.mold_volume import LARGE, SMALL
from labsite.worksheet.exact import BLANK, Exact
from labsite.worksheet.lines import Section, choice
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import BALANCE_UNITS
from proctor.methods import oversize, peak, runs

# The mold, and the sieve in mm.
PROCEDURES = {"A": (SMALL, "4.75"), "B": (LARGE, "4.75"), "C": (SMALL, "19"), "D": (LARGE, "19")}
PROCEDURE_CHOICES = (
    ("A", "A: 4 in mold, No. 4 sieve"),
    ("B", "B: 6 in mold, No. 4 sieve"),
    ("C", "C: 4 in mold, ¾ in sieve"),
    ("D", "D: 6 in mold, ¾ in sieve"),
)


@dataclass(frozen=True, kw_only=True)
class Readings(runs.Compaction, oversize.Oversize):
    procedure: str = ""


def _method(name: str, rammer: str, layers: int) -> Method:
    def work(readings: Readings, sheet: Sheet) -> None:
        sieve = readings.oversize_sieve_mm.otherwise(oversize.NO_4_SIEVE_MM)
        if readings.procedure:
            mold, size = PROCEDURES[readings.procedure]
            sieve = Exact(size)
            runs.check_mold(readings, sheet, mold, f"procedure {readings.procedure}")
            sheet.advice.append(f"{layers} layers, {runs.BLOWS[mold]} blows each, with the {rammer}.")
        _, top = runs.work_curve(readings, sheet, least_sample_g=BLANK)
        oversize.correct(readings, top, sieve, sheet)

    return Method(
        key=name.replace(" ", "-"),
        name=f"Proctor ({name})",
        title=f"{name}, Moisture-Density Relations of Soils, {rammer}",
        readings=Readings,
        work=work,
        rows=runs.ROWS,
        sections=(
            Section(
                "Soil and balances",
                (
                    choice("procedure", "Procedure", PROCEDURE_CHOICES, default="A", sticky=True),
                    *peak.SOIL_LINES,
                    runs.MOLD_SIZE,
                    choice("mass_unit", "Mold is weighed in", BALANCE_UNITS, default="g", sticky=True, on_paper=False),
                    choice("pan_unit", "Pans are weighed in", BALANCE_UNITS, default="g", sticky=True, on_paper=False),
                ),
            ),
            *runs.run_sections(mass_by="mass_unit", pan_by="pan_unit"),
            runs.HAND_PEAK,
            runs.RESULT,
            oversize.SECTION,
        ),
    )


T_99 = _method("T 99", "5.5 lb (2.5 kg) rammer and 12 in (305 mm) drop", layers=3)
T_180 = _method("T 180", "10 lb (4.54 kg) rammer and 18 in (457 mm) drop", layers=5)
