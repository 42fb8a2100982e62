"""A library copy is its origin's soil, says all that its origin says of the peak, and names no other client."""

from unittest.mock import patch

import pytest

from equipment.models import Item
from labsite.backups.verifying import all_faults
from labsite.files import read_stored
from labsite.records.models import State
from labsite.records.working.evaluation import evaluate, evaluate_as_of_now, findings_of
from labsite.worksheet.findings import Level
from proctor.models import Curve, SuppliedCurve
from tests.bench import codes, pdf_pages, signed_in
from tests.density.test_gauge_offsets import pairs

FIRST_CLIENT = ("P-1", "Hwy 1", "Borrow Pit #3", "Pit 5")
BY_HAND = "As drawn by hand on ATT-23 Figure 2."
ACCEPTED = "The mold was measured again a week later."


@pytest.fixture
def pad(bench):
    """Another client's project."""
    return bench.open_project(number="B-2", name="Pad")


def copy_of(bench, origin, project, until=State.APPROVED, **typed):
    signed_in(bench.technician).post(f"/curves/?project={project.pk}", {"library": origin.uid, **typed})
    copy = SuppliedCurve.objects.filter(project=project).latest("pk")
    return bench.approve(copy) if until == State.APPROVED else copy


def correlate(bench, soil, days_ago=9, **changes):
    """The gauge reads 20 kg/m³ low, and 25.0 % where the oven gives 20.0."""
    return bench.calibrate("gauge-correlation", bench.nuclear_gauge, days_ago, soil=soil, **pairs(**changes))


def shot(bench, curve, until=State.DRAFT, offsets_are="to-apply"):
    """With the correlation, 2016 / 1.20 = 1680 kg/m³. Without it, 1996 / 1.25 = 1597."""
    return bench.shot("1996", until, curve.project, curve=curve, gauge_moisture_pct="25", offsets_are=offsets_are)


def dry(test):
    return test.values["dry_density_kg_m3"]


def page(user, record):
    return signed_in(user).get(record.get_absolute_url()).text


def sheet(user, record):
    return " ".join(pdf_pages(signed_in(user).get(f"{record.get_absolute_url()}sheet.pdf").content))


def report(bench, project, *, worksheets):
    project.prints_worksheets = worksheets
    project.save()
    with patch.object(bench, "project", project):
        return " ".join(pdf_pages(read_stored(bench.issue().file)))


def named(text):
    return [words for words in FIRST_CLIENT if words in text]


@pytest.mark.parametrize("made_on", range(3), ids=["origin", "copy", "another copy"])
def test_a_correlation_holds_for_a_curve_and_all_its_copies_and_no_other_soil(bench, pad, made_on):
    lot = bench.open_project(number="C-3", name="Lot")
    curves = [bench.curve, copy_of(bench, bench.curve, pad), copy_of(bench, bench.curve, lot)]
    other = copy_of(bench, bench.supplied(source="Pit 6"), pad)
    correlate(bench, curves[made_on])
    assert [dry(shot(bench, curve)) for curve in (*curves, other)] == ["1680", "1680", "1680", "1597"]


def test_a_correlation_reaches_a_copy_in_other_units_after_its_origin_is_revised(bench):
    correlate(bench, bench.curve)
    revised = bench.correct(bench.curve, 5, "A slip.", {"peak_max_dry_density": "1680"})
    copy = copy_of(bench, revised, bench.open_project(number="US-7", name="Pad", units="us"))
    read = {"curve": copy, "gauge_moisture_pct": "25", "offsets_are": "to-apply"}
    # 20 kg/m³ is 1.25 pcf, and (124.6 + 1.25) / 1.20 = 104.9.
    assert bench.shot("124.6", State.DRAFT, copy.project, **read).values["dry_density_pcf"] == "104.9"


def test_the_correlation_of_a_void_copy_no_longer_holds_for_its_origin(bench, pad):
    copy = copy_of(bench, bench.curve, pad)
    correlate(bench, copy)
    bench.move("void", bench.correct(copy, 1, "Its source.", {"source": "Cut"}), "The pad is another soil.")
    assert dry(shot(bench, bench.curve)) == "1597"


