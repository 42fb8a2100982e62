import django.db.models.deletion
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("records", "0001_initial"),
    ]

    operations = [
        migrations.CreateModel(
            name="Curve",
            fields=[
                (
                    "record_ptr",
                    models.OneToOneField(
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        related_name="as_curve",
                        serialize=False,
                        to="records.record",
                    ),
                ),
                ("source", models.CharField(blank=True, max_length=150)),
                ("soil_class", models.CharField(blank=True, max_length=2)),
                ("relative_density", labsite.fields.ReadingField()),
                ("peak_max_dry_density", labsite.fields.ReadingField()),
                ("peak_optimum_moisture_pct", labsite.fields.ReadingField()),
                ("oversize_pct", labsite.fields.ReadingField()),
                ("oversize_relative_density", labsite.fields.ReadingField()),
                ("oversize_moisture_pct", labsite.fields.ReadingField()),
                ("mold_mm", models.PositiveSmallIntegerField(null=True)),
            ],
            bases=("records.record",),
        ),
        migrations.CreateModel(
            name="AashtoProctor",
            fields=[
                (
                    "curve_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="proctor.curve",
                    ),
                ),
                ("peak_reason", models.CharField(blank=True, max_length=300)),
                ("procedure", models.CharField(blank=True, max_length=1)),
                ("mass_unit", models.CharField(default="g", max_length=2)),
                ("pan_unit", models.CharField(default="g", max_length=2)),
                ("empty_mold", labsite.fields.ReadingField()),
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
                    "mold",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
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
                    "rammer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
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
            ],
            options={
                "abstract": False,
            },
            bases=("proctor.curve", models.Model),
        ),
        migrations.CreateModel(
            name="Proctor",
            fields=[
                (
                    "curve_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="proctor.curve",
                    ),
                ),
                ("peak_reason", models.CharField(blank=True, max_length=300)),
                ("mold_g", labsite.fields.ReadingField()),
                ("sample_g", labsite.fields.ReadingField()),
                ("retained_5000_g", labsite.fields.ReadingField()),
                ("retained_20000_g", labsite.fields.ReadingField()),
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
                    "mold",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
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
                    "rammer",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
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
            ],
            options={
                "abstract": False,
            },
            bases=("proctor.curve", models.Model),
        ),
        migrations.CreateModel(
            name="SuppliedCurve",
            fields=[
                (
                    "curve_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="proctor.curve",
                    ),
                ),
                ("supplier", models.CharField(blank=True, max_length=150)),
                ("supplier_method", models.CharField(blank=True, max_length=150)),
                ("mold_diameter_mm", labsite.fields.ReadingField()),
            ],
            bases=("proctor.curve",),
        ),
        migrations.CreateModel(
            name="AashtoRun",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("water_added_g", labsite.fields.ReadingField()),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("left_out", models.CharField(blank=True, max_length=200)),
                ("soil_mold", labsite.fields.ReadingField()),
                ("wet_soil_pan", labsite.fields.ReadingField()),
                ("dry_soil_pan", labsite.fields.ReadingField()),
                ("pan", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="proctor.aashtoproctor",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [models.UniqueConstraint(fields=("record", "position"), name="proctor_aashtorun_once")],
            },
        ),
        migrations.CreateModel(
            name="OnePoint",
            fields=[
                (
                    "proctor_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="proctor.proctor",
                    ),
                ),
                ("remaining_wet_soil_g", labsite.fields.ReadingField()),
                ("lime_treated", models.BooleanField(blank=True, default=False)),
                ("dug_at", models.DateTimeField(blank=True, null=True)),
                ("wetted_at", models.DateTimeField(blank=True, null=True)),
                ("compacted_at", models.DateTimeField(blank=True, null=True)),
                (
                    "serves",
                    models.ForeignKey(
                        help_text="The field test's first revision.",
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="records.record",
                        to_field="uid",
                    ),
                ),
            ],
            options={
                "abstract": False,
            },
            bases=("proctor.proctor",),
        ),
        migrations.CreateModel(
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("water_added_g", labsite.fields.ReadingField()),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("left_out", models.CharField(blank=True, max_length=200)),
                ("soil_mold_g", labsite.fields.ReadingField()),
                ("wet_soil_pan_g", labsite.fields.ReadingField()),
                ("dry_soil_pan_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="proctor.proctor",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [models.UniqueConstraint(fields=("record", "position"), name="proctor_run_once")],
            },
        ),
        migrations.CreateModel(
            name="SuppliedPoint",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("moisture_pct", labsite.fields.ReadingField()),
                ("dry_density", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="proctor.suppliedcurve",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="proctor_suppliedpoint_once")
                ],
            },
        ),
    ]
