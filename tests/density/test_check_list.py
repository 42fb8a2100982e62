"""The page of a project's check tests, and the correlation that they start."""

from uuid import uuid4

import pytest

from density.checks.correlating import series_of
from density.checks.pairs import pairs_among
from density.models import FieldTest, GaugeCorrelation
from labsite.records.models import State
from tests.bench import signed_in, words_on
from tests.pairs import checked, cylinder


def address(project):
    return f"/projects/{project.pk}/tests/checks/"


def all_series():
    return series_of(pairs_among(FieldTest.objects.all()))


def start(bench, user=None, project=None, **typed):
    typed = {"series": all_series()[0].key, "uid": uuid4()} | typed
    return signed_in(user or bench.technician).post(address(project or bench.project), typed)


def test_the_list_has_each_pair_and_the_quota_and_a_contractor_sees_only_what_is_approved(bench):
    bench.project.check_every = 2
    bench.project.save()
    checked(bench)
    cylinder(bench, 1990, State.SUBMITTED, of=bench.shot(2005))
    bench.shot(2005, oven_moisture_pct="19.0")
    staff, client = (signed_in(user).get(address(bench.project)) for user in (bench.technician, bench.contractor))
    for words in ("+15 2005 · 2020", "−0.4 19.4 · 19.0", "Check tests: 2 required, 2 approved."):
        assert (words in words_on(staff), words in words_on(client)) == (True, True)
    for words in ("−15 2005 · 1990", "Test 4 is not yet approved.", "1 pair can be used"):
        assert (words in words_on(staff), words in words_on(client)) == (True, False)
    assert "Start a correlation" not in staff.text
    assert signed_in(bench.outsider).get(address(bench.project)).status_code == 404


def test_a_correlation_is_filled_in_from_the_raw_readings(bench):
    checked(bench, 2000, 2020)
    checked(bench, 2001, 2030, second_wet_density=2010, second_gauge_moisture_pct="19.5")
    checked(bench, 1990, 2010, density_offset=30, moisture_offset_k=5, offsets_are="to-apply")
    uid = uuid4()
    assert [start(bench, uid=uid).url for _ in range(2)] == [f"/records/{uid}/edit/"] * 2
    draft = GaugeCorrelation.objects.get()
    assert (draft.state, draft.item, draft.soil_id) == (State.DRAFT, bench.nuclear_gauge, bench.curve.pk)
    names = [line.printed_name for line in draft.registered.lines(draft.units) if line.per_row]
    assert [[row[name] for name in names] for row in draft.outcome["rows"]] == [
        ["1, 2", "2000", "2020", "19.4", "20.0"],
        ["3, 4", "2005.5", "2030", "19.45", "20.0"],
        ["5, 6", "1990", "2010", "19.4", "20.0"],
    ]
    # 2020 − 1998.5 = 21.5, which goes to the even digit; 1000 × (20 − 19.417) / 119.417 = 4.9
    assert (draft.values["density_offset_kg_m3"], draft.values["moisture_offset_k"]) == ("22", "4.9")


def test_a_us_project_gives_its_correlation_in_pcf(bench):
    project = bench.open_project(number="U-1", name="Pads", units="us")
    curve = bench.supplied(project=project, peak_max_dry_density="105.0")
    for _ in range(3):
        cylinder(bench, of=bench.shot("125.0", project=project, curve=curve), project=project)
    start(bench, project=project)
    draft = GaugeCorrelation.objects.get()
    # 2020 kg/m³ / 16.01846 = 126.1 pcf
    assert (draft.density_unit, draft.values["density_offset_pcf"]) == ("pcf", "1.1")


@pytest.mark.parametrize(
    ("gauge", "check", "why"),
    [
        ({"density_offset": 20, "offsets_are": "in-gauge"}, {}, "already had an offset"),
        ({"trench_density_offset": 10, "trench_offsets_are": "to-apply"}, {}, "trench offset"),
        ({"trench_water_offset": -10, "trench_offsets_are": "in-gauge"}, {}, "trench offset"),
        ({}, {"drying": "microwave"}, "dried in an oven"),
        ({}, {"drying": "open-pan"}, "dried in an oven"),
        ({}, {"station": "1100"}, "over 15 m apart"),
        ({}, {"days_ago": 1}, "different days"),
        ({}, {"until": State.DRAFT}, "Test 2 is not yet approved"),
    ],
)
def test_a_pair_that_would_bias_it_is_left_out_with_the_reason(bench, gauge, check, why):
    checked(bench, check=check, **gauge)
    (series,) = all_series()
    assert (series.used, why in series.left_out[0][1]) == ([], True)


def test_so_is_one_of_another_soil_one_under_review_and_one_without_the_rock_that_the_gauge_has(bench):
    checked(bench, check={"curve": bench.supplied()})
    bench.move("revise", checked(bench)[0], "Misread.")
    rock = {"oversize_pct": 20, "oversize_relative_density": "2.5", "oversize_moisture_pct": 2}
    bench.balloon(asked={"check": bench.shot(2150, station="10+816", **rock).uid})
    whys = [why for _, why in all_series()[0].left_out]
    assert [words in why for words, why in zip(("different curves", "under review", "rock"), whys, strict=True)] == [
        True
    ] * 3


def test_the_gauge_tests_own_oven_moisture_serves_where_its_check_has_none(bench):
    for _ in range(3):
        checked(bench, oven_moisture_pct="21.0", check={"drying": "open-pan"})
    start(bench)
    row = GaugeCorrelation.objects.get().outcome["rows"][0]
    assert (row["quick_moisture_pct"], row["oven_moisture_pct"]) == ("19.4", "21.0")


def test_each_soil_has_its_own_pairs_and_the_latest_twelve_are_used_each_gauge_test_once(bench):
    tests = [checked(bench)[0] for _ in range(13)]
    cylinder(bench, of=tests[-1])
    checked(bench, curve=bench.supplied())
    first, second = all_series()
    assert [pair.check.number for pair in first.used] == [*range(4, 26, 2), 27]
    assert ([pair.check.number for pair, _ in first.left_out], len(second.used)) == ([2, 26], 1)


def test_no_correlation_starts_for_others_or_from_pairs_that_have_changed(bench):
    pairs = [checked(bench) for _ in range(4)]
    assert [start(bench, user).status_code for user in (bench.contractor, bench.outsider)] == [403, 404]
    seen = all_series()[0].key
    bench.move("void", pairs[0][1], "Wrong tare.")
    assert (start(bench, series=seen).url, GaugeCorrelation.objects.exists()) == (address(bench.project), False)
