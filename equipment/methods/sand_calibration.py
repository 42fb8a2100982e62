"""ND T 191's calibration of one cone-and-plate with one bag of sand: cone correction and bulk density."""

from dataclasses import dataclass
from typing import Any

from labsite.worksheet.exact import BLANK, Exact, mean
from labsite.worksheet.lines import Rows, Section, carried, choice, typed, worked
from labsite.worksheet.method import Method
from labsite.worksheet.sheet import Sheet
from labsite.worksheet.units import BALANCE_UNITS, convert

MASSES = ("m1_g", "m2_g", "m3_g", "m4_g")
PLAUSIBLE_G_CM3 = (Exact(1), Exact(2))


@dataclass(frozen=True)
class Trial:
    m1_g: Exact = BLANK
    m2_g: Exact = BLANK
    m3_g: Exact = BLANK
    m4_g: Exact = BLANK


@dataclass(frozen=True)
class Readings:
    container_volume_cm3: Exact = BLANK
    trials: tuple[Trial, ...] = ()


def work(readings: Readings, sheet: Sheet) -> None:
    sheet.need(readings, "container_volume_cm3")
    volume = sheet.positive("container_volume_cm3", readings.container_volume_cm3)
    corrections, densities = [], {}
    for number, trial in enumerate(readings.trials, 1):
        column = sheet.row(number)
        if any(getattr(trial, name).known for name in MASSES):
            column.need(trial, *MASSES)
            corrections.append(column.put_net("cone_sand_g", trial.m1_g - trial.m2_g, check="m2_g"))
            sand = column.put_net("container_sand_g", trial.m3_g - trial.m4_g - corrections[-1], check="m4_g")
            densities[number] = sand / volume
    if not densities:
        sheet.missing("m1_g", "The trials are missing.")
    sheet.put("cone_correction_g", mean(corrections))
    density = sheet.put("sand_density_g_cm3", mean(densities.values()))
    sheet.put("sand_density_pcf", convert(density, "g_cm3", "pcf"))
    if density < PLAUSIBLE_G_CM3[0] or density > PLAUSIBLE_G_CM3[1]:
        message = f"{sheet.says('sand_density_g_cm3', density)}, outside 1 to 2 g/cm³."
        sheet.warn("implausible-density", message, "sand_density_g_cm3", "Is a unit or the volume wrong?")
    for number, own in densities.items():
        column = sheet.row(number)
        own = column.put("trial_density_g_cm3", own)
        gap = column.put("from_mean_pct", 100 * abs(own - density) / density)
        if gap > 1:
            column.warn(
                "trials-disagree",
                f"Its {own.text(3)} g/cm³ is {gap.text(2)} % from the mean of {density.text(3)}; the limit is 1 %.",
                "trial_density_g_cm3",
                "Repeat it, without jarring the apparatus.",
            )


MASS: dict[str, Any] = {"unit_by": "mass_unit", "per_row": True}
METHOD = Method(
    key="sand-calibration",
    name="Sand calibration",
    title="ND T 191, cone correction and bulk density of sand",
    form="Carries the data of SFN 59724",
    readings=Readings,
    work=work,
    rows=Rows("trials", "trial", offered=3, most=6),
    sections=(
        Section(
            "Balance and container",
            (
                choice("mass_unit", "Balance reads", BALANCE_UNITS, default="g"),
                carried("V", "container_volume_cm3", "Volume of calibration container", 0),
            ),
        ),
        Section(
            "Trials",
            (
                typed("m1", "m1_g", "Apparatus, full", **MASS),
                typed("m2", "m2_g", "After filling cone and plate", **MASS),
                worked("C", "cone_sand_g", "Sand in cone and plate", 1, "m1 − m2", **MASS),
                typed("m3", "m3_g", "Apparatus, refilled", **MASS),
                typed("m4", "m4_g", "After filling the container", **MASS),
                worked("S", "container_sand_g", "Sand in container", 1, "m3 − m4 − C", **MASS),
                worked("D", "trial_density_g_cm3", "Bulk density", 3, "S / V", per_row=True),
                worked("", "from_mean_pct", "Distance from the mean", 2, per_row=True),
            ),
        ),
        Section(
            "Result",
            (
                worked("Cc", "cone_correction_g", "Cone correction", 1, "mean of C", key_result=True),
                worked("DB", "sand_density_g_cm3", "Bulk density of sand", 3, "mean of D", key_result=True),
                worked("", "sand_density_pcf", "Bulk density, in pcf"),
            ),
        ),
    ),
)
