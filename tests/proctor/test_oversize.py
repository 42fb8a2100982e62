import pytest

from density.demo.figures import FIGURE_2
from tests import sheets
from tests.sheets import Worked

ROCK = {"oversize_pct": 20, "oversize_relative_density": "2.5", "oversize_moisture_pct": 2}
FINES = {"max_dry_density_kg_m3": 2000, "optimum_moisture_pct": 12}
CORRECTED = ("corrected_max_dry_density_kg_m3", "corrected_optimum_moisture_pct")


def test_the_correction_by_hand():
    # 100 / (80/2000 + 20/2500) = 2083; (12 × 80 + 2 × 20) / 100 = 10.0
    assert Worked("oversize", FINES | ROCK).lines(*CORRECTED) == ["2083", "10.0"]


def test_us_sheets_take_water_as_62_4():
    # 100 / (80/120 + 20/156) = 125.8
    worked = Worked("oversize", ROCK | {"max_dry_density_pcf": 120, "optimum_moisture_pct": 12}, "us")
    assert worked["corrected_max_dry_density_pcf"] == "125.8"


@pytest.mark.parametrize(("share", "maximum"), [("5.0", "2000"), ("5.1", "2021")])
def test_five_percent_or_less_is_not_corrected(share, maximum):
    assert Worked("oversize", FINES | ROCK, oversize_pct=share)[CORRECTED[0]] == maximum


@pytest.mark.parametrize(("procedure", "most"), [("A", 40), ("C", 30)])
def test_each_sieve_has_its_limit(procedure, most):
    sheet = sheets.FIGURE_2 | ROCK | {"procedure": procedure}
    assert "too-coarse" not in Worked("T-99", sheet, oversize_pct=most).codes
    assert "too-coarse" in Worked("T-99", sheet, oversize_pct=f"{most}.1").codes


@pytest.mark.parametrize(("method", "more"), [("ATT-19", {}), ("T-180", {"procedure": "D"})])
def test_a_large_mold_method_refuses_the_small_mold(method, more):
    assert "wrong-mold" in Worked(method, sheets.FIGURE_2 | more, mold_diameter_mm=102).codes


def test_att_8_is_never_given_a_corrected_peak(bench):
    typed = {name.removesuffix("_g") if "water" not in name else name: value for name, value in FIGURE_2.items()}
    curve = bench.enter("T-99", bench.project, 9, typed | ROCK | {"mold": bench.mold})
    assert curve.is_corrected
    assert bench.balloon(curve=curve).values["max_dry_density_kg_m3"] == "1785"
