import django.db.models.deletion
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0003_release_3"),
        ("proctor", "0003_effort_of_lab_curves"),
        ("records", "0006_await_comparing"),
    ]

    operations = [
        migrations.AddField(
            model_name="aashtoproctor",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="atterbergtest",
            name="oven_dried_liquid_limit",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="atterbergtest",
            name="reported_plasticity_index",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="atterbergtest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="proctor",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="peat",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="wants_moisture",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="wants_rock_gravity",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sample",
            name="wants_specific_gravity",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="cumulative",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="passing_split_g",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="reported_cobbles_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="reported_fines_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="reported_gravel_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="reported_parted_at",
            field=models.CharField(blank=True, max_length=4),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="reported_sand_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sievetest",
            name="washed_part",
            field=models.CharField(blank=True, max_length=5),
        ),
        migrations.AddField(
            model_name="suppliedcurve",
            name="has_own_source",
            field=models.BooleanField(default=False, help_text="Of a copy: its source is not taken from its origin."),
        ),
        migrations.CreateModel(
            name="MoistureTest",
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
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan_g", labsite.fields.ReadingField()),
                ("dry_soil_pan_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                ("tared", models.BooleanField(blank=True, default=False)),
                ("reported_moisture_pct", labsite.fields.ReadingField()),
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
                    "logged_sample",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.sample",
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
            name="RockGravityTest",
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
                ("dry_g", labsite.fields.ReadingField()),
                ("surface_dry_g", labsite.fields.ReadingField()),
                ("in_water_g", labsite.fields.ReadingField()),
                ("reported_bulk_specific_gravity", labsite.fields.ReadingField()),
                ("reported_absorption_pct", labsite.fields.ReadingField()),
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
                    "logged_sample",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.sample",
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
            name="SpecificGravityTest",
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
                ("dry_soil_g", labsite.fields.ReadingField()),
                ("flask_water_g", labsite.fields.ReadingField()),
                ("flask_soil_water_g", labsite.fields.ReadingField()),
                (
                    "temperature_unit",
                    models.CharField(default="c", help_text="That of its temperature, as typed.", max_length=1),
                ),
                ("water_temperature_c", labsite.fields.ReadingField()),
                ("reported_specific_gravity", labsite.fields.ReadingField()),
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
                    "logged_sample",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.sample",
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
    ]
