from uuid import UUID

from django.http import Http404, HttpResponse
from django.views.decorators.http import require_safe

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.pages import pdf_response
from labsite.pdf.figures import svg_response
from labsite.records.life import moves
from labsite.records.showing.paper import sheets_pdf
from labsite.records.views.loading import get_record


@allow(*EVERYONE)
@require_safe
def sheet(request: Request, uid: UUID) -> HttpResponse:
    record = moves.refresh(get_record(request, uid))
    title = f"{record.project.number} {record.label}" if record.project else record.label
    return pdf_response(sheets_pdf([record], request.lab, title), title)


@allow(*EVERYONE)
@require_safe
def plot(request: Request, uid: UUID) -> HttpResponse:
    if svg := get_record(request, uid).plot():
        return svg_response(svg)
    raise Http404
