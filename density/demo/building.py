"""Project B-204: a made-up warehouse pad and its storm trench, tested to ASTM's methods."""

from io import BytesIO
from typing import Any

from django.core.files.base import ContentFile
from PIL import Image, ImageDraw, ImageFont

from density.areas import add_plan, stored_plan
from density.demo import reporting
from density.demo.crew import Crew
from density.models import Area
from density.presets import PRESETS
from equipment.models import Item
from labsite.jobs.running import run_next
from labsite.pdf.fonts import FONTS, font_file
from labsite.records.life import moves
from labsite.records.life.attaching import attach
from labsite.reports import issuing

GRID = {"across": (15, 32.5, 50, 67.5, 85), "down": (22, 50, 78)}
"""The grid lines A to E and 1 to 3, in percent of the plan."""
COUNTS = ((2611, 702), (2604, 698), (2617, 705), (2609, 700), (2613, 703), (2606, 699))


VISIT = {
    "hours_on_site": "7.5",
    "weather": "Overcast, 6 °C",
    "work_observed": "Three lifts of imported silty sand were placed and rolled on the pad. Bay C2 was soft, and was "
    "scarified and rolled again. Storm line F was backfilled from 0+010 to 0+090.",
    "plant": "Smooth drum roller, excavator with a hoe pack, water truck",
    "told_whom": "Foreman, Example Builders",
    "told_when": "09:40",
    "told_what": "Bay C2 failed, and needs rework before the next lift.",
}


def sketch_jpeg() -> bytes:
    """In place of a photo."""
    picture = Image.new("RGB", (800, 500), "#cfdde8")
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 170, 800, 500), fill="#a58a66")
    draw.polygon([(370, 170), (430, 170), (640, 500), (160, 500)], fill="#6f5a40")
    picture.save(jpeg := BytesIO(), "JPEG")
    return jpeg.getvalue()


def plan_jpeg() -> bytes:
    width, height = 1600, 900
    picture = Image.new("RGB", (width, height), "white")
    draw, font = ImageDraw.Draw(picture), ImageFont.truetype(font_file(next(iter(FONTS.values()))), 28)
    xs, ys = [width * x / 100 for x in GRID["across"]], [height * y / 100 for y in GRID["down"]]
    draw.rectangle((xs[0], ys[0], xs[-1], ys[-1]), fill="#f1ede4", outline="black", width=5)
    for letter, x in zip("ABCDE", xs, strict=True):
        draw.line((x, 120, x, ys[-1] + 40), fill="grey")
        draw.text((x, 95), letter, "black", font, anchor="mm")
    for number, y in enumerate(ys, 1):
        draw.line((160, y, xs[-1] + 40, y), fill="grey")
        draw.text((135, y), str(number), "black", font, anchor="mm")
    draw.text((width - 40, height - 40), "Warehouse foundation plan (made up)", "black", font, anchor="rs")
    picture.save(jpeg := BytesIO(), "JPEG", quality=85)
    return jpeg.getvalue()


