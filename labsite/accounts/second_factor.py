"""Who has a second factor, and the page on which a person looks after their own sign-in."""

from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.http import HttpResponse
from django.shortcuts import redirect, render

from labsite.accounts.access import Request, allow, lacks_second_factor, open_without_second_factor
from labsite.accounts.models import EVERYONE, User
from labsite.accounts.single_sign_on import may_lead_to_provider, provider_name


def remove_second_factor(user: User) -> bool:
    return bool(Authenticator.objects.filter(user=user).delete()[0])


@open_without_second_factor
@allow(*EVERYONE)
@may_lead_to_provider
def own_sign_in(request: Request) -> HttpResponse:
    links = SocialAccount.objects.filter(user=request.user)
    if "unlink" in request.POST and request.user.has_usable_password():
        links.delete()
        return redirect("mfa_index")
    factors = {each.type: each.wrap() for each in Authenticator.objects.filter(user=request.user)}
    context = {"factors": factors, "provider": provider_name(), "linked": links.exists()}
    return render(request, "accounts/sign_in.html", context | {"must": lacks_second_factor(request)})
