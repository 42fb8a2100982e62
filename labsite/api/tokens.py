from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone

from labsite.accounts.access import Request, allow
from labsite.accounts.models import EVERYONE
from labsite.api.models import Token
from labsite.pages import posted
from labsite.records.views.loading import whole_number


class TokenForm(forms.Form):
    name = forms.CharField(label="What it is for", max_length=60)


@allow(*EVERYONE)
def tokens(request: Request) -> HttpResponse:
    """An admin sees, and can revoke, everyone's."""
    live = Token.objects.filter(revoked_at=None).select_related("user").order_by("user", "pk")
    live = live if request.user.is_admin else live.filter(user=request.user)
    if "revoke" in request.POST:
        live.filter(pk=whole_number(request.POST["revoke"])).update(revoked_at=timezone.now())
        return redirect("api_tokens")
    form = TokenForm(posted(request))
    secret = Token.issue(request.user, form.cleaned_data["name"]) if form.is_valid() else ""
    return render(
        request, "accounts/tokens.html", {"tokens": live, "secret": secret, "form": TokenForm() if secret else form}
    )
