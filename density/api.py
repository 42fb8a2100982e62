from decimal import Decimal
from typing import Any
from uuid import UUID

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from density import failures
from density.checks import pairing
from density.coverage.counting import ProjectCoverage
from density.coverage.quotas import quotas
from density.coverage.spots import COLUMNS
from density.methods.coverage import RULE_NAMES, SIZE_NAMES, rules_sentence
from density.models import Area, FieldTest, Lot
from density.models.lot import in_order
from labsite.accounts.access import Request
from labsite.api.base import Id, api
from labsite.api.records import Filters, NewIn, RecordOut, Schemas, SheetOut, family_router
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.models import Family, Record
from labsite.worksheet.numbers import plain_text

router = Router()
SIZES = f"In the project's units, and null where not given: {', '.join(SIZE_NAMES)}."


class NewTestIn(NewIn):
    retest: UUID | None = Field(None, description="The failed test that this one retests.")
    check: UUID | None = Field(None, description="The gauge test that this direct test checks.")


class PairingIn(Schema):
    version: Id
    check: UUID | None = Field(description="The gauge test that it checks, or null to unpair it.")


class FieldTestOut(RecordOut):
    lot: int | None = Field(
        alias="counted_lot",
        description="The lot that it counts for: by `entry.lot`, or else by its station or its pin.",
    )
    check_of: UUID | None = Field(alias="checked_uid", description="The first revision of the gauge test it checks.")


class FieldSheetOut(FieldTestOut, SheetOut):
    pass


class FieldTestFilters(Filters):
    lot: Id | None = Field(None, description="The tests that name this lot, or count for it.")

    def narrow(self, records: QuerySet) -> QuerySet:
        records = super().narrow(records)
        if self.lot is None:
            return records
        lot = Lot.objects.filter(pk=self.lot).select_related("area__project").first()
        counted = ProjectCoverage(lot.area.project).lineages_in([(lot.area_id, lot.pk)]) if lot else set()
        return records.filter(Q(fieldtest__lot=self.lot) | Q(lineage__in=counted))


class SpecificationOut(Schema):
    id: int
    name: str
    revision: int
    retired: bool
    whole_percent: bool
    effort: str = Field(description="`standard` or `modified`; empty where it is not stated.")
    requirement: str = Field(alias="limits.requirement")


class SizedOut(Schema):
    id: int
    name: str
    sizes: dict[str, str | None] = Field(description=SIZES)

    @staticmethod
    def resolve_sizes(sized: Area | Lot) -> dict[str, str | None]:
        return _numbers(sized, SIZE_NAMES)


class AreaOut(SizedOut):
    finished: bool
    plan: int | None = Field(None, alias="plan.pk", description="With `pin_x` and `pin_y`, it places a test.")
    rules: dict[str, str | None] = Field(
        description=f"Its test frequency, given as sizes are: {', '.join(RULE_NAMES)}."
    )
    frequency: str = Field(description="Those rules in words. Empty where it has none.")

    @staticmethod
    def resolve_rules(area: Area) -> dict[str, str | None]:
        return _numbers(area, RULE_NAMES)

    @staticmethod
    def resolve_frequency(area: Area) -> str:
        return rules_sentence(area.rules, area.project.units)


class LotOut(SizedOut):
    area: int = Field(alias="area_id")


class LiftOut(Schema):
    number: int
    state: str
    required: int | None
    counted: int
    mean_pct: str = Field(description="Empty unless a mean is required and the lift has its tests.")


class LotCoverageOut(Schema):
    area: int = Field(alias="area.pk")
    lot: int | None = Field(None, alias="lot.pk", description="Null for an area that has no lots.")
    name: str = Field(alias="full_name")
    state: str = Field(description="`failed`, `unknown`, `short`, `pending` or `complete`.")
    required: int | None = Field(alias="approved.required", description="Null where a size is missing.")
    counted: int = Field(alias="approved.counted", description="Of approved tests.")
    lifts: list[LiftOut]
    reasons: list[str] = Field(description="Why it is not complete.")


class QuotaOut(Schema):
    quota: str = Field(alias="key", description="`checks` or `proctors`.")
    required: int | None = Field(description="Null where a volume is missing.")
    achieved: int
    met: bool = Field(alias="is_met")
    sentence: str


class CoverageOut(Schema):
    lots: list[LotCoverageOut]
    quotas: list[QuotaOut]


def _numbers(row: Area | Lot, names: tuple[str, ...]) -> dict[str, str | None]:
    """As text, like every other figure, so that no digit is lost."""
    values = {name: getattr(row, name) for name in names}
    return {name: None if value is None else plain_text(Decimal(value)) for name, value in values.items()}


def _with_lots_and_checks(tests: list[Any]) -> list[Record]:
    """A retest counts where its failure does. Any other test is placed without reading the rest of its project."""
    own = FieldTest.objects.filter(pk__in=[test.pk for test in tests])
    rows = {row.pk: row for row in own.values_list(*COLUMNS, named=True)}
    divided = Project.objects.filter(pk__in={test.project_id for test in tests}, areas__lots__isnull=False).distinct()
    jobs = {project.pk: ProjectCoverage(project) for project in divided}
    for test in tests:
        row, job = rows[test.pk], jobs.get(test.project_id)
        test.checked_uid, test.counted_lot = row.check_of, job.place_of(row)[1] if job else None
        if job and row.retest_of and (counted := job.lot_by_test.get(row.lineage)):
            test.counted_lot = counted.lot and counted.lot.pk
    return tests


@router.get("/{int:id}/areas", response=list[AreaOut])
def list_areas(request: Request, id: Id) -> QuerySet:
    return get_project(request, id).areas.prefetch_related("plans")


@router.get("/{int:id}/lots", response=list[LotOut])
def list_lots(request: Request, id: Id) -> list[Lot]:
    return in_order(Lot.objects.filter(area__project=get_project(request, id)))


@router.get("/{int:id}/coverage", response=CoverageOut)
def read_coverage(request: Request, id: Id) -> dict[str, Any]:
    """How each lot stands against its area's rules, and the project against its quotas."""
    project = get_project(request, id)
    return {"lots": ProjectCoverage(project, shows_unapproved=request.user.in_lab).lots, "quotas": quotas(project)}


@router.get("/{int:id}/specifications", response=list[SpecificationOut])
def list_specifications(request: Request, id: Id) -> QuerySet:
    return get_project(request, id).specifications.filter(latest=True)


SCHEMAS = Schemas(FieldTestFilters, FieldTestOut, FieldSheetOut, _with_lots_and_checks)
test_router = family_router(Family.FIELD_TEST, {"accept": failures.accept}, NewTestIn, SCHEMAS)


@test_router.put("/{uuid:uid}/check", response=FieldSheetOut, summary="Pair or unpair a check test")
def pair_field_test(request: Request, uid: UUID, given: PairingIn) -> Record:
    """For a direct test that is not yet approved."""
    test = get_object_or_404(FieldTest.objects.visible_to(request.user), uid=uid)
    return _with_lots_and_checks([pairing.pair(request.user, test, given.version, str(given.check or ""))])[0]


api.add_router("/projects", router, tags=["projects"])
api.add_router("/tests", test_router, tags=["field tests"])
api.add_router("/visits", family_router(Family.VISIT), tags=["visits"])
