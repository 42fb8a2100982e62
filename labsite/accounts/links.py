"""One-time links: to set up the lab, and to choose a password."""

from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from labsite.accounts.models import Lab, User
from labsite.mail.blocks import Block
from labsite.mail.outbox import queue_mail


def setup_token() -> str:
    """It opens the set-up page only while the lab has no users."""
    return salted_hmac("hardpan.setup", "", algorithm="sha256").hexdigest()[:32]


def setup_path() -> str:
    return reverse("setup", args=[setup_token()])


def password_link(user: User, lab: Lab) -> str:
    user_key = urlsafe_base64_encode(str(user.pk).encode())
    return lab.link(reverse("password_set", args=[user_key, default_token_generator.make_token(user)]))


def mail_password_link(user: User, lab: Lab, sender: User | None = None) -> None:
    """For someone who has never had a password it is an invitation, and names their projects."""
    is_invited = not user.has_usable_password() and not user.last_login
    projects = [str(each) for each in user.projects.filter(closed=False)] if is_invited else []
    to_what = projects[0] if len(projects) == 1 else "its portal"
    subject = f"{lab.name} has invited you to {to_what}" if is_invited else f"Choose your password for {lab.name}"
    rows = [("Name", user.name), ("Username", user.username), *(("Project", each) for each in projects)]
    body = [
        Block("lead", subject),
        Block("facts", rows=rows),
        Block("button", "Choose your password", password_link(user, lab)),
        Block("small", "The link works once and expires in three days. If you did not expect this e-mail, ignore it."),
    ]
    queue_mail(user.email, subject, body, sender=sender, secret=True)
