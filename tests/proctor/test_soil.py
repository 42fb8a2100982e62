"""What a sample's tests say together, and what its curves, its page and its lab report take from them."""

import pytest

from labsite.files import read_stored
from labsite.records.models import State
from labsite.reports.standing import standing_of
from tests.bench import codes, pdf_pages, signed_in, words_on
from tests.proctor.test_bench_sheets import FLASK, ROCK
from tests.proctor.test_lab_report import printed
from tests.proctor.test_samples import SUPPLIED, lab_report, limits, proctor, sieve

GRAVELLY = {37.5: 100, 20: 80, 5: 48, 2: 38, 0.425: 28, 0.063: 18}


def logged(bench, project=None, **entry):
    return bench.enter("sample", project or bench.project, 9, {"source": "Pit 9", "description": "Brown till"} | entry)


def made(bench, sample, kind, entry, until=State.APPROVED):
    return bench.enter(kind, sample.project, 8, entry, until, sample=sample.uid)


def graded(bench, sample, points, until=State.APPROVED):
    entry = {}
    for number, (size, share) in enumerate(points.items(), 1):
        entry |= {f"sieves-{number}-size_mm": size, f"sieves-{number}-reported_passing_pct": share}
    return made(bench, sample, "sieve", entry, until)


def test_a_later_pipette_joins_the_sieves_and_hides_no_gravel(bench):
    sample = logged(bench)
    graded(bench, sample, GRAVELLY)
    assert not codes(graded(bench, sample, {0.02: 12, 0.006: 7, 0.002: 4}))
    made(bench, sample, "atterberg", {"non_plastic": "yes"})
    curve = proctor(bench, sample, State.DRAFT, procedure="A")
    assert (sample.soil().classes["uscs"], curve.values["oversize_pct"]) == ("GM", "52.0")
    assert "too-coarse" in codes(curve)
    (page,) = printed(bench, sample)
    assert (page.count("Gradation"), "Gravel 52.0 %" in page, "18.0 12.0 7.0 4.0" in page) == (1, True, True)


@pytest.mark.parametrize(
    ("later", "warns"), [({4.76: 50}, False), ({4.75: 50.1}, True), ({0.02: 20}, False), ({0.02: 64}, True)]
)
def test_gradings_that_disagree_warn_and_the_later_holds(bench, later, warns):
    sample = logged(bench)
    graded(bench, sample, GRAVELLY)
    assert codes(graded(bench, sample, later)) == ({"gradings-disagree"} if warns else set())
    ((size, share),) = later.items()
    assert sample.soil().passing_pct(str(size).replace("4.76", "4.75")).text(1) == f"{share:.1f}"


def test_a_correction_that_makes_an_earlier_grading_disagree_puts_the_later_under_review(bench):
    sample = logged(bench)
    first, second = graded(bench, sample, {4.75: 48}), graded(bench, sample, {4.75: 49})
    bench.correct(first, 1, "Misread.", {"sieves-1-size_mm": "4.75", "sieves-1-reported_passing_pct": "84"})
    assert second.doubts.count() == 1


def test_fractions_alone_classify_only_if_they_are_parted_as_uscs_parts_them(bench):
    shares, found = {"reported_gravel_pct": 50, "reported_sand_pct": 30, "reported_fines_pct": 20}, {}
    for parted in ("bs", "uscs"):
        made(bench, sample := logged(bench), "sieve", shares | {"reported_parted_at": parted})
        limits(bench, sample)
        curve = proctor(bench, sample, State.DRAFT, procedure="A")
        found[parted] = (sample.soil().classes.get("uscs"), codes(curve) & {"rock-unknown", "too-coarse"})
    assert found == {"bs": (None, {"rock-unknown"}), "uscs": ("GC", {"too-coarse"})}


@pytest.mark.parametrize(
    ("description", "warns"),
    [
        ("Dark brown fibrous PEAT", True),
        ("Soft organic clay", True),
        ("Inorganic silt", False),
        ("Brown till, trace organics, no peat", False),
    ],
)
def test_a_soil_described_as_organic_is_never_called_mineral_in_silence(bench, description, warns):
    sample = logged(bench, description=description)
    sieve(bench, sample)
    assert [codes(each) for each in (sample, limits(bench, sample))] == [{"organic-soil"} if warns else set()] * 2
    assert ("classified as a mineral soil" in printed(bench, sample)[0]) == warns


