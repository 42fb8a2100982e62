"""Makes the demo's records through the same moves as the pages, on a clock that is set back."""

import random
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import Any

from django.utils import timezone

from equipment.models import Item
from labsite import clock
from labsite.accounts.models import Lab, User
from labsite.projects.models import Project
from labsite.records.life import moves
from labsite.records.life.starting import new_record
from labsite.records.models import State
from labsite.records.working.evaluation import findings_of
from labsite.records.working.registry import KINDS
from labsite.worksheet.findings import Level


@dataclass
class Crew:
    lab: Lab
    technician: User
    supervisor: User
    contractor: User
    chance: random.Random = field(default_factory=lambda: random.Random(11123))

    def open_project(self, **details: object) -> Project:
        project = Project.objects.create(**details)
        project.members.add(self.technician, self.contractor)
        return project

    def day(self, days_ago: int) -> date:
        return self.lab.today() - timedelta(days=days_ago)

    @contextmanager
    def on(self, days_ago: int) -> Iterator[None]:
        """Today's records keep the time of day, so that they stand in the order in which they were made."""
        afternoon = datetime.combine(self.day(days_ago), time(15), self.lab.zone)
        with clock.set_back(afternoon if days_ago > 0 else timezone.now()):
            yield

    def enter(
        self,
        kind: str,
        project: Project | None,
        days_ago: int,
        entry: Mapping[str, object],
        until: State = State.APPROVED,
        **asked: object,
    ) -> Any:
        typed = {name: str(getattr(value, "pk", value)) for name, value in entry.items()}
        with self.on(days_ago):
            record = new_record(self.technician, KINDS[kind], project, {name: str(v) for name, v in asked.items()})
            record = moves.save(self.technician, record, {"tested_on": str(self.day(days_ago)), **typed}, 0)
            if until != State.DRAFT:
                record = moves.submit(self.technician, record, record.version)
            return self.approve(record) if until == State.APPROVED else record

    def calibrate(self, kind: str, item: Item, days_ago: int, **entry: object) -> Any:
        return self.enter(kind, None, days_ago, entry, item=item.pk)

    def approve(self, record: Any, reason: str = "") -> Any:
        record = record.specific()
        codes = [warning.code for warning in findings_of(record, Level.WARNING)]
        return moves.approve(self.supervisor, record, record.version, codes, reason)

    def correct(self, record: Any, days_ago: int, reason: str, entry: Mapping[str, str]) -> Any:
        with self.on(days_ago):
            draft = moves.revise(self.supervisor, record, record.specific().version, reason)
            draft = moves.save(self.technician, draft, entry, draft.version)
            return self.approve(moves.submit(self.technician, draft, draft.version))

    def pan(self, moisture_pct: float, wet_g: float, tare_g: float) -> dict[str, str]:
        wet_g += self.chance.uniform(0, 60)
        weights = {"wet_soil_pan_g": tare_g + wet_g, "dry_soil_pan_g": tare_g + wet_g / (1 + moisture_pct / 100)}
        return {name: f"{value:.1f}" for name, value in (weights | {"pan_g": tare_g}).items()}

    def runs(self, maximum: float, optimum: float, volume_cm3: float, mold_g: float, steps: tuple[float, ...]) -> dict:
        """Readings for runs at these distances from optimum, in grams."""
        entry: dict[str, str] = {}
        for number, step in enumerate(steps, 1):
            dry = maximum - (6.5 if step > 0 else 5.5) * step**2 + self.chance.uniform(-3, 3)
            run = self.pan(optimum + step, 300, 36 + number * 0.4)
            run["soil_mold_g"] = f"{mold_g + dry * (1 + (optimum + step) / 100) * volume_cm3 / 1000:.1f}"
            entry |= {f"runs-{number}-{name}": value for name, value in run.items()}
        return entry
