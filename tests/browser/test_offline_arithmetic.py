"""The tablet's copy of the arithmetic gives what the server gives, to the printed digit."""

import json
import random

import pytest
from playwright.sync_api import sync_playwright

from density.field.kit import kit
from density.methods import place
from density.models import Area
from equipment.models import Item
from labsite.reading_once import remembering_in
from labsite.records.life.starting import new_record
from labsite.records.models import Family, State
from labsite.records.working import entry as typing
from labsite.records.working.entry import apply_entry, entry_of
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS, kinds_of
from labsite.worksheet.lines import Shape
from labsite.worksheet.numbers import NumberError, check_reading, parse_number, plain_text
from tests.bench import codes
from tests.browser import generated
from tests.chromium import launch_options
from tests.density.test_retest_corrections import correlate_microwave
from tests.sites import ROOT

SHEETS = 1000
# What the tablet leaves to the server.
NOT_AT_THE_HOLE = {"no-specification", "other-curve-fits", "one-point", "passes-by-own-rock"}
WORK = """async ([kit, kind, sheets]) => {
  const { loadMethods, optionsIn, workSheet } = await import("/static/field/arithmetic/working.js");
  await loadMethods([kind]);
  return sheets.map(([id, entry]) => {
    const project = kit.projects.find((each) => each.id === id);
    const worked = workSheet(kit, project, { kind, entry }, optionsIn(kit, project, kind));
    const codes = [...new Set(worked.findings.map(({ code }) => code))].sort();
    return { values: JSON.parse(JSON.stringify(worked.values)), codes, stage: worked.stage };
  });
}"""
PARSE = """async (texts) => {
  const { parseNumber } = await import("/static/field/arithmetic/numbers.js");
  return texts.map((text) => { try { return parseNumber(text); } catch { return null; } });
}"""


def in_chromium(script, argument):
    def serve(route):
        path = route.request.url.removeprefix("http://127.0.0.1:9/")
        route.fulfill(path=ROOT / path) if path else route.fulfill(body="<!doctype html>", content_type="text/html")

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(**launch_options()).new_page()
        page.route("**/*", serve)
        page.goto("http://127.0.0.1:9/")
        return json.loads(
            page.evaluate(f"async (text) => JSON.stringify(await ({script})(JSON.parse(text)))", json.dumps(argument))
        )


def on_server(bench, kind, project, entry):
    record = new_record(bench.technician, kind, project)
    assert apply_entry(record, entry) == {}
    evaluate(record)
    lines = [line for line in kind.lines(record.outcome["units"]) if not line.setting]
    lines = [line for line in lines if not line.typed or (line.shape == Shape.NUMBER and not entry.get(line.column))]
    values = {line.name: record.values[line.printed_name] for line in lines if line.printed_name in record.values}
    found = sorted(codes(record) - NOT_AT_THE_HOLE)
    assert record.stage == "ready" or record.verdict != "pass"
    return {"values": values, "codes": found, "stage": record.stage}


@pytest.fixture
def links_read_once(monkeypatch):
    """Each generated entry names only what its own project offers."""
    read, found = typing._linked, {}

    def linked(choices, text):
        return found.get((choices.model, text)) or found.setdefault((choices.model, text), read(choices, text))

    monkeypatch.setattr(typing, "_linked", linked)


@pytest.mark.parametrize("key", [kind.key for kind in kinds_of(Family.FIELD_TEST)])
def test_a_thousand_sheets_agree(bench, key, links_read_once):
    chance, projects = random.Random(key), generated.stock_lab(bench)
    tablet = kit(bench.technician, bench.lab)
    forms = [
        (project, each["forms"][key], {"area": each["areas"], "logged_sample": each["samples"]})
        for project in projects
        for each in tablet["projects"]
        if each["id"] == project.pk and key in each["forms"]
    ]
    sheets, expected, memory = [], [], {}
    for _ in range(SHEETS):
        project, form, choices = chance.choice(forms)
        entry = generated.entry(chance, key, form, tablet["apparatus"][key] | choices, project.units)
        sheets.append((project.pk, entry))
        with remembering_in(memory):
            expected.append(on_server(bench, KINDS[key], project, entry))
    for sheet, python, browser in zip(sheets, expected, in_chromium(WORK, [tablet, key, sheets]), strict=True):
        browser["values"].pop("cylinder_unit", None)
        assert browser == python, sheet
    verdicts = [each["values"].get("verdict") for each in expected]
    assert min(verdicts.count("Pass"), verdicts.count("Fail")) > 20
    assert {code for each in expected for code in each["codes"]} >= generated.FINDINGS[key]


