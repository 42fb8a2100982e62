from collections.abc import Sequence
from uuid import UUID

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import pdf_response
from labsite.pdf.figures import svg_response
from labsite.pdf.signing import CannotSign
from labsite.records.guarding.sealing import full_name
from labsite.records.life import moves, reworking
from labsite.records.models import Record
from labsite.records.showing.paper import sheets_pdf
from labsite.records.views.loading import get_record


@allow(*EVERYONE)
@require_safe
def sheet(request: Request, uid: UUID) -> HttpResponse:
    record = moves.refresh(get_record(request, uid))
    return sheets_response(request, [record], full_name(record))


def sheets_response(request: Request, records: Sequence[Record], title: str) -> HttpResponse:
    reworking.catch_up_under(Record.objects.filter(pk__in=[record.pk for record in records]))
    try:
        return pdf_response(sheets_pdf(records, request.lab, title), title)
    except CannotSign as refusal:
        return render(request, "notice.html", {"title": "Nothing was printed", "text": str(refusal)}, status=503)


@allow(*EVERYONE)
@require_safe
def plot(request: Request, uid: UUID) -> HttpResponse:
    if svg := get_record(request, uid).plot():
        return svg_response(svg)
    raise Http404
