"""Project S-310: a made-up subdivision of twelve house lots and their street, taken to its final report."""

from io import BytesIO
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from density.areas import add_plan, stored_plan
from density.closeout import letters
from density.closeout.scope import Scope
from density.demo import reporting
from density.demo.crew import Crew
from density.models import Area, Lot, Wording
from density.presets import PRESETS
from equipment.models import Item
from labsite.jobs.running import run_next
from labsite.pdf.fonts import FONTS, font_file
from labsite.records.life import moves
from labsite.reports.models import Report

LOTS, LIFTS, TO_A_ROW = 12, 3, 6
PEAK = (1905, 12.0)
FAILING = {(1, 2), (4, 1), (9, 3)}
"""Each is a lot and a lift. All but the last pass on retest."""
CHECKED = {(3, 1), (7, 2), (11, 3)}
UNTESTED = (5, 2, "Rear of pad")
STREET = (44, 56)
"""Its two sides, in percent down the plan."""
FINAL = {
    "narrative": "At the request of {client}, we observed and tested the fill placed on {lots} of {project}, from "
    "{first_date} to {last_date}. The fill was the site's own clayey sand, placed in lifts of about 200 mm and rolled "
    "with a padfoot compactor.\n\nThe contract asks for {specification}. Where a test failed, the contractor reworked "
    "that spot and we tested it again.",
    "opinion": "In my opinion, and with the exceptions given above, the fill was placed and compacted in general "
    "accordance with the project's specifications. This wording is made up, as is all of this job.",
}
LETTER = {
    "narrative": "We tested the fill of the building pad on {lots} of {project} from {first_date} to {last_date}.",
    "opinion": "In my opinion, the pad was compacted in general accordance with the project's specifications, and is "
    "suitable for the planned house. This wording is made up, as is all of this job.",
}
EXCEPTION = "The builder will finish Lots 5 and 9 in the spring, and each will then get its own letter."


def corners_of(number: int) -> list[list[float]]:
    row, column = divmod(number - 1, TO_A_ROW)
    left, top = 5 + 15 * column, STREET[1] if row else 10
    return [[left, top], [left + 15, top], [left + 15, top + 34], [left, top + 34]]


def plan_jpeg() -> bytes:
    width, height = 1600, 900
    picture = Image.new("RGB", (width, height), "white")
    draw, font = ImageDraw.Draw(picture), ImageFont.truetype(font_file(next(iter(FONTS.values()))), 28)
    for number in range(1, LOTS + 1):
        (left, top), _, (right, bottom), _ = ((x * width / 100, y * height / 100) for x, y in corners_of(number))
        draw.rectangle((left, top, right, bottom), outline="black", width=3)
        draw.rectangle((left + 30, top + 60, right - 30, bottom - 40), fill="#f1ede4", outline="grey")
        draw.text((left + 14, top + 12), f"Lot {number}", "black", font)
    draw.text((width * 0.06, height / 2), "Aspen Way", "grey", font, anchor="lm")
    draw.text((width * 0.95, height - 40), "Aspen Ridge grading plan (made up)", "black", font, anchor="rs")
    picture.save(jpeg := BytesIO(), "JPEG", quality=85)
    return jpeg.getvalue()