TRIED = """async ([kit, kind, sheets]) => {
  const { loadMethods, optionsIn, workSheet } = await import("/static/field/arithmetic/working.js");
  await loadMethods([kind]);
  const project = kit.projects[0];
  const work = (entry, more) => workSheet(kit, project, { kind, entry, ...more }, optionsIn(kit, project, kind));
  return sheets.map(([entry, label, fromServer, earlier]) => [fromServer, work(earlier).taken].map((taken) => {
    const others = () => ({ before: { label, taken }, failures: [{ label, taken }] });
    const { findings } = work(entry, { others, retested: earlier });
    const tried = findings.filter(({ message }) => message.includes("it would fail"));
    return tried.map(({ code, line, message }) => [code, line, message]).sort();
  }));
}"""


@pytest.mark.parametrize("units", ["si", "us"])
def test_both_try_a_pass_with_another_tests_corrections_alike(bench, units):
    chance, sheets, expected = random.Random(units), [], []
    bench.project.units = units
    bench.project.save()
    peak = {"peak_max_dry_density": generated.density(1679, units), "oversize_sieve_mm": "4.75"}
    bench.curve = bench.supplied(**peak)
    for number in range(40):
        area = Area.objects.create(project=bench.project, name=f"Area {number}")
        failed = bench.shot(
            generated.density(1700, units), State.DRAFT, area=area, **generated.corrections(chance, units)
        )
        for _ in range(5 * (failed.verdict == "fail")):
            own = generated.corrections(chance, units, 0.25) | {
                "wet_density": generated.density(chance.uniform(1905, 1970), units)
            }
            blank = dict.fromkeys(generated.corrections(chance, units, 1), "")
            retest = new_record(bench.technician, KINDS["nuclear"], bench.project, {"retest": str(failed.uid)})
            entry = entry_of(failed) | blank | own
            assert apply_entry(retest, entry) == {}
            evaluate(retest)
            sheets.append((entry, failed.label, failed.corrections_taken, entry_of(failed)))
            tried = [found for found in retest.worked.findings() if "it would fail" in found.message]
            expected.append([sorted([found.code, found.line, found.message] for found in tried)] * 2)
    assert in_chromium(TRIED, [kit(bench.technician, bench.lab), "nuclear", sheets]) == expected
    lines = {(code, line) for found, _ in expected for code, line, _ in found}
    assert lines >= {("retest-differs", name) for name in ("density_offset_kg_m3", "oven_moisture_pct")}
    assert lines >= {
        ("correction-dropped", "density_offset_kg_m3"),
        ("correction-dropped", "trench_density_offset_kg_m3"),
    }


def test_both_try_a_pass_with_the_microwave_that_it_names(bench):
    # The soil is 95.5 % as weighed, and 94.6 % with the correlation. With 2610 g it passes either way.
    correlate_microwave(bench, microwave := Item.objects.create(type="microwave", code="W-1"))
    blank = entry_of(bench.passing(State.DRAFT, microwave=microwave))
    changes = [("oven", "2589.2"), ("open-pan", "2589.2"), ("microwave", "2589.2"), ("oven", "2610")]
    entries = [blank | {"drying": drying, "soil_rocks_container_g": soil} for drying, soil in changes]
    sheets = [(bench.project.pk, entry) for entry in entries]
    on_tablet = in_chromium(WORK, [kit(bench.technician, bench.lab), "ATT-8", sheets])
    for worked in (on_tablet, [on_server(bench, KINDS["ATT-8"], bench.project, entry) for entry in entries]):
        assert ["correction-dropped" in each["codes"] for each in worked] == [True, True, False, False]


def test_both_read_typed_numbers_alike():
    chance = random.Random(1)
    texts = ["".join(chance.choices("0011223456789..,, '-+x\u00a0²", k=chance.randint(1, 10))) for _ in range(5000)]

    def read(text):
        try:
            return plain_text(check_reading(parse_number(text)))
        except NumberError:
            return None

    assert dict(zip(texts, in_chromium(PARSE, texts), strict=True)) == {text: read(text) for text in texts}


