"""The lab, and the people who sign in to it."""

import hashlib
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date
from functools import cache
from typing import Any, ClassVar
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.db.models.functions import Length
from django.utils import timezone

from labsite.history.tracking import KeepsHistory, history_of_all_but, lab_locked
from labsite.regions import DEFAULT, REGIONS, using_region


class Role(models.TextChoices):
    TECHNICIAN = "technician"
    SUPERVISOR = "supervisor"
    CONTRACTOR = "contractor", "Contractor or client"
    ADMIN = "admin"


REVIEWERS = (Role.SUPERVISOR, Role.ADMIN)
STAFF = (Role.TECHNICIAN, *REVIEWERS)
EVERYONE = (*STAFF, Role.CONTRACTOR)
DISCLAIMER = (
    "These results relate only to the places tested, on the dates given. Do not reproduce this report except in full."
)


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))


class User(KeepsHistory, AbstractBaseUser):
    HISTORY_TITLE = "People"

    uid = models.UUIDField(unique=True, default=uuid.uuid4, help_text="A tablet files this user's entries under it.")
    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField("full name", max_length=100, help_text="As it prints on reports.")
    email = models.EmailField("e-mail", blank=True)
    role = models.CharField(max_length=20, choices=Role, default=Role.TECHNICIAN)
    is_active = models.BooleanField("may sign in", default=True)
    title = models.CharField(max_length=60, blank=True, help_text="Such as: P.Eng., Materials Engineer.")
    licence_number = models.CharField(max_length=40, blank=True)
    times_closed = models.PositiveIntegerField(default=0, help_text="A session ends when this rises.")

    history = history_of_all_but("password", "last_login", "times_closed")

    USERNAME_FIELD = "username"
    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        ordering = ["name"]
        constraints = [models.CheckConstraint(condition=models.Q(role__in=Role.values), name="user_role_known")]

    def __str__(self) -> str:
        return self.name

    def save(self, *args: Any, **kwargs: Any) -> None:
        """A new password revokes API tokens. Closing the account, or opening it again, also ends sessions and links."""
        if self._state.adding or kwargs.get("update_fields") == ["last_login"]:
            return super().save(*args, **kwargs)
        with lab_locked():
            stored = User.objects.filter(pk=self.pk)
            switched = stored.exclude(is_active=self.is_active).update(times_closed=models.F("times_closed") + 1)
            self.times_closed = stored.get().times_closed
            if switched or self._password is not None:  # type: ignore[attr-defined]
                self.tokens.filter(revoked_at=None).update(revoked_at=timezone.now())
            if switched:
                self.socialaccount_set.all().delete()  # type: ignore[attr-defined]
            super().save(*args, **kwargs)

    def get_session_auth_hash(self) -> str:
        return super().get_session_auth_hash() + (f":{self.times_closed}" if self.times_closed else "")

    @classmethod
    def normalize_username(cls, username: str) -> str:
        """Tablets capitalise the first letter."""
        return super().normalize_username(username).strip().lower()

    @property
    def in_lab(self) -> bool:
        return self.role in STAFF

    @property
    def reviews(self) -> bool:
        return self.role in REVIEWERS

    @property
    def is_admin(self) -> bool:
        return self.role == Role.ADMIN


class Signature(models.Model):
    """A picture of a reviewer's signature or seal. It goes only on the reports that they issue themselves."""

    user = models.OneToOneField(User, models.PROTECT, primary_key=True, related_name="+")
    png = models.BinaryField()

    def __str__(self) -> str:
        return f"Signature of {self.user}"


class Lab(KeepsHistory):
    """One row."""

    HISTORY_TITLE = "Lab details"

    name = models.CharField("lab name", max_length=100)
    address = models.TextField(max_length=300, blank=True, help_text="Printed in the letterhead.")
    logo_png = models.BinaryField(default=b"")
    logo_size = 0
    """In bytes. Only `current` fills it in."""
    region = models.CharField(
        max_length=10,
        choices=[(key, each.name) for key, each in REGIONS.items()],
        default=DEFAULT,
        help_text="It sets spelling, °F or °C, the order of dates, the paper, and the units of a new project.",
    )
    time_zone = models.CharField(max_length=64, default="UTC")
    paper = models.CharField(max_length=10, choices=[("Letter", "Letter"), ("A4", "A4")], default="Letter")
    site_url = models.URLField("web address", blank=True, help_text="Where people reach Hardpan, for links in e-mail.")
    self_approval = models.BooleanField(
        "supervisors may approve their own work", default=False, help_text="The report then says so."
    )
    disclaimer = models.TextField(max_length=600, default=DISCLAIMER, blank=True, help_text="Printed on each report.")
    warns_of_certification = models.BooleanField(
        "warn when a test is made without a certification", default=False, help_text="They are listed under Equipment."
    )
    needs_second_factor = models.BooleanField(
        "supervisors and admins must use a second factor",
        default=False,
        help_text="Each is asked to set one up before they can go on.",
    )
    is_demo = models.BooleanField(default=False)
    awaits_sealing = models.BooleanField(default=False, help_text="Its data is from before the chain: see `upgrading`.")
    history = history_of_all_but("logo_png", "awaits_sealing")

    class Meta:
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="lab_is_one")]

    def __str__(self) -> str:
        return self.name

    def extras(self) -> dict[str, Any]:
        return {"logo": hashlib.sha256(self.logo_png).hexdigest()[:12] if self.logo_png else ""}

    @classmethod
    def current(cls) -> "Lab":
        """The logo is left in the database, and `logo_size` says whether there is one."""
        return next(iter(cls.objects.raw(*cls._current_sql())), None) or cls(pk=1, name="Hardpan")

    @classmethod
    @cache
    def _current_sql(cls) -> tuple[str, Any]:
        """Every request reads the lab, and writing this query takes longer than running it."""
        found = cls.objects.defer("logo_png").annotate(logo_size=Length("logo_png")).filter(pk=1)
        return found.query.sql_with_params()

    @classmethod
    def lock(cls) -> "Lab":
        """Inside a transaction, waits for every other writer of records.

        SQLite does this by itself. On PostgreSQL it keeps a test from being approved while its curve is voided, and
        two sheets from taking one number.
        """
        return cls.objects.select_for_update().defer("logo_png").get(pk=1)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @contextmanager
    def localized(self) -> Iterator[None]:
        """Inside it, times are in the lab's zone, and words and dates are those of its region."""
        with timezone.override(self.zone), using_region(REGIONS[self.region]):
            yield

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)

    def link(self, path: str) -> str:
        return (settings.SITE_URL or self.site_url).rstrip("/") + path


def closed_addresses(addresses: Iterable[str]) -> set[str]:
    """Those that belong only to people who may no longer sign in."""
    closed = User.objects.filter(is_active=False).exclude(email="").values_list("email", flat=True)
    lower = {email.lower() for email in closed}
    return {
        address
        for address in addresses
        if address.lower() in lower and not User.objects.filter(email__iexact=address, is_active=True).exists()
    }
