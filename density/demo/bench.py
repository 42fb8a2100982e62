"""The demo lab's bench: the equipment that every project shares."""

from decimal import Decimal

from density.demo.crew import Crew
from equipment.models import Incident, Item, Tare


def equip_bench(crew: Crew) -> None:
    add = Item.objects.create
    rammer = {"mass_kg": "2.498", "face_diameter_mm": "50.78", "drop_mm": "305"}
    crew.calibrate("rammer-check", add(type="rammer", code="R-1", description="Standard"), 150, **rammer)
    loads = {
        f"loads-{number}-{name}": mass
        for number, load in enumerate((("500", "500.0"), ("2000", "2000.1"), ("6000", "6000.3")), 1)
        for name, mass in zip(("test_weight", "shown"), load, strict=True)
    }
    crew.calibrate("balance-check", add(type="balance", code="S-1", description="8 kg"), 80, readability="0.1", **loads)
    oven = add(type="oven", code="O-1", description="Forced draft")
    temperatures = {f"positions-{number}-temperature_c": value for number, value in enumerate((109, 111, 112), 1)}
    crew.calibrate("oven-check", oven, 200, **temperatures)
    with crew.on(3):
        moved = {"what": Incident.What.MOVED, "happened_on": crew.day(3), "note": "To the new trailer."}
        Incident.objects.create(item=oven, logged_by=crew.technician, **moved)
    openings = {f"openings-{number}-opening_mm": value for number, value in enumerate(("5.02", "4.98", "5.05"), 1)}
    crew.calibrate("sieve-check", add(type="sieve", code="5000"), 60, nominal_opening_mm="5", **openings)
    tares = {"A": "38.2", "B": "36.8", "C": "37.9", "D": "38.2", "E": "36.3", "7": "127.1", "12": "286.8"}
    for number, weight in tares.items():
        Tare.objects.create(number=number, weight=Decimal(weight), weighed_on=crew.day(45))