def test_a_microwaves_correlation_holds_for_a_copy(bench, pad):
    microwave = Item.objects.create(type="microwave", code="W-1")
    moistures = {name: value for name, value in pairs().items() if "moisture" in name}
    bench.calibrate("microwave-correlation", microwave, 9, soil=bench.curve, **moistures)
    entry = bench.figure_3(curve=copy_of(bench, bench.curve, pad), drying="microwave", microwave=microwave)
    # Figure 3's 19.81 %, less 40 × 119.81 / 1000.
    assert bench.enter("ATT-8", pad, 2, entry, State.DRAFT).values["moisture_pct"] == "15.0"


@pytest.mark.parametrize("made_on", range(2), ids=["origin", "copy"])
def test_the_kit_gives_a_curve_and_its_copy_the_same_offsets(bench, pad, made_on):
    for project in (bench.project, pad):
        project.methods = ["nuclear"]
        project.save()
    correlate(bench, [bench.curve, copy_of(bench, bench.curve, pad)][made_on])
    offsets = []
    for project in signed_in(bench.technician).get("/field/kit/").json()["projects"]:
        form = project["forms"]["nuclear"]
        (curve,) = form["options"]["curve"]
        offsets.append(form["correlations"]["held"][f"{bench.nuclear_gauge.pk} {curve['soil']}"]["readings"])
    assert offsets == [{"density_offset_kg_m3": "20", "moisture_offset_k": "-40.0"}] * 2


def test_no_page_or_paper_names_the_other_client_whichever_had_the_correlation(bench, pad):
    copy = copy_of(bench, bench.curve, pad, source="North stockpile")
    correlate(bench, bench.curve)
    test = shot(bench, copy, State.APPROVED)
    seen = [read(bench.contractor, each) for read in (page, sheet) for each in (copy, test)]
    seen.append(report(bench, pad, worksheets=True))
    assert [(named(text), "North stockpile" in text) for text in seen] == [([], True)] * 5
    assert "density offset 20 kg/m³" in seen[-1]
    newer = correlate(bench, copy, 8)
    at_home = shot(bench, bench.curve, State.APPROVED)
    assert f"{newer.label.lower()} of" in page(bench.contractor, at_home)
    assert "B-2" not in page(bench.contractor, at_home) + sheet(bench.contractor, at_home)


def test_a_copy_has_the_source_that_is_typed_for_it_and_never_its_origins(bench, pad):
    copy = copy_of(bench, bench.curve, pad)
    assert (copy.source, named(page(bench.contractor, copy))) == ("", [])
    copy = bench.correct(copy, 1, "Its source.", {"source": "North stockpile"})
    bench.correct(bench.curve, 1, "A slip.", {"source": "Pit 55"})
    assert bench.move("revise", copy, "Its origin changed.").values["source"] == "North stockpile"


def test_two_clients_may_buy_from_the_same_pit(bench, pad):
    assert copy_of(bench, bench.curve, pad, source="Pit 5").values["source"] == "Pit 5"


def test_a_source_that_is_too_long_is_refused_and_kept(bench, pad):
    typed = {"library": bench.curve.uid, "source": "x" * 151}
    text = signed_in(bench.technician).post(f"/curves/?project={pad.pk}", typed).text
    assert ("the maximum is 150" in text, "x" * 151 in text, pad.records.exists()) == (True, True, False)


def test_a_source_for_a_curve_that_was_copied_before_is_not_dropped_in_silence(bench, pad):
    copy_of(bench, bench.curve, pad, source="North stockpile")
    typed = {"library": bench.curve.uid, "source": "South cut"}
    text = signed_in(bench.technician).post(f"/curves/?project={pad.pk}", typed, follow=True).text
    assert "already has this curve" in text
    assert "South cut" in text


@pytest.fixture
def warned(bench):
    """Figure 2's hand-set peak, in a mold whose calibration had run out."""
    mold = Item.objects.create(type="mold", code="M-9")
    bench.calibrate("mold-volume", mold, 500, mold_g="4164.3", certified_volume_cm3="942")
    return bench.approve(bench.proctor(State.SUBMITTED, mold=mold), ACCEPTED)