def test_both_compare_places_alike():
    script = """async ([rules, pairs]) => {
      const { sameLevel, sameOffset } = await import("/static/field/arithmetic/place.js");
      return pairs.map((pair) => [sameLevel(...pair, 0.15, rules), sameOffset(...pair, 3, rules)]);
    }"""
    chance = random.Random(2)
    parts = [
        "2",
        "6",
        "0.5",
        "1,200",
        "1,5",
        "½",
        "1/2",
        "+",
        "−",
        "-",
        "”",
        "’",
        "'",
        '"',
        "ft",
        "m",
        "mm",
        "in",
        "Rt",
        "L",
        "cl",
        "grade",
        "below",
        "above",
        "El.",
        "Grid",
        "D",
        " ",
        " ",
        " ",
        "to",
        ".",
        "constructor",
    ]

    def text():
        return "".join(chance.choices(parts, k=chance.randint(1, 4)))

    pairs = [(start + text(), start + text(), chance.choice(["si", "us"])) for _ in range(4000) for start in [text()]]
    pairs += [(text(), text(), "us") for _ in range(4000)]
    expected = [[place.same_level(*pair, 0.15), place.same_offset(*pair, 3)] for pair in pairs]
    assert dict(zip(pairs, in_chromium(script, [place.FOR_THE_TABLET, pairs]), strict=True)) == dict(
        zip(pairs, expected, strict=True)
    )
    assert min(sum(each[0] for each in expected), sum(each[1] for each in expected)) > 100


BENCH = """async ([kit, sheets]) => {
  const { workBench } = await import("/static/field/arithmetic/bench.js");
  return sheets.map(([id, kind, entry]) => {
    const project = kit.projects.find((each) => each.id === id);
    const form = project?.other_forms[kind] ?? kit.check_forms[kind];
    const { rows, values, findings } = workBench(kit, project, form, { kind, entry }, form.items?.[0].readings ?? {});
    return { rows, values, codes: findings.map(({ code }) => code) };
  });
}"""


def printed(record, names, values):
    lines = {line.name: line for line in record.registered.lines(record.outcome["units"])}
    return {name: values[lines[name].printed_name] for name in names if lines[name].printed_name in values}


@pytest.mark.parametrize(("key", "units"), [("ATT-23", "si"), ("D1557", "us")])
def test_each_runs_moisture_and_density_agree(bench, key, units):
    chance, names = random.Random(key), ("wet_soil_g", "wet_density_kg_m3", "moisture_pct", "dry_density_kg_m3")
    project, sheets, records = bench.open_project(number="Q", name="Q", units=units, methods=[key]), [], []
    for _ in range(100):
        steps = [chance.uniform(-5, 5) for _ in range(chance.randint(1, 6))]
        entry = bench.runs(chance.uniform(1600, 2100), chance.uniform(8, 18), 942, 4164.3, steps)
        if key == "D1557":
            entry = {name.removesuffix("_g"): text for name, text in entry.items()} | {"procedure": "A"}
        entry |= {f"runs-1-pan{'_g' * (key == 'ATT-23')}": "0"} if chance.random() < 0.2 else {}
        entry |= {"tared": chance.choice(["", "", "yes"]), "oversize_moisture_pct": chance.choice(["", "", "2"])}
        entry |= {"mold": str(bench.mold.pk), "tested_on": str(bench.day(0)), "mass_unit": "g", "pan_unit": "g"}
        records.append(record := new_record(bench.technician, KINDS[key], project))
        assert apply_entry(record, entry) == {}
        evaluate(record)
        sheets.append((project.pk, key, entry))
    found = in_chromium(BENCH, [kit(bench.technician, bench.lab), sheets])
    for record, browser in zip(records, found, strict=True):
        rows = [printed(record, names, row) for row in record.outcome["rows"]]
        assert [{name: row[name] for name in names} for row in browser["rows"][: len(rows)]] == rows
        compared = {"no-peak", "zero-tare", "incomplete"}
        assert compared.intersection(browser["codes"]) == compared & codes(record)
    assert any("zero-tare" in each["codes"] for each in found)
    assert 10 < sum("no-peak" in each["codes"] for each in found) < 90


def test_standard_counts_agree(bench):
    chance, gauge, sheets, records = random.Random(3), bench.nuclear_gauge, [], []
    bench.calibrate("standard-count", gauge, 1, density_count=2511, moisture_count=603)
    for _ in range(200):
        entry = {"density_count": str(chance.randint(2470, 2540)), "moisture_count": str(chance.randint(585, 618))}
        records.append(record := new_record(bench.technician, KINDS["standard-count"], None, {"item": str(gauge.pk)}))
        apply_entry(record, entry)
        evaluate(record)
        sheets.append((None, "standard-count", entry | {"tested_on": str(bench.day(0))}))
    found = in_chromium(BENCH, [kit(bench.technician, bench.lab), sheets])
    names = [f"{what}_{name}" for what in ("density", "moisture") for name in ("mean", "shift_pct", "allowed_pct")]
    for record, browser in zip(records, found, strict=True):
        assert {name: browser["values"][name] for name in names} == printed(record, names, record.values)
        assert ("out-of-tolerance" in browser["codes"]) == record.failed
    assert 20 < sum(record.failed for record in records) < 180
