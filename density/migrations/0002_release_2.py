import uuid

import django.db.models.deletion
import django.db.models.functions.text
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import labsite.clock
import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("density", "0001_initial"),
        ("equipment", "0002_release_2"),
        ("mail", "0002_release_2"),
        ("proctor", "0002_release_2"),
        ("projects", "0002_release_2"),
        ("records", "0002_release_2"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Correlation",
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
                ("density_unit", models.CharField(blank=True, max_length=5)),
                (
                    "soil",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.curve",
                    ),
                ),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="LeakTest",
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
                ("removable_activity_bq", labsite.fields.ReadingField()),
                ("below_detection", models.BooleanField(blank=True, default=False)),
                ("measured_by", models.CharField(blank=True, max_length=100)),
                ("certificate_number", models.CharField(blank=True, max_length=60)),
            ],
            bases=("equipment.calibration",),
        ),
        migrations.CreateModel(
            name="Visit",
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
                ("hours_on_site", labsite.fields.ReadingField()),
                ("hours_of_travel", labsite.fields.ReadingField()),
                ("weather", models.CharField(blank=True, max_length=100)),
                ("work_observed", models.TextField(blank=True, max_length=4000)),
                ("plant", models.TextField(blank=True, max_length=500)),
                ("told_whom", models.CharField(blank=True, max_length=150)),
                ("told_when", models.CharField(blank=True, max_length=40)),
                ("told_what", models.TextField(blank=True, max_length=1000)),
            ],
            bases=("records.record",),
        ),
        migrations.AddField(
            model_name="dakotaballoontest",
            name="oversize_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="dakotaballoontest",
            name="oversize_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="dakotaballoontest",
            name="oversize_relative_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="dakotaballoontest",
            name="oversize_sieve_mm",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="failure",
            name="closed_by",
            field=models.ForeignKey(
                help_text="The retest that it cites.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="records.record",
            ),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="check_effort",
            field=models.CharField(blank=True, max_length=8),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="check_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="check_wet_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="elevation",
            field=labsite.fields.ReadingField(help_text="Metres or feet.", signed=True),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="field_number",
            field=models.CharField(blank=True, help_text="Given by the tablet, before it is sent.", max_length=12),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="lift_word",
            field=models.CharField(blank=True, max_length=20),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="location",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="logged_sample",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="proctor.sample",
            ),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="microwave",
            field=models.ForeignKey(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="equipment.item",
            ),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="pin_x",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="pin_y",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="density_offset",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="gauge_dry_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="gauge_water",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="moisture_offset_k",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="offsets_are",
            field=models.CharField(blank=True, max_length=8),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="oven_moisture_of",
            field=models.CharField(blank=True, max_length=5),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="oversize_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="oversize_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="oversize_relative_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="oversize_sieve_mm",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="second_gauge_dry_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="second_gauge_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="second_gauge_water",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="second_wet_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="trench_density_offset",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="trench_offsets_are",
            field=models.CharField(blank=True, max_length=8),
        ),
        migrations.AddField(
            model_name="nucleartest",
            name="trench_water_offset",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="sandconetest",
            name="oversize_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sandconetest",
            name="oversize_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sandconetest",
            name="oversize_relative_density",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="sandconetest",
            name="oversize_sieve_mm",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="corrects",
            field=models.BooleanField(default=False, help_text="The revision before it was typed wrongly."),
        ),
        migrations.AddField(
            model_name="specification",
            name="effort",
            field=models.CharField(
                blank=True,
                choices=[("standard", "Standard"), ("modified", "Modified")],
                help_text="Blank where it is not stated.",
                max_length=8,
            ),
        ),
        migrations.AddField(
            model_name="specification",
            name="least_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_dry_share_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_moisture_pct",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="specification",
            name="most_wet_share_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="standardcount",
            name="new_baseline_reason",
            field=models.CharField(blank=True, max_length=200),
        ),
        migrations.AlterField(
            model_name="specification",
            name="most_dry_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AlterField(
            model_name="specification",
            name="most_wet_pct",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AlterField(
            model_name="specification",
            name="whole_percent",
            field=models.BooleanField(
                default=False,
                help_text="Then 94.51 % meets 95 %, and 94.49 % fails.",
                verbose_name="judge compaction to a whole percent",
            ),
        ),
        migrations.CreateModel(
            name="Area",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(help_text="Such as: Building pad, or Storm line F.", max_length=60)),
                ("finished", models.BooleanField(default=False, help_text="It is no longer offered for new tests.")),
                (
                    "curve",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="proctor.curve",
                        verbose_name="usual curve",
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="areas",
                        to="projects.project",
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
                        verbose_name="usual specification",
                    ),
                ),
            ],
            options={
                "ordering": ["finished", "name"],
            },
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="area",
            field=models.ForeignKey(
                blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="density.area"
            ),
        ),
        migrations.CreateModel(
            name="AstmBalloonTest",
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
                ("oversize_pct", labsite.fields.ReadingField()),
                ("oversize_sieve_mm", labsite.fields.ReadingField()),
                ("oversize_relative_density", labsite.fields.ReadingField()),
                ("oversize_moisture_pct", labsite.fields.ReadingField()),
                ("max_particle_size_mm", labsite.fields.ReadingField()),
                ("soil_unit", models.CharField(default="lb", max_length=2)),
                ("wet_soil", labsite.fields.ReadingField()),
                ("drying", models.CharField(blank=True, max_length=10)),
                ("pan_unit", models.CharField(default="g", max_length=2)),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan", labsite.fields.ReadingField()),
                ("dry_soil_pan", labsite.fields.ReadingField()),
                ("pan", labsite.fields.ReadingField()),
                ("initial_reading", labsite.fields.ReadingField()),
                ("final_reading", labsite.fields.ReadingField()),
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
            name="GaugeCorrelation",
            fields=[
                (
                    "correlation_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.correlation",
                    ),
                ),
            ],
            bases=("density.correlation",),
        ),
        migrations.CreateModel(
            name="MicrowaveCorrelation",
            fields=[
                (
                    "correlation_ptr",
                    models.OneToOneField(
                        auto_created=True,
                        on_delete=django.db.models.deletion.CASCADE,
                        parent_link=True,
                        primary_key=True,
                        serialize=False,
                        to="density.correlation",
                    ),
                ),
            ],
            bases=("density.correlation",),
        ),
        migrations.CreateModel(
            name="CorrelationPair",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("position", models.PositiveSmallIntegerField()),
                ("tests", models.CharField(blank=True, max_length=40)),
                ("gauge_wet_density", labsite.fields.ReadingField()),
                ("true_wet_density", labsite.fields.ReadingField()),
                ("quick_moisture_pct", labsite.fields.ReadingField()),
                ("oven_moisture_pct", labsite.fields.ReadingField()),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="row_set",
                        to="density.correlation",
                    ),
                ),
            ],
            options={
                "ordering": ["position"],
                "abstract": False,
            },
        ),
        migrations.CreateModel(
            name="DriveCylinderTest",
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
                ("oversize_pct", labsite.fields.ReadingField()),
                ("oversize_sieve_mm", labsite.fields.ReadingField()),
                ("oversize_relative_density", labsite.fields.ReadingField()),
                ("oversize_moisture_pct", labsite.fields.ReadingField()),
                ("soil_unit", models.CharField(default="lb", max_length=2)),
                ("drying", models.CharField(blank=True, max_length=10)),
                ("pan_unit", models.CharField(default="g", max_length=2)),
                ("pan_number", models.CharField(blank=True, max_length=20)),
                ("wet_soil_pan", labsite.fields.ReadingField()),
                ("dry_soil_pan", labsite.fields.ReadingField()),
                ("pan", labsite.fields.ReadingField()),
                ("soil_cylinder", labsite.fields.ReadingField()),
                ("cylinder", labsite.fields.ReadingField()),
                (
                    "drive_cylinder",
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
            name="HistoricalArea",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("name", models.CharField(help_text="Such as: Building pad, or Storm line F.", max_length=60)),
                ("finished", models.BooleanField(default=False, help_text="It is no longer offered for new tests.")),
                ("history_id", models.AutoField(primary_key=True, serialize=False)),
                ("history_date", models.DateTimeField(db_index=True)),
                ("history_change_reason", models.CharField(max_length=100, null=True)),
                (
                    "history_type",
                    models.CharField(choices=[("+", "Created"), ("~", "Changed"), ("-", "Deleted")], max_length=1),
                ),
                (
                    "curve",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="proctor.curve",
                        verbose_name="usual curve",
                    ),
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
                    "project",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="projects.project",
                    ),
                ),
                (
                    "specification",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="density.specification",
                        verbose_name="usual specification",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical area",
                "verbose_name_plural": "historical areas",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Layout",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("what", models.CharField(help_text="Tests or curves.", max_length=10)),
                ("fingerprint", models.CharField(help_text="A hash of the headings.", max_length=64)),
                ("mapping", models.JSONField(help_text="Line names by heading.")),
                (
                    "made_by",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to=settings.AUTH_USER_MODEL
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Notice",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("name", models.CharField(max_length=100)),
                ("email", models.EmailField(blank=True, help_text="Blank where it was handed over.", max_length=254)),
                (
                    "headline",
                    models.CharField(blank=True, help_text="Blank where the test was withdrawn.", max_length=200),
                ),
                ("verdict", models.CharField(blank=True, max_length=4)),
                ("given_at", models.DateTimeField(default=labsite.clock.now)),
                (
                    "mail",
                    models.OneToOneField(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="mail.mail"
                    ),
                ),
                (
                    "test",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.record"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Plan",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("name", models.CharField(max_length=120)),
                ("file", models.CharField(max_length=200)),
                ("sha256", models.CharField(max_length=64)),
                ("width", models.PositiveIntegerField()),
                ("height", models.PositiveIntegerField()),
                ("added_at", models.DateTimeField(default=labsite.clock.now)),
                (
                    "added_by",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="plans", to="density.area"
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="plan",
            field=models.ForeignKey(
                blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="density.plan"
            ),
        ),
        migrations.AddConstraint(
            model_name="area",
            constraint=models.UniqueConstraint(
                models.F("project"), django.db.models.functions.text.Lower("name"), name="area_name_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="correlationpair",
            constraint=models.UniqueConstraint(fields=("record", "position"), name="density_correlationpair_once"),
        ),
        migrations.AddConstraint(
            model_name="layout",
            constraint=models.UniqueConstraint(fields=("what", "fingerprint"), name="layout_once"),
        ),
    ]
