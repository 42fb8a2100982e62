from django.contrib.auth import views as auth
from django.urls import path, reverse_lazy

from labsite.accounts import views
from labsite.accounts.access import allow, public
from labsite.accounts.models import EVERYONE

change_password = auth.PasswordChangeView.as_view(
    template_name="form.html", success_url=reverse_lazy("home"), title="Change password"
)
set_password = auth.PasswordResetConfirmView.as_view(
    template_name="accounts/password_set.html",
    success_url=reverse_lazy("home"),
    post_reset_login=True,
    post_reset_login_backend="django.contrib.auth.backends.ModelBackend",
)

urlpatterns = [
    path("setup/<slug:token>/", views.setup, name="setup"),
    path("login/", public(views.SignIn.as_view()), name="login"),
    path("logout/", public(auth.LogoutView.as_view()), name="logout"),
    path("password/", allow(*EVERYONE)(change_password), name="password_change"),
    path("password/forgotten/", views.password_forgotten, name="password_forgotten"),
    path("password/set/<uidb64>/<token>/", public(set_password), name="password_set"),
    path("signature/", views.own_signature, name="own_signature"),
    path("lab/", views.lab_details, name="lab_details"),
    path("people/", views.user_list, name="user_list"),
    path("people/new/", views.user_edit, name="user_new"),
    path("people/<int:pk>/", views.user_edit, name="user_edit"),
    path("people/<int:pk>/reset/", views.user_reset, name="user_reset"),
]
