"""The review queue shows what a decision needs."""

import re

from labsite.records.life import moves
from labsite.records.models import State
from tests.bench import signed_in, words_on


def test_a_row_has_the_figures_that_judged_the_test(bench):
    """2005 kg/m³ at 19.4 % is 1679 dry, the curve's own maximum."""
    test = bench.shot(2005, State.SUBMITTED, lift="3")
    words = words_on(signed_in(bench.supervisor).get("/review/"))
    row = f"Test 1 1+000 Lift 3 · Technician 1679 kg/m³ 19.4 % 100.0 % 95 % Pass {bench.curve.number} Technician"
    assert f"P-1 Hwy 1 · {test.tested_on} {row}" in words
    assert "Submitted" not in words
    assert "1+000 Lift 3" in words_on(signed_in(bench.supervisor).get("/tests/?q=lift+3"))


def test_an_impossible_pass_is_not_green_says_why_and_cannot_be_selected(bench):
    test, client = bench.shot(2125, State.SUBMITTED), signed_in(bench.supervisor)
    assert (test.headline, test.verdict) == ("106.0 %", "pass")
    for address in ("/review/", test.get_absolute_url(), f"/projects/{bench.project.pk}/tests/", "/tests/?q=1000"):
        page = client.get(address).text
        assert 'class="tag warned"' in page and 'class="tag pass"' not in page, address
    queue = client.get("/review/")
    assert 'name="chosen"' not in queue.text
    assert all(found["message"] in words_on(queue) for found in test.outcome["findings"] if found["level"] == "warning")


def test_a_row_says_what_its_figures_do_not(bench):
    """1880 kg/m³ at 19.4 % is 93.8 %, and 1940 is 96.8 %. The curve's optimum is 19.4 %, and 2 points are allowed."""
    test = bench.shot(1880, State.SUBMITTED, density_offset="60", moisture_offset_k="-0.5", offsets_are="to-apply")
    bench.shot(2005, State.SUBMITTED, gauge_moisture_pct="22.4", remarks="Rain <b>overnight</b>.")
    page = signed_in(bench.supervisor).get("/review/")
    for each in (page, signed_in(bench.supervisor).get(test.get_absolute_url())):
        assert "With density offset +60 kg/m³, moisture offset k = −0.5." in words_on(each)
    assert "1.0 % too wet." in words_on(page) and "“Rain &lt;b&gt;overnight&lt;/b&gt;.”" in page.text


def test_a_revision_shows_the_approved_result_and_the_reason(bench):
    draft = bench.move("revise", bench.shot(2005), "Misread the <gauge>.")
    draft = moves.save(bench.technician, draft, {"wet_density": "1806"}, draft.version)
    bench.move("submit", draft, by=bench.technician)
    page = signed_in(bench.supervisor).get("/review/")
    assert "90.1 % 95 % Fail" in words_on(page) and "Revised from 100.0 % Pass because:" in words_on(page)
    assert "Misread the &lt;gauge&gt;." in page.text


def test_approving_together_says_how_many_failed(bench):
    """1880 kg/m³ at 19.4 % is 93.8 %, under the 95 % that is required."""
    tests = [bench.shot(wet, State.SUBMITTED) for wet in (2005, 1880, 2000)]
    chosen = {"chosen": [f"{test.pk}:{test.version}" for test in tests]}
    page = signed_in(bench.supervisor).post("/review/", chosen, follow=True)
    assert "3 approved, including 1 failure." in words_on(page)


def test_a_void_pass_is_not_green(bench):
    bench.move("void", bench.passing(), "Wrong road.")
    assert 'class="tag pass"' not in signed_in(bench.supervisor).get(f"/projects/{bench.project.pk}/tests/").text


def test_a_returned_pass_is_green_only_once_it_is_submitted_again(bench):
    test, client = bench.passing(State.SUBMITTED), signed_in(bench.supervisor)

    def green():
        pages = (f"/projects/{bench.project.pk}/tests/", test.get_absolute_url())
        return ['class="tag pass"' in client.get(address).text for address in pages]

    bench.move("send_back", test, "Check the pan.")
    assert green() == [False, False]
    bench.move("submit", test, by=bench.technician)
    assert green() == [True, True]


def test_a_test_that_comes_back_shows_why_it_was_returned_and_must_be_opened(bench):
    test, client = bench.passing(State.SUBMITTED), signed_in(bench.supervisor)
    assert 'name="chosen"' in client.get("/review/").text
    for comment in ("Check the pan.", "Is it <b>pit 3</b>?"):
        bench.move("send_back", test, comment)
        bench.move("submit", test, by=bench.technician)
    queue, page = client.get("/review/").text, client.get(test.get_absolute_url()).text
    assert 'name="chosen"' not in queue and "Returned earlier: “<bdi>Is it &lt;b&gt;pit 3&lt;/b&gt;?" in queue
    assert "Returned earlier:</strong> <bdi>Is it &lt;b&gt;pit 3" in page


def test_tests_are_grouped_by_project_and_day_after_what_they_rely_on(bench):
    other = bench.open_project(number="P-2", name="Hwy 2")
    elsewhere = bench.supplied(project=other)
    bench.passing(State.SUBMITTED, days_ago=1)
    bench.enter("ATT-8", other, 3, bench.figure_3(curve=elsewhere), State.SUBMITTED)
    bench.passing(State.SUBMITTED, days_ago=2), bench.passing(State.SUBMITTED, days_ago=1)
    bench.supplied(State.SUBMITTED)
    words = words_on(signed_in(bench.supervisor).get("/review/"))
    assert re.findall(r"P-\d Hwy \d · \S+|Test \d|Curve \d", words) == [
        *(f"P-1 Hwy 1 · {bench.day(50)}", "Curve 2"),
        *(f"P-1 Hwy 1 · {bench.day(2)}", "Test 2"),
        *(f"P-1 Hwy 1 · {bench.day(1)}", "Test 1", "Test 3"),
        *(f"P-2 Hwy 2 · {bench.day(3)}", "Test 1"),
    ]


def test_approving_goes_on_past_a_record_that_was_skipped_and_comes_back_to_it(bench):
    first, second, third = (bench.passing(State.SUBMITTED) for _ in range(3))
    client = signed_in(bench.supervisor)

    def approve(test):
        return client.post(f"{test.get_absolute_url()}move/", {"move": "approve", "version": test.version}).url

    assert client.get(f"/review/after/{first.uid}/").url == second.get_absolute_url()
    assert approve(second) == third.get_absolute_url()
    assert approve(third) == first.get_absolute_url()
    assert client.get(f"/review/after/{first.uid}/").url == "/review/"
    assert first.specific().state == State.SUBMITTED