def test_a_copy_tells_of_a_hand_set_peak_and_of_accepted_warnings_everywhere(bench, pad, warned):
    copy = copy_of(bench, warned, pad)
    assert ("no-valid-calibration" in codes(copy), copy.warnings) == (True, 1)
    assert Curve.objects.get(pk=copy.pk).picture().peak_label == "Peak set by hand: 1785 at 15.8 %"
    shot(bench, copy, State.APPROVED, offsets_are="")
    signed_in(bench.supervisor).post(f"{copy.get_absolute_url()}report/")
    bench.finish_jobs()
    lab_report = " ".join(pdf_pages(read_stored(pad.reports.get().file)))
    daily = report(bench, pad, worksheets=False)
    for text in (page(bench.contractor, copy), sheet(bench.contractor, copy), lab_report, daily):
        assert [words for words in ("set by hand", BY_HAND, "M-9", ACCEPTED) if words not in text] == []
        assert named(text) == []


def test_a_fitted_peak_is_not_said_to_be_set_by_hand(bench, pad):
    origin = bench.proctor(peak_max_dry_density="", peak_optimum_moisture_pct="", peak_reason="")
    assert "by hand" not in page(bench.contractor, copy_of(bench, origin, pad))


def test_a_warning_that_the_copys_own_points_raise_is_said_once_with_the_reason(bench, pad):
    origin = bench.approve(bench.proctor(State.SUBMITTED, peak_max_dry_density="1815"), "It matches the family.")
    found = findings_of(copy_of(bench, origin, pad), Level.WARNING)
    assert [each.code for each in found] == ["peak-far-from-points"]
    assert "It matches the family." in found[0].fact


def as_release_2_made_it(bench, origin, project, until=State.APPROVED):
    """It had its origin's source, and none of its origin's findings."""
    follow = SuppliedCurve.follow_revisions

    def follow_as_then(copy):
        follow(copy)
        copy.source, copy.has_own_source = copy.origin.source, False

    with (
        patch.object(SuppliedCurve, "follow_revisions", follow_as_then),
        patch("proctor.models.curve.hand_set_reason", return_value=""),
        patch("proctor.models.curve.accepted_warnings", return_value=[]),
    ):
        copy = copy_of(bench, origin, project, until)
    assert (copy.values["source"], copy.warnings) == (origin.source, 0)
    return copy


def test_an_upgrade_alone_changes_nothing_in_the_comparison_of_an_earlier_copy(bench, pad, warned):
    copy = as_release_2_made_it(bench, warned, pad)
    then, now = copy.specific(), copy.specific()
    evaluate(then, then.basis_as_approved())
    evaluate_as_of_now(now)
    assert then.outcome["figures"] == now.outcome["figures"] == copy.outcome["figures"]
    assert (then.outcome["findings"], all_faults()) == (now.outcome["findings"], [])


def test_what_is_new_of_an_earlier_copy_leaves_out_its_origins_source(bench, pad, warned):
    copy = as_release_2_made_it(bench, warned, pad)
    test = shot(bench, copy, State.APPROVED, offsets_are="")
    daily = report(bench, pad, worksheets=False)
    listed = signed_in(bench.contractor).get(f"/projects/{pad.pk}/curves/").text
    assert named(daily + listed + page(bench.contractor, test)) == []
    assert [words for words in (BY_HAND, "M-9", ACCEPTED) if words not in daily] == []
    assert "Revise it" in page(bench.supervisor, copy)
    revision = bench.move("revise", copy, "Its own source.")
    assert (revision.source, named(str(revision.outcome)), revision.warnings) == ("", [], 1)


def test_an_earlier_copy_that_is_still_open_takes_a_typed_source(bench, pad):
    copy = as_release_2_made_it(bench, bench.curve, pad, State.SUBMITTED)
    draft = bench.move("recall", copy, by=bench.technician)
    assert draft.source == ""
    typed = {"version": draft.version, "source": "Pit 5", "action": "save"}
    signed_in(bench.technician).post(f"{copy.get_absolute_url()}edit/", typed)
    assert copy.specific().source == "Pit 5"
