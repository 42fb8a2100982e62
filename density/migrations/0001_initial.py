import uuid

import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import labsite.clock
import labsite.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("proctor", "0001_initial"),
        ("projects", "0001_initial"),
        ("records", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="GaugeCalibration",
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
                ("certificate_number", models.CharField(blank=True, max_length=60)),
                ("calibrated_by", models.CharField(blank=True, max_length=100)),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="StandardCount",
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
                ("density_count", labsite.fields.ReadingField()),
                ("moisture_count", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="Receipt",
            fields=[
                ("send", models.UUIDField(primary_key=True, serialize=False)),
                ("version", models.PositiveIntegerField(help_text="Of the record, once the send was done.")),
                ("refusal", models.TextField(blank=True, help_text="Why it was saved but not submitted.")),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.record",
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Specification",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("lineage", models.UUIDField(default=uuid.uuid4)),
                ("revision", models.PositiveIntegerField(default=0)),
                ("latest", models.BooleanField(default=True)),
                ("name", models.CharField(help_text="Such as: Embankment, or Top 0.3 m.", max_length=60)),
                ("least_pct", labsite.fields.ReadingField(verbose_name="least percent compaction")),
                (
                    "most_pct",
                    labsite.fields.ReadingField(
                        help_text="Blank for no upper limit.", verbose_name="greatest percent compaction"
                    ),
                ),
                (
                    "most_dry_pct",
                    labsite.fields.ReadingField(
                        help_text="In points of moisture. Blank for no limit; 0 for no drier than optimum.",
                        signed=True,
                        verbose_name="moisture may be this far below optimum",
                    ),
                ),
                (
                    "most_wet_pct",
                    labsite.fields.ReadingField(
                        help_text="Blank for no limit.",
                        signed=True,
                        verbose_name="moisture may be this far above optimum",
                    ),
                ),
                (
                    "whole_percent",
                    models.BooleanField(
                        default=False,
                        help_text="Then 94.5 % meets 95 %.",
                        verbose_name="judge compaction to a whole percent",
                    ),
                ),
                ("retired", models.BooleanField(default=False, help_text="It is no longer offered for new tests.")),
                ("made_at", models.DateTimeField(default=labsite.clock.now)),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="specifications",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "ordering": ["name", "-revision"],
            },
        ),
        migrations.CreateModel(
            name="FieldTest",
            fields=[
                (
                    "record_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="records.record",
                    ),
                ),
                (
                    "station",
                    models.DecimalField(
                        blank=True, decimal_places=3, help_text="Metres or feet.", max_digits=10, null=True
                    ),
                ),
                ("offset", models.CharField(blank=True, max_length=40)),
                ("depth", models.CharField(blank=True, max_length=40)),
                ("lift", labsite.fields.ReadingField()),
                ("soil_class", models.CharField(blank=True, max_length=2)),
                ("estimated_moisture", models.CharField(blank=True, max_length=40)),
                ("estimated_compaction", models.CharField(blank=True, max_length=40)),
                ("compaction_equipment", models.TextField(blank=True, max_length=500)),
                ("latitude", labsite.fields.ReadingField(signed=True)),
                ("longitude", labsite.fields.ReadingField(signed=True)),
                ("compaction_pct", models.FloatField(null=True)),
                ("moisture_pct", models.FloatField(null=True)),
                ("dry_density", models.FloatField(null=True)),
                (
                    "balance",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
                (
                    "curve",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.curve",
                    ),
                ),
                (
                    "oven",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
                (
                    "retest_of",
                    models.ForeignKey(
                        help_text="The failed test's first revision.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.record",
                        to_field="uid",
                    ),
                ),
                (
                    "sieve",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="density.specification",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("records.record", models.Model),
        ),
        migrations.CreateModel(
            name="BalloonTest",
            fields=[
                (
                    "fieldtest_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.fieldtest",
                    ),
                ),
                ("material", models.CharField(blank=True, max_length=30)),
                ("max_particle_size_um", labsite.fields.ReadingField()),
                ("asphalt_contaminated", models.BooleanField(blank=True, default=False)),
                ("initial_reading", labsite.fields.ReadingField()),
                ("final_reading", labsite.fields.ReadingField()),
                ("soil_rocks_container_g", labsite.fields.ReadingField()),
                ("rocks_g", labsite.fields.ReadingField()),
                ("passing_20000_g", labsite.fields.ReadingField()),
                ("container_number", models.CharField(blank=True, max_length=20)),
                ("container_g", labsite.fields.ReadingField()),
                ("drying", models.CharField(blank=True, max_length=10)),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan_g", labsite.fields.ReadingField()),
                ("dry_soil_pan_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                (
                    "volutester",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("density.fieldtest",),
        ),
        migrations.CreateModel(
            name="DakotaBalloonTest",
            fields=[
                (
                    "fieldtest_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.fieldtest",
                    ),
                ),
                ("max_particle_size_mm", labsite.fields.ReadingField()),
                ("soil_unit", models.CharField(default="lb", max_length=2)),
                ("wet_soil", labsite.fields.ReadingField()),
                ("drying", models.CharField(blank=True, max_length=10)),
                ("pan_unit", models.CharField(default="g", max_length=2)),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan", labsite.fields.ReadingField()),
                ("dry_soil_pan", labsite.fields.ReadingField()),
                ("pan", labsite.fields.ReadingField()),
                ("initial_reading_ft3", labsite.fields.ReadingField()),
                ("final_reading_ft3", labsite.fields.ReadingField()),
                ("speedy_moisture_pct", labsite.fields.ReadingField()),
                (
                    "volutester",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("density.fieldtest",),
        ),
        migrations.CreateModel(
            name="NuclearTest",
            fields=[
                (
                    "fieldtest_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.fieldtest",
                    ),
                ),
                ("mode", models.CharField(blank=True, max_length=12)),
                ("probe_depth", labsite.fields.ReadingField()),
                ("wet_density", labsite.fields.ReadingField()),
                ("gauge_moisture_pct", labsite.fields.ReadingField()),
                ("oven_moisture_pct", labsite.fields.ReadingField()),
                (
                    "gauge",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("density.fieldtest",),
        ),
        migrations.CreateModel(
            name="SandConeTest",
            fields=[
                (
                    "fieldtest_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.fieldtest",
                    ),
                ),
                ("max_particle_size_mm", labsite.fields.ReadingField()),
                ("soil_unit", models.CharField(default="lb", max_length=2)),
                ("wet_soil", labsite.fields.ReadingField()),
                ("drying", models.CharField(blank=True, max_length=10)),
                ("pan_unit", models.CharField(default="g", max_length=2)),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan", labsite.fields.ReadingField()),
                ("dry_soil_pan", labsite.fields.ReadingField()),
                ("pan", labsite.fields.ReadingField()),
                ("sand_unit", models.CharField(default="lb", max_length=2)),
                ("apparatus_before", labsite.fields.ReadingField()),
                ("apparatus_after", labsite.fields.ReadingField()),
                (
                    "cone",
                    models.ForeignKey(
                        blank=True,
                        help_text="It names cone and bag.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.sandcalibration",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("density.fieldtest",),
        ),
        migrations.CreateModel(
            name="Failure",
            fields=[
                (
                    "test",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.PROTECT,
                        primary_key=True,
                        related_name="failure",
                        serialize=False,
                        to="records.record",
                    ),
                ),
                ("is_open", models.BooleanField()),
                ("why", models.CharField(max_length=200)),
                ("standing", models.TextField(help_text="Its retests, or who accepted it and why.")),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
            ],
            options={
                "indexes": [
                    models.Index(condition=models.Q(("is_open", True)), fields=["project"], name="failure_open")
                ],
            },
        ),
        migrations.AddConstraint(
            model_name="specification",
            constraint=models.UniqueConstraint(fields=("lineage", "revision"), name="specification_revision_once"),
        ),
        migrations.AddConstraint(
            model_name="specification",
            constraint=models.UniqueConstraint(
                models.F("project"),
                django.db.models.functions.text.Lower("name"),
                condition=models.Q(("latest", True)),
                name="specification_name_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="specification",
            constraint=models.CheckConstraint(
                condition=models.Q(("least_pct__isnull", False)), name="specification_has_least"
            ),
        ),
    ]
