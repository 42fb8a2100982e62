from typing import Any

from allauth.account.views import reauthenticate
from allauth.mfa.base.views import authenticate
from allauth.mfa.recovery_codes import views as recovery_codes
from allauth.mfa.totp import views as totp
from allauth.socialaccount.providers.openid_connect import views as provider
from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy

from labsite.accounts import views
from labsite.accounts.access import allow, open_without_second_factor, public
from labsite.accounts.models import EVERYONE
from labsite.accounts.second_factor import own_sign_in
from labsite.accounts.signing_in import SetPassword, SignIn
from labsite.accounts.single_sign_on import may_lead_to_provider, told_if_unreachable

change_password = auth.PasswordChangeView.as_view(
    template_name="form.html",
    success_url=reverse_lazy("home"),
    title="Change password",
    extra_context={"intro": "This signs you out everywhere else, and revokes your API tokens."},
)
sign_in = public(may_lead_to_provider(SignIn.as_view()))


def own(view: Any) -> Any:
    return open_without_second_factor(allow(*EVERYONE)(view))


# django-allauth finds its pages by these names.
SECOND_FACTOR_AND_PROVIDER = [
    path("login/", sign_in, name="account_login"),
    path("login/code/", public(authenticate), name="mfa_authenticate"),
    path("login/<slug:provider_id>/", public(told_if_unreachable(provider.login)), name="openid_connect_login"),
    path(
        "login/<slug:provider_id>/callback/",
        public(told_if_unreachable(provider.callback)),
        name="openid_connect_callback",
    ),
    path("sign-in/", own_sign_in, name="mfa_index"),
    path("sign-in/confirm/", own(reauthenticate), name="account_reauthenticate"),
    path("sign-in/app/", own(totp.activate_totp), name="mfa_activate_totp"),
    path("sign-in/app/remove/", own(totp.deactivate_totp), name="mfa_deactivate_totp"),
    path("sign-in/codes/", own(recovery_codes.view_recovery_codes), name="mfa_view_recovery_codes"),
    path("sign-in/codes/new/", own(recovery_codes.generate_recovery_codes), name="mfa_generate_recovery_codes"),
]
urlpatterns = [
    path("setup/<slug:token>/", views.setup, name="setup"),
    path("login/", sign_in, name="login"),
    *SECOND_FACTOR_AND_PROVIDER,
    path("logout/", public(auth.LogoutView.as_view()), name="logout"),
    path("password/", allow(*EVERYONE)(change_password), name="password_change"),
    path("password/forgotten/", views.password_forgotten, name="password_forgotten"),
    path("password/set/<uidb64>/<token>/", public(SetPassword.as_view()), name="password_set"),
    path("signature/", views.own_signature, name="own_signature"),
    path("lab/", views.lab_details, name="lab_details"),
    path("lab/logo.png", views.lab_logo, name="lab_logo"),
    path("people/", views.user_list, name="user_list"),
    path("people/new/", views.user_edit, name="user_new"),
    path("people/<int:pk>/", views.user_edit, name="user_edit"),
    path("people/<int:pk>/reset/", views.user_reset, name="user_reset"),
]
