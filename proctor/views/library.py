"""The lab's curves, to search, to compare and to use on another project."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow
from labsite.accounts.models import STAFF
from labsite.fields import NumberField
from labsite.pdf.figures import draw_svg, lettered
from labsite.pdf.render import data_uri
from labsite.pdf.reuse import reused
from labsite.projects.models import Project
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.life.refusals import Invalid, Refused
from labsite.records.life.starting import new_record, uuid_or_none
from labsite.records.models import State
from labsite.records.views.loading import whole_number
from labsite.records.working.registry import KINDS
from labsite.search import Term, search
from labsite.worksheet.exact import Exact
from labsite.worksheet.units import UNITS, convert, density_unit
from proctor.methods import effort, supplied
from proctor.models import Curve, SuppliedCurve
from proctor.models.curve import library

MOST_LISTED, MOST_DRAWN, MOST_READ = 50, 10, 2000
NEAR_PCT, PCF_BELOW = 2, 300


class SearchForm(forms.Form):
    q = forms.CharField(label="Source or soil", required=False, max_length=100)
    effort = forms.ChoiceField(choices=[("", "Any"), *effort.EFFORTS], required=False)
    peak = NumberField(label="Maximum near, in kg/m³ or pcf", required=False)


def _source_or_soil(term: Term) -> Q:
    return term.found_in(Curve, ["subject"]) | Q(outcome__values__soil_class__iexact="-".join(term.parts))


def _found(typed: dict[str, Any]) -> list[Curve]:
    curves: Any = library().filter(Q(effort=typed["effort"]) if typed.get("effort") else Q())
    curves = search(curves, typed.get("q", ""), _source_or_soil)
    curves = curves.with_doubts().select_related("project").order_by("-tested_on", "-pk")
    if not (peak := float(typed.get("peak") or 0)):
        return list(curves[:MOST_LISTED])
    unit = "pcf" if peak < PCF_BELOW else "kg_m3"
    gaps = {each: abs(each.peak(corrected=False, unit=unit)[1] / peak - 1) for each in curves[:MOST_READ]}
    return sorted((each for each in gaps if gaps[each] <= NEAR_PCT / 100), key=gaps.__getitem__)[:MOST_LISTED]


def _plot(curves: list[Curve], unit: str) -> str:
    drawn = [(curve.picture(), curve.peak(corrected=False, unit=unit)) for curve in curves]

    def draw(axes: Any) -> None:
        for number, (picture, peak) in enumerate(drawn, 1):
            factor = float(convert(Exact(1), picture.unit, unit))
            (line,) = axes.plot([x for x, _ in picture.trace], [y * factor for _, y in picture.trace])
            axes.plot(*peak or (), "o", color=line.get_color())
            axes.annotate(str(number), peak, (0, 6), textcoords="offset points", ha="center")
        axes.set(xlabel="Moisture content, %", ylabel=f"Dry density, {UNITS[unit].symbol}")
        axes.margins(0.1)
        axes.grid()

    if not curves:
        return ""
    svg = reused(f"library {unit} {drawn!r}", lambda: draw_svg(draw, height=3.2))
    return data_uri(lettered(svg).encode(), "image/svg+xml")


@allow(*STAFF)
def curve_library(request: Request) -> HttpResponse:
    project = get_project(request, whole_number(request.GET["project"])) if "project" in request.GET else None
    source = request.POST.get("source", "")
    if request.method == "POST" and project:
        try:
            return redirect(_copy(request, project, request.POST.get("library", ""), source))
        except Invalid as refusal:
            messages.error(request, f"Source: {' '.join(refusal.problems.values())}")
        except Refused as refusal:
            messages.error(request, str(refusal))
    form = SearchForm(request.GET)
    curves = _found(form.cleaned_data) if form.is_valid() else []
    units = project.units if project else curves[0].worked.units["units"] if curves else ""
    context = {
        "form": form,
        "project": project,
        "source": source,
        "curves": curves,
        "own": set(Project.objects.visible_to(request.user).values_list("pk", flat=True)),
        "plot": _plot(curves[:MOST_DRAWN], density_unit(units)),
    }
    return render(request, "proctor/library.html", context)


def _copy(request: Request, project: Project, uid: str, source: str) -> Any:
    """Once for each project. It waits for review, as any curve does."""
    with moves.locked():
        origin = library().filter(uid=uuid_or_none(uid)).first()
        copies = SuppliedCurve.objects.filter(project=project, origin__lineage=origin.lineage) if origin else None
        if copies and (old := copies.filter(state__in=[State.DRAFT, State.SUBMITTED, State.APPROVED]).first()):
            if source.strip() not in ("", old.source):
                kept = f"This project already has this curve, so its source was not changed to “{source[:150]}”."
                messages.warning(request, kept)
            return old
        sheet = new_record(request.user, KINDS[supplied.METHOD.key], project, {"library": uid or "none"})
        return moves.submit_if_ready(request.user, moves.save(request.user, sheet, {"source": source}, 0))[0]
