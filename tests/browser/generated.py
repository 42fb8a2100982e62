"""Believable sheets for each field method, some spoiled on purpose."""

from density.demo.figures import FIGURE_2
from density.demo.north_dakota import Embankment
from density.demo.reporting import specify
from density.models import Area
from equipment.models import Item
from equipment.models.items import Setting
from tests.bench import PEAK_OF_FIGURE_3

POUND = 453.59237
EVERY_METHOD = {"incomplete", "impossible-reading", "above-zav", "compaction-implausible", "implausible-density"}
EVERY_METHOD |= {"no-correlation", "unusual-specification", "curve-does-not-fit", "curve-not-of-sample"}
WITH_ROCK = EVERY_METHOD | {"oversize", "too-coarse", "wrong-sieve", "implausible-oversize"}
FINDINGS = {
    "ATT-8": EVERY_METHOD
    | {"hole-too-small", "wrong-procedure", "too-coarse", "outside-chart", "wrong-curve"}
    | {"wrong-drying", "modified-curve", "zero-tare"},
    "ND-T-191": WITH_ROCK | {"hole-too-small", "moisture-sample-too-small", "zero-tare"},
    "ND-D-2167": WITH_ROCK | {"hole-too-small", "zero-tare"},
    "nuclear": WITH_ROCK
    | {"conflicting-readings", "implausible-moisture", "wrong-effort", "effort-not-stated", "readings-disagree"}
    | {"not-said", "offset-by-hand", "implausible-offset", "moistures-disagree", "few-pairs"},
    "D1556": WITH_ROCK | {"hole-too-small", "zero-tare"},
    "D2167": WITH_ROCK | {"hole-too-small", "zero-tare"},
    "D2937": WITH_ROCK | {"gravel-in-cylinder", "zero-tare"},
}


def stock_lab(bench):
    """An SI project and a US one, with every method's equipment."""
    assert bench.volutester and bench.curve and bench.specification
    bench.supplied(mold_diameter_mm="152", peak_max_dry_density="1720", soil_class="GW")
    in_feet = Item.objects.create(type="volutester", code="V-ft")
    bench.calibrate("cylinder-chart", in_feet, 50, cylinder_unit="ft3", rows="0\t0\n0.05\t0.0495\n0.1\t0.0993")
    bench.calibrate("pressure-gauge", in_feet, 50, gauge_reading="3")
    gauge = Item.objects.create(type="gauge", code="G-9")
    bench.calibrate("gauge-calibration", gauge, 50, certificate_number="1", calibrated_by="The maker")
    bench.calibrate("standard-count", gauge, 0, density_count=2000, moisture_count=600)
    dakota = Embankment(bench)
    dakota.calibrate()
    dakota.make_curves()
    specify(bench, dakota.project, "Whole", 92, None, 4, whole_percent=True)
    dakota.project.rounding = "half-up"
    dakota.project.save()
    share = {"most_dry_share_pct": 22, "most_wet_share_pct": 17}
    specify(bench, bench.project, "Share", 90, None, None, effort="standard", **share)
    specify(
        bench, dakota.project, "Range", 90, None, None, effort="modified", least_moisture_pct=9, most_moisture_pct=16
    )
    unstated = {"source": "Old", "supplier": "Other Lab", "mold_diameter_mm": "102", **PEAK_OF_FIGURE_3}
    bench.enter("curve", bench.project, 50, unstated)
    cylinder = Item.objects.create(type="drive_cylinder", code="DC-1")
    bench.calibrate("drive-cylinder-volume", cylinder, 50, certified_volume_cm3="940")
    Item.objects.create(type="oven", code="Never checked")
    Setting.objects.create(name="d1556_least_hole_2_cm3", value=1900)
    microwave = Item.objects.create(type="microwave", code="MW-1")
    for curve, unit, wet in ((bench.curve, "pcf", (124, 125.3)), (dakota.clay, "kg_m3", (2000, 1984))):
        moistures = {"quick_moisture_pct": 15.4, "oven_moisture_pct": 14.8}
        densities = {"gauge_wet_density": wet[0], "true_wet_density": wet[1]}
        bench.calibrate("gauge-correlation", gauge, 9, soil=curve, density_unit=unit, **pairs(moistures | densities))
        bench.calibrate("microwave-correlation", microwave, 9, soil=curve, **pairs(moistures))
    Area.objects.create(project=bench.project, name="Pad", specification=bench.specification)
    for project in (bench.project, dakota.project):
        sand, _ = (
            bench.enter("sample", project, 30, {"source": "Pit 9", "description": soil}) for soil in ("Sand", "Gravel")
        )
        bench.enter(
            "ATT-23" if project is bench.project else "T-99", project, 20, runs_in(bench, project), sample=sand.uid
        )
    bench.project.needs_correlation = True
    for project in (bench.project, dakota.project):
        project.methods = list(FINDINGS)
        project.save()
    return [bench.project, dakota.project]


