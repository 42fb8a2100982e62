"""Whose sheet it is: the lab and the project, as they were when it was approved."""

from typing import Any

from labsite.accounts.models import Lab
from labsite.projects.models import Project
from labsite.records.facts.outcome import Heading
from labsite.records.models import FROZEN, Record


def heading_now(lab: Any, project: Any) -> Heading:
    """Either may be a line of its history."""
    return {
        "lab": lab.name,
        "lab_address": lab.address,
        "project": f"{project.number} {project.name}" if project else "",
        "contract_number": project.contract_number if project else "",
        "contractor": project.contractor if project else "",
        "agency": project.agency if project else "",
        "client": project.client if project else "",
        "site_address": project.site_address if project else "",
    }


class Headings:
    """For one piece of printing."""

    def __init__(self, lab: Lab) -> None:
        self.lab = lab
        self._at_upgrade: dict[int | None, Heading] = {}

    def of(self, record: Record) -> Heading:
        """Format 1 holds no heading, so it takes the earliest that history knows."""
        if record.state not in FROZEN:
            return heading_now(self.lab, record.project)
        if "heading" in record.worked.stored:
            return record.worked.stored["heading"]
        if record.project_id not in self._at_upgrade:
            lab, project = Lab.history.all(), Project.history.filter(id=record.project_id)
            firsts = (lines.order_by("history_id").first() for lines in (lab, project))
            self._at_upgrade[record.project_id] = heading_now(*firsts)
        return self._at_upgrade[record.project_id]
