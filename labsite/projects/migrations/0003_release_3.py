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
    ]
