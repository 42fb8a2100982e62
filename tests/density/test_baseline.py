"""A day adds one count to a gauge's baseline."""

import pytest

from density.models.nuclear import StandardCount
from equipment.models import Item
from labsite.records.working.evaluation import evaluate


def count(bench, gauge, days_ago, density=2000, **more):
    """Entered now, so that a day's counts are in the order in which they were made."""
    readings = {"tested_on": bench.day(days_ago), "density_count": density, "moisture_count": 600}
    return bench.calibrate("standard-count", gauge, 0, **readings, **more)


@pytest.fixture
def gauge(bench):
    return Item.objects.create(type="gauge", code="G-1")


def test_recounts_do_not_walk_the_baseline(bench, gauge):
    for days_ago in (6, 5, 4, 3):
        count(bench, gauge, days_ago, 2000)
    recounts = [count(bench, gauge, 2, density) for density in (1984, 1981, 1976, 1970, 1962, 1955, 1948, 1940)]
    assert {each.values["density_mean"] for each in recounts} == {"2000.00"}
    assert [each.failed for each in recounts] == [False] * 2 + [True] * 6
    # (3 × 2000 + 1984) / 4
    assert count(bench, gauge, 1).values["density_mean"] == "1996.00"


def test_on_a_baselines_first_day_recounts_are_held_to_its_first_count(bench, gauge):
    count(bench, gauge, 3, 2100)
    count(bench, gauge, 2, new_baseline_reason="Decay")
    recounts = [count(bench, gauge, 2, density) for density in (1982, 1975)]
    assert [(each.values["density_mean"], each.failed) for each in recounts] == [("2000.00", False), ("2000.00", True)]
    assert count(bench, gauge, 1).values["density_mean"] == "2000.00"


def means_as_approved_and_now(record):
    then, now = record.specific(), record.specific()
    evaluate(then, then.basis_as_approved())
    evaluate(now)
    return then.values["density_mean"], now.values["density_mean"]


def test_a_count_approved_under_another_rule_is_compared_under_this_one(bench, gauge, monkeypatch):
    earlier = [count(bench, gauge, 3, density) for density in (2000, 1990)]
    with monkeypatch.context() as earlier_release:
        earlier_release.setattr(StandardCount, "baseline", lambda *given: earlier)
        made = count(bench, gauge, 2)
    assert (made.values["density_mean"], *means_as_approved_and_now(made)) == ("1995.00", "2000.00", "2000.00")


def test_a_count_that_is_entered_late_or_voided_is_news(bench, gauge):
    first, made = count(bench, gauge, 4, 2000), count(bench, gauge, 2)
    count(bench, gauge, 3, 1990)
    assert means_as_approved_and_now(made) == ("2000.00", "1995.00")
    bench.move("void", first, "Another gauge.")
    assert means_as_approved_and_now(made) == ("2000.00", "1990.00")