class Warehouse:
    def __init__(self, crew: Crew) -> None:
        self.crew = crew
        self.project = crew.open_project(
            number="B-204",
            name="Warehouse pad and storm line (made up)",
            client="Example Logistics Inc.",
            site_address="40 Example Avenue, Red Deer",
            contractor="Example Builders Ltd.",
            methods=list(PRESETS["ASTM"].methods),
            citations={"nuclear": "ASTM D6938"},
        )

    def build(self) -> None:
        self.calibrate()
        self.lay_out()
        for index, (x, y) in enumerate([(0, 0), (2, 1), (3, 0), (1, 0), (3, 1), (0, 1), (2, 0)]):
            lift = 1 + index // 3
            entry = self.on_the_pad(x, y, lift) | {"lift": "Final" if lift == 3 else lift}
            entry |= {"remarks": "Pumping under the roller."} if index == 1 else {}
            entry |= self.rock(14) if index == 4 else {}
            test = self.by_gauge(3, entry, 95.4 if index == 1 else 100 if index == 4 else 99)
            if test.verdict == "fail":
                self.by_gauge(3, entry | {"remarks": ""}, 99, retest=test.uid)
        self.by_sand_cone(3, self.on_the_pad(1, 1, 3) | {"lift": "Final"})
        for station, depth in ((12, "1.8 m"), (48, "1.2 m"), (85, "0.6 m")):
            self.by_gauge(3, self.in_the_trench(station, depth), 97)
        self.by_drive_cylinder(3, self.in_the_trench(60, "0.3 m"))
        self.report()
        with self.crew.on(3):
            issuing.issue_about(self.crew.supervisor, self.soil_sample)
        run_next()

    def report(self) -> None:
        crew = self.crew
        visit = crew.enter("visit", self.project, 3, VISIT)
        attach(
            crew.technician, visit, ContentFile(sketch_jpeg(), "trench.jpg"), "Storm line F, looking north (made up)"
        )
        crew.supervisor.title, crew.supervisor.licence_number = "Materials Engineer", "Made up"
        crew.supervisor.save()
        reporting.issue(crew, self.project, 3, 3, "The pad is at subgrade, and its one failure has passed on retest.")

    def calibrate(self) -> None:
        crew, add = self.crew, Item.objects.create
        self.gauge = add(type="gauge", code="G-2", model="Example 3000", serial_number="20417")
        made_up = {"certificate_number": "Made up"}
        crew.calibrate("gauge-calibration", self.gauge, 100, calibrated_by="Example Gauges Inc.", **made_up)
        crew.calibrate("leak-test", self.gauge, 100, removable_activity_bq="4", measured_by="Example Lab", **made_up)
        for days_ago, (density, moisture) in zip((7, 6, 5, 4, 3, 0), COUNTS, strict=True):
            crew.calibrate("standard-count", self.gauge, days_ago, density_count=density, moisture_count=moisture)
        self.cylinder = add(type="drive_cylinder", code="D-1", description="100 mm")
        crew.calibrate("drive-cylinder-volume", self.cylinder, 60, inside_diameter_mm="98.0", height_mm="125.0")

    def lay_out(self) -> None:
        def area(name: str, kind: str, peak: tuple[float, float], least: int, **curve: str) -> Area:
            runs = self.crew.runs(*peak, 944, 4210, (-3.8, -2, 0.2, 1.9, 3.6))
            entry = {"mold": Item.objects.get(code="M-2"), "empty_mold": "4210.0", "procedure": "A", **curve}
            entry |= self.sample() if kind == "D698" else {}
            proctor = self.crew.enter(kind, self.project, 9, entry | {n.removesuffix("_g"): v for n, v in runs.items()})
            limits = reporting.specify(self.crew, self.project, name, least, 2, 2, effort=proctor.effort)
            return Area.objects.create(project=self.project, name=name, curve=proctor, specification=limits)

        self.pad = area("Building pad", "D1557", (2010, 9.5), 98, source="Imported silty sand", soil_class="SM")
        self.trench = area("Storm line F", "D698", (1790, 15.5), 95)
        with moves.locked(), self.crew.on(9):
            self.plan = add_plan(self.crew.supervisor, self.pad, stored_plan("foundation-plan.jpg", plan_jpeg()))

    def sample(self) -> dict[str, Any]:
        """Logs the trench's soil and classifies it. Gives the entry that ties a Proctor to it."""
        wanted = dict.fromkeys(("wants_proctor", "wants_sieve", "wants_limits"), "yes")
        soil = {"source": "Trench spoil", "description": "Brown sandy clay, some gravel (made up)"}
        sample = self.crew.enter("sample", self.project, 11, soil | wanted)
        sieves = {"19": 0, "9.5": 31, "4.75": 47, "2": 52, "0.85": 61, "0.425": 78, "0.15": 96, "0.075": 58}
        entry: dict[str, Any] = {"dry_mass_g": 1000, "washed_dry_mass_g": 428, "pan_g": 4.6}
        for number, (size, retained) in enumerate(sieves.items(), 1):
            entry |= {f"sieves-{number}-size_mm": size, f"sieves-{number}-retained_g": retained}
        self.crew.enter("sieve", self.project, 10, entry, sample=sample.uid)
        entry = {}
        for number, (blows, moisture) in enumerate(((33, 32.4), (24, 34.3), (17, 36.1), ("", 16.8), ("", 17.3)), 1):
            trial = {"limit": "liquid" if blows else "plastic", "blows": blows, **self.crew.pan(moisture, 20, 14.2)}
            entry |= {f"trials-{number}-{name}": value for name, value in trial.items()}
        self.crew.enter("atterberg", self.project, 10, entry, sample=sample.uid)
        flask = {"dry_soil_g": 75, "flask_water_g": 672.4, "flask_soil_water_g": 719.8, "water_temperature_c": 22}
        others = {
            "moisture": {"wet_soil_pan_g": 412.6, "dry_soil_pan_g": 366.9, "pan_g": 38.4},
            "specific-gravity": flask,
            "rock-gravity": {"dry_g": 2030.9, "surface_dry_g": 2061.4, "in_water_g": 1295.0},
        }
        for kind, entry in others.items():
            self.crew.enter(kind, self.project, 10, entry, sample=sample.uid)
        waiting = {"source": "Imported gravel, first load", "description": "Crushed gravel (made up)"}
        self.crew.enter("sample", self.project, 1, waiting | wanted | {"due_on": self.crew.day(-3)})
        self.soil_sample = sample
        return {"logged_sample": sample}

    def on_the_pad(self, x: int, y: int, lift: int) -> dict[str, Any]:
        across, down = (sum(GRID[way][n : n + 2]) / 2 for way, n in (("across", x), ("down", y)))
        return {
            **{"area": self.pad, "location": f"Bay {'ABCDE'[x]}{y + 1}", "elevation": f"{902.9 + 0.2 * lift:.1f}"},
            **{"plan": self.plan, "pin_x": across, "pin_y": down},
        }

    def in_the_trench(self, station: int, depth: str) -> dict[str, Any]:
        return {"area": self.trench, "station": station, "location": "Over the pipe", "depth": depth}

    def rock(self, share: int) -> dict[str, Any]:
        return {"oversize_pct": share, "oversize_relative_density": "2.65", "oversize_moisture_pct": "1.5"}

    def soil(self, entry: dict[str, Any], compaction: float) -> tuple[dict[str, Any], float, float]:
        """The entry with its area's curve and specification, a moisture, and a wet density."""
        area, chance = entry["area"], self.crew.chance
        peak = area.curve.peak_readings(corrected="oversize_pct" not in entry)
        moisture = float(peak["optimum_moisture_pct"]) + chance.uniform(-1.2, 0)
        dry = float(peak["max_dry_density_kg_m3"]) * (compaction + chance.uniform(0, 1) + 2 * ("oversize_pct" in entry))
        return (
            entry | {"curve": area.curve, "specification": area.specification},
            moisture,
            dry * (100 + moisture) / 1e4,
        )

    def by_gauge(self, days_ago: int, entry: dict[str, Any], compaction: float, **asked: Any) -> Any:
        entry, moisture, wet = self.soil(entry, compaction)
        entry |= {"probe_depth": 150, "wet_density": f"{wet:.0f}", "gauge_moisture_pct": f"{moisture:.1f}"}
        return self.crew.enter("nuclear", self.project, days_ago, entry | {"gauge": self.gauge}, **asked)

    def by_sand_cone(self, days_ago: int, entry: dict[str, Any]) -> Any:
        entry, moisture, wet = self.soil(entry, 99)
        sand = Item.objects.get(code="C-1").calibrations.get()
        entry |= {"cone": sand, "apparatus_before": "6520", "apparatus_after": "2505", "wet_soil": f"{wet * 1.6:.0f}"}
        return self.crew.enter("D1556", self.project, days_ago, entry | self.dried(moisture))

    def by_drive_cylinder(self, days_ago: int, entry: dict[str, Any]) -> Any:
        entry, moisture, wet = self.soil(entry, 97)
        entry |= {"drive_cylinder": self.cylinder, "cylinder": "612.4", "soil_cylinder": f"{612.4 + wet * 0.943:.1f}"}
        return self.crew.enter("D2937", self.project, days_ago, entry | self.dried(moisture))

    def dried(self, moisture_pct: float) -> dict[str, str]:
        return {name.removesuffix("_g"): value for name, value in self.crew.pan(moisture_pct, 300, 61).items()}
