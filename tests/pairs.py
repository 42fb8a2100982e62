"""Gauge tests with their checks, on a `Bench`."""

from equipment.models import Item
from labsite.records.models import State


def cylinder(
    bench, wet_density=2020, until=State.APPROVED, *, of=None, days_ago=2, project=None, asked=None, **changes
):
    """A drive cylinder of 1000 cm³ at 20.0 % moisture. As a check `of` a gauge test, it types no place of its own.

    On the bench's curve, a wet density of 2020 is 2020 / 1.2 = 1683 dry, and 1683 / 1679 = 100.2 %.
    """
    item, is_new = Item.objects.get_or_create(type="drive_cylinder", code="D-1")
    if is_new:
        # π / 4 × 10² × 12.732 = 1000 cm³
        bench.calibrate("drive-cylinder-volume", item, 60, inside_diameter_mm="100", height_mm="127.32")
    entry = {"drive_cylinder": item, "soil_unit": "g", "cylinder": 600, "soil_cylinder": 600 + wet_density}
    entry |= {"wet_soil_pan": 700, "dry_soil_pan": 600, "pan": 100}
    if not (of or asked):
        entry |= {"station": "1000", "curve": bench.curve, "specification": bench.specification}
    asked = (asked or {}) | ({"check": of.uid} if of else {})
    return bench.enter("D2937", project or bench.project, days_ago, entry | changes, until, **asked)


def checked(bench, gauge_wet=2005, direct_wet=2020, check=None, **changes):
    """Both are approved. `changes` are to the gauge test's entry, and `check` holds those to its check's."""
    gauge_test = bench.shot(gauge_wet, **changes)
    return gauge_test, cylinder(bench, direct_wet, of=gauge_test, **(check or {}))
