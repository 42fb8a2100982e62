"""The demo lab. All of it is made up, but for the agency's worked examples."""

from django.contrib.auth.hashers import make_password
from django.db import transaction

from density.demo.alberta import Highway
from density.demo.bench import equip_bench
from density.demo.building import Warehouse
from density.demo.crew import Crew
from density.demo.gauge import run_the_gauge
from density.demo.north_dakota import Embankment
from density.demo.subdivision import Subdivision
from labsite.accounts.models import Lab, Role, User
from labsite.progress import Progress, unwatched

USERNAMES = tuple(Role.values)


@transaction.atomic
def load_demo(site_url: str, progress: Progress = unwatched) -> None:
    lab = Lab.objects.create(
        pk=1,
        name="Hardpan Demo Lab",
        address="Made-up data, for trying the software\n1 Example Road, Red Deer, Alberta",
        time_zone="America/Edmonton",
        site_url=site_url,
        is_demo=True,
    )
    users = {role: User.objects.create(username=role, role=role, name=f"Demo {role.title()}") for role in USERNAMES}
    crew = Crew(lab, users[Role.TECHNICIAN], users[Role.SUPERVISOR], users[Role.CONTRACTOR])
    with lab.localized():
        equip_bench(crew)
        Highway(crew).build()
        progress(0.25)
        embankment = Embankment(crew)
        embankment.build()
        run_the_gauge(embankment)
        progress(0.4)
        Warehouse(crew).build()
        progress(0.6)
        Subdivision(crew).build()


def set_passwords(password: str) -> None:
    """Only where it differs, so that a restart signs nobody out."""
    users = User.objects.filter(username__in=USERNAMES)
    if not all(user.check_password(password) for user in users):
        users.update(password=make_password(password))