def test_marking_peat_or_an_oven_dried_limit_changes_the_class_and_the_report_goes_under_review(bench):
    sample = logged(bench, description="Black organic soil")
    sieve(bench, sample)
    limits(bench, sample)
    report, figures = lab_report(bench, sample), {"reported_liquid_limit": 40, "reported_plastic_limit": 20}
    assert not codes(made(bench, sample, "atterberg", figures | {"oven_dried_liquid_limit": 29}))
    assert (sample.soil().classes["uscs"], standing_of(report).word) == ("OL", "in-doubt")
    assert bench.correct(sample, 1, "It is peat.", {"peat": "yes"}).soil().classes["uscs"] == "Pt"


def test_measured_gravities_reach_the_curve_with_nothing_typed_again(bench):
    sample = logged(bench)
    sieve(bench, sample)
    made(bench, sample, "specific-gravity", FLASK | {"water_temperature_c": 20})
    rock = made(bench, sample, "rock-gravity", ROCK)
    curve = proctor(bench, sample)
    names = ("relative_density_used", "relative_density_basis", "oversize_relative_density", "oversize_moisture_pct")
    assert [curve.values[name] for name in names] == ["2.708", "measured", "2.646", "1.3"]
    # 100 / (90 / 1785 + 10 / 2646) = 1845, at 0.9 × 15.8 + 0.1 × 1.3 = 14.35.
    assert curve.headline.endswith("corrected 1845 kg/m³ at 14.4 %")
    assert "Zero air voids (relative density 2.708)" in printed(bench, sample)[0]
    bench.correct(rock, 1, "Misread.", {"in_water_g": "1250.5"})
    assert curve.doubts.count() == 1


def test_a_typed_gravity_holds_but_warns_where_it_is_not_the_measured_one(bench):
    sample = logged(bench)
    made(bench, sample, "specific-gravity", {"reported_specific_gravity": "2.70"})
    near, far = (proctor(bench, sample, State.DRAFT, relative_density=typed) for typed in ("2.73", "2.74"))
    assert ["gravity-differs" in codes(each) for each in (near, far)] == [False, True]
    assert [far.values[f"relative_density_{name}"] for name in ("used", "basis")] == ["2.74", "given"]


def test_a_rocks_gravity_stays_off_a_curve_that_has_no_rock(bench):
    sample = logged(bench)
    made(bench, sample, "rock-gravity", ROCK)
    assert "oversize_relative_density" not in proctor(bench, sample).values


def test_a_supplied_curve_takes_its_samples_gravity_and_warns_of_rock_that_it_lacks(bench):
    sample = logged(bench)
    graded(bench, sample, GRAVELLY)
    made(bench, sample, "specific-gravity", {"reported_specific_gravity": "2.8"})
    curve = made(bench, sample, "curve", SUPPLIED, State.DRAFT)
    assert (curve.source, curve.values["relative_density_used"]) == ("Pit 9", "2.80")
    assert "rock-differs" in codes(curve)


def test_the_bench_and_the_report_say_which_tests_are_still_wanted(bench):
    sample = logged(bench, wants_sieve="yes", wants_moisture="yes", wants_rock_gravity="yes")
    sieve(bench, sample)
    assert "Moisture content, Rock gravity" in words_on(signed_in(bench.technician).get("/bench/"))
    assert "not in this report: Moisture content, Rock gravity." in printed(bench, sample)[0]


