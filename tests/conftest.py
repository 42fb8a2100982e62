from types import SimpleNamespace

import pytest
from django.db import transaction
from django.utils import timezone
from hypothesis import HealthCheck, settings

from density.demo.lab import load_demo
from tests.bench import Bench
from tests.mailbox import Mailbox
from tests.sites import Site

settings.register_profile(
    "quick", max_examples=150, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def bench(db):
    bench = Bench()
    with timezone.override(bench.lab.zone):
        yield bench


@pytest.fixture(scope="module")
def demo_data(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), transaction.atomic():
        load_demo("http://testserver")
        yield
        transaction.set_rollback(True)


@pytest.fixture
def demo(demo_data, db):
    """The demo lab, loaded once for a module that does not also use `bench`."""
    from labsite.accounts.models import User

    return SimpleNamespace(**{user.username: user for user in User.objects.all()})


@pytest.fixture
def site(tmp_path):
    """An empty folder, and the real `hardpan` command."""
    with Site(tmp_path / "lab") as site:
        yield site


@pytest.fixture(scope="session")
def loaded_demo(tmp_path_factory):
    """Only to be copied."""
    with Site(tmp_path_factory.mktemp("loaded") / "lab") as site:
        site.run("demo", "--no-serve")
        yield site


@pytest.fixture(scope="session")
def demo_backup(tmp_path_factory, loaded_demo):
    path = tmp_path_factory.mktemp("backup") / "demo.zip"
    loaded_demo.run("backup", path)
    return path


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
