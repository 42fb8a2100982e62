import pytest

from labsite.records.models import State
from tests.bench import codes
from tests.sheets import Worked

ROCK = {"oversize_relative_density": "2.65", "oversize_moisture_pct": "2"}
PEAK = {"peak": {"max_dry_density_pcf": 125, "optimum_moisture_pct": 10}}


@pytest.mark.parametrize(
    ("share", "sieve", "serious"),
    [
        *[(30, "19", None), ("30.1", "19", "too-coarse"), (40, "4.75", None), ("40.1", "4.75", "too-coarse")],
        *[(25, "9.5", None), ("25.1", "9.5", "too-coarse"), (25, "", None), (38, "", "incomplete")],
        ("0.25", "19", "implausible-oversize"),
    ],
)
def test_the_oversize_limit_is_that_of_the_sieve(share, sieve, serious):
    worked = Worked("curve", PEAK | ROCK, "us", oversize_pct=share, oversize_sieve_mm=sieve)
    assert worked.serious == {serious} - {None}


def test_the_sheet_takes_the_sieve(bench):
    assert "too-coarse" in codes(bench.supplied(State.DRAFT, oversize_pct="38", oversize_sieve_mm="19", **ROCK))


@pytest.mark.parametrize(
    ("densities", "warned"),
    [
        ((1790, 1860, 1780, 1810, 1855, 1820), True),
        ((1790, 1855, 1855, 1780, 1860, 1820), True),
        # 2 % under 1850 is 1813.
        *[((1700, 1813, 1780, 1850, 1800), True), ((1700, 1812, 1780, 1850, 1800), False)],
        *[((1700, 1840, 1829, 1850, 1800), True), ((1700, 1840, 1830, 1850, 1800), False)],
        ((1742, 1730, 1768, 1802, 1780, 1735), False),
    ],
)
def test_a_second_peak_warns(densities, warned):
    points = [{"moisture_pct": 2 * n, "dry_density_kg_m3": density} for n, density in enumerate(densities, 1)]
    assert ("two-peaks" in Worked("curve", {"points": points}).codes) == warned


def test_an_optimum_given_as_a_fraction_warns():
    peak = {"max_dry_density_kg_m3": 1808, "optimum_moisture_pct": "0.147"}
    assert "implausible-moisture" in Worked("curve", {"peak": peak}).serious


@pytest.mark.parametrize("slip", [{"oversize_relative_density": "1.65"}, {"oversize_moisture_pct": "27"}])
def test_rock_that_no_pit_yields_warns(slip):
    assert Worked("curve", PEAK | ROCK | slip, "us", oversize_pct=25).serious == {"implausible-oversize"}