def runs_in(bench, project):
    runs = {name: value for name, value in FIGURE_2.items() if name.startswith("runs-")}
    if project is not bench.project:
        runs = {name.removesuffix("_g"): value for name, value in runs.items()} | {"mass_unit": "g"}
    return runs | {"mold": bench.mold}


def pairs(pair):
    return {f"pairs-{number}-{name}": value for number in (1, 2, 3) for name, value in pair.items()}


def pan(chance, unit):
    tare, wet = chance.uniform(30, 130), chance.choice([90, 260, 520, 1050]) + chance.uniform(-20, 20)
    grams = (tare + wet, tare + wet / chance.uniform(1.1, 1.23), tare)
    return [f"{each / POUND:.3f}" if unit == "lb" else f"{each:.1f}" for each in grams]


def att_8(chance, entry, links, units):
    in_feet = links["volutester"]["readings"].get("cylinder_unit") == "ft3"
    initial, hole = chance.randrange(5, 200, 5), chance.randrange(1000, 2100, 5)
    scale = [f"{each / 28317:.4f}" if in_feet else str(each) for each in (initial, initial + hole)]
    entry["asphalt_contaminated"] = chance.choice(["", "yes"])
    total = hole * chance.uniform(1.85, 2.15)
    names = ("initial_reading", "final_reading", "wet_soil_pan_g", "dry_soil_pan_g", "pan_g")
    return dict(zip(names, [*scale, *pan(chance, "g")], strict=True)) | {
        "soil_rocks_container_g": f"{total + 286.8:.1f}",
        "container_g": "286.8",
        "rocks_g": f"{total * chance.choice([0, 0.01, 0.03, 0.07, 0.3]) * chance.uniform(0.98, 1.02):.1f}",
        "passing_20000_g": chance.choice(["", "", f"{total * chance.uniform(0.68, 1.02):.1f}"]),
    }


def north_dakota(chance, entry, hole_ft3):
    pounds = hole_ft3 * chance.uniform(118, 142)
    weights = dict(zip(("wet_soil_pan", "dry_soil_pan", "pan"), pan(chance, entry["pan_unit"]), strict=True))
    return weights | {"wet_soil": f"{pounds:.3f}" if entry["soil_unit"] == "lb" else f"{pounds * POUND:.1f}"}


def sand_cone(chance, entry, links, units):
    hole = chance.uniform(0.02, 0.11)
    grams = (7500, 7500 - 1660 - hole * 28316.8 * 1.472)
    masses = [f"{each / POUND:.2f}" if entry["sand_unit"] == "lb" else f"{each:.1f}" for each in grams]
    return north_dakota(chance, entry, hole) | {"apparatus_before": masses[0], "apparatus_after": masses[1]}


def dakota_balloon(chance, entry, links, units):
    hole = chance.randrange(90, 160) * 0.00025
    readings = {"initial_reading_ft3": "0.00325", "final_reading_ft3": f"{0.00325 + hole:.5f}"}
    return north_dakota(chance, entry, hole) | readings | {"speedy_moisture_pct": f"{chance.uniform(8, 20):.2f}"}


def astm_balloon(chance, entry, links, units):
    hole = chance.uniform(0.045, 0.11)
    scale = [f"{each:.5f}" if units == "us" else f"{each * 28316.8:.0f}" for each in (0.003, 0.003 + hole)]
    return north_dakota(chance, entry, hole) | {"initial_reading": scale[0], "final_reading": scale[1]}


def drive_cylinder(chance, entry, links, units):
    readings, empty = north_dakota(chance, entry, 0.0332), 1.35 if entry["soil_unit"] == "lb" else 612.4
    return {"cylinder": str(empty), "soil_cylinder": f"{empty + float(readings.pop('wet_soil')):.3f}"} | readings


def gauge_figures(chance, wet, moisture, units, prefix=""):
    dry = wet / (1 + moisture / 100) * chance.choice([1, 1, 1, 1.002])
    densities = {"wet_density": wet, "gauge_dry_density": dry, "gauge_water": wet - dry}
    figures = {name: density(value, units) for name, value in densities.items()}
    figures["gauge_moisture_pct"] = f"{moisture:.{chance.choice([1, 2])}f}"
    figures |= dict.fromkeys(chance.sample(list(figures), chance.choice([0, 1, 2, 2])), "")
    return {prefix + name: text for name, text in figures.items()}


def density(kg_m3, units):
    return f"{kg_m3 / 16.0185:.1f}" if units == "us" else f"{kg_m3:.0f}"


