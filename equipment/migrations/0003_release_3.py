from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("equipment", "0002_release_2"),
    ]

    operations = [
        migrations.AddField(
            model_name="containercalibration",
            name="temperature_unit",
            field=models.CharField(default="c", help_text="That of its temperatures, as typed.", max_length=1),
        ),
        migrations.AddField(
            model_name="cylinderchart",
            name="temperature_unit",
            field=models.CharField(default="c", help_text="That of its temperatures, as typed.", max_length=1),
        ),
        migrations.AddField(
            model_name="drivecylindercalibration",
            name="temperature_unit",
            field=models.CharField(default="c", help_text="That of its temperatures, as typed.", max_length=1),
        ),
        migrations.AddField(
            model_name="moldcalibration",
            name="temperature_unit",
            field=models.CharField(default="c", help_text="That of its temperatures, as typed.", max_length=1),
        ),
        migrations.AddField(
            model_name="ovencheck",
            name="temperature_unit",
            field=models.CharField(default="c", help_text="That of its temperatures, as typed.", max_length=1),
        ),
    ]
