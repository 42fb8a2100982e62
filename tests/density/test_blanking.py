"""Blanking or zeroing one line of a failing sheet never gives a clean Pass, unless that line is a whole correction."""

import random
from copy import copy
from decimal import Decimal

import pytest

from density.demo.reporting import specify
from density.field.kit import kit
from labsite.reading_once import remembering_in
from labsite.records.life.starting import new_record
from labsite.records.models import Family
from labsite.records.working.entry import apply_entry, entry_of, typed_lines
from labsite.records.working.evaluation import evaluate
from labsite.records.working.registry import KINDS, kinds_of
from labsite.worksheet.lines import Shape
from tests.browser import generated

SHEETS = 10
# The generated lab gives these whatever is typed, so they make no Pass less clean.
OF_THE_LAB = {"no-valid-calibration", "few-pairs", "effort-not-stated", "modified-curve", "wrong-drying"}
OF_THE_LAB |= {"hole-too-small", "moisture-sample-too-small", "gravel-in-cylinder", "implausible-depth"}
OFFSETS = [{"density_offset", "moisture_offset_k"}, {"trench_density_offset", "trench_water_offset"}]


def is_a_whole_correction(column, text, entry):
    """By the method's text, and not by the table of lines that is being tested."""
    if pair := next((pair for pair in OFFSETS if column in pair), None):
        # The other offset keeps the answer that they share.
        return all(entry[name] for name in pair)
    alone = {"oven_moisture_pct": not text and not entry.get("oven_moisture_of"), "rocks_g": text == "0"}
    return alone.get(column, column == "drying")


def is_clean(record):
    return all(found.level == "note" or found.code in OF_THE_LAB for found in record.worked.findings())


def failing_sheets(bench, key):
    """Each fails by half a percent, so that the least gain passes it."""
    chance, projects, memory = random.Random(key), generated.stock_lab(bench), {}
    tablet = kit(bench.technician, bench.lab)
    forms = [(p, e["forms"][key]) for p in projects for e in tablet["projects"] if e["id"] == p.pk]
    for number in range(5000):
        project, form = chance.choice(forms)
        entry = generated.entry(chance, key, form, tablet["apparatus"][key], project.units)
        with remembering_in(memory):
            record = new_record(bench.technician, KINDS[key], project)
            apply_entry(record, entry | {"specification": "", "area": "", "tared": ""})
            evaluate(record)
        record.outcome["findings"] = [each for each in record.outcome["findings"] if each["code"] != "no-specification"]
        if record.stage == "ready" and is_clean(record) and 80 < record.compaction_pct < 104:
            least = record.figures["compaction_pct"].number + Decimal("0.5")
            record.specification = specify(bench, project, f"Limit {number}", least, None, None)
            yield record


@pytest.mark.parametrize("key", [kind.key for kind in kinds_of(Family.FIELD_TEST)])
def test_no_line_of_a_failure_can_be_dropped_for_a_clean_pass(bench, key):
    sheets, warned, memory = failing_sheets(bench, key), 0, {}
    for _ in range(SHEETS * (3 if key == "nuclear" else 1)):
        evaluate(failed := next(sheets))
        assert failed.verdict == "fail"
        entry = entry_of(failed)
        for line in (line for line in typed_lines(failed) if entry[line.column]):
            for text in ["", "0"] if line.shape == Shape.NUMBER else [""]:
                with remembering_in(memory):
                    if apply_entry(changed := copy(failed), {line.column: text}):
                        continue
                    evaluate(changed)
                if changed.verdict == "pass" and not is_a_whole_correction(line.column, text, entry):
                    assert not is_clean(changed), (line.column, text, entry)
                    assert changed.stage == "ready"
                    warned += 1
    assert warned
