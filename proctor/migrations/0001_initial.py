import django.db.models.deletion
from django.db import migrations, models

import equipment.using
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
                ("mold_mm", models.PositiveSmallIntegerField(null=True)),
            ],
            bases=("records.record",),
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
                ("mold_g", labsite.fields.ReadingField()),
                ("sample_g", labsite.fields.ReadingField()),
                ("retained_5000_g", labsite.fields.ReadingField()),
                ("peak_reason", models.CharField(blank=True, max_length=300)),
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
            ],
            bases=(equipment.using.UsesEquipment, "proctor.curve"),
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
            name="Run",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("soil_mold_g", labsite.fields.ReadingField()),
                ("water_added_g", labsite.fields.ReadingField()),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan_g", labsite.fields.ReadingField()),
                ("dry_soil_pan_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                ("left_out", models.CharField(blank=True, max_length=200)),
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
