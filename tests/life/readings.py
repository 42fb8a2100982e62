"""Plausible readings for each kind of record. Most come from a few values, so that a repeat often equals the first."""

from collections.abc import Callable, Iterable
from random import Random
from typing import Any

from density.demo.figures import FIGURE_4

Entry = dict[str, Any]
CM3_PER_FT3, KG_M3_PER_PCF = 28316.846592, 16.018463
MOLD_CM3 = {102: 943, 152: 2124}
ROCK = {"oversize_relative_density": "2.65", "oversize_moisture_pct": "1.5"}


def rows(name: str, each: Iterable[Entry]) -> Entry:
    return {f"{name}-{number}-{line}": value for number, row in enumerate(each, 1) for line, value in row.items()}


def pan(moisture: float, suffix: str = "", wet: float = 340) -> Entry:
    weights = {"wet_soil_pan": 38.2 + wet, "dry_soil_pan": 38.2 + wet / (1 + moisture / 100), "pan": 38.2}
    return {"pan_number": "A"} | {name + suffix: f"{value:.1f}" for name, value in weights.items()}


def density(kg_m3: float, units: str) -> str:
    return f"{kg_m3 / KG_M3_PER_PCF:.1f}" if units == "us" else f"{kg_m3:.0f}"


def pairs(chance: Random, *, of_a_gauge: bool) -> Entry:
    lighter, wetter = chance.choice([40, 40, 0, -20]), chance.choice([0, 0.6])
    return rows(
        "pairs",
        (
            {"quick_moisture_pct": 12 + n, "oven_moisture_pct": 12 + n + wetter}
            | ({"gauge_wet_density": 2050 + 10 * n, "true_wet_density": 2050 + 10 * n - lighter} if of_a_gauge else {})
            for n in range(3)
        ),
    )


def chart(chance: Random) -> Entry:
    stretch = chance.choice([1, 1, 1.01])
    return {"rows": "\n".join(f"{scale}\t{volume * stretch:.0f}" for scale, volume in FIGURE_4[:160])}


def sand(chance: Random) -> Entry:
    left = chance.choice([1713, 1713, 1690])
    return rows("trials", ({"m1": 6500, "m2": 4840, "m3": 6500, "m4": left + n} for n in (0, 3, -3)))


def mold(chance: Random, size: int = 102) -> Entry:
    volume = MOLD_CM3[size] + chance.choice([0, 0, 5])
    return {"mold_diameter_mm": size, "mold_g": "4200.0", "certified_volume_cm3": volume}


CALIBRATIONS: dict[str, Callable[[Random], Entry]] = {
    "gauge-calibration": lambda chance: {"certificate_number": f"C-{chance.randrange(99)}", "calibrated_by": "Maker"},
    "standard-count": lambda chance: {"density_count": chance.choice([2412] * 6 + [2416, 2330]), "moisture_count": 653},
    "leak-test": lambda chance: {
        "removable_activity_bq": chance.choice([4, 9]),
        "measured_by": "Example Lab",
        "certificate_number": "L-1",
    },
    "gauge-correlation": lambda chance: pairs(chance, of_a_gauge=True),
    "microwave-correlation": lambda chance: pairs(chance, of_a_gauge=False),
    "cylinder-chart": chart,
    "pressure-gauge": lambda chance: {"gauge_reading": chance.choice(["2.5", "2.5", "3.0"])},
    "balloon-check": lambda chance: {
        "known_volume_ft3": "0.03333",
        "initial_reading_ft3": "0.00300",
        "final_reading_ft3": chance.choice(["0.03625"] * 4 + ["0.03750"]),
    },
    "mold-volume": mold,
    "rammer-check": lambda chance: {
        "mass_kg": chance.choice(["2.498"] * 4 + ["2.440"]),
        "face_diameter_mm": "50.78",
        "drop_mm": 305,
    },
    "sand-calibration": sand,
    "container-volume": lambda chance: {"certified_volume_cm3": chance.choice([2124, 2124, 2130])},
    "drive-cylinder-volume": lambda chance: {"inside_diameter_mm": "98.0", "height_mm": chance.choice([125, 125, 126])},
    "balance-check": lambda chance: (
        {"readability": "0.1"}
        | rows("loads", ({"test_weight": g, "shown": g + chance.choice([0] * 9 + [30])} for g in (500, 2000, 6000)))
    ),
    "oven-check": lambda chance: rows(
        "positions", ({"temperature_c": c} for c in (109, 111, chance.choice([112] * 4 + [121])))
    ),
    "sieve-check": lambda chance: (
        {"nominal_opening_mm": 5}
        | rows("openings", ({"opening_mm": mm} for mm in ("5.02", "4.98", chance.choice(["5.05"] * 4 + ["5.9"]))))
    ),
}


def sieve(chance: Random, rock_pct: float | None = None) -> Entry:
    rock = 10 * (chance.choice([0, 2.2, 3, 12, 22]) if rock_pct is None else rock_pct)
    held = {"19": 0, "9.5": rock / 2, "4.75": rock / 2, "2": 30, "0.425": 50, "0.075": 70}
    weights = {"dry_mass_g": 1000, "washed_dry_mass_g": f"{rock + 154:.1f}", "pan_g": 4}
    return weights | rows("sieves", ({"size_mm": size, "retained_g": f"{g:.1f}"} for size, g in held.items()))


