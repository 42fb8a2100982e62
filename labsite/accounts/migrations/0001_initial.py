import uuid

import django.contrib.auth.validators
from django.db import migrations, models


class Migration(migrations.Migration):
    initial = True

    dependencies = []

    operations = [
        migrations.CreateModel(
            name="User",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("password", models.CharField(max_length=128, verbose_name="password")),
                ("last_login", models.DateTimeField(blank=True, null=True, verbose_name="last login")),
                (
                    "uid",
                    models.UUIDField(
                        default=uuid.uuid4, help_text="A tablet files this user's entries under it.", unique=True
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        max_length=150,
                        unique=True,
                        validators=[django.contrib.auth.validators.UnicodeUsernameValidator()],
                    ),
                ),
                (
                    "name",
                    models.CharField(help_text="As it prints on reports.", max_length=100, verbose_name="full name"),
                ),
                ("email", models.EmailField(blank=True, max_length=254, verbose_name="e-mail")),
                (
                    "role",
                    models.CharField(
                        choices=[
                            ("technician", "Technician"),
                            ("supervisor", "Supervisor"),
                            ("contractor", "Contractor"),
                            ("admin", "Admin"),
                        ],
                        default="technician",
                        max_length=20,
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
            ],
            options={
                "ordering": ["name"],
                "constraints": [
                    models.CheckConstraint(
                        condition=models.Q(("role__in", ["technician", "supervisor", "contractor", "admin"])),
                        name="user_role_known",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Lab",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100, verbose_name="lab name")),
                ("address", models.TextField(blank=True, help_text="Printed in the letterhead.", max_length=300)),
                ("logo_png", models.BinaryField(default=b"")),
                ("time_zone", models.CharField(default="UTC", max_length=64)),
                (
                    "paper",
                    models.CharField(choices=[("Letter", "Letter"), ("A4", "A4")], default="Letter", max_length=10),
                ),
                (
                    "site_url",
                    models.URLField(
                        blank=True,
                        help_text="Where people reach Hardpan, for links in e-mail.",
                        verbose_name="web address",
                    ),
                ),
                (
                    "self_approval",
                    models.BooleanField(
                        default=False,
                        help_text="The report then says so.",
                        verbose_name="supervisors may approve their own work",
                    ),
                ),
                ("is_demo", models.BooleanField(default=False)),
            ],
            options={
                "constraints": [models.CheckConstraint(condition=models.Q(("id", 1)), name="lab_is_one")],
            },
        ),
    ]
