"""A small lab for tests: its people, one project, and the equipment of the agency's examples."""

import re
from functools import cached_property
from html import unescape
from io import BytesIO
from uuid import uuid4

from django.test import Client
from pypdf import PdfReader

from density.demo.crew import Crew
from density.demo.figures import FIGURE_2, FIGURE_3, FIGURE_4
from density.demo.reporting import specify
from equipment.models import Item
from labsite.accounts.models import Lab, User
from labsite.records.life import moves
from labsite.records.models import State
from labsite.reports import issuing
from labsite.worker import CHORES

CHART_TEXT = "\n".join(f"{scale}\t{volume}" for scale, volume in FIGURE_4)
PEAK_OF_FIGURE_3 = {"peak_max_dry_density": "1679", "peak_optimum_moisture_pct": "19.4"}


def codes(record):
    return {found["code"] for found in record.outcome["findings"]}


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(BytesIO(content)).pages]


def words_on(response):
    """What a person reads in the page's own part, with single spaces."""
    main = response.text.partition("<main")[2].partition(">")[2]
    return " ".join(unescape(re.sub("<[^>]+>", " ", main)).split())


def signed_in(user):
    client = Client()
    client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
    return client


class Bench(Crew):
    def __init__(self):
        lab = Lab.objects.create(pk=1, name="Test Lab", time_zone="America/Edmonton", site_url="http://testserver")
        super().__init__(lab, *(self.person(role, role) for role in ("technician", "supervisor", "contractor")))
        self.admin, self.outsider = self.person("admin", "admin"), self.person("outsider", "technician")
        self.project = self.open_project(number="P-1", name="Hwy 1", contractor="Roads Ltd.")

    def person(self, username, role):
        return User.objects.create(username=username, role=role, name=username.title(), email=f"{username}@example.com")

    @cached_property
    def volutester(self):
        item = Item.objects.create(type="volutester", code="V-1")
        self.chart = self.calibrate("cylinder-chart", item, 100, rows=CHART_TEXT)
        self.gauge = self.calibrate("pressure-gauge", item, 100, gauge_reading="2.5")
        return item

    @cached_property
    def mold(self):
        item = Item.objects.create(type="mold", code="M-1")
        self.mold_calibration = self.calibrate("mold-volume", item, 100, mold_g="4164.3", certified_volume_cm3="942")
        return item

    @cached_property
    def curve(self):
        return self.supplied()

    @cached_property
    def specification(self):
        return specify(self, self.project, "Embankment", 95, 2, 2)

    def failing(self, *arguments, **changes):
        """90.4 % against the 95 % that the specification asks."""
        return self.balloon(*arguments, specification=self.specification, soil_rocks_container_g="2467.6", **changes)

    def passing(self, *arguments, **changes):
        return self.balloon(*arguments, specification=self.specification, **changes)

    def supplied(self, until=State.APPROVED, project=None, **changes):
        entry = {"source": "Pit 5", "supplier": "Other Lab", "mold_diameter_mm": "102", **PEAK_OF_FIGURE_3}
        entry["effort"] = "standard"
        return self.enter("curve", project or self.project, 50, entry | changes, until)

    def proctor(self, until=State.APPROVED, **changes):
        return self.enter("ATT-23", self.project, 20, {"mold": self.mold, **FIGURE_2, **changes}, until)

    def figure_3(self, **changes):
        curve = changes.pop("curve", None)
        entry = {"volutester": self.volutester, "curve": self.curve if curve is None else curve, **FIGURE_3, **changes}
        return {name: str(getattr(value, "pk", value)) for name, value in entry.items()}

    def balloon(self, until=State.APPROVED, days_ago=2, asked=None, **changes):
        return self.enter("ATT-8", self.project, days_ago, self.figure_3(**changes), until, **(asked or {}))

    @cached_property
    def nuclear_gauge(self):
        item = Item.objects.create(type="gauge", code="G-7", serial_number="31007")
        self.calibrate("gauge-calibration", item, 100, certificate_number="C-1", calibrated_by="The maker")
        self.count = self.calibrate("standard-count", item, 2, density_count=2500, moisture_count=600)
        return item

    def shot(self, wet_density, until=State.APPROVED, project=None, asked=None, **changes):
        """A gauge test at 19.4 %, the optimum of `curve`: a wet density of 2005 is 100.0 %, and 1806 is 90.1 %."""
        entry = {"station": "1000", "mode": "backscatter", "gauge": self.nuclear_gauge, "gauge_moisture_pct": "19.4"}
        entry |= {} if project else {"curve": self.curve, "specification": self.specification}
        entry |= {"wet_density": wet_density, **changes}
        return self.enter("nuclear", project or self.project, 2, entry, until, **(asked or {}))

    def issue(self, first=2, last=2, kind="daily", **more):
        """Rendered, and read afresh."""
        report = issuing.issue(
            self.supervisor, self.project, kind, first and self.day(first), self.day(last), uuid4(), **more
        )
        self.finish_jobs()
        report.refresh_from_db()
        return report

    def finish_jobs(self):
        while any(chore() for chore in CHORES):
            pass

    def download(self, user, response):
        """The file that a background job made."""
        self.finish_jobs()
        return signed_in(user).get(f"{response.url}file/").getvalue()

    def move(self, move, record, *arguments, by=None):
        return getattr(moves, move)(by or self.supervisor, record, record.specific().version, *arguments)
