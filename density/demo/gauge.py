"""The demo's nuclear gauge, and a morning of short tests with it on project ND-1."""

from density.demo.north_dakota import Embankment
from equipment.models import Item

COUNTS = ((2412, 655), (2405, 649), (2419, 658), (2409, 651), (2414, 653))


def run_the_gauge(site: Embankment) -> None:
    crew, gauge = site.crew, Item.objects.create(type="gauge", code="G-1", description="Moisture-density gauge")
    crew.calibrate("gauge-calibration", gauge, 140, certificate_number="Made up", calibrated_by="Example Gauges Inc.")
    for days_ago, (density, moisture) in zip((8, 7, 6, 5, 0), COUNTS, strict=True):
        crew.calibrate("standard-count", gauge, days_ago, density_count=density, moisture_count=moisture)
    for station in (10_450, 10_800, 11_150, 11_500):
        entry, moisture_pct, wet_pcf = site.place(site.clay, station, 4, crew.chance.uniform(96, 99))
        readings = {"probe_depth": 6, "wet_density": f"{wet_pcf:.1f}", "gauge_moisture_pct": f"{moisture_pct:.1f}"}
        crew.enter("nuclear", site.project, 5, entry | readings | {"gauge": gauge})