def test_a_us_sieve_is_typed_shown_and_printed_by_its_name_and_the_lab_keeps_its_stack(bench):
    project, client = bench.open_project(number="US-7", name="Pad", units="us"), signed_in(bench.technician)
    entry = {"dry_mass_g": 1000, "pan_g": 600}
    for number, (name, mass) in enumerate({"3/4 in": 0, "#4": 100, "no 200": 300}.items(), 1):
        entry |= {f"sieves-{number}-size_mm": name, f"sieves-{number}-retained_g": mass}
    test = made(bench, sample := logged(bench, project), "sieve", entry, State.DRAFT)
    assert 'value="No. 200"' in client.get(f"{test.get_absolute_url()}edit/").text
    bench.approve(bench.move("submit", test, by=bench.technician))
    seen = (words_on(client.get(test.get_absolute_url())), printed(bench, sample)[0])
    assert [("¾ in No. 4 No. 200" in text, "4.75" in text) for text in seen] == [(True, False)] * 2
    stacks = client.get(f"/records/new/sieve/?project={project.pk}").context["extras"]["stacks"]
    assert stacks[0][1] == ["¾ in", "No. 4", "No. 200"]


def test_the_list_of_samples_has_each_ones_tests_under_it(bench):
    first, second = logged(bench), logged(bench)
    limits(bench, second), sieve(bench, first)
    bench.enter("moisture", bench.project, 8, {"reported_moisture_pct": "12"}, State.DRAFT)
    page = signed_in(bench.technician).get(f"/projects/{bench.project.pk}/samples/").context["page"]
    labels = ["Moisture content 3", "Sample 2", "Atterberg limits 1", "Sample 1", "Sieve analysis 2"]
    assert [each.label for each in page] == labels


LEAN = {"reported_liquid_limit": 40, "reported_plastic_limit": 21}
STONE = {"dry_g": 2000, "surface_dry_g": 2030, "in_water_g": 1265}


@pytest.mark.parametrize(
    ("kind", "first", "later", "warns"),
    [
        ("atterberg", LEAN, LEAN | {"reported_liquid_limit": 43}, False),
        ("atterberg", LEAN, LEAN | {"reported_liquid_limit": 44}, True),
        ("atterberg", LEAN, {"non_plastic": "yes"}, True),
        ("atterberg", LEAN | {"oven_dried_liquid_limit": 25}, LEAN | {"oven_dried_liquid_limit": 38}, True),
        ("atterberg", LEAN | {"oven_dried_liquid_limit": 25}, LEAN, True),
        ("atterberg", LEAN, LEAN | {"oven_dried_liquid_limit": 25}, False),
        ("specific-gravity", {"reported_specific_gravity": "2.70"}, {"reported_specific_gravity": "2.73"}, False),
        ("specific-gravity", {"reported_specific_gravity": "2.70"}, {"reported_specific_gravity": "2.731"}, True),
        ("rock-gravity", {"reported_bulk_specific_gravity": "2.6"}, {"reported_bulk_specific_gravity": "2.5"}, True),
        # A basket of 100 g is left in both of the later masses: 2.614 again, but 6.5 % for 1.5 %.
        ("rock-gravity", STONE, STONE | {"surface_dry_g": 2130, "in_water_g": 1365}, True),
        ("rock-gravity", STONE, STONE | {"surface_dry_g": 2050, "in_water_g": 1285}, False),
        ("rock-gravity", STONE, {"reported_bulk_specific_gravity": "2.614"}, True),
        ("rock-gravity", {"reported_bulk_specific_gravity": "2.614"}, STONE, False),
        ("moisture", {"reported_moisture_pct": 12}, {"reported_moisture_pct": 20}, False),
    ],
)
def test_a_repeat_that_takes_the_place_of_an_earlier_test_warns_if_they_disagree(bench, kind, first, later, warns):
    sample = logged(bench)
    assert not codes(made(bench, sample, kind, first))
    assert ("repeat-disagrees" in codes(made(bench, sample, kind, later))) == warns


def test_a_lab_report_uses_the_later_limits_and_is_under_review_once_a_repeat_contradicts_it(bench):
    sample = logged(bench)
    graded(bench, sample, {4.75: 100, 0.075: 20})
    made(bench, sample, "atterberg", {"reported_liquid_limit": 60, "reported_plastic_limit": 21})
    made(bench, sample, "atterberg", LEAN)
    made(bench, sample, "specific-gravity", {"reported_specific_gravity": "2.70"})
    report = lab_report(bench, sample)
    assert "LL 60, PL 21, PI 39 (not used: it was repeated)" in pdf_pages(read_stored(report.file))[0]
    for gravity, word in (("2.71", "stands"), ("2.80", "in-doubt")):
        made(bench, sample, "specific-gravity", {"reported_specific_gravity": gravity})
        bench.finish_jobs()
        report.refresh_from_db()
        assert standing_of(report).word == word


