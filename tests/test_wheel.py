import subprocess
import sys
import urllib.request
import zipfile

from tests.sites import ROOT


def test_a_wheel_serves_pages_and_static_files_from_any_folder(site, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "installed")
    site.environment["PYTHONPATH"] = str(tmp_path / "installed")
    where = site.run("shell", "-v0", "-c", "from django.conf import settings; print(settings.ASSETS)", cwd=tmp_path)
    assert "installed" in where.stdout
    site.start("serve")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    assert b"Set up the lab" in opener.open(site.setup_link).read()
    assert b"--accent" in opener.open(f"{site.url}/static/css/site.css").read()
