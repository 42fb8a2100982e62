"""Project ND-1: made-up weeks of embankment, tested by sand cone and balloon."""

from typing import Any

from density.demo import reporting
from density.demo.crew import Crew
from equipment.models import Item
from labsite.records.models import State

GRAMS_PER_POUND, CM3_PER_FT3 = 453.59237, 28316.846592
KG_M3_PER_PCF = 1000 * GRAMS_PER_POUND / CM3_PER_FT3


class Embankment:
    def __init__(self, crew: Crew) -> None:
        self.crew = crew
        self.project = crew.open_project(
            number="ND-1",
            name="ND 200 embankment (made up)",
            contract_number="SS-1-200",
            contractor="Example Earthworks Inc.",
            agency="NDDOT",
            units="us",
        )

    def build(self) -> None:
        self.specifications = {
            effort: reporting.specify(self.crew, self.project, name, 95, None, 2, whole_percent=True, effort=effort)
            for name, effort in (("Embankment", "standard"), ("Top lifts", "modified"))
        }
        self.calibrate()
        self.make_curves()
        for index in range(14):
            lift, place = divmod(index, 5)
            station, compaction = (
                10_400 + place * 260 + self.crew.chance.randrange(90),
                self.crew.chance.uniform(96, 99),
            )
            test = self.balloon if lift == 1 else self.sand_cone
            test(22 - index * 3 // 2, station, lift + 1, compaction, State.APPROVED if index < 12 else State.SUBMITTED)

    def calibrate(self) -> None:
        crew, add = self.crew, Item.objects.create
        container = add(type="container", code="K-1", description="6 in")
        water = {"empty_g": "3120.0", "filled_g": "5239.3", "water_temperature_c": "22"}
        crew.calibrate("container-volume", container, 200, **water)
        trials = {
            f"trials-{number}-{name}": mass
            for number, last in enumerate((1713, 1716, 1710), 1)
            for name, mass in (("m1", 6500), ("m2", 4840), ("m3", 6500), ("m4", last))
        }
        cone, bag = add(type="cone", code="C-1", description="6½ in"), add(type="sand", code="B-7")
        self.sand = crew.calibrate("sand-calibration", cone, 30, partner=bag, container=container, **trials)
        self.apparatus = add(type="volutester", code="V-2", description="1/20 ft³ cylinder")
        crew.calibrate("pressure-gauge", self.apparatus, 30, gauge_reading="3.0")
        check = {"known_volume_ft3": "0.03333", "initial_reading_ft3": "0.00300", "final_reading_ft3": "0.03625"}
        crew.calibrate("balloon-check", self.apparatus, 30, **check)
        self.mold = add(type="mold", code="M-2", description="4 in")
        crew.calibrate("mold-volume", self.mold, 90, mold_g="4210.0", inside_diameter_mm="101.6", height_mm="116.4")

    def make_curves(self) -> None:
        def run(kind: str, maximum_pcf: float, optimum: float, **entry: str) -> Any:
            grams = self.crew.runs(maximum_pcf * KG_M3_PER_PCF, optimum, 944, 4210, (-4, -2, 0.2, 2, 3.8))
            runs = {name.removesuffix("_g"): value for name, value in grams.items()}
            runs |= {name: f"{float(value) / GRAMS_PER_POUND:.3f}" for name, value in runs.items() if "mold" in name}
            return self.crew.enter(kind, self.project, 26, {"mold": self.mold, "empty_mold": "9.281", **entry, **runs})

        self.clay = run("T-99", 114, 15, source="Borrow area A", soil_class="CL")
        rock = {"oversize_pct": "9.4", "oversize_relative_density": "2.70", "oversize_moisture_pct": "1.0"}
        self.till = run("T-180", 126, 9.8, source="Cut at 112+00", soil_class="SC", **rock)

    def place(self, curve: Any, station: int, lift: int, compaction: float) -> tuple[dict[str, object], float, float]:
        """The heading, the moisture and the wet density in pcf."""
        peak, chance = curve.peak_readings(corrected=True), self.crew.chance
        moisture = float(peak["optimum_moisture_pct"]) + chance.uniform(-1, 1)
        heading = {
            "station": station,
            "offset": f"{chance.choice([6, 10, 14])} ft {chance.choice(['Lt', 'Rt'])}",
            "depth": f"{4 - lift} ft" if lift < 4 else "grade",
            "lift": lift,
            "curve": curve,
            "specification": self.specifications[curve.effort],
            "max_particle_size_mm": "12.5",
        }
        return heading, moisture, float(peak["max_dry_density_pcf"]) * compaction / 100 * (1 + moisture / 100)

    def sand_cone(self, days_ago: int, station: int, lift: int, compaction: float, until: State) -> Any:
        entry, moisture, wet_pcf = self.place(self.clay if lift == 1 else self.till, station, lift, compaction)
        hole_ft3 = self.crew.chance.uniform(0.053, 0.06)
        used_lb = (1660 + hole_ft3 * CM3_PER_FT3 * 1.472) / GRAMS_PER_POUND
        entry |= {"cone": self.sand, "apparatus_before": "14.38", "apparatus_after": f"{14.38 - used_lb:.2f}"}
        entry |= {name.removesuffix("_g"): value for name, value in self.crew.pan(moisture, 300, 61).items()}
        return self.crew.enter(
            "ND-T-191", self.project, days_ago, entry | {"wet_soil": f"{wet_pcf * hole_ft3:.2f}"}, until
        )

    def balloon(self, days_ago: int, station: int, lift: int, compaction: float, until: State) -> Any:
        entry, moisture, wet_pcf = self.place(self.clay, station, lift, compaction)
        hole_ft3 = self.crew.chance.randrange(112, 136) * 0.00025
        entry |= {"initial_reading_ft3": "0.00325", "final_reading_ft3": f"{0.00325 + hole_ft3:.5f}"}
        entry |= {"drying": "speedy", "speedy_moisture_pct": f"{moisture:.1f}", "wet_soil": f"{wet_pcf * hole_ft3:.2f}"}
        return self.crew.enter("ND-D-2167", self.project, days_ago, entry | {"volutester": self.apparatus}, until)
