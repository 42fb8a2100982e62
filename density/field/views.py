"""The tablet's web app. Its shell holds nobody's data, so that it can be kept for any user and opened signed out."""

import hashlib
import json
import posixpath
import re
from functools import cache
from itertools import islice
from pathlib import Path
from uuid import UUID

from django.conf import settings
from django.contrib.staticfiles import finders
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.views.decorators.csrf import ensure_csrf_cookie
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST, require_safe

from density.field.holding import held
from density.field.kit import kit
from density.field.receiving import SendForm, receive
from density.field.rescuing import RescueForm, bring_in
from density.field.soil_photos import thumbnail
from labsite.accounts.access import Request, allow, public
from labsite.accounts.models import REVIEWERS, STAFF
from labsite.bounded_json import read_json
from labsite.pages import form_page, posted
from labsite.reading_once import remembering_in
from labsite.records.life.attaching import attach
from labsite.records.life.refusals import Refused
from labsite.records.models import Attachment, Family, Record
from labsite.records.views.loading import get_record
from labsite.records.working.registry import kinds_of

MOST_ASKED, MOST_SENDS = 100, 30
SHARED_SCRIPTS = (
    "clear-of-bar.js",
    "device.js",
    "files.js",
    "lot-at.js",
    "lots.js",
    "pin.js",
    "plan-marks.js",
    "rare-sections.js",
    "row-pins.js",
    "svg.js",
    "table-top.js",
    "worksheet.js",
)
ICONS = (
    *("camera", "chevron-down", "circle-check", "cloud-off", "cloud-upload"),
    *("locate-fixed", "plus", "refresh-cw", "triangle-alert"),
)
"""Those that the app's scripts draw."""


@cache
def _shell() -> str:
    methods = [kind.key for kind in kinds_of(Family.FIELD_TEST)]
    return render_to_string("field/shell.html", {"methods": methods, "icons": ICONS})


def _read_static(name: str) -> bytes:
    return Path(str(finders.find(name))).read_bytes()


def _styles_and_fonts() -> list[str]:
    """The stylesheets that the shell links, and only those weights of the typeface that they name."""
    styles = re.findall(rf'href="{settings.STATIC_URL}([^"]+\.css)"', _shell())
    fonts = [
        posixpath.normpath(f"{style}/../{address}")
        for style in styles
        for address in re.findall(r'src: url\("([^"]+)"\)', _read_static(style).decode())
    ]
    return [*styles, *fonts]


@cache
def _worker() -> str:
    """Its text changes with any file that it keeps, which is how a tablet learns of a new release."""
    folder = settings.ASSETS / "static"
    own = [path for name in ("field", "icons") for path in sorted((folder / name).rglob("*.*"))]
    own += [folder / "js" / name for name in SHARED_SCRIPTS]
    names = sorted({*_styles_and_fonts(), *(path.relative_to(folder).as_posix() for path in own)})
    digest = hashlib.sha256(_shell().encode())
    for name in names:
        digest.update(_read_static(name))
    files = [reverse("field"), reverse("field_manifest"), *map(static, names)]
    return render_to_string("field/worker.js", {"release": digest.hexdigest()[:16], "files": json.dumps(files)})


@public
@require_safe
def shell(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_shell())


@public
@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_worker(), content_type="text/javascript")


@public
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"icons/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"} for size in (192, 512)
    ]
    app = {"name": "Hardpan field", "short_name": "Hardpan", "start_url": reverse("field"), "scope": "/"}
    look = {"display": "standalone", "background_color": "#f5f6f8", "theme_color": "#ffffff", "icons": icons}
    return JsonResponse(app | look, content_type="application/manifest+json")


@allow(*STAFF)
@require_safe
@ensure_csrf_cookie
@gzip_page
def field_kit(request: Request) -> HttpResponse:
    with remembering_in({}):
        return JsonResponse(kit(request.user, request.lab))


@allow(*STAFF)
@require_safe
def soil_photo(request: Request, uid: UUID) -> HttpResponse:
    visible = Record.objects.visible_to(request.user)
    photo = get_object_or_404(Attachment, uid=uid, name__endswith=".jpg", record__in=visible)
    return HttpResponse(thumbnail(photo), content_type="image/jpeg")


def _from_another_user(request: Request) -> bool:
    """The tablet says whose entry it sends, in case someone else has signed in meanwhile."""
    return request.headers.get("X-Hardpan-User") != str(request.user.uid)


@allow(*STAFF)
@require_POST
def send_sheet(request: Request, uid: UUID) -> HttpResponse:
    if _from_another_user(request):
        return JsonResponse({"outcome": "other-user"}, status=409)
    form = SendForm(request.POST)
    if not form.is_valid():
        return JsonResponse(form.refusal)
    return JsonResponse(receive(request.user, uid, form.cleaned_data))


@allow(*STAFF)
@require_POST
def send_photo(request: Request, uid: UUID) -> HttpResponse:
    record = get_record(request, uid)
    if _from_another_user(request):
        return JsonResponse({"outcome": "other-user"}, status=409)
    try:
        photo = attach(request.user, record, request.FILES.get("file"), request.POST.get("caption", ""))
    except Refused as refusal:
        return JsonResponse({"outcome": "refused", "message": str(refusal)})
    return JsonResponse({"outcome": "saved", "photo": photo.uid})


@allow(*STAFF)
@require_POST
@gzip_page
def held_sheets(request: Request) -> HttpResponse:
    if _from_another_user(request):
        return JsonResponse({"outcome": "other-user"}, status=409)
    try:
        asked = {
            str(UUID(uid)): {
                "version": each["version"],
                "sends": [str(UUID(send)) for send in each["sends"][:MOST_SENDS]],
            }
            for uid, each in islice(read_json(request.POST["sheets"]).items(), MOST_ASKED + 1)
        }
    except (ValueError, KeyError, TypeError, AttributeError):
        return JsonResponse({"outcome": "refused", "message": "The server cannot read this list of sheets."})
    if len(asked) > MOST_ASKED:
        return JsonResponse({"outcome": "refused", "message": f"Ask for at most {MOST_ASKED} sheets at once."})
    return JsonResponse({"outcome": "held", "sheets": held(request.user, asked)})


@allow(*REVIEWERS)
def rescue(request: Request) -> HttpResponse:
    form = RescueForm(posted(request), request.FILES or None)
    if form.is_valid():
        return render(request, "field/rescued.html", {"results": bring_in(request.user, form.cleaned_data["file"])})
    intro = "For a tablet that cannot send its work, such as one whose technician has left. Duplicates are skipped."
    return form_page(request, form, "Import a tablet's unsent work", button="Import", intro=intro)
