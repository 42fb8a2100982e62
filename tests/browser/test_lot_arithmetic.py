"""The tablet finds a test's lot, and what a lot lacks, as the server does."""

import random
from decimal import Decimal

from density.coverage.counting import ProjectCoverage
from density.field.kit import kit
from density.field.lots import coverage_data
from density.methods import coverage
from density.methods.place import Pin
from density.models import Area, Lot
from density.models.lot import lot_at
from density.models.placed import lot_option
from labsite.records.life.starting import new_record
from labsite.records.working.entry import apply_entry
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS
from labsite.worksheet.exact import Exact
from labsite.worksheet.rounding import rounding_by
from tests.browser.test_offline_arithmetic import in_chromium
from tests.density.test_tablet_lots import plan_of

LOT_AT = """async (cases) => {
  const { lotAt } = await import("/static/js/lot-at.js");
  return cases.map(([lots, station, pin]) => lotAt(lots, station, pin)?.key ?? null);
}"""
WARNINGS = """async ([kit, entries]) => {
  const { loadMethods, optionsIn, workSheet } = await import("/static/field/arithmetic/working.js");
  await loadMethods(["nuclear"]);
  const [project, kind] = [kit.projects[0], "nuclear"];
  const worked = entries.map((entry) => workSheet(kit, project, { kind, entry }, optionsIn(kit, project, kind)));
  const ofThePlace = ({ line }) => ["lot", "station"].includes(line);
  return worked.map(({ findings }) => findings.filter(ofThePlace).map(({ code, message }) => [code, message]));
}"""
ASSESS = """async ([rounding, cases]) => {
  const { assess } = await import("/static/field/arithmetic/coverage.js");
  (await import("/static/field/arithmetic/exact.js")).setRounding(rounding);
  return cases.map(([needs, spots]) => {
    const lot = assess(needs, spots, [], "si");
    const lacks = (each) => each.counted < each.required || each.faults.length > 0;
    const lifts = lot.lifts.map(({ counted, required, faults }) => [counted, required, faults]);
    return { lifts, isDone: ![lot, ...lot.lifts].some(lacks) && !lot.doubts.length && !lot.failures.length };
  });
}"""


def test_a_station_or_a_pin_gives_the_same_lot():
    """The figures are coarse, so that many pins and stations fall on an edge."""
    chance, area, cases, expected = random.Random(7), Area(pk=1, name="Pads"), [], []

    def point():
        return [chance.randrange(0, 101, 10) if chance.random() < 0.7 else chance.randrange(1001) / 10 for _ in "xy"]

    for _ in range(3000):
        lots = [Lot(pk=key, area=area, name=str(key), plan_id=chance.choice([1, 1, 2, None])) for key in range(1, 5)]
        for lot in lots:
            lot.outline = [point() for _ in range(chance.choice([0, 3, 4, 6]))]
            if chance.random() < 0.6:
                lot.start_station = Decimal(chance.randrange(8)) * Decimal("10.1")
                lot.end_station = lot.start_station + chance.randrange(1, 3) * Decimal("10.1")
        station = chance.choice([None, Decimal(chance.randrange(20)) * Decimal("5.05")])
        pin = chance.choice([None, Pin(1, *point()), Pin(1, *point())])
        found = lot_at(lots, station, pin)
        expected.append(found and str(found.pk))
        place = [None if station is None else float(station), pin and ["1", pin.across_pct, pin.down_pct]]
        cases.append([list(map(lot_option, lots)), *place])
    assert in_chromium(LOT_AT, cases) == expected
    assert 500 < expected.count(None) < 2500


