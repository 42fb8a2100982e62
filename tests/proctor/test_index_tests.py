"""Sieves, limits and classification. Each figure was worked by hand, or read off the standard's own chart."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.sheets import Worked


def sieves(*pairs, **more):
    return [{"size_mm": size, "retained_g": retained, **more} for size, retained in pairs]


def passing(worked):
    return [row["passing_pct"] for row in worked["sieves"]]


WHOLE = {"dry_mass_g": 500, "pan_g": 25, "sieves": sieves((10, 0), (1, 200), (0.1, 250), (0.075, 25))}


def test_sizes_lie_on_straight_lines_against_log_size():
    worked = Worked("sieve", WHOLE)
    assert (passing(worked), worked.codes) == (["100.0", "60.0", "10.0", "5.0"], set())
    # D30 is two fifths of the way from 0.1 to 1 mm: 10 ^ −0.6. At 4.75 mm, 60 + 40 × log 4.75 passes.
    assert worked.lines("d10_mm", "d30_mm", "d60_mm", "cu", "cc") == ["0.100", "0.251", "1.000", "10.0", "0.63"]
    assert worked.lines("gravel_pct", "sand_pct", "fines_pct") == ["12.9", "82.1", "5.0"]


def test_a_split_samples_fine_part_is_scaled_by_the_share_that_passed():
    split = {"split_size_mm": 4.75, "split_dry_mass_g": 400, "washed_dry_mass_g": 305, "pan_g": 5}
    worked = Worked("sieve", split, dry_mass_g=8000, sieves=sieves((0.075, 200), (19, 800), (4.75, 2400), (2, 100)))
    assert (passing(worked), worked.codes) == (["15.0", "90.0", "60.0", "45.0"], {"coarse-part-unchecked"})


@pytest.mark.parametrize(
    ("changes", "codes"),
    [
        ({"pan_g": 23.5}, set()),
        ({"pan_g": 23.4}, {"mass-check"}),
        ({"washed_dry_mass_g": 501}, {"impossible-reading"}),
        ({"dry_mass_g": 50}, {"impossible-reading"}),
        ({"sieves": sieves((1, 200), (1, 275))}, {"conflicting-readings", "mass-check"}),
        ({"sieves": sieves((4750, 475))}, {"impossible-reading", "incomplete", "mass-check"}),
        ({"sieves": sieves((1, 475), least_passing_pct=6)}, {"outside-envelope"}),
        ({"split_size_mm": 2, "split_dry_mass_g": 300}, {"conflicting-readings"}),
    ],
)
def test_a_slip_on_a_sieve_sheet_is_named(changes, codes):
    assert Worked("sieve", WHOLE | changes).codes == codes


@given(st.lists(st.integers(0, 300), min_size=2, max_size=8), st.integers(1, 100), st.randoms())
def test_the_order_of_the_sieves_changes_nothing(masses, pan, chance):
    stack = sieves(*((2.0 ** (3 - index), mass) for index, mass in enumerate(masses)))
    whole = {"dry_mass_g": sum(masses) + pan, "pan_g": pan}
    first, second = (Worked("sieve", whole, sieves=each) for each in (stack, chance.sample(stack, len(stack))))
    shares = [float(each) for each in passing(first)]
    assert (first.codes, shares) == (set(), sorted(shares, reverse=True))
    assert first.results | {"sieves": 0} == second.results | {"sieves": 0}


def trials(*liquid, plastic=()):
    return [{"limit": "liquid", "blows": blows, "moisture_pct": moisture} for blows, moisture in liquid] + [
        {"limit": "plastic", "moisture_pct": moisture} for moisture in plastic
    ]


@pytest.mark.parametrize(
    ("readings", "limits", "codes"),
    [
        # 25 is the geometric mean of 20 and 31.25, so the line passes through the mean moisture.
        ({"trials": trials((20, 43), (25, 40), (31.25, 38.5), plastic=(18.2, 18.6))}, ["40", "18", "22"], set()),
        ({"trials": trials((30, 50), plastic=(20,))}, ["51", "20", "31"], set()),  # 50 × 1.2 ^ 0.121 = 51.1
        ({"trials": trials((25, 20), plastic=(20.4,))}, ["20", "20", "NP"], set()),
        ({"trials": trials((25, 20)), "non_plastic": True}, ["20", None, "NP"], set()),
        ({"trials": trials((25, 40))}, ["40", None, "NP"], {"limit-not-found"}),
        ({"trials": trials((16, 36), (25, 40), (34, 43), plastic=(20,))}, ["40", "20", "20"], {"trials-disagree"}),
        ({"trials": []}, [None] * 3, {"incomplete"}),
    ],
)
def test_the_limits(readings, limits, codes):
    worked = Worked("atterberg", readings)
    assert (worked.lines("liquid_limit", "plastic_limit", "plasticity_index"), worked.codes) == (limits, codes)


@pytest.mark.parametrize(
    ("grading", "liquid", "index", "more", "classes"),
    [
        ((100, 100, 98, 90), 55, 30, {}, ["CH", "Fat clay", "A-7-6", "30"]),
        ((100, 100, 98, 80), 25, 6, {}, ["CL-ML", "Silty clay with sand", "A-4", "3"]),
        ((70, 68, 64, 55), 45, 12, {}, ["ML", "Gravelly silt with sand", "A-7-5", "5"]),
        ((100, 100, 98, 90), 35, 15, {"alberta": True}, ["CI", "Clay of medium plasticity", "A-6", "13"]),
        ((100, 100, 98, 90), 120, 73, {}, ["CH", "Fat clay", "A-7-5", "80"]),  # On the A-line.
        ((100, 95, 70, 4), None, 0, {"cu": 2, "cc": 1}, ["SP", "Poorly graded sand", "A-3", "0"]),
        (
            (45, 30, 18, 8),
            24,
            6,
            {"cu": 30, "cc": 2},
            ["GW-GC", "Well-graded gravel with silty clay and sand", "A-1-a", "0"],
        ),
        ((80, 70, 55, 20), 24, 6, {}, ["SC-SM", "Silty, clayey sand with gravel", "A-2-4", "0"]),
        ((50, 45, 40, 30), 50, 30, {}, ["GC", "Clayey gravel with sand", "A-2-7", "3"]),
        ((None, None, None, 90), 35, 15, {}, ["CL", "Lean clay", "A-6", "13"]),
        ((60, 40, 20, 3), None, None, {}, [None] * 4),
    ],
)
def test_a_classification(grading, liquid, index, more, classes):
    names = ("passing_4750_pct", "passing_2000_pct", "passing_425_pct", "passing_75_pct")
    worked = Worked(
        "classification", dict(zip(names, grading, strict=True)) | more, liquid_limit=liquid, plasticity_index=index
    )
    assert worked.lines("uscs", "uscs_name", "aashto", "group_index") == classes
