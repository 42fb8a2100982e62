from importlib.resources import files

import pytest

from labsite import environment


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("HARDPAN_URL", "lab.example.com"),
        ("HARDPAN_URL", "https://example.com/lab"),
        ("DATABASE_URL", "garbage"),
        ("HARDPAN_STORAGE", "{x"),
        ("HARDPAN_SMTP_PORT", "abc"),
        ("HARDPAN_SMTP_SECURITY", "ssl"),
        ("HARDPAN_BACKUPS", "no"),
        ("HARDPAN_BACKUP_COPY", '{"OPTIONS": {}}'),
        ("HARDPAN_MAIL_BACKEND", "not_installed.Backend"),
        ("HARDPAN_MAIL_SETTINGS", '{"DEBUG": true}'),
        ("HARDPAN_OIDC_ISSUER", "http://login.example.com"),
    ],
)
def test_a_mistyped_setting_is_refused_by_name(site, name, value):
    site.environment[name] = value
    done = site.run("verify", check=False)
    assert (done.returncode, done.stderr.startswith(f"{name} is not ")) == (1, True)


@pytest.mark.parametrize(("typed", "port", "meant"), [("STARTTLS", 25, "starttls"), ("", 465, "tls"), ("", 25, "none")])
def test_mail_is_encrypted_as_asked_or_as_its_port_implies(monkeypatch, typed, port, meant):
    monkeypatch.setenv("HARDPAN_SMTP_SECURITY", typed)
    assert environment.smtp_security(port) == meant


def test_the_bare_command_lists_hardpans_own(site):
    listed = site.run().stdout
    assert ("import_file" in listed, "flush" in listed) == (True, False)


@pytest.mark.usefixtures("new_site")
def test_the_demo_refuses_a_real_lab_that_is_not_set_up_yet(site):
    site.start("serve")
    assert "holds a real lab" in site.run("demo", "--no-serve", check=False).stderr


def test_the_pinned_time_zones_outrank_the_systems(site, tmp_path):
    """This system's file for Regina is that of UTC. Saskatchewan has kept UTC−6 all year since 1960."""
    (stale := tmp_path / "zones/America").mkdir(parents=True)
    (stale / "Regina").write_bytes((files("tzdata") / "zoneinfo/UTC").read_bytes())
    site.environment["PYTHONTZPATH"] = str(stale.parent)
    moment = "datetime.datetime(2020, 1, 1, tzinfo=zoneinfo.ZoneInfo('America/Regina'))"
    assert site.shell(f"import datetime, zoneinfo; print({moment})") == "2020-01-01 00:00:00-06:00"
