"""Project 11123: the agency's two worked examples, among made-up weeks of grading."""

from typing import Any

from density.demo import reporting
from density.demo.crew import Crew
from density.demo.figures import FIGURE_2, FIGURE_3, FIGURE_4
from equipment.models import Item
from labsite.records.life import moves
from labsite.records.models import State

CHART = dict(FIGURE_4)
FULL_CURVE = (-4, -2, 0.2, 2, 3.8)


class Highway:
    def __init__(self, crew: Crew) -> None:
        self.crew = crew

    def open(self) -> None:
        crew = self.crew
        self.project = crew.open_project(
            number="11123",
            name="Hwy 12:04 grading (made up)",
            contract_number="11123",
            contractor="Example Roadbuilders Ltd.",
            agency="Alberta Transportation",
        )
        self.embankment = reporting.specify(crew, self.project, "Embankment", 95, 3, 2, effort="standard")
        self.top = reporting.specify(crew, self.project, "Top 0.3 m", 98, 2, 2, effort="standard")
        self.project.recipients.create(name="Demo Contractor", email="contractor@example.com")
        self.volutester = Item.objects.create(type="volutester", code="V-1", description="3000 cm³ cylinder")
        self.mold = Item.objects.create(type="mold", code="M-1", description="102 mm")

    def build(self) -> None:
        self.open()
        self.calibrate()
        self.make_curves()
        self.test_the_road()
        self.run_a_one_point()
        self.leave_work_open()

    def calibrate(self) -> None:
        crew, rows = self.crew, "\n".join(f"{scale}\t{volume}" for scale, volume in FIGURE_4)
        water = {"water_temperature_c": "22"}
        crew.calibrate("cylinder-chart", self.volutester, 120, rows=rows, temperature_correction="0.997724", **water)
        crew.calibrate("pressure-gauge", self.volutester, 40, gauge_reading="2.5")
        crew.calibrate("mold-volume", self.mold, 345, mold_g="4164.3", empty_g="4574.3", filled_g="5514.2", **water)

    def make_curves(self) -> None:
        crew, project = self.crew, self.project
        self.pit_3 = crew.enter("ATT-23", project, 36, {"mold": self.mold, **FIGURE_2})
        supplied = {"source": "Borrow Pit #5", "supplier": "Example Geotechnical Ltd.", "supplier_method": "ATT-23"}
        peak = {"peak_max_dry_density": "1679", "peak_optimum_moisture_pct": "19.4", "mold_diameter_mm": "102"}
        self.pit_5 = crew.enter("curve", project, 35, supplied | peak | {"soil_class": "CI", "effort": "standard"})
        runs = crew.runs(1872, 13.4, 942, 4164.3, FULL_CURVE)
        self.cut = crew.enter(
            "ATT-23", project, 30, {"mold": self.mold, "source": "Cut at 11+200", "soil_class": "CL"} | runs
        )

    def readings(self, curve: Any, station: int, lift: int, compaction: float, wetter: float = 0) -> dict[str, object]:
        chance = self.crew.chance
        moisture = float(curve.figures["optimum_moisture_pct"]) + wetter + chance.uniform(-1.2, 1.2)
        wet_density = float(curve.figures["max_dry_density_kg_m3"]) * compaction / 100 * (1 + moisture / 100)
        initial, final, rocks = chance.randrange(70, 120, 10), chance.randrange(1330, 1520, 10), chance.uniform(0, 60)
        soil = wet_density * (CHART[final] - CHART[initial] - rocks / 2.6) / 1000
        return {
            "station": station,
            "offset": f"{chance.choice(['1.5', '2.0', '3.5', '4.0'])} m {chance.choice(['Lt', 'Rt'])}",
            "depth": f"{(5 - lift) * 0.15:.2f} m" if lift < 5 else "grade",
            "lift": lift,
            "soil_class": curve.soil_class,
            "volutester": self.volutester,
            "curve": curve,
            "specification": self.top if lift > 4 else self.embankment,
            "initial_reading": initial,
            "final_reading": final,
            "soil_rocks_container_g": f"{soil + rocks + 286.8:.1f}",
            "rocks_g": f"{rocks:.1f}",
            "container_g": "286.8",
            "compaction_equipment": FIGURE_3["compaction_equipment"],
            **self.crew.pan(moisture, 320, 127.1),
        }

    def test(self, days_ago: int, entry: dict[str, object], until: State = State.APPROVED, **asked: object) -> Any:
        return self.crew.enter("ATT-8", self.project, days_ago, entry, until, **asked)

    def test_the_road(self) -> None:
        crew, tests = self.crew, []
        # By index: percent compaction, and points of moisture over optimum.
        failing = {4: (92.6, 0), 25: (93.1, 3.6)}
        for index in range(28):
            lift, place = divmod(index, 7)
            days_ago, curve = 29 - index * 9 // 10, (self.pit_3, self.pit_3, self.cut, self.pit_5)[lift]
            if index == 18:
                figure_3 = {"volutester": self.volutester, "curve": self.pit_5, "specification": self.top, "lift": 5}
                self.test(days_ago, figure_3 | FIGURE_3)
            station = 10_100 + place * 200 + (330 if place > 4 and lift == 2 else 0) + crew.chance.randrange(60)
            compaction, wetter = failing.get(index, (crew.chance.uniform(96, 100.3), 0))
            tests.append(self.test(days_ago, self.readings(curve, station, lift + 1, compaction, wetter)))
            if index == 4:
                reworked = self.readings(curve, station, lift + 1, 97.8) | {"offset": tests[-1].offset}
                self.test(days_ago - 1, reworked, retest=tests[-1].uid)
        reporting.issue(crew, self.project, 27, 25)
        second = reporting.issue(crew, self.project, 22, 20)
        crew.correct(tests[9], 15, "The offset was copied from the test before.", {"offset": "5.0 m Lt"})
        reporting.amend(crew, second, 15, "One test's location was wrong.")
        with crew.on(8):
            moves.void(crew.supervisor, tests[22], tests[22].version, "The balloon was found to leak after this hole.")

    def run_a_one_point(self) -> None:
        crew = self.crew
        entry = self.readings(self.pit_3, 11_710, 4, 97) | {"curve": "", "remarks": "A grey clay that no curve fits."}
        test = self.test(3, entry, State.DRAFT)
        run = crew.runs(1771, 15.9, 942, 4164.3, (0,))
        crew.enter("ATT-20", self.project, 3, {"mold": self.mold, **run}, test=test.uid)
        with crew.on(3):
            crew.approve(moves.submit(crew.technician, test, test.specific().version))

    def leave_work_open(self) -> None:
        crew = self.crew
        for station, compaction in ((10_140, 98.8), (10_390, 99.6), (10_610, 98.4)):
            self.test(1, self.readings(self.pit_3, station, 5, compaction), State.SUBMITTED)
        small = {"final_reading": "1205", "initial_reading": "90", "soil_rocks_container_g": "2530.4", "rocks_g": "0"}
        self.test(1, self.readings(self.pit_3, 10_950, 5, 99) | small, State.SUBMITTED)
        returned = self.test(2, self.readings(self.cut, 11_480, 5, 98.5), State.SUBMITTED)
        with crew.on(1):
            moves.send_back(crew.supervisor, returned, returned.version, "Was this not borrow pit 3? Check the curve.")
        self.test(0, self.readings(self.pit_3, 11_620, 5, 99) | {"dry_soil_pan_g": ""}, State.DRAFT)
        self.test(0, self.readings(self.pit_5, 11_790, 5, 99) | {"curve": ""}, State.DRAFT)
        runs = crew.runs(1721, 17.6, 942, 4164.3, FULL_CURVE)
        entry = {"mold": self.mold, "source": "Borrow Pit #6", "soil_class": "CI"} | runs
        crew.enter("ATT-23", self.project, 0, entry, State.SUBMITTED)
