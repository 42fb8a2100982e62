import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.fields


class Migration(migrations.Migration):
    dependencies = [
        ("density", "0002_release_2"),
        ("mail", "0002_release_2"),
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
    ]
