from collections.abc import Mapping
from typing import Any

from django.db import models

from equipment.methods.mold_volume import SMALL
from labsite.accounts.models import User
from labsite.fields import ReadingField
from labsite.records.facts.basis import Basis
from labsite.records.life import moves
from labsite.records.life.refusals import Refused
from labsite.records.life.starting import started_from
from labsite.records.models import Action, Family, Record, State
from proctor.models.proctor import Proctor


class OnePoint(Proctor):
    """ATT-20. A database trigger refuses it as the curve of any test but the one that it serves."""

    PAPER_HEADING = "ONE-POINT TEST"
    STARTED_ELSEWHERE, REPORTED_ALONE = True, False

    joins_its_test = True
    """A tablet sends its test with the one-point chosen, and would take a change here for someone else's."""

    serves = models.ForeignKey(
        Record, models.PROTECT, to_field="uid", related_name="+", help_text="The field test's first revision."
    )
    remaining_wet_soil_g = ReadingField()
    lime_treated = models.BooleanField(default=False, blank=True)
    dug_at = models.DateTimeField(null=True, blank=True)
    wetted_at = models.DateTimeField(null=True, blank=True)
    compacted_at = models.DateTimeField(null=True, blank=True)

    def served_test(self) -> Any:
        revisions = Record.objects.filter(lineage=self.serves_id).exclude(state=State.DISCARDED)
        return (revisions.order_by("revision").last() or self.serves).specific()

    def start(self, user: User, asked: Mapping[str, str]) -> None:
        test = started_from(user, asked.get("test", ""), self.project, Family.FIELD_TEST)
        if test is None or test.state != State.DRAFT or not test.one_point_mold_mm():
            raise Refused("Start a one-point from the page of its field test, while that test is a draft.")
        self.serves_id, self.soil_class = test.lineage, test.soil_class
        self.joins_its_test = not asked.get("on_tablet")
        self.source = f"{test.label}, {test.subject}"[:150]

    def samples(self) -> models.QuerySet:
        """Its soil is from its test's hole."""
        return super().samples().none()

    def needed_mold_mm(self) -> int:
        return self.served_test().one_point_mold_mm() or SMALL

    def entry_problems(self) -> dict[str, str]:
        dug_on = self.served_test().tested_on
        return {"tested_on": f"Its field test was dug later, on {dug_on}."} if self.tested_on < dug_on else {}

    def gather(self) -> Basis:
        basis = super().gather()
        basis.readings |= {"field_test": f"Test {self.serves.number}", "needed_mold_mm": str(self.needed_mold_mm())}
        return basis

    def conclude(self) -> None:
        super().conclude()
        self.subject = f"One-point for test {self.serves.number}"

    def after_move(self, user: User, action: str) -> None:
        if action == Action.CREATED and self.joins_its_test:
            test = self.served_test()
            moves.save(user, test, {"curve": str(self.pk)}, test.version, "Its one-point was started.")

    def panel(self, user: User) -> dict[str, Any]:
        test = Record.objects.visible_to(user).listed().filter(lineage=self.serves_id).order_by("revision").last()
        return super().panel(user) | {"served": test}