class Subdivision:
    def __init__(self, crew: Crew) -> None:
        self.crew, self.gauge = crew, Item.objects.get(code="G-2")
        self.project = crew.open_project(
            number="S-310",
            name="Aspen Ridge subdivision (made up)",
            client="Example Homes Ltd.",
            site_address="Aspen Way, Red Deer",
            contractor="Example Earthworks Ltd.",
            methods=list(PRESETS["ASTM"].methods),
            citations={"nuclear": "ASTM D6938"},
            check_every=30,
        )

    def build(self) -> None:
        self.lay_out()
        for lift in range(1, LIFTS + 1):
            for lot in self.lots:
                self.test_lot(lot, lift)
        for lift, stations in ((1, (40, 130, 220)), (2, (70, 160, 240))):
            for station in stations:
                pin = {"pin_x": f"{5 + station / 3:.1f}", "pin_y": sum(STREET) / 2}
                self.by_gauge(4, {"area": self.street, "station": station, "offset": "CL", "lift": lift, **pin}, 97)
        reporting.issue(self.crew, self.project, 7, 4)
        self.close_out()

    def lay_out(self) -> None:
        crew, project = self.crew, self.project
        runs = {name.removesuffix("_g"): it for name, it in crew.runs(*PEAK, 944, 4210, (-4, -2, 0.2, 2, 3.7)).items()}
        soil = {"source": "Site cut, brown clayey sand", "soil_class": "SC", "procedure": "A", "empty_mold": "4210.0"}
        self.curve = crew.enter("D1557", project, 9, {"mold": Item.objects.get(code="M-2"), **soil, **runs})
        self.specification = reporting.specify(crew, project, "Structural fill", 95, 2, 2, effort=self.curve.effort)
        usual = {"project": project, "curve": self.curve, "specification": self.specification}
        pads = Area.objects.create(name="House pads", test_each_surface=250, **usual)
        with moves.locked(), crew.on(9):
            self.plan = add_plan(crew.supervisor, pads, stored_plan("grading-plan.jpg", plan_jpeg()))
        along = {"start_station": 0, "end_station": 270, "lift_count": 2, "longest_gap": 100}
        self.street = Area.objects.create(name="Street subgrade", shared_plan=self.plan, **along, **usual)
        sizes = {"area": pads, "surface": 440, "lift_count": LIFTS, "plan": self.plan}
        self.lots = [Lot.objects.create(name=str(n), outline=corners_of(n), **sizes) for n in range(1, LOTS + 1)]

    def test_lot(self, lot: Lot, lift: int) -> None:
        (left, top), chance, number = lot.outline[0], self.crew.chance, int(lot.name)
        for location, down in (("Front of pad", 12), ("Rear of pad", 24)):
            entry = {"area": lot.area, "lot": lot, "location": location, "lift": lift}
            entry |= {"elevation": f"{881.2 + 0.2 * lift + 0.1 * (number // 3):.1f}"}
            entry |= {
                "pin_x": f"{left + chance.uniform(4, 11):.1f}",
                "pin_y": f"{top + down + chance.uniform(-2, 2):.1f}",
            }
            fails = (number, lift) in FAILING and down == 12
            if (number, lift, location) != UNTESTED:
                test = self.by_gauge(8 - lift, entry, 91.5 if fails else 95.5)
                if fails and (number, lift) != max(FAILING):
                    self.by_gauge(8 - lift, entry, 96, retest=test.uid)
                if (number, lift) in CHECKED and down == 12:
                    self.check(8 - lift, test)

    def check(self, days_ago: int, test: Any) -> None:
        """By sand cone, in a hole of 1,600 cm³."""
        crew = self.crew
        wet, moisture = float(test.wet_density) + crew.chance.uniform(2, 18), test.moisture_pct + 0.3
        entry = {name.removesuffix("_g"): it for name, it in crew.pan(moisture, 300, 61).items()}
        entry |= {"apparatus_before": "6520", "apparatus_after": "2505", "wet_soil": f"{wet * 1.6:.0f}"}
        cone = Item.objects.get(code="C-1").calibrations.get()
        crew.enter("D1556", self.project, days_ago, {"cone": cone, **entry}, check=test.uid)

    def by_gauge(self, days_ago: int, entry: dict[str, Any], compaction: float, **asked: Any) -> Any:
        peak, chance = self.curve.peak_readings(corrected=False), self.crew.chance
        moisture = float(peak["optimum_moisture_pct"]) + chance.uniform(-1.5, 0.5)
        wet = float(peak["max_dry_density_kg_m3"]) * (compaction + chance.uniform(0, 2.5)) * (100 + moisture) / 1e4
        readings = {"probe_depth": 200, "wet_density": f"{wet:.0f}", "gauge_moisture_pct": f"{moisture:.1f}"}
        chosen = {"gauge": self.gauge, "curve": self.curve, "specification": self.specification, "plan": self.plan}
        return self.crew.enter("nuclear", self.project, days_ago, entry | readings | chosen, **asked)

    def close_out(self) -> None:
        """Only the first lot gets its letter, which leaves the others for a visitor to issue."""
        Wording.objects.create(name="Final report (made up)", **FINAL)
        Wording.objects.create(name="Pad letter (made up)", **LETTER)
        for kind, chosen, words in (
            (Report.Kind.LETTER, {"lots": [self.lots[0].pk]}, LETTER),
            (Report.Kind.FINAL, {}, FINAL | {"exception": EXCEPTION}),
        ):
            letters.issue(letters.draft(self.crew.supervisor, kind, Scope.of(self.project, chosen), words))
            run_next()
