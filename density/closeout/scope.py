"""The work that a final report or a lot letter covers, and what is still open in it."""

import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import Any

from django.db.models import QuerySet

from density.coverage.counting import ANYWHERE, LotCoverage, ProjectCoverage
from density.coverage.quotas import Quota, quotas
from density.coverage.spots import Spot
from density.methods.coverage import COMPLETE, listed
from density.models import Area
from labsite.projects.models import Project
from labsite.records.models import OPEN, Family
from labsite.records.showing.repeats import named

WHOLE_PROJECT = "The whole project"


@dataclass
class Scope:
    """Whole areas and single lots, by their keys. With neither, it is the whole project."""

    job: ProjectCoverage
    area_keys: frozenset[int] = frozenset()
    lot_keys: frozenset[int] = frozenset()

    @classmethod
    def of(cls, project: Project, stored: Mapping[str, Any]) -> "Scope":
        """From `Report.scope`. A report takes no figure from a test that is not approved."""
        return cls.within(ProjectCoverage(project, shows_unapproved=False), stored)

    @classmethod
    def within(cls, job: ProjectCoverage, stored: Mapping[str, Any]) -> "Scope":
        return cls(job, frozenset(stored.get("areas", ())), frozenset(stored.get("lots", ())))

    def as_stored(self) -> dict[str, Any]:
        return {"areas": sorted(self.area_keys), "lots": sorted(self.lot_keys), "title": self.title}

    @property
    def is_whole(self) -> bool:
        return not (self.area_keys or self.lot_keys)

    def has(self, area: int | None, lot: int | None) -> bool:
        return self.is_whole or area in self.area_keys or lot in self.lot_keys

    @cached_property
    def lots(self) -> list[LotCoverage]:
        return [lot for lot in self.job.lots if self.has(lot.area.pk, lot.lot.pk if lot.lot else None)]

    @cached_property
    def other_spots(self) -> list[Spot]:
        """Those of its tests that count for no lot."""
        spots = (spot for place, here in self.job.spots.items() if self.has(*place) for spot in here)
        return [spot for spot in spots if spot.first.lineage not in self.job.lot_by_test]

    def tests(self) -> QuerySet:
        """Every revision of them, in any state."""
        tests = self.job.project.records.filter(family=Family.FIELD_TEST)
        if self.is_whole:
            return tests
        places = [(area, lot.pk) for area, lots in self.job.divided.items() for lot in lots]
        places_here = [place for place in (*places, *((area, None) for area in self.job.areas)) if self.has(*place)]
        return tests.filter(lineage__in=self.job.lineages_in(places_here))

    @property
    def title(self) -> str:
        whole = [area.name for area in self.job.areas.values() if area.pk in self.area_keys]
        chosen = names_of(lot for lot in self.lots if lot.area.pk not in self.area_keys)
        return WHOLE_PROJECT if self.is_whole else "; ".join(filter(None, (*whole, chosen)))

    @property
    def uncounted_areas(self) -> list[Area]:
        """Those that it covers which have neither lots nor rules."""
        return [
            area for area in self.job.areas.values() if self.has(area.pk, None) and area not in self.job.counted_areas
        ]

    @property
    def contents(self) -> str:
        """Each area that it covers, by its lots where it has any."""
        return listed([*_names_by_area(self.lots), *(area.name for area in self.uncounted_areas)])

    @property
    def progress(self) -> str:
        """How far its testing has got, in sentences. It is empty where no lot or rule is given."""
        lots = [lot for lot in self.lots if lot.lot]
        alone = [lot for lot in self.lots if len(lots) == 1 or not lot.lot]
        complete = sum(lot.state == COMPLETE for lot in lots)
        said = [f"Testing is complete on {complete} of {len(lots)} lots."] if len(lots) > 1 else []
        for words, is_complete in (("complete", True), ("not complete", False)):
            if names := [lot.full_name for lot in alone if (lot.state == COMPLETE) == is_complete]:
                said.append(f"Testing of {listed(names)} is {words}.")
        return " ".join(said)

    @cached_property
    def quotas(self) -> list[Quota]:
        """They are the project's, so no one lot answers for them."""
        if len(self.lot_keys) == 1 and not self.area_keys:
            return []
        project = self.job.project
        is_asked = project.check_every or project.proctor_each_volume
        return quotas(project, None if self.is_whole else self.tests()) if is_asked else []

    @property
    def strays(self) -> list[tuple[str, str]]:
        """Tests that no lot of their area takes may mean that a lot is missing, or that its stations are wrong."""
        found = []
        for area in (self.job.areas[key] for key in self.job.divided if self.has(key, None)):
            spots = self.job.spots.get((area.pk, None), [])
            if labels := [f"Test {test.number}" for spot in spots for test in spot.approved]:
                found.append((named(labels), f"{'They are' if labels[1:] else 'It is'} in no lot of {area}."))
        return found

    @property
    def accepted(self) -> int:
        """How many of its failures were closed by an acceptance, and not by a retest that passed."""
        spots = [*(spot for lot in self.lots for spot in lot.spots), *self.other_spots]
        return sum(spot.approved[-1].failure__is_open is False for spot in spots if spot.approved)

    @cached_property
    def open_items(self) -> list[tuple[str, str]]:
        """Each thing that is not done, by its name and in sentences. The engineer must give a reason for these."""
        items = [(lot.full_name, " ".join(lot.reasons)) for lot in self.lots if lot.state != COMPLETE]
        items += [
            (area.name, "It has no approved test.")
            for area in self.uncounted_areas
            if not any(spot.approved for spot in self.job.spots.get((area.pk, None), []))
        ]
        items += self.strays
        failing = [test for lot in self.lots for spot in lot.spots for test in spot.unapproved_failures]
        items += [(f"Test {test.number}", "It has failed, and is not yet approved.") for test in failing]
        unplaced = self.job.spots.get(ANYWHERE, []) if self.uncounted_areas and not self.is_whole else []
        for spots, where in ((self.other_spots, ""), (unplaced, " that names no area")):
            lasts = (test for spot in spots for test in (spot.open_failures + spot.unapproved_failures)[-1:])
            items += [(f"Test {test.number}", f"It is an open failure{where}.") for test in lasts]
        waiting = [f"Test {test.number}" for spot in self.other_spots for test in spot.tests if test.state in OPEN]
        if waiting:
            items.append((named(waiting), f"{'They are' if waiting[1:] else 'It is'} not yet approved."))
        return items + [(quota.name, quota.words) for quota in self.quotas if not quota.is_met]

    @property
    def fingerprint(self) -> str:
        """A form carries it, so that a reason is given only for the open items that its page showed."""
        return hashlib.sha256(repr(self.open_items).encode()).hexdigest()[:20]


def names_of(lots: Iterable[LotCoverage]) -> str:
    """Such as “Lots 1–10, 12”. Each area is named too where several have lots."""
    return "; ".join(_names_by_area(lots))


def _names_by_area(lots: Iterable[LotCoverage]) -> list[str]:
    parts = []
    for area, group in groupby(lots, lambda lot: lot.area):
        own = list(group)
        chosen = [each.lot for each in own if each.lot]
        left_out = [lot.name for lot in own[0].job.divided.get(area.pk, []) if lot not in chosen]
        # “Lots 1–3” would seem to take in a Lot 2A.
        is_broken = any(name[0].isdigit() and not name.isdigit() for name in left_out)
        names = ", ".join(map(str, chosen)) if is_broken else named(map(str, chosen))
        parts.append(f"{area}, {names}" if names and len(own[0].job.divided) > 1 else names or area.name)
    return parts
