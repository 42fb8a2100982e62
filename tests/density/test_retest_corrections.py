"""A retest keeps its failure's corrections, and a microwave its correlation. The curve is 1679 kg/m³ at 19.4 %."""

import pytest

from equipment.models import Item
from labsite.records.life import affected
from labsite.records.models import State
from tests.bench import codes
from tests.density.test_corrections import MARGINAL, NO_OFFSET, OFFSET, ROCK, TRENCH, as_approved_and_now, message
from tests.density.test_gauge_offsets import correlate, pairs


def retest(bench, failed, wet_density, **changes):
    return bench.shot(wet_density, asked={"retest": failed.uid}, **changes)


@pytest.mark.parametrize(
    ("wet_density", "moisture", "figures"),
    [("1915", "19.4", "94.3 % at 21.0 %"), ("1900", "18.4", "94.3 % at 20.0 %"), ("1915", "18.0", "")],
)
def test_a_retest_is_tried_with_the_difference_between_oven_and_gauge(bench, wet_density, moisture, figures):
    # The oven is 1.6 wetter. 1915 / 1.21 and 1900 / 1.20 are both 1583; 1915 / 1.196 is 1601, or 95.4 %.
    failed = bench.shot("1915", oven_moisture_pct="21.0")
    again = retest(bench, failed, wet_density, gauge_moisture_pct=moisture)
    assert (again.verdict, codes(again)) == ("pass", {"retest-differs"} if figures else set())
    assert not figures or f"oven moisture of {failed.label} it would fail: {figures}" in message(
        again, "retest-differs"
    )
    assert again.closes(failed) and not again.differences(failed)


def test_a_retests_own_oven_moisture_stands(bench):
    assert codes(retest(bench, bench.shot("1915", oven_moisture_pct="21.0"), "1915", oven_moisture_pct="19.4")) == set()


@pytest.mark.parametrize(
    ("then", "now"),
    [
        (OFFSET, NO_OFFSET),
        (OFFSET, {"offsets_are": "in-gauge"}),
        (TRENCH, NO_OFFSET),
        (TRENCH, {"trench_offsets_are": "in-gauge"}),
    ],
)
def test_a_retest_that_lacks_an_offset_or_answers_differently_warns(bench, then, now):
    failed = bench.shot(MARGINAL, **then)
    assert "retest-differs" in codes(retest(bench, failed, MARGINAL, **now))
    assert "retest-differs" not in codes(retest(bench, failed, "2005", **now))


def test_a_retest_that_skips_its_failures_correlation_warns(bench):
    # With +20 and k = −40, 25 % becomes 20.0 and the soil is within its window. 19.4 % becomes 14.6, too dry.
    correlate(bench)
    failed = bench.shot("2005", offsets_are="to-apply")
    assert "retest-differs" in codes(retest(bench, failed, "2005", offsets_are="in-gauge"))
    other = Item.objects.create(type="gauge", code="G-8")
    assert "retest-differs" in codes(
        bench.shot("2005", State.DRAFT, asked={"retest": failed.uid}, gauge=other, offsets_are="")
    )


def test_a_retest_that_lacks_its_failures_rock_warns(bench):
    # 1941 / 1.175 = 1652: 94.7 % of the 1745 of 11.5 % rock, and 95.2 % of the 1736 of the curve's own 10 %.
    on = {"curve": bench.supplied(oversize_pct="10", **ROCK), "gauge_moisture_pct": "17.5"}
    again = retest(bench, bench.shot("1941", oversize_pct="11.5", **ROCK, **on), "1941", **on)
    assert (again.headline, "would fail: 94.7 %" in message(again, "retest-differs")) == ("95.2 %", True)


def test_a_retest_is_compared_with_the_failed_retest_that_it_would_close(bench):
    first = bench.shot("1806")
    second = retest(bench, first, "1915", oven_moisture_pct="21.0")
    assert second.label in message(retest(bench, first, "1915"), "retest-differs")


def correlate_microwave(bench, microwave):
    """k = 1000 × 1.2 / 120 = 10, which takes 1 % off a dry density: 95.5 % becomes 94.6."""
    moistures = {name: "20" if "quick" in name else "21.2" for name in pairs() if "moisture" in name}
    bench.calibrate("microwave-correlation", microwave, 9, soil=bench.curve, **moistures)


def test_a_pass_that_would_fail_by_the_microwave_that_it_names_warns(bench):
    microwave = Item.objects.create(type="microwave", code="W-1")
    marginal = {"microwave": microwave, "drying": "oven", "soil_rocks_container_g": "2589.2"}
    before, ample = bench.passing(**marginal), bench.passing(microwave=microwave, drying="oven")
    correlate_microwave(bench, microwave)
    after = bench.passing(**marginal)
    assert (codes(before), codes(ample.specific()), after.headline) == (set(), set(), "95.5 %")
    assert "that it names it would fail: 94.6 %" in message(after, "correction-dropped")
    assert [doubt.record.label for doubt in affected.open_doubts()] == [before.label]
    assert as_approved_and_now(after) == ({"correction-dropped"}, {"correction-dropped"})


def test_a_microwaves_correlation_is_not_dropped(bench):
    correlate_microwave(bench, microwave := Item.objects.create(type="microwave", code="W-1"))
    sheet = {"soil_rocks_container_g": "2589.2", "drying": "microwave"}
    failed, unnamed = bench.passing(microwave=microwave, **sheet), bench.passing(State.DRAFT, **sheet)
    assert (failed.headline, unnamed.headline, unnamed.verdict, codes(unnamed)) == (
        "94.6 %",
        "95.5 %",
        "",
        {"incomplete"},
    )
    for change in ({"drying": "oven"}, {"microwave": Item.objects.create(type="microwave", code="W-2")}):
        assert codes(bench.passing(asked={"retest": failed.uid}, **sheet | change)) == {"retest-differs"}