def test_the_warnings_about_a_lot_are_the_same(bench):
    chance, entries, expected = random.Random(8), [], []
    pads, trench = (Area.objects.create(project=bench.project, name=name) for name in ("Pads", "Trench"))
    plan = plan_of(bench, pads)
    for name, left, start in (("1", 0, 0), ("2", 40, 100), ("Bay C", 60, None)):
        outline = [[left, 0], [left + 30, 0], [left + 30, 100], [left, 100]]
        stations = {} if start is None else {"start_station": start, "end_station": start + 100}
        Lot.objects.create(area=pads, name=name, plan=plan, outline=outline, **stations)
    bench.project.methods = ["nuclear"]
    bench.project.save()
    for _ in range(200):
        entry = {"area": str(chance.choice([pads.pk, pads.pk, pads.pk, trench.pk, ""]))}
        entry |= {"station": chance.choice(["", "", "0", "0+100", "200", "250"]), "location": chance.choice(["", "N"])}
        if entry["area"] != str(trench.pk):
            entry["lot"] = str(chance.choice(["", "", *pads.lots.order_by("pk").values_list("pk", flat=True)]))
        if entry["area"] == str(pads.pk) and chance.random() < 0.6:
            entry |= {"plan": str(plan.pk), "pin_x": str(chance.randrange(0, 100, 5)), "pin_y": "50"}
        record = new_record(bench.technician, KINDS["nuclear"], bench.project)
        assert apply_entry(record, entry) == {}
        evaluate(record)
        found = [each for each in record.outcome["findings"] if each["line"] in ("lot", "station")]
        expected.append([[each["code"], each["message"]] for each in found])
        entries.append(entry)
    assert in_chromium(WARNINGS, [kit(bench.technician, bench.lab), entries]) == expected
    assert {code for found in expected for code, _ in found} == {"no-lot", "outside-lot", "incomplete"}


def test_a_lot_lacks_the_same_on_the_tablet(bench):
    chance, cases, expected = random.Random(9), [], []
    rules = {"test_each_surface": 250, "test_each_length": 60, "least_per_lift": 2, "longest_gap": 50}
    rules |= {"test_each_volume": 100, "longest_rise": Decimal("0.6"), "least_mean_pct": 96}
    sizes = {"surface": 480, "lift_count": 2, "start_station": 100, "end_station": 200, "volume": 650}
    sizes |= {"bottom_elevation": -1, "top_elevation": Decimal("0.5")}
    for number in range(80):
        typed = {name: value for name, value in rules.items() if chance.random() < 0.3} or {"least_per_lift": 1}
        typed |= {name: value for name, value in sizes.items() if chance.random() < 0.9}
        Area.objects.create(project=bench.project, name=str(number), **typed)

    def spot():
        result = chance.choices(["pass", "fail", ""], [30, 1, 1])[0]
        place = {"lift": chance.choice("12"), "station": str(chance.randrange(90, 220, 10))}
        figures = {"elevation": str(chance.randrange(-12, 8) / 10), "pct": str(chance.randrange(955, 967) / 10)}
        return {"counts": result == "pass", "failed": result == "fail"} | place | figures

    def tested(spot):
        figures = (Exact(spot[name]) for name in ("lift", "station", "elevation", "pct"))
        return coverage.TestedSpot("Test", spot["counts"], spot["failed"], *figures)

    def faults(found, number):
        own = [each for each in found.shortfalls if each.lift == number]
        said = [each.words for each in own if each.code in (coverage.MEAN_TOO_LOW, coverage.GAP_TOO_LONG)]
        return [
            each.replace(f"Lift {number} has a mean of", "Its mean is").replace(f"Lift {number}", "It") for each in said
        ]

    needed = coverage_data(bench.project, set())["needs"]
    for lot, needs in 12 * list(zip(ProjectCoverage(bench.project).lots, needed, strict=True)):
        spots = [spot() for _ in range(chance.randrange(14))]
        with rounding_by(bench.project.rounding):
            found = coverage.assess(lot.area.rules, lot.area.sizes, list(map(tested, spots)), "si")
        lifts = [[lift.counted, lift.required, faults(found, lift.number)] for lift in found.lifts]
        expected.append({"lifts": lifts, "isDone": found.state == coverage.COMPLETE})
        cases.append([needs, spots])
    assert in_chromium(ASSESS, [bench.project.rounding, cases]) == expected
    assert 100 < sum(each["isDone"] for each in expected) < 800
