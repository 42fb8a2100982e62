import django.db.models.deletion
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("equipment", "0001_initial"),
        ("proctor", "0001_initial"),
        ("records", "0001_initial"),
    ]

    operations = [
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
    ]
