"""One-time links: to set up the lab, and to choose a password."""

from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from labsite.accounts.models import Lab, User
from labsite.mail.outbox import queue_mail


def setup_token() -> str:
    """It opens the set-up page only while the lab has no users."""
    return salted_hmac("hardpan.setup", "", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str:
    return reverse("setup", args=[setup_token()])


def password_link(user: User, lab: Lab) -> str:
    user_key = urlsafe_base64_encode(str(user.pk).encode())
    return lab.link(reverse("password_set", args=[user_key, default_token_generator.make_token(user)]))


def mail_password_link(user: User, lab: Lab) -> None:
    body = (
        f"{user.name},\n\nThis link lets you choose your password for {lab.name}. It works once, for three days.\n\n"
        f"{password_link(user, lab)}\n\nYour username is {user.username}. If you did not expect this, ignore it.\n"
    )
    queue_mail(user.email, f"Choose your password for {lab.name}", body, secret=True)
