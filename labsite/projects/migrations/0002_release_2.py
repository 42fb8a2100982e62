from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("projects", "0001_initial"),
    ]

    operations = [
        migrations.AddField(
            model_name="project",
            name="rounding",
            field=models.CharField(
                choices=[
                    ("half-even", "To the even digit: 97.65 is 97.6 (ATT-70, ASTM E29)"),
                    ("half-up", "Up: 97.65 is 97.7"),
                ],
                default="half-even",
                help_text="Reports print the rule. Approved records keep the one that they were worked by.",
                max_length=10,
                verbose_name="an exact half is rounded",
            ),
        ),
    ]
