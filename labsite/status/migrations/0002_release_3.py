from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("status", "0001_initial"),
    ]

    operations = [
        migrations.AlterField(
            model_name="alert",
            name="part",
            field=models.CharField(
                choices=[
                    ("worker", "Worker"),
                    ("backup", "Nightly backup"),
                    ("copy", "Second copy"),
                    ("verify", "Verify"),
                    ("comparison", "Nightly comparison"),
                    ("mail", "Mail"),
                    ("disk", "Disk"),
                ],
                max_length=10,
                primary_key=True,
                serialize=False,
            ),
        ),
        migrations.AlterField(
            model_name="run",
            name="part",
            field=models.CharField(
                choices=[
                    ("worker", "Worker"),
                    ("backup", "Nightly backup"),
                    ("copy", "Second copy"),
                    ("verify", "Verify"),
                    ("comparison", "Nightly comparison"),
                    ("mail", "Mail"),
                    ("disk", "Disk"),
                ],
                max_length=10,
                primary_key=True,
                serialize=False,
            ),
        ),
    ]
