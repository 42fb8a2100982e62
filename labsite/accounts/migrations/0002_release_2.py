import uuid

import django.contrib.auth.validators
import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("accounts", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Signature",
            fields=[
                (
                    "user",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="+",
                        serialize=False,
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                ("png", models.BinaryField()),
            ],
        ),
        migrations.AddField(
            model_name="lab",
            name="awaits_sealing",
            field=models.BooleanField(default=False, help_text="Its data is from before the chain: see `upgrading`."),
        ),
        migrations.AddField(
            model_name="lab",
            name="disclaimer",
            field=models.TextField(
                blank=True,
                default="These results relate only to the places tested, on the dates given. Do not reproduce this report except in full.",
                help_text="Printed on each report.",
                max_length=600,
            ),
        ),
        migrations.AddField(
            model_name="lab",
            name="needs_second_factor",
            field=models.BooleanField(
                default=False,
                help_text="Each is asked to set one up before they can go on.",
                verbose_name="supervisors and admins must use a second factor",
            ),
        ),
        migrations.AddField(
            model_name="lab",
            name="warns_of_certification",
            field=models.BooleanField(
                default=False,
                help_text="They are listed under Equipment.",
                verbose_name="warn when a test is made without a certification",
            ),
        ),
        migrations.AddField(
            model_name="user",
            name="licence_number",
            field=models.CharField(blank=True, max_length=40),
        ),
        migrations.AddField(
            model_name="user",
            name="times_closed",
            field=models.PositiveIntegerField(default=0, help_text="A session ends when this rises."),
        ),
        migrations.AddField(
            model_name="user",
            name="title",
            field=models.CharField(blank=True, help_text="Such as: P.Eng., Materials Engineer.", max_length=60),
        ),
        migrations.AlterField(
            model_name="user",
            name="role",
            field=models.CharField(
                choices=[
                    ("technician", "Technician"),
                    ("supervisor", "Supervisor"),
                    ("contractor", "Contractor or client"),
                    ("admin", "Admin"),
                ],
                default="technician",
                max_length=20,
            ),
        ),
        migrations.CreateModel(
            name="HistoricalLab",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("name", models.CharField(max_length=100, verbose_name="lab name")),
                ("address", models.TextField(blank=True, help_text="Printed in the letterhead.", max_length=300)),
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
                (
                    "disclaimer",
                    models.TextField(
                        blank=True,
                        default="These results relate only to the places tested, on the dates given. Do not reproduce this report except in full.",
                        help_text="Printed on each report.",
                        max_length=600,
                    ),
                ),
                (
                    "warns_of_certification",
                    models.BooleanField(
                        default=False,
                        help_text="They are listed under Equipment.",
                        verbose_name="warn when a test is made without a certification",
                    ),
                ),
                (
                    "needs_second_factor",
                    models.BooleanField(
                        default=False,
                        help_text="Each is asked to set one up before they can go on.",
                        verbose_name="supervisors and admins must use a second factor",
                    ),
                ),
                ("is_demo", models.BooleanField(default=False)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical lab",
                "verbose_name_plural": "historical labs",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalUser",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                (
                    "uid",
                    models.UUIDField(
                        db_index=True, default=uuid.uuid4, help_text="A tablet files this user's entries under it."
                    ),
                ),
                (
                    "username",
                    models.CharField(
                        db_index=True,
                        max_length=150,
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
                            ("contractor", "Contractor or client"),
                            ("admin", "Admin"),
                        ],
                        default="technician",
                        max_length=20,
                    ),
                ),
                ("is_active", models.BooleanField(default=True, verbose_name="may sign in")),
                (
                    "title",
                    models.CharField(blank=True, help_text="Such as: P.Eng., Materials Engineer.", max_length=60),
                ),
                ("licence_number", models.CharField(blank=True, max_length=40)),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "history_user",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.SET_NULL,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical user",
                "verbose_name_plural": "historical users",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
