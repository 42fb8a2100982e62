from uuid import UUID

from django.db.models import QuerySet
from ninja import Field, Router, Schema

from density import failures
from labsite.accounts.access import Request
from labsite.api.base import Id, api
from labsite.api.records import NewIn, family_router
from labsite.projects.views import get_project
from labsite.records.models import Family

router = Router()


class NewTestIn(NewIn):
    retest: UUID | None = Field(None, description="The failed test that this one retests.")


class SpecificationOut(Schema):
    id: int
    name: str
    revision: int
    retired: bool
    whole_percent: bool
    effort: str = Field(description="`standard` or `modified`; empty where it is not stated.")
    requirement: str = Field(alias="limits.requirement")


class AreaOut(Schema):
    id: int
    name: str
    finished: bool
    plan: int | None = Field(None, alias="plan.pk", description="With `pin_x` and `pin_y`, it places a test.")


@router.get("/{int:id}/areas", response=list[AreaOut])
def list_areas(request: Request, id: Id) -> QuerySet:
    return get_project(request, id).areas.prefetch_related("plans")


@router.get("/{int:id}/specifications", response=list[SpecificationOut])
def list_specifications(request: Request, id: Id) -> QuerySet:
    return get_project(request, id).specifications.filter(latest=True)


api.add_router("/projects", router, tags=["projects"])
api.add_router("/tests", family_router(Family.FIELD_TEST, {"accept": failures.accept}, NewTestIn), tags=["field tests"])
api.add_router("/visits", family_router(Family.VISIT), tags=["visits"])
