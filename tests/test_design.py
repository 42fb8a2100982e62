"""Rules of the design that import-linter cannot see."""

import re
from importlib import import_module

import pytest

from labsite.records.models import State
from labsite.records.moved import MOVED
from labsite.records.working.evaluation import evaluate, evaluate_as_of_now
from labsite.records.working.registry import KINDS
from labsite.worksheet.lines import Shape
from tests.sites import ROOT


@pytest.mark.parametrize("earlier", MOVED)
def test_a_module_that_moved_keeps_its_earlier_name(earlier):
    assert import_module(earlier) is import_module(MOVED[earlier])


def test_labsite_names_no_line_or_link_of_a_method():
    lines = [line for kind in KINDS.values() for line in kind.lines({"units": "si"})]
    names = {line.name for line in lines if line.shape == Shape.LINK or (line.letter and line.name != "pan_number")}
    names = names - {"specification"} | {"source", "supplier", "retest", "one-point"}
    files = [path for path in (ROOT / "labsite").rglob("*.py") if not {"migrations", "worksheet"} & set(path.parts)]
    named = {
        (path.name, name) for path in files for name in re.findall(r'"([\w-]+)"', path.read_text()) if name in names
    }
    # The family of that name and the stage that waits for one; and a word's other spelling.
    assert named <= {("record.py", "curve"), ("headings.py", "mold")}


def test_working_a_sheet_changes_nothing_but_its_outcome(bench):
    test = bench.shot(2005)
    revised = bench.correct(bench.curve, 0, "Misread.", {"peak_max_dry_density": "1700"})
    test = test.specific()
    columns = {field.attname: getattr(test, field.attname) for field in test._meta.concrete_fields}
    test.gather()
    assert columns == {name: getattr(test, name) for name in columns}
    evaluate(test)
    assert (test.curve_id, test.verdict) == (bench.curve.pk, "")
    evaluate_as_of_now(test)
    assert (test.curve_id, test.headline) == (revised.pk, "98.8 %")


def test_an_outcome_holds_numbers_with_units_and_results_do_not_depend_on_its_text(bench):
    stored = bench.curve.outcome
    assert (stored["format"], stored["figures"]["max_dry_density_kg_m3"]) == (2, ["1679", "kg_m3"])
    curve = bench.supplied(State.SUBMITTED)
    type(curve).objects.filter(pk=curve.pk).update(outcome=curve.outcome | {"values": dict.fromkeys(curve.values, "x")})
    assert bench.shot(2005, State.DRAFT, curve=curve).headline == "100.0 %"