def limits(chance: Random, liquid_limit: int | None = None) -> Entry:
    liquid = liquid_limit or chance.choice([34, 34, 36, 58])
    trials = ((33, liquid - 1.5), (25, liquid), (17, liquid + 2), ("", 17), ("", 17.2))
    return rows(
        "trials",
        ({"limit": "liquid" if n else "plastic", "blows": n, **pan(w, "_g", 40), "pan_number": ""} for n, w in trials),
    )


OF_A_PROJECT: dict[str, Callable[[Random], Entry]] = {
    "sample": lambda chance: {"source": f"Pit {chance.randrange(9)}", "description": "Clay", "wants_proctor": "yes"},
    "sieve": sieve,
    "atterberg": limits,
    "moisture": lambda chance: pan(chance.choice([12.4, 12.4, 15]), "_g"),
    "specific-gravity": lambda chance: {
        "dry_soil_g": 75,
        "flask_water_g": "672.4",
        "flask_soil_water_g": chance.choice(["719.7", "719.7", "719.1"]),
        "temperature_unit": "c",
        "water_temperature_c": 22,
    },
    "rock-gravity": lambda chance: {
        "dry_g": "2030.9",
        "surface_dry_g": "2058.0",
        "in_water_g": chance.choice(["1290.5", "1290.5", "1240.0"]),
    },
    "visit": lambda chance: {"hours_on_site": chance.randrange(1, 9), "work_observed": "Fill was placed and rolled."},
}
INDEX_TESTS = [kind for kind in OF_A_PROJECT if kind not in ("sample", "visit")]
ALBERTA_CURVES = ("ATT-23", "ATT-19", "ATT-20")
ROCK_CURVES = ("T-99", "T-180", "D698", "D1557")
CURVES = (*ALBERTA_CURVES, *ROCK_CURVES, "curve")


def curve(chance: Random, kind: str, units: str, size: int = 102) -> Entry:
    maximum, optimum = chance.choice([1780, 1780, 1810, 1750]), 15
    if kind == "curve":
        peak = {"peak_max_dry_density": density(maximum, units), "peak_optimum_moisture_pct": optimum}
        return peak | {"supplier": "Other Lab", "mold_diameter_mm": 102}
    suffix = "_g" if kind in ALBERTA_CURVES else ""

    def run(step: float) -> Entry:
        wet = (maximum - 6 * step**2) * (1 + (optimum + step) / 100)
        return pan(optimum + step, suffix) | {f"soil_mold{suffix}": f"{4200 + wet * MOLD_CM3[size] / 1000:.1f}"}

    runs = rows("runs", map(run, (0,) if kind == "ATT-20" else (-4, -2, 0.2, 2, 3.8)))
    if kind in ROCK_CURVES:
        return runs | {"procedure": "A", "mass_unit": "g", "pan_unit": "g", "empty_mold": "4200.0"}
    coarse = {"sample_g": 10000, "retained_5000_g": 2000, "retained_20000_g": 0} if size == 152 else {}
    return runs | coarse | {"mold_g": "4200.0"}


def _balloon(wet: float, moisture: float, units: str) -> Entry:
    volume = dict(FIGURE_4)[1450] - dict(FIGURE_4)[90]
    weights = {"soil_rocks_container_g": f"{wet * volume / 1000 + 286.8:.1f}", "rocks_g": 0, "container_g": "286.8"}
    return weights | {"initial_reading": 90, "final_reading": 1450} | pan(moisture, "_g")


def _dug(wet: float, moisture: float, hole_cm3: float, line: str = "wet_soil", tare: float = 0) -> Entry:
    return {"soil_unit": "g", "pan_unit": "g", line: f"{tare + wet * hole_cm3 / 1000:.0f}"} | pan(moisture)


def _cone(wet: float, moisture: float, units: str) -> Entry:
    return _dug(wet, moisture, 1600) | {"sand_unit": "g", "apparatus_before": 6520, "apparatus_after": 2505}


def _astm_balloon(wet: float, moisture: float, units: str) -> Entry:
    first, last = ("0.00325", "0.05975") if units == "us" else (90, 1690)
    return _dug(wet, moisture, 1600) | {"initial_reading": first, "final_reading": last}


FIELD_TESTS: dict[str, Callable[[float, float, str], Entry]] = {
    "ATT-8": _balloon,
    "D1556": _cone,
    "ND-T-191": lambda *soil: _cone(*soil) | {"max_particle_size_mm": "12.5"},
    "D2167": _astm_balloon,
    "ND-D-2167": lambda wet, moisture, units: (
        _dug(wet, moisture, 0.03 * CM3_PER_FT3)
        | {"initial_reading_ft3": "0.00325", "final_reading_ft3": "0.03325", "max_particle_size_mm": "12.5"}
    ),
    "D2937": lambda wet, moisture, units: _dug(wet, moisture, 943, "soil_cylinder", 612) | {"cylinder": 612},
    "nuclear": lambda wet, moisture, units: {
        "probe_depth": 6 if units == "us" else 150,
        "wet_density": density(wet, units),
        "gauge_moisture_pct": f"{moisture:.1f}",
    },
}


def field_test(kind: str, units: str, of_curve: Any, compaction: float) -> Entry:
    """At the curve's optimum, so that its compaction alone decides its result."""
    moisture, maximum = (of_curve and of_curve.peak(corrected=kind != "ATT-8", unit="kg_m3")) or (15, 1780)
    return FIELD_TESTS[kind](maximum * compaction / 100 * (1 + moisture / 100), moisture, units)


KNOWN = {*CALIBRATIONS, *OF_A_PROJECT, *CURVES, *FIELD_TESTS}
