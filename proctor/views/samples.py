"""A project's samples, the bench's list of what waits, and a bag's label."""

from collections import Counter, defaultdict
from datetime import date
from uuid import UUID

import segno
from django.db.models import Case, OuterRef, Subquery, When
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, STAFF
from labsite.pages import paged, pdf_response
from labsite.pdf.render import render_pdf
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.models import IN_FORCE, Family, Record, Stage, State, Use
from labsite.records.views.loading import get_record
from labsite.records.working.registry import kinds_of
from proctor.models import Sample
from proctor.models.sample import wanted_words


@allow(*EVERYONE)
@require_safe
def sample_list(request: Request, pk: int) -> HttpResponse:
    project, families = get_project(request, pk), (Family.SAMPLE, Family.INDEX_TEST)
    records = Record.objects.visible_to(request.user).listed().filter(project=project, family__in=families)
    its_sample = Use.objects.filter(record=OuterRef("pk"), used__family=Family.SAMPLE).values("used__number")[:1]
    sample_number = Case(When(family=Family.SAMPLE, then="number"), default=Subquery(its_sample))
    # The latest sample comes first, and each has its tests under it.
    order = (
        sample_number.desc(nulls_first=True),
        Case(When(family=Family.SAMPLE, then=0), default=1),
        "number",
        "revision",
    )
    page = paged(request, records.select_related("project").order_by(*order))
    return render(request, "proctor/samples.html", {"project": project, "page": page, "kinds": kinds_of(Family.SAMPLE)})


@allow(*STAFF)
@require_safe
def bench(request: Request) -> HttpResponse:
    """First the samples that field tests wait for, then by the day when each is needed."""
    projects = list(Project.objects.filter(closed=False).values_list("pk", flat=True))
    of_projects = {"project__in": projects, "family": Family.SAMPLE}
    samples = Sample.objects.visible_to(request.user).filter(IN_FORCE, **of_projects)
    uses = Use.objects.filter(used__in=Record.objects.filter(**of_projects).values("pk"))
    made, tests = defaultdict(list), Counter[UUID]()
    for use in uses.select_related("record", "used").defer("record__outcome", "used__outcome"):
        record = use.record
        if record.family == Family.FIELD_TEST:
            tests[use.used.lineage] += record.state == State.DRAFT and record.stage == Stage.CURVE
        elif record.state in (State.SUBMITTED, State.APPROVED):
            made[use.used.lineage].append(record)
    rows = [
        {"sample": each, "tests": tests[each.lineage], "wanted": wanted_words(wanted)}
        for each in samples.select_related("project").defer("outcome").order_by("tested_on", "pk")
        if (wanted := each.still_wanted(made[each.lineage]) or ["curve"] * bool(tests[each.lineage]))
    ]
    rows.sort(key=lambda row: (not row["tests"], row["sample"].due_on or date.max))
    return render(request, "proctor/bench.html", {"rows": rows, "today": request.lab.today()})


@allow(*STAFF)
@require_safe
def label(request: Request, uid: UUID) -> HttpResponse:
    sample = get_record(request, uid)
    if not isinstance(sample, Sample):
        raise Http404
    qr = segno.make_qr(request.lab.link(sample.get_absolute_url()), error="m").svg_data_uri(border=1)
    body = render_to_string("paper/sample_label.html", {"record": sample, "qr": qr, "lab": request.lab})
    return pdf_response(render_pdf(body, request.lab, sample.label, numbered=False), f"Label {sample.label}")
