from decimal import Decimal

import pytest

from density.demo.reporting import specify
from density.methods.verdict import Limits, judge
from density.specification_form import SpecificationForm
from density.specifications import save_specification
from labsite.records.life.refusals import Refused
from labsite.records.models import State
from labsite.reports.standing import standing_of
from labsite.worksheet.exact import Exact
from proctor.methods.effort import effort_named
from tests.bench import PEAK_OF_FIGURE_3, codes, signed_in

TYPED = {"name": "Base", "least_pct": "95", "effort": "standard", "window": "points"}


@pytest.mark.parametrize(
    ("window", "low", "high", "words"),
    [
        ("points", "−1", "+3", "from optimum −1.0 to +3.0"),
        ("points", "–1", "3", "from optimum −1.0 to +3.0"),
        ("points", "+1", "+3", "from optimum +1.0 to +3.0"),
        ("points", "-4", "-1", "from optimum −4.0 to −1.0"),
        ("points", "+/-2", "", "from optimum −2.0 to +2.0"),
        ("points", "", "±2", "from optimum −2.0 to +2.0"),
        ("points", "0", "", "no drier than optimum +0.0"),
        ("share", "±20%", "", "from optimum −20.0 to +20.0 % of it"),
        ("range", "8", "12", "from 8.0 to 12.0 %"),
        ("range", "", "12", "no wetter than 12.0 %"),
    ],
)
def test_a_window_is_saved_as_typed_shown_as_typed_and_opens_unchanged(bench, window, low, high, words):
    client, typed = signed_in(bench.supervisor), TYPED | {"window": window, "moisture_from": low, "moisture_to": high}
    address, sentence = (
        f"/projects/{bench.project.pk}/specifications/",
        f"At least 95.0 % of standard Proctor; moisture {words}",
    )
    assert client.post(f"{address}new/", typed | {"action": "preview"}).json() == {"sentence": f"{sentence}."}
    client.post(f"{address}new/", typed)
    saved = bench.project.specifications.get()
    assert saved.limits.requirement == sentence
    form = client.get(f"{address}{saved.pk}/").context["form"]
    client.post(f"{address}{saved.pk}/", {field.name: field.value() or "" for field in form} | {"least_pct": "96"})
    assert bench.project.specifications.get(latest=True).limits.requirement == sentence.replace("95", "96")


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"moisture_from": "2", "moisture_to": "3"}, "moisture_from"),
        ({"moisture_from": "+2", "moisture_to": "2"}, "moisture_to"),
        ({"moisture_from": "-20", "moisture_to": "2"}, "moisture_from"),
        ({"window": "share", "moisture_from": "", "moisture_to": "120"}, "moisture_to"),
        ({"window": "range", "moisture_from": "-2", "moisture_to": "2"}, "moisture_from"),
        ({"moisture_to": "12"}, "moisture_to"),
        ({"least_pct": "59"}, "least_pct"),
        ({"effort": ""}, "effort"),
        ({"name": "95 % modified"}, "effort"),
    ],
)
def test_what_is_likely_a_slip_is_asked_about(db, changes, field):
    assert list(SpecificationForm(TYPED | changes).errors) == [field]


def test_a_program_can_still_post_distances_from_optimum(bench):
    typed = {"name": "Base", "least_pct": "95", "most_dry_pct": "1", "most_wet_pct": "3"}
    signed_in(bench.supervisor).post(f"/projects/{bench.project.pk}/specifications/new/", typed)
    assert bench.project.specifications.get().limits.requirement.endswith("optimum −1.0 to +3.0")


@pytest.mark.parametrize(
    ("window", "passing"),
    [
        # A fifth of 14.8 is 2.96: from 11.84 to 17.76.
        ({"most_dry_share_pct": 20, "most_wet_share_pct": 20}, ("11.9", "17.7")),
        ({"least_moisture_pct": 8, "most_moisture_pct": 12}, ("8.0", "12.0")),
    ],
)
def test_each_end_of_a_window_is_the_last_tenth_that_passes(window, passing):
    limits = Limits(Exact(95), **{name: Exact(value) for name, value in window.items()})
    moistures = [Exact(passing[0]) - Exact("0.1"), *map(Exact, passing), Exact(passing[1]) + Exact("0.1")]
    reasons = [judge(limits, Exact(96), moisture, Exact("14.8")).why for moisture in moistures]
    assert reasons == ["0.1 % too dry", "Within the specification", "Within the specification", "0.1 % too wet"]


