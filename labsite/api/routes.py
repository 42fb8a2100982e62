"""Projects, reports, methods and `calculate`."""

from datetime import date, datetime
from typing import Any, Literal
from uuid import UUID

from django.db.models import QuerySet
from django.forms import model_to_dict
from django.http import Http404, HttpResponseBase
from ninja import Field, Router, Schema, Status
from ninja.pagination import paginate

from labsite.accounts.access import Request
from labsite.accounts.models import REVIEWERS
from labsite.api.base import Id, Paging, require_role, saved
from labsite.api.records import FindingOut
from labsite.files import stored_download
from labsite.projects.forms import ProjectForm
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.working.calculating import calculate
from labsite.records.working.registry import KINDS
from labsite.reports.models import Report
from labsite.reports.standing import with_standing, with_standings
from labsite.reports.views import get_report

router = Router()
Rounding = Literal["half-even", "half-up"]


class ProjectIn(Schema):
    number: str
    name: str
    contract_number: str = ""
    contractor: str = ""
    agency: str = ""
    units: Literal["si", "us"] = "si"
    rounding: Rounding = "half-even"
    methods: list[str] = Field([], description="Keys from /methods. Empty for the agency's that its units suit.")
    check_every: int | None = Field(None, description="It asks for one check test in this many gauge tests.")
    proctor_each_volume: int | None = Field(None, description="It asks for one Proctor in this many m³ or yd³.")


class NewProjectIn(ProjectIn):
    preset: str = Field("", description="Alberta, North Dakota, AASHTO or ASTM, in place of `methods`.")


class ProjectOut(ProjectIn):
    id: int
    citations: dict[str, str]
    needs_correlation: bool
    closed: bool


class ReasonOut(Schema):
    code: str
    message: str


class ReportOut(Schema):
    uid: UUID
    project: int = Field(alias="project_id")
    number: str = Field(alias="label")
    kind: str
    since: date | None
    until: date
    state: str
    standing: str = Field(alias="standing.word", description="`stands`, `in-doubt`, `superseded` or `void`.")
    reasons: list[ReasonOut] = Field(alias="standing.reasons", description="Why it is not current.")
    being_checked: bool = Field(
        alias="standing.is_being_checked", description="A recent change may yet put it under review. Ask again shortly."
    )
    issued_at: datetime
    sha256: str
    chain_head: str
    replaces: UUID | None = Field(None, alias="replaces.uid")


class ReportPaging(Paging):
    def paginate_queryset(self, *args: Any, **kwargs: Any) -> Any:
        page = super().paginate_queryset(*args, **kwargs)
        return page | {"items": with_standings(page["items"])}


class SheetIn(Schema):
    method: str
    readings: dict[str, Any]
    units: Literal["si", "us"] | None = None
    rounding: Rounding | None = None


class WorkedOut(Schema):
    results: dict[str, Any]
    findings: list[FindingOut]


@router.get("/projects", response=list[ProjectOut], tags=["projects"])
@paginate(Paging)
def list_projects(request: Request) -> QuerySet:
    return Project.objects.visible_to(request.user).order_by("pk")


@router.post("/projects", response={201: ProjectOut}, tags=["projects"])
def create_project(request: Request, project: NewProjectIn) -> Any:
    require_role(request, REVIEWERS)
    return Status(201, saved(ProjectForm(model_to_dict(Project()) | project.dict())))


@router.get("/projects/{int:id}", response=ProjectOut, tags=["projects"])
def read_project(request: Request, id: Id) -> Project:
    return get_project(request, id)


@router.get("/reports", response=list[ReportOut], tags=["reports"])
@paginate(ReportPaging)
def list_reports(request: Request, project: Id | None = None) -> QuerySet:
    reports = Report.objects.visible_to(request.user).select_related("replaces").order_by("pk")
    return reports if project is None else reports.filter(project=project)


@router.get("/reports/{uuid:uid}", response=ReportOut, tags=["reports"])
def read_report(request: Request, uid: UUID) -> Any:
    return with_standing(get_report(request, uid))


@router.get("/reports/{uuid:uid}/pdf", tags=["reports"])
def download_report(request: Request, uid: UUID) -> HttpResponseBase:
    report = get_report(request, uid)
    if not report.file:
        raise Http404
    return stored_download(report.file, report.file_name)


@router.get("/methods", tags=["methods"])
def list_methods(request: Request, units: Literal["si", "us"] = "si") -> list[dict[str, Any]]:
    """The fields of each method's entry. A `per_row` one is named like `runs-1-soil_mold_g`; a link takes an id."""
    return [
        {
            "method": kind.key,
            "family": kind.model.FAMILY,
            "title": kind.method.title,
            "units": kind.method.units or units,
            "rows": kind.method.rows and kind.method.rows.name,
            "fields": [
                {
                    "name": line.column,
                    "label": line.label,
                    "shape": line.shape,
                    "unit": line.unit and line.unit.key,
                    "unit_from": line.unit_by if line.unit_by != "units" else "",
                    "choices": dict(line.choices),
                    "per_row": line.per_row,
                }
                for line in kind.lines(kind.units_in(units))
                if line.typed
            ],
        }
        for kind in KINDS.values()
    ]


@router.post("/calculate", response=WorkedOut, tags=["methods"])
def calculate_sheet(request: Request, sheet: SheetIn) -> dict[str, Any]:
    """Works one sheet, as the `calculate` command does. Nothing is saved."""
    return calculate(sheet.dict())
