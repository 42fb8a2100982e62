import django.db.models.deletion
import django.db.models.functions.text
from django.conf import settings
from django.db import migrations, models

import equipment.models.items
import labsite.clock
import labsite.fields


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("records", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Calibration",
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
                    "due_on",
                    models.DateField(blank=True, help_text="As typed. Blank leaves it to the interval.", null=True),
                ),
                ("valid_until", models.DateField()),
                ("failed", models.BooleanField(default=False, help_text="A measured value is outside its tolerance.")),
            ],
            bases=("records.record",),
        ),
        migrations.CreateModel(
            name="Setting",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=60, unique=True)),
                ("value", labsite.fields.ReadingField()),
            ],
        ),
        migrations.CreateModel(
            name="BalanceCheck",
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
                ("mass_unit", models.CharField(default="g", max_length=2)),
                ("readability", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="BalloonCheck",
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
                ("known_volume_ft3", labsite.fields.ReadingField()),
                ("initial_reading_ft3", labsite.fields.ReadingField()),
                ("final_reading_ft3", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="ContainerCalibration",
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
        migrations.CreateModel(
            name="CylinderChart",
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
                ("cylinder_unit", models.CharField(default="cm3", max_length=3)),
                ("water_temperature_c", labsite.fields.ReadingField()),
                ("temperature_correction", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="MoldCalibration",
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
                ("mold_diameter_mm", labsite.fields.ReadingField()),
                ("mold_g", labsite.fields.ReadingField()),
            ],
            options={
                "abstract": False,
            },
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="OvenCheck",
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
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="PressureCalibration",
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
                ("gauge_reading", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="RammerCheck",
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
                ("effort", models.CharField(blank=True, max_length=10)),
                ("mass_kg", labsite.fields.ReadingField()),
                ("face_diameter_mm", labsite.fields.ReadingField()),
                ("drop_mm", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="SieveCheck",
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
                ("nominal_opening_mm", labsite.fields.ReadingField()),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="Item",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("type", models.CharField(choices=equipment.models.items.item_types, max_length=20)),
                (
                    "code",
                    models.CharField(
                        help_text="As marked on the item, such as V-1.", max_length=30, verbose_name="number"
                    ),
                ),
                ("description", models.CharField(blank=True, max_length=150)),
                ("serial_number", models.CharField(blank=True, max_length=60)),
                (
                    "retired_on",
                    models.DateField(
                        blank=True, help_text="Its last day of use. It is not offered for later tests.", null=True
                    ),
                ),
            ],
            options={
                "ordering": ["type", "code"],
                "constraints": [
                    models.UniqueConstraint(
                        models.F("type"),
                        django.db.models.functions.text.Lower("code"),
                        name="item_code_once",
                        violation_error_message="That number is already in use.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="Incident",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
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
                (
                    "logged_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
                (
                    "withdrawn_by",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "item",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="incidents", to="equipment.item"
                    ),
                ),
            ],
            options={
                "ordering": ["happened_on", "pk"],
            },
        ),
        migrations.AddField(
            model_name="calibration",
            name="item",
            field=models.ForeignKey(
                on_delete=django.db.models.deletion.PROTECT, related_name="calibrations", to="equipment.item"
            ),
        ),
        migrations.AddField(
            model_name="calibration",
            name="partner",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="equipment.item",
            ),
        ),
        migrations.CreateModel(
            name="Tare",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("number", models.CharField(max_length=20)),
                ("weight", labsite.fields.ReadingField()),
                ("unit", models.CharField(choices=[("g", "grams"), ("lb", "pounds")], default="g", max_length=2)),
                ("weighed_on", models.DateField()),
            ],
            options={
                "ordering": ["number"],
                "constraints": [
                    models.UniqueConstraint(
                        django.db.models.functions.text.Lower("number"),
                        models.F("unit"),
                        name="tare_once",
                        violation_error_message="That number already has a tare.",
                    )
                ],
            },
        ),
        migrations.CreateModel(
            name="SandCalibration",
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
                ("mass_unit", models.CharField(default="g", max_length=2)),
                (
                    "container",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="equipment.item",
                    ),
                ),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="BalanceLoad",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("test_weight", labsite.fields.ReadingField()),
                ("shown", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="equipment.balancecheck",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="equipment_balanceload_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="ChartRow",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("scale_reading", labsite.fields.ReadingField()),
                ("actual_volume", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="equipment.cylinderchart",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [models.UniqueConstraint(fields=("record", "position"), name="equipment_chartrow_once")],
            },
        ),
        migrations.CreateModel(
            name="OvenPosition",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("temperature_c", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="equipment.ovencheck",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="equipment_ovenposition_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="SandTrial",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("m1", labsite.fields.ReadingField()),
                ("m2", labsite.fields.ReadingField()),
                ("m3", labsite.fields.ReadingField()),
                ("m4", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="equipment.sandcalibration",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="equipment_sandtrial_once")
                ],
            },
        ),
        migrations.CreateModel(
            name="SieveOpening",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("opening_mm", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="equipment.sievecheck",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
                "constraints": [
                    models.UniqueConstraint(fields=("record", "position"), name="equipment_sieveopening_once")
                ],
            },
        ),
    ]
