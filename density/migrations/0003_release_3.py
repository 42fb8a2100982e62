import django.db.models.deletion
import django.db.models.functions.text
import simple_history.models
from django.conf import settings
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("density", "0002_release_2"),
        ("mail", "0002_release_2"),
        ("records", "0002_release_2"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name="astmballoontest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="balloontest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="dakotaballoontest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="drivecylindertest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AddField(
            model_name="failure",
            name="place",
            field=models.UUIDField(
                help_text="The lineage of the first test there, which its retests share.", null=True
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="given_by",
            field=models.ForeignKey(
                db_index=False,
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to=settings.AUTH_USER_MODEL,
            ),
        ),
        migrations.AddField(
            model_name="notice",
            name="place",
            field=models.TextField(blank=True, help_text="Blank in an earlier release's."),
        ),
        migrations.AddField(
            model_name="receipt",
            name="copy",
            field=models.CharField(
                blank=True, help_text="Which tablet's copy of the sheet it came from.", max_length=36
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="last_act",
            field=models.PositiveBigIntegerField(
                help_text="Where it came in a file: the key of the last line of history that it wrote.", null=True
            ),
        ),
        migrations.AddField(
            model_name="receipt",
            name="step",
            field=models.PositiveBigIntegerField(help_text="Its place among the sends of that copy.", null=True),
        ),
        migrations.AddField(
            model_name="sandconetest",
            name="tared",
            field=models.BooleanField(blank=True, default=False),
        ),
        migrations.AlterField(
            model_name="notice",
            name="mail",
            field=models.OneToOneField(
                help_text="For one on paper: the reminder to its giver.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="mail.mail",
            ),
        ),
        migrations.AlterField(
            model_name="specification",
            name="least_pct",
            field=labsite.fields.ReadingField(verbose_name="minimum percent compaction"),
        ),
        migrations.AlterField(
            model_name="specification",
            name="most_pct",
            field=labsite.fields.ReadingField(
                help_text="Blank for no upper limit.", verbose_name="maximum percent compaction"
            ),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="check_mold",
            field=models.CharField(blank=True, default="", max_length=3),
        ),
        migrations.CreateModel(
            name="Wording",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                (
                    "name",
                    models.CharField(
                        help_text="Such as: Pad certification, City of Example.", max_length=60, unique=True
                    ),
                ),
                ("narrative", models.TextField(blank=True, max_length=8000)),
                ("opinion", models.TextField(max_length=3000)),
            ],
            options={
                "ordering": ["name"],
            },
        ),
        migrations.AddField(
            model_name="area",
            name="bottom_elevation",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="area",
            name="end_station",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True),
        ),
        migrations.AddField(
            model_name="area",
            name="least_mean_pct",
            field=labsite.fields.ReadingField(verbose_name="minimum mean compaction"),
        ),
        migrations.AddField(
            model_name="area",
            name="least_per_lift",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="minimum tests on a lift"),
        ),
        migrations.AddField(
            model_name="area",
            name="lift_count",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="number of lifts"),
        ),
        migrations.AddField(
            model_name="area",
            name="longest_gap",
            field=labsite.fields.ReadingField(verbose_name="longest stretch with no test"),
        ),
        migrations.AddField(
            model_name="area",
            name="longest_rise",
            field=labsite.fields.ReadingField(verbose_name="maximum rise with no test"),
        ),
        migrations.AddField(
            model_name="area",
            name="shared_plan",
            field=models.ForeignKey(
                blank=True,
                help_text="A plan that another area uploaded.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="density.plan",
            ),
        ),
        migrations.AddField(
            model_name="area",
            name="start_station",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True),
        ),
        migrations.AddField(
            model_name="area",
            name="surface",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="area",
            name="takes_unassigned",
            field=models.BooleanField(default=False, verbose_name="also count the tests that name no work area"),
        ),
        migrations.AddField(
            model_name="area",
            name="test_each_length",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="area",
            name="test_each_surface",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="area",
            name="test_each_volume",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="area",
            name="top_elevation",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="area",
            name="volume",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="check_of",
            field=models.ForeignKey(
                help_text="The first revision of the gauge test that it checks.",
                null=True,
                on_delete=django.db.models.deletion.PROTECT,
                related_name="+",
                to="records.record",
                to_field="uid",
            ),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="bottom_elevation",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="end_station",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="least_mean_pct",
            field=labsite.fields.ReadingField(verbose_name="minimum mean compaction"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="least_per_lift",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="minimum tests on a lift"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="lift_count",
            field=models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="number of lifts"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="longest_gap",
            field=labsite.fields.ReadingField(verbose_name="longest stretch with no test"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="longest_rise",
            field=labsite.fields.ReadingField(verbose_name="maximum rise with no test"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="shared_plan",
            field=models.ForeignKey(
                blank=True,
                db_constraint=False,
                help_text="A plan that another area uploaded.",
                null=True,
                on_delete=django.db.models.deletion.DO_NOTHING,
                related_name="+",
                to="density.plan",
            ),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="start_station",
            field=models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="surface",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="takes_unassigned",
            field=models.BooleanField(default=False, verbose_name="also count the tests that name no work area"),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="test_each_length",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="test_each_surface",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="test_each_volume",
            field=labsite.fields.ReadingField(),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="top_elevation",
            field=labsite.fields.ReadingField(signed=True),
        ),
        migrations.AddField(
            model_name="historicalarea",
            name="volume",
            field=labsite.fields.ReadingField(),
        ),
        migrations.CreateModel(
            name="HistoricalLot",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("surface", labsite.fields.ReadingField()),
                ("lift_count", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="number of lifts")),
                ("start_station", models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True)),
                ("end_station", models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True)),
                ("volume", labsite.fields.ReadingField()),
                ("bottom_elevation", labsite.fields.ReadingField(signed=True)),
                ("top_elevation", labsite.fields.ReadingField(signed=True)),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                ("name", models.CharField(help_text="Such as: 7, or Bay C.", max_length=40)),
                (
                    "outline",
                    models.JSONField(
                        blank=True, default=list, help_text="Its corners, in percent across and down its plan."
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
                    "area",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="density.area",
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
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        db_constraint=False,
                        null=True,
                        on_delete=django.db.models.deletion.DO_NOTHING,
                        related_name="+",
                        to="density.plan",
                    ),
                ),
            ],
            options={
                "verbose_name": "historical lot",
                "verbose_name_plural": "historical lots",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="HistoricalWording",
            fields=[
                ("id", models.BigIntegerField(auto_created=True, blank=True, db_index=True, verbose_name="ID")),
                ("user_name", models.CharField(blank=True, help_text="As it was then.", max_length=100)),
                ("extras", models.JSONField(default=dict, help_text="What `KeepsHistory.extras` gave.")),
                (
                    "name",
                    models.CharField(
                        db_index=True, help_text="Such as: Pad certification, City of Example.", max_length=60
                    ),
                ),
                ("narrative", models.TextField(blank=True, max_length=8000)),
                ("opinion", models.TextField(max_length=3000)),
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
                "verbose_name": "historical wording",
                "verbose_name_plural": "historical wordings",
                "ordering": ("-history_date", "-history_id"),
                "get_latest_by": ("history_date", "history_id"),
            },
            bases=(simple_history.models.HistoricalChanges, models.Model),
        ),
        migrations.CreateModel(
            name="Lot",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("surface", labsite.fields.ReadingField()),
                ("lift_count", models.PositiveSmallIntegerField(blank=True, null=True, verbose_name="number of lifts")),
                ("start_station", models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True)),
                ("end_station", models.DecimalField(blank=True, decimal_places=3, max_digits=10, null=True)),
                ("volume", labsite.fields.ReadingField()),
                ("bottom_elevation", labsite.fields.ReadingField(signed=True)),
                ("top_elevation", labsite.fields.ReadingField(signed=True)),
                ("name", models.CharField(help_text="Such as: 7, or Bay C.", max_length=40)),
                (
                    "outline",
                    models.JSONField(
                        blank=True, default=list, help_text="Its corners, in percent across and down its plan."
                    ),
                ),
                (
                    "area",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="lots",
                        to="density.area",
                    ),
                ),
                (
                    "plan",
                    models.ForeignKey(
                        blank=True,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="density.plan",
                    ),
                ),
            ],
        ),
        migrations.AddField(
            model_name="fieldtest",
            name="lot",
            field=models.ForeignKey(
                blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="density.lot"
            ),
        ),
        migrations.AddConstraint(
            model_name="lot",
            constraint=models.UniqueConstraint(
                models.F("area"), django.db.models.functions.text.Lower("name"), name="lot_name_once"
            ),
        ),
    ]