def test_a_standard_curve_cannot_pass_a_modified_specification(bench):
    modified = specify(bench, bench.project, "Base", 95, 2, 2, effort="modified")
    for curve in (bench.curve, bench.proctor()):
        test = bench.shot(2005, State.DRAFT, specification=modified, curve=curve)
        assert ("wrong-effort" in codes(test), test.verdict) == (True, "")
    with pytest.raises(Refused, match="asks for modified effort"):
        bench.move("submit", test)
    suitable = bench.supplied(effort="modified")
    bench.supplied()
    assert [str(curve).rpartition("· ")[2] for curve in test.offered("curve")] == ["modified", *["standard"] * 3]
    assert bench.shot(2005, specification=modified, curve=suitable).warnings == 0


def test_a_specification_that_states_no_effort_judges_any_curve_and_asks_for_one(bench):
    assert bench.shot(2005, curve=bench.supplied(effort="modified")).verdict == "pass"
    assert "Not stated: <a" in signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/specifications/").text


def test_a_supplied_curve_needs_its_effort_and_one_that_never_gave_it_warns_on_its_tests(bench):
    assert "incomplete" in codes(bench.supplied(State.DRAFT, effort=""))
    assert "conflicting-readings" in codes(bench.supplied(State.DRAFT, supplier_method="ASTM D1557 B"))
    by_a_program = {"supplier": "Other Lab", "mold_diameter_mm": "102", **PEAK_OF_FIGURE_3}
    curve = bench.enter("curve", bench.project, 9, by_a_program)
    test = bench.shot(2005, curve=curve, specification=specify(bench, bench.project, "B", 95, 2, 2, effort="modified"))
    assert (test.warnings, "effort-not-stated" in codes(test)) == (1, True)


@pytest.mark.parametrize(
    ("effort", "names"),
    [
        ("standard", ["ASTM D698 Method C", "B (D698)", "AASHTO T-99", "Std. Proctor", "98% SPMDD", "2.5kg"]),
        (
            "modified",
            ["95 % modified", "ASTMD1557", "T180 D", "D 1557B", "4.5 kg rammer", "Standard Test Method D1557"],
        ),
        ("", ["Embankment", "Lot 99", "T 99 or T 180", "Modular wall", "12.5 kg", "D6980"]),
    ],
)
def test_a_name_gives_its_effort(effort, names):
    assert [effort_named(name) for name in names] == [effort] * len(names)


def test_a_retired_specification_warns_on_a_new_test_but_not_on_a_correction(bench):
    approved, waiting = bench.shot(2005), bench.shot(2005, State.SUBMITTED)
    retired = {"name": "Old", "least_pct": Decimal(95), "retired": True}
    save_specification(bench.supervisor, bench.project, retired, bench.specification)
    assert "retired-specification" in codes(waiting.specific()) & codes(bench.shot(2005, State.DRAFT))
    assert bench.correct(approved, 1, "The wrong side.", {"offset": "2 m Lt"}).warnings == 0


@pytest.mark.parametrize(("why", "standing", "verdict"), [("no", "stands", "pass"), ("yes", "in-doubt", "fail")])
def test_limits_that_were_typed_wrongly_put_their_reports_in_doubt(bench, why, standing, verdict):
    test, report = bench.shot("1940"), bench.issue()  # 96.8 %
    url = f"/projects/{bench.project.pk}/specifications/{bench.specification.pk}/"
    typed = {"name": bench.specification.name, "least_pct": "98", "effort": "standard"}
    assert "say why its limits change" in signed_in(bench.supervisor).post(url, typed | {"corrects": ""}).text
    signed_in(bench.supervisor).post(url, typed | {"corrects": why})
    assert standing_of(report).word == standing
    assert bench.move("revise", test, "Its limits.").verdict == verdict
