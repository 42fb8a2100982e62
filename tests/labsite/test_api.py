import json
import re
import subprocess
import sys
from pathlib import Path
from uuid import uuid4

import pytest
from django.test import Client

from labsite.api.models import Token
from labsite.records.models import State
from labsite.reports import issuing
from tests.bench import signed_in
from tests.sheets import FIGURE_3


class Program:
    def __init__(self, user):
        self.client = Client(headers={"Authorization": f"Bearer {Token.issue(user, 'test')}"}, enforce_csrf_checks=True)

    def call(self, method, path, body=None):
        return self.client.generic(
            method, f"/api/v1{path}", json.dumps(body, default=str) if body else "", "application/json"
        )


def new_test(bench, **changes):
    return {"method": "ATT-8", "project": bench.project.pk, "uid": uuid4(), "entry": bench.figure_3() | changes}


def test_a_test_goes_from_readings_to_approval(bench):
    technician, supervisor, new = Program(bench.technician), Program(bench.supervisor), new_test(bench, rocks_g=0)
    made = technician.call("POST", "/tests", new).json()
    assert technician.call("POST", "/tests", new).json() == made
    path = f"/tests/{made['uid']}"
    assert (
        technician.call("PATCH", path, {"version": 1, "entry": {"rocks_g": 26.0}}).json()["values"]["compaction_pct"]
        == "100.8"
    )
    stale = technician.call("PATCH", path, {"version": 1, "entry": {"rocks_g": 5}})
    assert (stale.status_code, stale.json()["version"]) == (409, 2)
    assert technician.call("POST", f"{path}/moves/submit", {"version": 2}).json()["state"] == "submitted"
    assert technician.call("POST", f"{path}/moves/approve", {"version": 3}).status_code == 403
    assert supervisor.call("POST", f"{path}/moves/approve", {"version": 3}).json()["state"] == "approved"
    assert supervisor.call("PATCH", path, {"version": 4, "entry": {"rocks_g": 5}}).status_code == 409
    assert [event["action"] for event in supervisor.call("GET", f"{path}/history").json()] == [
        "created",
        "changed",
        "submitted",
        "approved",
    ]


@pytest.mark.parametrize("bad", [{"rocks_g": "lots"}, {"rocks_g": -1}, {"rocks_g": 1e300}, {"stones_g": 1}])
def test_a_bad_value_is_named(bench, bad):
    response = Program(bench.technician).call("POST", "/tests", new_test(bench, **bad))
    assert (response.status_code, list(response.json()["problems"])) == (422, list(bad))


@pytest.mark.parametrize("number", [0, 1])
def test_zero_and_one_are_readings_and_not_flags(bench, number):
    made = Program(bench.technician).call("POST", "/tests", new_test(bench, rocks_g=number)).json()
    assert made["values"]["rocks_g"] == f"{number}.0"


def test_lists_page_and_hold_only_what_the_user_may_see(bench):
    tests = [bench.balloon(), bench.balloon(), bench.balloon(State.DRAFT)]
    page = Program(bench.contractor).call("GET", "/tests?limit=1&offset=1").json()
    assert (page["count"], [item["uid"] for item in page["items"]]) == (2, [str(tests[1].uid)])
    assert Program(bench.contractor).call("GET", f"/tests/{tests[2].uid}").status_code == 404


def test_every_route_needs_a_token_and_shows_an_outsider_nothing_of_the_project(bench):
    test = bench.passing()
    report = issuing.issue(bench.supervisor, bench.project, "book", None, bench.day(0), uuid4())
    bench.finish_jobs()
    outsider, session = Program(bench.person("other", "contractor")), signed_in(bench.admin)
    assert Program(bench.contractor).call("GET", f"/reports/{report.uid}/pdf").getvalue().startswith(b"%PDF")
    paths = Client().get("/api/v1/openapi.json").json()["paths"]
    assert len(paths) > 20
    for path, methods in paths.items():
        uid = {"curves": bench.curve, "calibrations": bench.chart, "reports": report}.get(path.split("/")[3], test).uid
        address = path.format(uid=uid, id=bench.volutester.pk if "equipment" in path else bench.project.pk, move="void")
        for method in methods:
            assert session.generic(method.upper(), address).status_code == 401
            response = outsider.call(
                method.upper(), address.removeprefix("/api/v1"), {"version": 3, "reason": "x", "entry": {}}
            )
            assert (
                response.status_code in (403, 404, 422)
                or "methods" in path
                or response.json() == {"items": [], "count": 0}
            ), path


def test_a_token_is_shown_once_kept_as_a_hash_and_can_be_revoked(bench):
    secret = signed_in(bench.technician).post("/tokens/", {"name": "Script"}).context["secret"]
    program = Client(headers={"Authorization": f"Bearer {secret}"})
    assert secret not in str(list(Token.objects.values()))
    signed_in(bench.outsider).post("/tokens/", {"revoke": Token.objects.get().pk})
    assert program.get("/api/v1/projects").status_code == 200
    assert not program.cookies
    signed_in(bench.admin).post("/tokens/", {"revoke": Token.objects.get().pk})
    assert program.get("/api/v1/projects").status_code == 401


def test_calculate(bench):
    answer = Program(bench.contractor).call("POST", "/calculate", {"method": "ATT-8", "readings": FIGURE_3}).json()
    assert answer["results"]["compaction_pct"] == "100.8"


def test_the_reference_page_loads_nothing_from_elsewhere(db, client):
    addresses = re.findall(r'(?:src|href)="([^"]+)"', client.get("/api/v1/docs").text)
    assert addresses
    assert all(address.startswith("/static/") for address in addresses)


def test_schemathesis_finds_no_server_error(demo_site, tmp_path):
    secret = demo_site.shell("print(Token.issue(User.objects.get(username='supervisor'), 'fuzz'))")
    command = [Path(sys.executable).with_name("schemathesis"), "run", f"{demo_site.url}/api/v1/openapi.json"]
    command += ["-H", f"Authorization: Bearer {secret}", "--checks=not_a_server_error", "--seed=1", "--max-examples=20"]
    command += ["--phases=coverage,fuzzing", "--generation-database=none", "--suppress-health-check=all"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=500)
    assert done.returncode == 0, done.stdout[-4000:]
    assert "Traceback" not in demo_site.log.read_text()


def test_a_route_that_does_not_exist_answers_in_json(bench, client):
    assert "no such route" in client.get("/api/v1/tests/").json()["detail"]
    assert "<html" in client.get("/nothing/").text
