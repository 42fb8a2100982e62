"""Setting up the lab, managing its people, and their passwords."""

from contextlib import suppress
from datetime import timedelta

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from axes.utils import reset as unlock
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.crypto import constant_time_compare
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_POST, require_safe

from labsite.accounts.access import Request, allow, public
from labsite.accounts.forms import FirstAdminForm, ForgottenPasswordForm, LabForm, SignatureForm, UserForm
from labsite.accounts.links import mail_password_link, password_link, setup_token
from labsite.accounts.models import REVIEWERS, Lab, Role, User
from labsite.accounts.second_factor import remove_second_factor
from labsite.history.tracking import lab_locked
from labsite.history.versions import StaleForm
from labsite.mail.models import Mail
from labsite.mail.outbox import sends_mail
from labsite.pages import form_page, onward, posted


@public
def setup(request: Request, token: str) -> HttpResponse:
    if not constant_time_compare(token, setup_token()) or User.objects.exists():
        raise Http404
    address = {"site_url": request.build_absolute_uri("/").rstrip("/")}
    lab_form = LabForm(posted(request), request.FILES or None, instance=Lab(pk=1), prefix="lab", initial=address)
    admin_form = FirstAdminForm(posted(request), instance=User(role=Role.ADMIN))
    if not (lab_form.is_valid() and admin_form.is_valid()):
        return render(request, "accounts/setup.html", {"lab_form": lab_form, "admin_form": admin_form})
    try:
        with transaction.atomic():
            lab_form.save(commit=False).save(force_insert=True)
            admin = admin_form.save()
    except IntegrityError:
        return redirect("home")
    login(request, admin, backend=settings.AUTHENTICATION_BACKENDS[-1])
    return redirect("home")


@allow(Role.ADMIN)
def lab_details(request: Request) -> HttpResponse:
    form = LabForm(posted(request), request.FILES or None, instance=Lab.current())
    if form.is_valid():
        with suppress(StaleForm):
            with lab_locked():
                form.check_version()
                form.save()
            messages.success(request, "The lab's details are saved.")
            return redirect("home")
    return form_page(request, form, "Lab details")


@public
@require_safe
@cache_control(max_age=3600)
def lab_logo(request: Request) -> HttpResponse:
    """The sign-in page and a report's QR page show it too."""
    if png := Lab.objects.values_list("logo_png", flat=True).first():
        return HttpResponse(png, content_type="image/png")
    raise Http404


@allow(*REVIEWERS)
def own_signature(request: Request) -> HttpResponse:
    form = SignatureForm(posted(request), request.FILES or None, instance=User.objects.get(pk=request.user.pk))
    if form.is_valid():
        with suppress(StaleForm):
            with lab_locked():
                form.check_version()
                form.save()
            messages.success(request, "Reports that you issue from now on are signed this way.")
            return redirect("home")
    intro = "These print under your name on the reports that you issue. Nobody else can change or apply them."
    return form_page(request, form, "My signature", intro=intro)


@allow(Role.ADMIN)
@require_safe
def user_list(request: Request) -> HttpResponse:
    people = User.objects.prefetch_related("projects").annotate(
        has_second_factor=Exists(Authenticator.objects.filter(user=OuterRef("pk"))),
        is_linked=Exists(SocialAccount.objects.filter(user=OuterRef("pk"))),
    )
    return render(request, "accounts/user_list.html", {"people": people})


@allow(Role.ADMIN)
def user_edit(request: Request, pk: int | None = None) -> HttpResponse:
    form = UserForm(posted(request), instance=get_object_or_404(User, pk=pk) if pk else None, editor=request.user)
    if form.is_valid():
        with suppress(StaleForm):
            with lab_locked():
                form.check_version()
                person = form.save()
            if not pk:
                return show_password_link(request, person, back=onward(request, ""))
            messages.success(request, f"{person} is saved.")
            return redirect("user_list")
    return form_page(request, form, "Change a person" if pk else "Add a person")


@allow(Role.ADMIN)
@require_POST
def user_reset(request: Request, pk: int) -> HttpResponse:
    person = get_object_or_404(User, pk=pk, is_active=True)
    if "second_factor" in request.POST:
        remove_second_factor(person)
        messages.success(request, f"{person} can sign in without a code, and set the app up again.")
        return redirect("user_list")
    if "unlink" in request.POST:
        SocialAccount.objects.filter(user=person).delete()
        messages.success(request, f"{person}'s work account is no longer linked.")
        return redirect("user_list")
    unlock(username=person.username)
    return show_password_link(request, person)


def show_password_link(request: Request, person: User, back: str = "") -> HttpResponse:
    mailed = bool(sends_mail() and person.email)
    if mailed:
        mail_password_link(person, request.lab, request.user)
    context = {"person": person, "link": password_link(person, request.lab), "mailed": mailed, "back": back}
    return render(request, "accounts/password_link.html", context)


@public
def password_forgotten(request: Request) -> HttpResponse:
    if not sends_mail():
        text = "This lab sends no e-mail. Ask its admin, who can give you a link to choose a new password."
        return render(request, "notice.html", {"title": "Forgotten password", "text": text})
    form = ForgottenPasswordForm(posted(request))
    if not form.is_valid():
        return form_page(request, form, "Forgotten password", button="Send me a link")
    address = form.cleaned_data["email"]
    lately = timezone.now() - timedelta(minutes=5)
    if not Mail.objects.filter(recipient__iexact=address, secret=True, queued_at__gt=lately).exists():
        for person in User.objects.filter(email__iexact=address, is_active=True):
            mail_password_link(person, request.lab)
    messages.success(request, "If that address is known here, a link is on its way.")
    return redirect("login")


def csrf_failure(request: HttpRequest, reason: str = "") -> HttpResponse:
    text = "This page was opened before you last signed in, so nothing was saved. Go back, reload it and try again."
    return render(request, "notice.html", {"title": "The page has expired", "text": text}, status=403)
