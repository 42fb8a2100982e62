"""The agency's worked examples, as `calculate` takes them."""

from density.demo.figures import FIGURE_2_RUNS, FIGURE_4
from labsite.records.working.calculating import calculate

FIGURE_3 = {
    "cylinder_chart": [list(row) for row in FIGURE_4],
    "material": "fine-grained",
    "initial_reading": "90",
    "final_reading": "1305",
    "soil_rocks_container_g": "2716.1",
    "rocks_g": "26.0",
    "container_g": "286.8",
    "wet_soil_pan_g": "504.5",
    "dry_soil_pan_g": "442.1",
    "pan_g": "127.1",
    "optimum_moisture_pct": "19.4",
    "max_dry_density_kg_m3": "1679",
}
RUNS = [
    {"soil_mold_g": run[0], "wet_soil_pan_g": run[3], "dry_soil_pan_g": run[4], "pan_g": run[5]}
    for run in FIGURE_2_RUNS
]
FIGURE_2 = {"mold_volume_cm3": "942", "mold_g": "4164.3", "relative_density": "2.75", "runs": RUNS}


class Worked:
    def __init__(self, method, readings, units="", **changes):
        answer = calculate({"method": method, "readings": readings | changes, "units": units})
        self.results, self.findings = answer["results"], answer["findings"]
        self.codes = {found["code"] for found in self.findings}
        self.serious = {found["code"] for found in self.findings if found["level"] != "note"}

    def __getitem__(self, name):
        return self.results[name]

    def lines(self, *names):
        return [self.results.get(name) for name in names]
