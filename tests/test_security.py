import re
import secrets

import pytest
import yaml

from labsite.records.models import State
from tests.bench import signed_in
from tests.sites import ROOT
from tests.visitor import Visitor


@pytest.mark.usefixtures("new_site")
def test_behind_https_the_deploy_check_is_clean_and_cookies_are_secure(site):
    site.environment |= {"HARDPAN_URL": "https://lab.example", "HARDPAN_SECRET_KEY": secrets.token_hex(32)}
    assert "no issues" in site.run("check", "--deploy", "--fail-level", "WARNING").stdout
    site.start("serve")
    proxied = {"Host": "lab.example", "X-Forwarded-Proto": "https"}
    headers = Visitor(site).get("/login/", headers=proxied).headers
    assert "Secure" in headers["Set-Cookie"]
    assert "max-age" in headers["Strict-Transport-Security"]
    assert (
        Visitor(site).get("/login/", headers={"Host": "lab.example"}).headers["Location"]
        == "https://lab.example/login/"
    )
    assert Visitor(site).get("/login/", headers=proxied | {"Host": "other.example"}).status_code == 400


def test_the_content_security_policy_allows_nothing_inline_or_foreign(db, client):
    policy = client.get("/login/")["Content-Security-Policy"]
    assert "default-src 'self'" in policy
    assert not re.search(r"unsafe|https?:|\*", policy)


def test_the_compose_file_has_health_checks_and_no_default_secret():
    text = (ROOT / "docker-compose.yml").read_text()
    services = yaml.safe_load(text)["services"]
    assert {name for name, service in services.items() if "healthcheck" in service} == {"db", "web", "worker", "caddy"}
    assert set(re.findall(r"\$\{(?:POSTGRES_PASSWORD|HARDPAN_SECRET_KEY)(..)", text)) == {":?"}
    assert "\nUSER hardpan\n" in (ROOT / "Dockerfile").read_text()


def test_compose_passes_on_every_setting_of_the_manual_and_is_upgraded_with_a_build():
    passed = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]["worker"]["environment"]
    listed = set(re.findall(r"^\| `(HARDPAN_\w+)", (ROOT / "docs/operator/settings.md").read_text(), re.MULTILINE))
    assert ("HARDPAN_STORAGE" in listed, listed - set(passed)) == (True, {"HARDPAN_DATA"})
    assert "docker compose up -d --build" in (ROOT / "docs/operator/upgrading.md").read_text()


def test_a_form_with_the_uid_of_another_projects_report_is_refused(bench):
    bench.shot(2005)
    report, other = bench.issue(), bench.open_project(number="P-2", name="Other")
    form = {"uid": report.uid, "kind": "daily", "since": report.since, "until": report.until}
    assert "of another project" in signed_in(bench.supervisor).post(f"/projects/{other.pk}/reports/new/", form).text


def test_nothing_of_another_project_shows_in_a_choice_a_search_or_an_error(bench):
    hidden = bench.project
    hidden.name = hidden.number = "Hush"
    hidden.save()
    curve = bench.supplied(source="Hush pit")
    test = bench.failing(curve=curve, remarks="Hush", offset="Hush")
    bench.failing(State.DRAFT, curve=curve, offset="Hush")
    own = bench.open_project(number="P-2", name="Own")
    own.members.add(bench.outsider)
    client, new = signed_in(bench.outsider), f"/records/new/ATT-8/?project={own.pk}"
    typed = {"version": 0, "curve": curve.pk, "specification": bench.specification.pk}
    pages = [
        *map(client.get, ("/", "/projects/", "/failures/", "/field/kit/", new, f"{new}&retest={test.uid}")),
        *(
            client.get(f"/projects/{own.pk}/{tab}?q=u")
            for tab in ("", "tests/", "curves/", "specifications/", "reports/")
        ),
        *(client.get(each.get_absolute_url()) for each in (bench.chart, bench.volutester, test, hidden)),
        client.get(f"/records/new/ATT-20/?project={own.pk}&test={test.uid}"),
        client.post(new, typed),
        client.post(new, typed | {"action": "preview"}),
        client.post(new, {"version": 0, "uid": test.uid}),
    ]
    assert [page.wsgi_request.get_full_path() for page in pages if re.search("Hush|Embankment", page.text)] == []
