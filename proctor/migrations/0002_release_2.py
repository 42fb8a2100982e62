import django.db.models.deletion
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0002_release_2"),
        ("proctor", "0001_initial"),
        ("records", "0002_release_2"),
    ]

    operations = [
        migrations.CreateModel(
            name="Sample",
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
                ("field_number", models.CharField(blank=True, max_length=12)),
                ("source", models.CharField(blank=True, max_length=150)),
                ("description", models.CharField(blank=True, max_length=150)),
                ("wants_proctor", models.BooleanField(blank=True, default=False)),
                ("wants_sieve", models.BooleanField(blank=True, default=False)),
                ("wants_limits", models.BooleanField(blank=True, default=False)),
                ("due_on", models.DateField(blank=True, null=True)),
            ],
            bases=("records.record",),
        ),
        migrations.AddField(
            model_name="curve",
            name="effort",
            field=models.CharField(
                blank=True,
                help_text="Null on a supplied curve whose entry never had this line.",
                max_length=8,
                null=True,
            ),
        ),
        migrations.AddField(
            model_name="suppliedcurve",
            name="origin",
            field=models.ForeignKey(
                help_text="The library's curve that it copies and follows.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proctor.curve",
            ),
        ),
        migrations.AddField(
            model_name="suppliedcurve",
            name="oversize_sieve_mm",
            field=labsite.fields.ReadingField(),
        ),
        migrations.CreateModel(
            name="AtterbergTest",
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
                ("non_plastic", models.BooleanField(blank=True, default=False)),
                ("reported_liquid_limit", labsite.fields.ReadingField()),
                ("reported_plastic_limit", labsite.fields.ReadingField()),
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
            ],
            options={
                "abstract": False,
            },
            bases=("records.record", models.Model),
        ),
        migrations.AddField(
            model_name="curve",
            name="logged_sample",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proctor.sample",
            ),
        ),
        migrations.CreateModel(
            name="SieveTest",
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
                ("dry_mass_g", labsite.fields.ReadingField()),
                ("washed_dry_mass_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                ("split_size_mm", labsite.fields.ReadingField()),
                ("split_dry_mass_g", labsite.fields.ReadingField()),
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
            name="AtterbergTrial",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("limit", models.CharField(blank=True, max_length=7)),
                ("blows", labsite.fields.ReadingField()),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan_g", labsite.fields.ReadingField()),
                ("dry_soil_pan_g", labsite.fields.ReadingField()),
                ("pan_g", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="proctor.atterbergtest",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="proctor_atterbergtrial_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="SieveRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("size_mm", labsite.fields.ReadingField()),
                ("retained_g", labsite.fields.ReadingField()),
                ("least_passing_pct", labsite.fields.ReadingField()),
                ("most_passing_pct", labsite.fields.ReadingField()),
                ("reported_passing_pct", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="proctor.sievetest",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [models.UniqueConstraint(fields=("record", "position"), name="proctor_sieverow_once")],
            },
        ),
    ]
