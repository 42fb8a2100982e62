from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0002_release_2"),
    ]

    operations = [
        migrations.AlterField(
            model_name="historicalproject",
            name="rounding",
            field=models.CharField(
                choices=[
                    ("half-even", "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"),
                    ("half-up", "Up: 97.65 is 97.7"),
                ],
                default="half-even",
                help_text="Reports print the rule. Approved records keep the one that they were calculated with.",
                max_length=10,
                verbose_name="an exact half is rounded",
            ),
        ),
        migrations.AlterField(
            model_name="project",
            name="rounding",
            field=models.CharField(
                choices=[
                    ("half-even", "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"),
                    ("half-up", "Up: 97.65 is 97.7"),
                ],
                default="half-even",
                help_text="Reports print the rule. Approved records keep the one that they were calculated with.",
                max_length=10,
                verbose_name="an exact half is rounded",
            ),
        ),
        migrations.AddField(
            model_name="historicalproject",
            name="check_every",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="A check is a sand cone or an oven moisture.",
                null=True,
                verbose_name="gauge tests to each check test",
            ),
        ),
        migrations.AddField(
            model_name="historicalproject",
            name="proctor_each_volume",
            field=models.PositiveIntegerField(
                blank=True, help_text="In m³ or yd³.", null=True, verbose_name="volume of fill to each Proctor"
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="check_every",
            field=models.PositiveSmallIntegerField(
                blank=True,
                help_text="A check is a sand cone or an oven moisture.",
                null=True,
                verbose_name="gauge tests to each check test",
            ),
        ),
        migrations.AddField(
            model_name="project",
            name="proctor_each_volume",
            field=models.PositiveIntegerField(
                blank=True, help_text="In m³ or yd³.", null=True, verbose_name="volume of fill to each Proctor"
            ),
        ),
    ]
