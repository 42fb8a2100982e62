"""An area's lots, and its contract's test frequency."""

from contextlib import suppress

from django.contrib import messages
from django.db.models import ProtectedError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_safe

from density.coverage.counting import ProjectCoverage
from density.coverage.forms import FrequencyForm, LotForm, NewLotsForm
from density.coverage.grids import tests_url
from density.coverage.pasting import TypedSizes
from density.methods.coverage import SIZE_NAMES, SIZE_WORDS, rules_sentence, size_texts
from density.models import Area, FieldTest, Lot
from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE, REVIEWERS
from labsite.history.versions import StaleForm
from labsite.pages import posted
from labsite.projects.views import get_project
from labsite.records.life import moves
from labsite.records.showing.repeats import named


def get_area(request: Request, pk: int, area: int) -> Area:
    return get_object_or_404(get_project(request, pk).areas, pk=area)


@allow(*EVERYONE)
@require_safe
def lot_list(request: Request, pk: int, area: int) -> HttpResponse:
    found = get_area(request, pk, area)
    units, job = found.project.units, ProjectCoverage(found.project, shows_unapproved=request.user.in_lab)
    lots = [(lot, size_texts(lot.sized.sizes, units)) for lot in job.lots if lot.area == found]
    names = [name for name in SIZE_NAMES if any(name in sizes for _, sizes in lots)]
    context = {
        "project": found.project,
        "area": found,
        "sentence": rules_sentence(found.rules, units),
        "has_lots": found.pk in job.divided,
        "headings": [SIZE_WORDS[name] for name in names],
        "rows": [
            (lot, [(SIZE_WORDS[name], sizes.get(name, "")) for name in names], tests_url(lot)) for lot, sizes in lots
        ],
    }
    return render(request, "density/lots.html", context)


@allow(*REVIEWERS)
def area_frequency(request: Request, pk: int, area: int) -> HttpResponse:
    found = get_area(request, pk, area)
    form = FrequencyForm(posted(request), instance=found)
    if request.POST.get("action") == "preview":
        return JsonResponse({"sentence": form.sentence})
    if form.is_valid():
        with suppress(StaleForm), moves.locked():
            form.check_version()
            form.save()
            return redirect("lot_list", pk, area)
    context = {"form": form, "area": found, "title": f"Test frequency in {found}"}
    return render(request, "density/frequency.html", context, status=form.status)


@allow(*REVIEWERS)
def lots_new(request: Request, pk: int, area: int) -> HttpResponse:
    found = get_area(request, pk, area)
    unsized = [
        lot for lot in found.lots.all() if lot.name.isdecimal() and not size_texts(lot.sizes, found.project.units)
    ]
    form = NewLotsForm(posted(request), instance=Lot(area=found), initial={"names": named(map(str, unsized))})
    if form.is_valid():
        added, changed = save_lots(found, form.lots)
        said = [
            f"{count} lot{pluralize(count, ' is,s are')} {done}."
            for count, done in ((added, "added"), (changed, "changed"))
            if count
        ]
        messages.success(request, " ".join(said) or "Those lots already have those sizes.")
        return redirect("lot_list" if found.has_rules else "area_frequency", pk, area)
    context = {"form": form, "title": f"Lots in {found}", "has_lots": found.lots.exists()}
    return render(request, "density/lots_new.html", context)


def save_lots(area: Area, sizes_by_name: dict[str, TypedSizes]) -> tuple[int, int]:
    """A lot that exists takes the sizes that are given, and keeps its others. It counts those added and changed."""
    added = changed = 0
    with moves.locked():
        stored = {lot.name.casefold(): lot for lot in area.lots.all()}
        for name, sizes in sizes_by_name.items():
            lot = stored.get(name.casefold()) or Lot(area=area, name=name)
            if not lot.pk or any(getattr(lot, size) != figure for size, figure in sizes.items()):
                added, changed = added + (not lot.pk), changed + bool(lot.pk)
                vars(lot).update(sizes)
                lot.save()
    moves.refresh_soon(FieldTest.objects.filter(area=area))
    return added, changed


@allow(*REVIEWERS)
def lot_edit(request: Request, pk: int, area: int, lot: int) -> HttpResponse:
    found = get_object_or_404(get_area(request, pk, area).lots, pk=lot)
    title, form = f"Change {found}", LotForm(posted(request), instance=found)
    if "delete" in request.POST or form.is_valid():
        try:
            with moves.locked():
                if "delete" in request.POST:
                    found.delete()
                else:
                    form.check_version()
                    form.save()
                moves.refresh_soon(FieldTest.objects.filter(area=area))
            return redirect("lot_list", pk, area)
        except ProtectedError:
            form.add_error(None, "Tests name this lot, so it cannot be deleted.")
        except StaleForm:
            pass
    context = {"form": form, "title": title, "may_delete": not FieldTest.objects.filter(lot=lot).exists()}
    return render(request, "density/lot.html", context, status=form.status)
