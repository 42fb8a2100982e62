"""Lots, coverage and check tests in the API."""

from labsite.records.models import State
from tests.labsite.test_api import Program, new_test


def road(bench):
    area = bench.project.areas.create(name="Road", test_each_length=100, least_mean_pct="97.5")
    sizes = [{"start_station": start, "end_station": start + 200, "lift_count": 1} for start in (1000, 1200)]
    return area, *(area.lots.create(name=name, **each) for name, each in zip(("2", "10"), sizes, strict=True))


def test_areas_have_their_rules_and_lots_their_sizes(bench):
    area, *_ = road(bench)
    client = Program(bench.contractor)
    (found,) = client.call("GET", f"/projects/{bench.project.pk}/areas").json()
    assert found.items() >= {"id": area.pk, "name": "Road", "finished": False, "plan": None}.items()
    assert {name: it for name, it in found["rules"].items() if it} == {
        "test_each_length": "100",
        "least_mean_pct": "97.5",
    }
    assert found["frequency"] == "On each lift, one test for every 100 m and a mean compaction of at least 97.5 %."
    lots = client.call("GET", f"/projects/{bench.project.pk}/lots").json()
    assert [(lot["name"], lot["area"], lot["sizes"]["end_station"], lot["sizes"]["volume"]) for lot in lots] == [
        ("2", area.pk, "1200", None),
        ("10", area.pk, "1400", None),
    ]


def test_coverage_tells_a_contractor_of_no_unapproved_failure(bench):
    area, lot, _ = road(bench)
    bench.project.check_every = 10
    bench.project.save()
    bench.shot(2005, area=area, lift=1)
    bench.shot(1806, State.SUBMITTED, area=area, lift=1, station="1100")
    path = f"/projects/{bench.project.pk}/coverage"
    staff, client = (Program(user).call("GET", path).json() for user in (bench.technician, bench.contractor))
    # 200 m at one test for every 100 m
    expected = {"area": area.pk, "lot": lot.pk, "name": "Lot 2", "state": "short", "required": 2, "counted": 1}
    assert client["lots"][0].items() >= expected.items()
    assert client["lots"][0]["lifts"] == [{"number": 1, "state": "short", "required": 2, "counted": 1, "mean_pct": ""}]
    assert (staff["lots"][0]["state"], "failure" in str(staff), "fail" in str(client)) == ("failed", True, False)
    assert [(each["quota"], each["required"], each["met"]) for each in client["quotas"]] == [("checks", 1, False)]
    assert Program(bench.outsider).call("GET", path).status_code == 404


def test_a_test_gives_the_lot_that_it_names_or_lies_in_and_the_list_filters_by_it(bench):
    area, first, second = road(bench)
    program = Program(bench.technician)
    named = program.call("POST", "/tests", new_test(bench, lot=first.pk, station="1050")).json()
    by_station = program.call("POST", "/tests", new_test(bench, area=area.pk, station="1250")).json()
    assert (named["lot"], named["entry"]["lot"]) == (first.pk, str(first.pk))
    assert (by_station["lot"], by_station["entry"]["lot"]) == (second.pk, "")
    failed = bench.shot(1806, area=area, station="1195")
    bench.shot(2005, asked={"retest": failed.uid}, station="1205")
    bench.shot(2005)

    def listed(user, query=""):
        return [(each["number"], each["lot"]) for each in Program(user).call("GET", f"/tests{query}").json()["items"]]

    assert listed(bench.technician) == [(1, first.pk), (2, second.pk), (3, first.pk), (4, first.pk), (5, None)]
    assert listed(bench.technician, f"?lot={second.pk}") == [(2, second.pk)]
    assert listed(bench.contractor, f"?lot={first.pk}") == [(3, first.pk), (4, first.pk)]
    assert listed(bench.outsider, f"?lot={first.pk}") == listed(bench.technician, "?lot=999") == []


def test_a_check_is_created_unpaired_and_paired_again(bench):
    gauge_test, program = bench.shot(2005, lift=3), Program(bench.technician)
    made = program.call("POST", "/tests", new_test(bench) | {"check": gauge_test.uid}).json()
    assert (made["check_of"], made["entry"]["lift"]) == (str(gauge_test.uid), "3")
    path = f"/tests/{made['uid']}/check"
    for check in (None, str(gauge_test.uid)):
        assert program.call("PUT", path, {"version": 1, "check": check}).json()["check_of"] == check
    assert program.call("PUT", path, {"version": 1, "check": made["uid"]}).status_code == 409
    assert Program(bench.outsider).call("PUT", path, {"version": 1, "check": None}).status_code == 404
    approved = f"/tests/{gauge_test.uid}/check"
    assert Program(bench.contractor).call("PUT", approved, {"version": 3, "check": None}).status_code == 403
