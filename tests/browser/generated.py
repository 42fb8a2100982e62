"""Believable sheets for each field method, some spoiled on purpose."""

from density.demo.north_dakota import Embankment
from density.demo.reporting import specify
from equipment.models import Item
from tests.bench import PEAK_OF_FIGURE_3

POUND = 453.59237
EVERY_METHOD = {"incomplete", "impossible-reading", "above-zav", "compaction-implausible", "implausible-density"}
FINDINGS = {
    "ATT-8": EVERY_METHOD | {"hole-too-small", "wrong-procedure", "too-coarse", "outside-chart", "wrong-curve"},
    "ND-T-191": EVERY_METHOD | {"hole-too-small", "moisture-sample-too-small"},
    "ND-D-2167": EVERY_METHOD | {"hole-too-small"},
    "nuclear": EVERY_METHOD | {"conflicting-readings", "implausible-moisture", "wrong-effort", "effort-not-stated"},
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
    return [bench.project, dakota.project]


def pan(chance, unit):
    tare, wet = chance.uniform(30, 130), chance.choice([90, 260, 520, 1050]) + chance.uniform(-20, 20)
    grams = (tare + wet, tare + wet / chance.uniform(1.1, 1.23), tare)
    return [f"{each / POUND:.3f}" if unit == "lb" else f"{each:.1f}" for each in grams]


def att_8(chance, entry, links, units):
    in_feet = links["volutester"]["readings"].get("cylinder_unit") == "ft3"
    initial, hole = chance.randrange(5, 200, 5), chance.randrange(1000, 2100, 5)
    scale = [f"{each / 28317:.4f}" if in_feet else str(each) for each in (initial, initial + hole)]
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


def nuclear(chance, entry, links, units):
    wet = f"{chance.uniform(118, 142):.1f}" if units == "us" else str(chance.randrange(1850, 2150))
    moistures = [f"{chance.uniform(9, 22):.{chance.choice([1, 2])}f}" for _ in range(2)]
    readings = {
        "probe_depth": chance.choice(["6", "12", "13", "24", "25", "305", "306"]),
        "wet_density": wet,
        "gauge_moisture_pct": moistures[0],
    }
    dry = float(wet) / (1 + float(moistures[0]) / 100) * chance.choice([1, 1, 1, 1.002])
    others = {"gauge_dry_density": dry, "gauge_water": float(wet) - dry}
    readings |= {name: f"{value:.{int(units == 'us')}f}" for name, value in others.items()}
    left_out = chance.sample(["wet_density", "gauge_moisture_pct", *others], chance.choice([0, 1, 2, 2]))
    return readings | dict.fromkeys(left_out, "") | {"oven_moisture_pct": chance.choice(["", moistures[1]])}


READINGS = {"nuclear": nuclear, "ATT-8": att_8, "ND-T-191": sand_cone, "ND-D-2167": dakota_balloon}


def entry(chance, key, form, apparatus, units):
    lines = [line for section in form["sections"] for line in section["lines"] if line["source"] == "typed"]
    links = {name: chance.choice(options) for name, options in (apparatus | form["options"]).items() if options}
    typed = form["starts_as"] | {"station": "1000"} | {name: option["key"] for name, option in links.items()}
    typed |= {line["column"]: chance.choice(line["choices"])[0] for line in lines if "choices" in line}
    readings = READINGS[key](chance, typed, links, units)
    if chance.random() < 0.3:
        spoiled = chance.choice([*readings, *links])
        readings[spoiled] = "" if spoiled in links else chance.choice(["", "0", "0.04", "99999", *readings.values()])
    return typed | readings