def nuclear(chance, entry, links, units):
    wet, moisture = chance.uniform(1850, 2250), chance.uniform(9, 22)
    readings = gauge_figures(chance, wet, moisture, units) | {
        "probe_depth": chance.choice(["6", "12", "13", "24", "25", "305", "306"]),
        "oven_moisture_pct": chance.choice(["", f"{moisture + chance.uniform(-5, 5):.2f}"]),
    }
    if chance.random() < 0.4:
        again = wet + chance.uniform(-60, 60), moisture + chance.uniform(-4.5, 4.5)
        readings |= gauge_figures(chance, *again, units, "second_")
    for name in ("density_offset", "trench_density_offset", "trench_water_offset", "moisture_offset_k"):
        offset = chance.uniform(-30, 30) * chance.choice([1, 1, 1, 8])
        readings[name] = chance.choice(["", "", density(offset, "si" if name.endswith("_k") else units)])
    # Most sheets answer only for the figures that they have, and some keep an answer alone.
    answers = {"offsets_are": ("density_offset", "moisture_offset_k"), "oven_moisture_of": ("oven_moisture_pct",)}
    answers["trench_offsets_are"] = ("trench_density_offset", "trench_water_offset")
    alone = [name for name, figures in answers.items() if not any(readings[figure] for figure in figures)]
    entry.update({name: "" for name in alone if chance.random() < 0.85})
    unsaid = [name for name in ("offsets_are", "trench_offsets_are", "oven_moisture_of") if chance.random() < 0.08]
    entry.update(dict.fromkeys(unsaid, ""))
    return readings


def rock(chance, entry):
    entry["oversize_sieve_mm"] = chance.choice(["", "", "4.75", entry["oversize_sieve_mm"]])
    if chance.random() < 0.5:
        return {"oversize_sieve_mm": ""} if chance.random() < 0.9 else {}
    return {
        "oversize_pct": chance.choice(
            ["0.25", "0", "5.04", "5.06", "100", *(f"{chance.uniform(0, 44):.1f}" for _ in "1234")]
        ),
        "oversize_relative_density": chance.choice(["2.65", "2.65", "2.713", "1.9", "1"]),
        "oversize_moisture_pct": chance.choice([f"{chance.uniform(0, 11):.1f}"] * 15 + ["0"]),
    }


def corrections(chance, units, how_often=0.6):
    """Each of a gauge test's corrections is whole, or is left out."""
    offsets = {
        "density_offset": density(chance.uniform(-50, 20), units),
        "moisture_offset_k": f"{chance.uniform(-5, 9):.1f}",
    }
    trench = {
        name: density(chance.uniform(-30, 20), units) for name in ("trench_density_offset", "trench_water_offset")
    }
    where = ["to-apply", "to-apply", "in-gauge"]
    oven = {"oven_moisture_pct": f"{chance.uniform(18.5, 21.5):.2f}", "oven_moisture_of": "whole"}
    stones = {
        "oversize_pct": chance.choice(["3", "6.5"]),
        "oversize_relative_density": "2.6",
        "oversize_moisture_pct": "2",
    }
    stones |= oven | {"oven_moisture_of": chance.choice(["whole", "fines"])} if chance.random() < how_often else {}
    each = [
        offsets | {"offsets_are": chance.choice(where)},
        trench | {"trench_offsets_are": chance.choice(where)},
        oven,
        stones,
    ]
    return {name: text for lines in each if chance.random() < how_often for name, text in lines.items()}


READINGS = {"nuclear": nuclear, "ATT-8": att_8, "ND-T-191": sand_cone, "ND-D-2167": dakota_balloon}
READINGS |= {"D1556": sand_cone, "D2167": astm_balloon, "D2937": drive_cylinder}
PLACES = [{"station": "1000", "lift": "3"}] * 9 + [{"location": "Grid B-2", "lift": "Final", "elevation": "-1.5"}] * 9


HOW_OFTEN = {"oven": 0.1, "logged_sample": 0.2, "microwave": 0.8}


def check_point(chance, units):
    moisture = chance.uniform(12, 20)
    wet = chance.uniform(1560, 1760) * (1 + moisture / 100)
    density = f"{wet / 16.0185:.1f}" if units == "us" else f"{wet:.0f}"
    return {"check_wet_density": density, "check_moisture_pct": chance.choice([f"{moisture:.1f}"] * 9 + [""])}


def entry(chance, key, form, apparatus, site_units):
    lines = [line for section in form["sections"] for line in section["lines"] if line["source"] == "typed"]
    links = {name: chance.choice(options) for name, options in (apparatus | form["options"]).items() if options}
    links = {name: option for name, option in links.items() if chance.random() < HOW_OFTEN.get(name, 1)}
    typed = form["starts_as"] | chance.choice([*PLACES, {}]) | {name: option["key"] for name, option in links.items()}
    typed |= {line["column"]: chance.choice(line["choices"])[0] for line in lines if "choices" in line}
    typed |= check_point(chance, site_units) if chance.random() < 0.15 else {"check_effort": "", "check_mold": ""}
    readings = READINGS[key](chance, typed, links, form["units"]) | (rock(chance, typed) if key != "ATT-8" else {})
    if (tares := [line["column"] for line in lines if line.get("is_tare")]) and chance.random() < 0.1:
        readings |= {chance.choice(tares): chance.choice(["0", "0.00"]), "tared": chance.choice(["", "yes"])}
    if chance.random() < 0.3:
        spoiled = chance.choice([name for name in (*readings, *links) if name not in ("tared", "oversize_sieve_mm")])
        others = [text.lstrip("-") for text in readings.values() if text != "yes"]
        readings[spoiled] = "" if spoiled in links else chance.choice(["", "0", "0.04", "99999", *others])
    return typed | readings