@pytest.mark.parametrize(
    ("kind", "entry", "until"), [("sieve", {}, State.DRAFT), ("rock-gravity", ROCK, State.APPROVED)]
)
def test_a_proctor_warns_of_an_unfinished_sieve_analysis_or_of_rock_with_no_share(bench, kind, entry, until):
    made(bench, sample := logged(bench), kind, entry, until)
    assert codes(proctor(bench, sample, State.DRAFT)) == {"rock-unknown"}
    assert "rock-unknown" not in codes(proctor(bench, sample, State.DRAFT, oversize_pct="2"))


@pytest.mark.parametrize(("passed", "said"), [("7800", "which has a warning"), ("", "coarse part is unchecked")])
def test_a_proctor_repeats_what_is_doubtful_about_the_masses_behind_its_oversize(bench, passed, said):
    entry = {"dry_mass_g": 10000, "split_size_mm": "4.75", "split_dry_mass_g": 500, "passing_split_g": passed}
    entry |= {"sieves-1-size_mm": "4.75", "sieves-1-retained_g": 220, "pan_g": 300}
    made(bench, sample := logged(bench), "sieve", entry | {"sieves-2-size_mm": "0.075", "sieves-2-retained_g": 200})
    assert said in str(proctor(bench, sample, State.DRAFT, procedure="A").outcome["findings"])


@pytest.mark.parametrize(
    ("sizes", "warns"),
    [
        ("2,1,3/4,#4,#200", True),
        ("3 in,1.5,#4", True),
        ("1.5,1,0.5,#8,#40,#200", True),
        ("3/4 in,3/8,#4,#40,#200,1", True),
        ("3/4 in,3/8,#4,#200,2", True),
        ("#200,#40,#4,3/8,3/4 in,1,2", True),
        ("#4,#40,#200,#10", False),
        ("2,1,0.5,0.25,0.075", False),
        ("19,4.75,2,0.075", False),
        ("0.075,1,2,4.75,19", False),
        ("2,4.75", False),
        ("#4,#40,#200,2,1 in,3/4 in", True),
        ("#4,#40,#200,3/4 in,1 in,2", True),
        ("2,1 in,3/4 in,#4,#200,#40", True),
        ("#4,#10,#40,#200,1 in,3/4 in", False),
    ],
)
def test_inch_sieves_that_are_typed_as_bare_numbers_warn(bench, sizes, warns):
    points = dict.fromkeys(sizes.split(","), 100)
    assert ("sizes-look-like-numbers" in codes(graded(bench, logged(bench), points, State.DRAFT))) == warns


