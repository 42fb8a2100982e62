import uuid

import django.db.models.deletion
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import equipment.models.items
import labsite.clock
import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="DriveCylinderCalibration",
            fields=[
                (
                    "calibration_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="equipment.calibration",
                    ),
                ),
                ("empty_g", labsite.fields.ReadingField()),
                ("filled_g", labsite.fields.ReadingField()),
                ("water_temperature_c", labsite.fields.ReadingField()),
                ("inside_diameter_mm", labsite.fields.ReadingField()),
                ("height_mm", labsite.fields.ReadingField()),
                ("certified_volume_cm3", labsite.fields.ReadingField()),
            ],
            options={
                "abstract": False,
            },
            bases=("equipment.calibration",),
        ),
        migrations.AddField(
            model_name="ballooncheck",
            name="volume_unit",
            field=models.CharField(blank=True, help_text="Of the three readings. Blank is ft³.", max_length=3),
        ),
        migrations.AddField(
            model_name="item",
            name="model",
            field=models.CharField(blank=True, max_length=60, verbose_name="make and model"),
        ),
        migrations.CreateModel(
            name="Certification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, unique=True)),
                (
                    "name",
                    models.CharField(
                        help_text="Who gave it, and its number.", max_length=100, verbose_name="certificate"
                    ),
                ),
                ("methods", models.JSONField(default=list)),
                ("since", models.DateField(verbose_name="valid from")),
                ("until", models.DateField(verbose_name="expires")),
                ("file", models.CharField(blank=True, max_length=200)),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("extension", models.CharField(blank=True, max_length=3)),
                (
                    "person",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="certifications",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "ordering": ["person__name", "-until"],
            },
        ),
        migrations.CreateModel(
            name="HistoricalCertification",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("uid", models.UUIDField(db_index=True, default=uuid.uuid4)),
                (
                    "name",
                    models.CharField(
                        help_text="Who gave it, and its number.", max_length=100, verbose_name="certificate"
                    ),
                ),
                ("methods", models.JSONField(default=list)),
                ("since", models.DateField(verbose_name="valid from")),
                ("until", models.DateField(verbose_name="expires")),
                ("file", models.CharField(blank=True, max_length=200)),
                ("sha256", models.CharField(blank=True, max_length=64)),
                ("extension", models.CharField(blank=True, max_length=3)),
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
                (
                    "person",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical certification",
                "verbose_name_plural": "historical certifications",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalIncident",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                (
                    "what",
                    models.CharField(
                        choices=[
                            ("balloon-changed", "Balloon Changed"),
                            ("new-job", "New Job"),
                            ("damaged", "Damaged"),
                            ("repaired", "Repaired"),
                            ("moved", "Moved"),
                        ],
                        max_length=20,
                        verbose_name="what happened",
                    ),
                ),
                ("happened_on", models.DateField(verbose_name="date")),
                ("note", models.CharField(blank=True, max_length=300)),
                ("logged_at", models.DateTimeField(default=labsite.clock.now)),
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
                (
                    "item",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
                (
                    "logged_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
            options={
                "verbose_name": "historical incident",
                "verbose_name_plural": "historical incidents",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalItem",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("type", models.CharField(choices=equipment.models.items.item_types, max_length=20)),
                (
                    "code",
                    models.CharField(
                        help_text="As marked on the item, such as V-1.", max_length=30, verbose_name="number"
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=150)),
                ("model", models.CharField(blank=True, max_length=60, verbose_name="make and model")),
                ("serial_number", models.CharField(blank=True, max_length=60)),
                (
                    "retired_on",
                    models.DateField(
                        blank=True, help_text="Its last day of use. It is not offered for later tests.", null=True
                    ),
                ),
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
                "verbose_name": "historical item",
                "verbose_name_plural": "historical items",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalSetting",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("name", models.CharField(db_index=True, max_length=60)),
                ("value", labsite.fields.ReadingField()),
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
                "verbose_name": "historical setting",
                "verbose_name_plural": "historical settings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalTare",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("number", models.CharField(max_length=20)),
                ("weight", labsite.fields.ReadingField()),
                ("unit", models.CharField(choices=[("g", "grams"), ("lb", "pounds")], default="g", max_length=2)),
                ("weighed_on", models.DateField()),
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
                "verbose_name": "historical tare",
                "verbose_name_plural": "historical tares",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
    ]
