import json
import shutil
import sqlite3
import zipfile
from contextlib import closing

import pytest

from tests.sites import ROOT, Site
from tests.visitor import Visitor

STORED_LABS = sorted({ROOT / "tests/stored/release-1.zip", *(ROOT / "tests/stored").glob("*.zip")})
REPORTS_IN = {"release-1": 3, "release-2": 5}


def contents(path):
    with zipfile.ZipFile(path) as archive:
        return {
            name: [json.loads(line) for line in archive.open(name)]
            if name.startswith("tables/")
            else archive.read(name)
            for name in archive.namelist()
            if name != "manifest.json"
        }


def test_a_restored_lab_holds_every_row_and_file_and_refuses_a_second_restore(site, demo_backup, tmp_path):
    site.run("restore", demo_backup)
    """From SQLite, into whichever database is being tested."""
    site.run("backup", tmp_path / "again.zip")
    assert contents(tmp_path / "again.zip") == contents(demo_backup)
    assert "not empty" in site.run("restore", demo_backup, check=False).stderr
    assert "cannot be changed" in site.run("shell", "-c", "Event.objects.update(reason='')", check=False).stderr
    next((site.folder / "files/reports").iterdir()).write_bytes(b"%PDF")
    assert "does not match its SHA-256" in site.run("verify", check=False).stderr


@pytest.mark.parametrize("damage", ["cut short", "a changed table", "a later release"])
def test_a_damaged_backup_is_refused_before_anything_is_written(site, demo_backup, tmp_path, damage):
    with zipfile.ZipFile(demo_backup) as good, zipfile.ZipFile(tmp_path / "bad.zip", "w") as bad:
        for name in good.namelist():
            swap = (b"2716.1", b"2716.2") if damage == "a changed table" else (b"0001_initial", b"0099_later")
            bad.writestr(name, good.read(name).replace(*swap))
    if damage == "cut short":
        (tmp_path / "bad.zip").write_bytes(demo_backup.read_bytes()[:-900])
    done = site.run("restore", tmp_path / "bad.zip", check=False)
    assert (done.returncode, "later release" in done.stderr or "is damaged" in done.stderr) == (1, True)
    assert not site.folder.exists()


@pytest.mark.parametrize("stored", STORED_LABS, ids=lambda path: path.stem)
def test_the_lab_that_each_release_stored_still_opens_whole(site, stored):
    site.run("restore", stored)
    assert f"{REPORTS_IN[stored.stem]} issued reports are as they were" in site.run("verify").stdout
    site.start("serve")
    supervisor = Visitor(site, "supervisor")
    addresses = site.shell(
        "print(*(each.get_absolute_url() for each in [*Record.objects.all(), *Report.objects.all()]))"
    )
    assert {supervisor.get(address).status_code for address in addresses.split()} == {200}
    assert site.shell("print(FieldTest.objects.get(station=10816, project__number='11123').headline)") == "100.8 %"


def test_serve_keeps_a_copy_of_sqlite_before_it_migrates(demo_backup, tmp_path):
    for folder in ("labsite", "templates", "static"):
        shutil.copytree(ROOT / folder, tmp_path / "later" / folder)
    (tmp_path / "later/labsite/records/migrations/9000_later.py").write_text(
        "from django.db import migrations, models\n"
        "class Migration(migrations.Migration):\n"
        f"    dependencies = [('records', '{max((ROOT / 'labsite/records/migrations').glob('0*.py')).stem}')]\n"
        "    operations = [migrations.AlterField('record', 'subject', models.CharField(max_length=300, blank=True))]\n"
    )
    with Site(tmp_path / "lab", postgres=False) as site:
        site.run("restore", demo_backup)
        site.environment["PYTHONPATH"] = str(tmp_path / "later")
        site.start("serve")
        assert (
            "cannot be"
            in site.run("shell", "-c", "Record.objects.update(subject='')", check=False, cwd=tmp_path).stderr
        )
        with closing(sqlite3.connect(next(site.folder.glob("before-upgrade-*")))) as copy:
            assert copy.execute("SELECT count(*) FROM django_migrations WHERE name = '9000_later'").fetchone() == (0,)
            assert copy.execute("SELECT count(*) FROM reports_report").fetchone() == (8,)


def test_the_migrations_match_the_models(site):
    site.folder.mkdir()
    assert "No changes" in site.run("makemigrations", "--check", "--dry-run").stdout