@pytest.mark.parametrize(
    ("kind", "entry", "described", "found"),
    [
        ("atterberg", {"reported_liquid_limit": 22, "reported_plastic_limit": 32}, "Silt", set()),
        ("atterberg", {"reported_liquid_limit": 22, "reported_plastic_limit": 33}, "Silt", {"implausible-limits"}),
        *(("atterberg", LEAN | {"oven_dried_liquid_limit": it}, "Clay", set()) for it in (12, 44)),
        *(("atterberg", LEAN | {"oven_dried_liquid_limit": it}, "Clay", {"implausible-limits"}) for it in (0.92, 45)),
        ("atterberg", {"non_plastic": "yes", "oven_dried_liquid_limit": 25}, "Silt", {"implausible-limits"}),
        # The solids are 2000 / (2000 − 1160) = 2.38. Porous rock has a bulk gravity as low, with solids of 2.67.
        ("rock-gravity", STONE | {"in_water_g": 1160}, "Gravel", {"implausible-gravity"}),
        ("rock-gravity", STONE | {"surface_dry_g": 2120, "in_water_g": 1250}, "Gravel", set()),
        # 2000 / (2000 − 1165) = 2.395, and 1 / (1 / 2.16 − 0.015) = 2.23.
        ("rock-gravity", STONE | {"in_water_g": 1165}, "Gravel", {"implausible-gravity"}),
        (
            "rock-gravity",
            {"reported_bulk_specific_gravity": "2.16", "reported_absorption_pct": "1.5"},
            "Gravel",
            {"implausible-gravity"},
        ),
        ("rock-gravity", {"reported_bulk_specific_gravity": "2.16"}, "Gravel", {"implausible-gravity"}),
        ("rock-gravity", {"reported_bulk_specific_gravity": "2.40"}, "Gravel", set()),
        ("moisture", {"reported_moisture_pct": 150}, "Clay", set()),
        ("moisture", {"reported_moisture_pct": "150.1"}, "Clay", {"implausible-moisture"}),
        ("moisture", {"reported_moisture_pct": 600}, "Fibrous peat", set()),
    ],
)
def test_results_that_no_such_soil_has_warn(bench, kind, entry, described, found):
    assert codes(made(bench, logged(bench, description=described), kind, entry)) == found


def test_a_sample_whose_gradings_cross_says_why_it_has_no_class(bench):
    graded(bench, sample := logged(bench), {4.75: 50, 2: 40, 0.075: 3})
    graded(bench, sample, {2: 100, 0.425: 90})
    assert "It cannot be classified" in words_on(signed_in(bench.technician).get(sample.get_absolute_url()))


def test_an_oven_dried_limit_is_never_set_against_another_tests_liquid_limit(bench):
    graded(bench, sample := logged(bench), {4.75: 100, 0.075: 90})
    made(bench, sample, "atterberg", LEAN | {"oven_dried_liquid_limit": 38})
    made(bench, sample, "atterberg", {"reported_liquid_limit": 60, "reported_plastic_limit": 25})
    assert sample.soil().classes["uscs"] == "CH"


def test_a_lab_report_stays_under_review_when_one_of_two_like_repeats_is_voided(bench):
    made(bench, sample := logged(bench), "specific-gravity", {"reported_specific_gravity": "2.70"})
    report = lab_report(bench, sample)
    first, _ = (made(bench, sample, "specific-gravity", {"reported_specific_gravity": "2.56"}) for _ in range(2))
    bench.move("void", first, "It was entered twice.")
    bench.finish_jobs()
    report.refresh_from_db()
    assert standing_of(report).word == "in-doubt"


def test_an_oven_dried_limit_shows_in_the_queue_and_on_the_lab_report(bench):
    graded(bench, sample := logged(bench), {4.75: 100, 0.075: 90})
    test = made(bench, sample, "atterberg", LEAN | {"oven_dried_liquid_limit": 25}, State.SUBMITTED)
    assert "LL 40, PL 21, PI 19, oven-dried LL 25" in words_on(signed_in(bench.supervisor).get("/review/"))
    bench.approve(test)
    assert "oven-dried LL 25" in printed(bench, sample)[0]


def test_an_oven_dried_limit_is_a_whole_number_in_the_class_as_on_the_sheet(bench):
    graded(bench, sample := logged(bench), {4.75: 100, 0.075: 90})
    test = made(bench, sample, "atterberg", LEAN | {"oven_dried_liquid_limit": "29.5"})
    assert (test.values["liquid_limit_ratio"], sample.soil().classes["uscs"].replace("CI", "CL")) == ("0.750", "CL")
    assert test.headline.endswith("oven-dried LL 30")


def test_a_sieve_analysis_must_be_opened_to_be_approved_though_limits_need_not(bench):
    sample = logged(bench)
    graded(bench, sample, GRAVELLY, State.SUBMITTED), made(bench, sample, "atterberg", LEAN, State.SUBMITTED)
    page = signed_in(bench.supervisor).get("/review/").text
    assert [f'aria-label="P-1 {label}"' in page for label in ("Sieve analysis 1", "Atterberg limits 2")] == [
        False,
        True,
    ]
