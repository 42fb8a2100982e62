"""A real server with nobody watching: slow clients, outsize input, restarts and the nightly backup."""

import io
import json
import os
import resource
import signal
import socket
import zipfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest
from openpyxl import Workbook

from tests.sites import CLUSTER, Site, wait_for
from tests.visitor import Visitor

ALLOWANCE = 300 * 1024**2
FACTS = (
    """print(Token.issue(User.objects.get(username="contractor"), "test"), Project.objects.get(number="11123").pk)"""
)


@pytest.fixture(scope="module")
def lab(tmp_path_factory, loaded_demo):
    """Each of its processes may take 300 MB more than it has at the start."""
    folder = tmp_path_factory.mktemp("unattended")
    (folder / "second").mkdir()
    with Site(folder / "lab", HARDPAN_BACKUP_COPY=str(folder / "second")) as site:
        site.copy_of(loaded_demo).start("serve")
        site.token, site.project = site.shell(FACTS).split()
        web, worker = site.processes()
        for pid in [*web, *worker]:
            used = int(Path(f"/proc/{pid}/statm").read_text().split()[5]) * resource.getpagesize()
            resource.prlimit(pid, resource.RLIMIT_DATA, (used + ALLOWANCE, resource.RLIM_INFINITY))
        yield site


def test_forty_abandoned_uploads_and_unread_downloads_hold_no_thread(lab):
    upload = b"POST /login/ HTTP/1.1\r\nHost: x\r\nCookie: csrftoken=" + b"a" * 32 + b"\r\n"
    upload += b"Content-Type: multipart/form-data; boundary=b\r\nContent-Length: 900000\r\n\r\n--b\r\n"
    download = b"GET /static/bootstrap/css/bootstrap.css.map HTTP/1.1\r\nHost: x\r\n\r\n" * 10
    with ExitStack() as tablets:
        for begun in [upload, upload[:30], download] * 40:
            tablets.enter_context(socket.create_connection(("127.0.0.1", lab.port))).sendall(begun)
        assert [Visitor(lab).get("/health/").text for _ in range(10)] == ["ok"] * 10


@pytest.mark.parametrize(
    ("path", "body", "status", "said"),
    [
        ("tests", '{"project": 1e99999999}', 400, "more than 400 digits"),
        ("tests", '{"project": 1e-99999999999999999999}', 400, "more than 400 digits"),
        ("tests", '{"project": ' + "9" * 5000 + "}", 400, "more than 400 digits"),
        ("tests", '{"project": 1e400}', 422, "project"),
        ("tests", "[" * 21 + "]" * 21, 400, "nested more than 20"),
        ("tests", "[" * 20_000 + "]" * 20_000, 400, "nested more than 20"),
        ("tests", " " * 12_000_000, 413, "larger than 1 MB"),
        (
            "calculate",
            json.dumps({"method": "zav", "readings": {"moistures_pct": [1] * 100_000}}),
            400,
            "50,000 values",
        ),
        (
            "calculate",
            json.dumps({"method": "zav", "readings": {"moistures_pct": [1] * 101}}),
            422,
            "the maximum is 100",
        ),
        ("calculate", json.dumps({"method": "zav", "readings": {"moistures_pct": [1] * 100}}), 200, "rows"),
        ("calculate", json.dumps({"method": "ATT-23", "readings": {"runs": [{}] * 101}}), 422, "the maximum is 100"),
        ("calculate", json.dumps({"method": "ATT-8", "readings": {"cylinder_chart": [[1, 1]] * 2001}}), 422, "2,000"),
        ("calculate", json.dumps({"method": "ATT-8", "readings": {"rocks_g": "1" * 900_000}}), 200, "not a number"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_the_api_refuses_what_is_over_a_limit_in_json(lab, path, body, status, said):
    answer = Visitor(lab, token=lab.token).post(f"/api/v1/{path}", data=body)
    assert (answer.status_code, said in json.dumps(answer.json())) == (status, True)


def test_a_page_refuses_ten_megabytes_in_one_field(lab):
    address, technician = f"/records/new/ATT-8/?project={lab.project}", Visitor(lab, "technician")
    assert "far more than any line takes" in technician.send_form(address, version=0, rocks_g="1" * 10_000_000).text


def workbook(cell, change=lambda xml: xml):
    book = Workbook()
    book.active.append(["Date", "Station"])
    book.active[cell] = 1
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(content := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)))
    return content.getvalue()


@pytest.mark.parametrize(
    ("change", "said"),
    [(lambda xml: xml, "reaches to cell SA99999"), (lambda xml: xml.replace(b'"SA99999"', b"'SA99999'"), "too large")],
)
def test_a_workbook_with_a_stray_cell_is_refused_and_the_worker_goes_on(lab, change, said):
    technician, before = Visitor(lab, "technician"), lab.processes()
    form = {"csrfmiddlewaretoken": technician.cookies["csrftoken"]}
    files = {"file": ("day.xlsx", workbook("SA99999", change))}
    job = technician.post(f"/import/tests/?project={lab.project}", data=form, files=files).headers["Location"]
    preview = wait_for(lambda: technician.get(job).headers.get("Location"))
    assert (said in technician.get(preview).text, lab.processes()) == (True, before)


@pytest.mark.skipif(not CLUSTER, reason="SQLite's readers hold no lock on a table")
def test_a_start_on_postgresql_waits_for_no_reader_and_remakes_no_trigger(lab):
    triggers = "SELECT array_agg(oid ORDER BY oid) FROM pg_trigger"
    with psycopg.connect(lab.environment["DATABASE_URL"]) as backup:
        backup.execute("SELECT count(*) FROM records_record")
        before = backup.execute(triggers).fetchone()
        lab.shell("from labsite.serving import open_lab; open_lab()", timeout=60)
        assert backup.execute(triggers).fetchone() == before


def test_a_worker_that_dies_is_started_again_and_the_backup_is_made_checked_and_copied(lab):
    admin = Visitor(lab, "admin")
    os.kill(lab.processes()[1][0], signal.SIGKILL)
    admin.send_form("/status/", do="backup")
    page = wait_for(lambda: "copied and read back" in (text := admin.get("/status/").text) and text, 200)
    (own,), (copy,) = ((lab.folder / "backups").iterdir(), (lab.folder.parent / "second").iterdir())
    assert (own.read_bytes() == copy.read_bytes(), own.stat().st_mode & 0o077) == (True, 0)
    assert (own.name in page, "as it was sealed" in page, "checked by restoring" in page) == (True, True, True)
    assert "tables/mfa_authenticator.jsonl" in zipfile.ZipFile(own).namelist()


def test_the_nightly_backup_finds_a_changed_report_and_keeps_the_sound_backups(lab):
    admin, sound = Visitor(lab, "admin"), set((lab.folder / "backups").glob("*.zip"))
    next((lab.folder / "files/reports").iterdir()).write_bytes(b"%PDF")
    admin.send_form("/status/", do="backup")
    wait_for(lambda: list((lab.folder / "backups").glob("*-with-faults.zip")), 200)
    assert "does not match its SHA-256" in admin.get("/status/").text
    assert all(path.exists() for path in sound)
