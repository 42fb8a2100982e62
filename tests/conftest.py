import fcntl
import gc
import hashlib
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection, transaction
from django.utils import timezone
from hypothesis import HealthCheck, settings

from labsite.accounts.models import Lab, User
from labsite.backups.archive import kept_models
from labsite.backups.restoring import load_backup
from labsite.records.guarding import guards
from tests.bench import Bench
from tests.mailbox import Mailbox
from tests.sites import Site

settings.register_profile(
    "quick", max_examples=150, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")
# As the `hardpan` command has it.
gc.set_threshold(50_000, 20, 20)

QUICK_WITH_A_DATABASE = ("test_moves", "test_calibrations", "test_specifications", "test_accounts")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Marks the quick tests, and puts the long files early, so that both processes end at much the same time."""
    for item in items:
        needs = set(item.fixturenames)
        is_slow = {"site", "made_once", "tmp_path_factory"} & needs or item.path.parent.name == "browser"
        if not is_slow and ("db" not in needs or item.path.stem in QUICK_WITH_A_DATABASE):
            item.add_marker("quick")
    files = list(dict.fromkeys(item.path for item in items))
    long = [path for path in files if path.parent.name in ("browser", "tests")]
    others = [path for path in files if path not in long]
    # While one process makes the demo lab, the other has files that do not wait for it.
    meanwhile = [path for path in others if path.stem.startswith("test_import")]
    order = list(dict.fromkeys([*long[:1], *meanwhile, *long, *others]))
    items.sort(key=lambda item: order.index(item.path))


@pytest.fixture
def bench(db):
    bench = Bench()
    with timezone.override(bench.lab.zone):
        yield bench


@pytest.fixture(scope="module")
def demo_data(django_db_setup, django_db_blocker, demo_backup):
    with django_db_blocker.unblock(), transaction.atomic():
        guards.drop_guards()
        load_backup(demo_backup, kept_models(apps))
        connection.check_constraints()
        guards.install_guards()
        lab = Lab.current()
        lab.site_url = "http://testserver"
        lab.save()
        yield
        transaction.set_rollback(True)


@pytest.fixture
def demo(demo_data, db):
    """The demo lab, loaded once for a module that does not also use `bench`."""
    return SimpleNamespace(**{user.username: user for user in User.objects.all()})


@pytest.fixture
def site(tmp_path):
    """An empty folder, and the real `hardpan` command."""
    with Site(tmp_path / "lab") as site:
        yield site


@pytest.fixture(scope="session")
def made_once(tmp_path_factory, worker_id):
    """Gives a lab that is only to be copied. The first of pytest's processes to ask for it makes it."""
    own = tmp_path_factory.getbasetemp()
    shared = own if worker_id == "master" else own.parent

    def made_once(name, make):
        site = Site(shared / name, database=f"{name}_{hashlib.sha256(bytes(shared)).hexdigest()[:12]}")
        with (shared / f"{name}.lock").open("a+") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (shared / f"{name}.made").exists():
                make(site.__enter__())
                (shared / f"{name}.made").touch()
        return site

    return made_once


@pytest.fixture(scope="session")
def migrated(made_once):
    return made_once("migrated", lambda site: site.shell("from labsite.serving import open_lab; open_lab()"))


@pytest.fixture(scope="session")
def loaded_demo(made_once, migrated):
    def make(site):
        site.copy_of(migrated).run("demo", "--no-serve")
        site.run("backup", site.folder.with_suffix(".zip"))

    return made_once("demo", make)


@pytest.fixture(scope="session")
def demo_backup(loaded_demo):
    return loaded_demo.folder.with_suffix(".zip")


@pytest.fixture
def new_site(site, migrated):
    """With its tables, and no lab yet."""
    return site.copy_of(migrated)


@pytest.fixture
def stocked_site(site, loaded_demo):
    """The demo lab, not yet started."""
    return site.copy_of(loaded_demo)


@pytest.fixture(scope="module")
def demo_site(tmp_path_factory, loaded_demo):
    with Site(tmp_path_factory.mktemp("demo") / "lab") as site:
        site.copy_of(loaded_demo).start("demo")
        yield site


@pytest.fixture
def mailbox():
    """Not yet started."""
    mailbox = Mailbox()
    yield mailbox
    mailbox.stop()
