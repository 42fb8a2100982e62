import uuid

import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models

import labsite.clock


class Migration(migrations.Migration):
    initial = True

    dependencies = [
        ("projects", "0001_initial"),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name="Record",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("lineage", models.UUIDField(db_index=True, help_text="The uid of the first revision.")),
                ("kind", models.CharField(help_text="The method's key.", max_length=30)),
                (
                    "family",
                    models.CharField(
                        choices=[("field-test", "Test"), ("curve", "Curve"), ("calibration", "Calibration")],
                        max_length=12,
                    ),
                ),
                ("number", models.PositiveIntegerField()),
                ("revision", models.PositiveIntegerField(default=0)),
                ("revision_reason", models.TextField(blank=True)),
                (
                    "state",
                    models.CharField(
                        choices=[
                            ("draft", "Draft"),
                            ("submitted", "Submitted"),
                            ("approved", "Approved"),
                            ("superseded", "Superseded"),
                            ("void", "Void"),
                            ("discarded", "Discarded"),
                        ],
                        default="draft",
                        max_length=10,
                    ),
                ),
                (
                    "version",
                    models.PositiveIntegerField(
                        default=0, help_text="Rises with each write, so that a stale one shows."
                    ),
                ),
                ("created_at", models.DateTimeField(default=labsite.clock.now)),
                ("tested_on", models.DateField()),
                ("performed_by", models.CharField(blank=True, max_length=100)),
                (
                    "reference",
                    models.CharField(
                        blank=True, help_text="Its number in a spreadsheet or another lab.", max_length=40
                    ),
                ),
                ("remarks", models.TextField(blank=True, max_length=2000)),
                (
                    "outcome",
                    models.JSONField(default=dict, help_text="Every printed value and finding: see `evaluation.py`."),
                ),
                ("subject", models.CharField(blank=True, max_length=200)),
                ("headline", models.CharField(blank=True, max_length=200)),
                ("verdict", models.CharField(blank=True, help_text="Of a field test: pass or fail.", max_length=4)),
                (
                    "notice",
                    models.CharField(
                        blank=True, help_text="Something for the reviewer that is no warning.", max_length=30
                    ),
                ),
                (
                    "stage",
                    models.CharField(
                        choices=[
                            ("returned", "Returned to you"),
                            ("dry-weight", "Waits for a dry weight"),
                            ("curve", "Waits for a curve"),
                            ("readings", "Unfinished"),
                            ("ready", "Ready to submit"),
                        ],
                        default="readings",
                        max_length=10,
                    ),
                ),
                ("warnings", models.PositiveSmallIntegerField(default=0)),
                ("returned_note", models.TextField(blank=True)),
                ("approved_at", models.DateTimeField(null=True)),
                ("approver_name", models.CharField(blank=True, max_length=100)),
                ("approval_note", models.TextField(blank=True)),
                ("self_approved", models.BooleanField(default=False)),
                (
                    "approved_by",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "project",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="records",
                        to="projects.project",
                    ),
                ),
                (
                    "replaces",
                    models.ForeignKey(
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="replacements",
                        to="records.record",
                    ),
                ),
                (
                    "technician",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Event",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("at", models.DateTimeField(default=labsite.clock.now)),
                (
                    "action",
                    models.CharField(
                        choices=[
                            ("created", "Created"),
                            ("changed", "Changed"),
                            ("reworked", "Worked again"),
                            ("submitted", "Submitted"),
                            ("recalled", "Taken back"),
                            ("returned", "Returned"),
                            ("approved", "Approved"),
                            ("revised", "Revision started"),
                            ("superseded", "Superseded"),
                            ("voided", "Voided"),
                            ("discarded", "Discarded"),
                            ("attached", "File attached"),
                            ("doubted", "Put in doubt"),
                            ("cleared", "Doubt withdrawn"),
                            ("kept", "Kept as approved"),
                            ("accepted", "Failure accepted"),
                            ("reopened", "Failure reopened"),
                        ],
                        max_length=12,
                    ),
                ),
                ("reason", models.TextField(blank=True)),
                (
                    "changes",
                    models.JSONField(default=list, help_text="Each is a line's label, its old value and its new one."),
                ),
                (
                    "user",
                    models.ForeignKey(
                        db_index=False,
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to=settings.AUTH_USER_MODEL,
                    ),
                ),
                (
                    "about",
                    models.ForeignKey(
                        null=True, on_delete=django.db.models.deletion.PROTECT, related_name="+", to="records.record"
                    ),
                ),
                (
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="events", to="records.record"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Attachment",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("uid", models.UUIDField(default=uuid.uuid4, unique=True)),
                ("name", models.CharField(max_length=120)),
                ("file", models.CharField(max_length=200)),
                ("sha256", models.CharField(max_length=64)),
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
                    "record",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="attachments", to="records.record"
                    ),
                ),
            ],
        ),
        migrations.CreateModel(
            name="Use",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("role", models.CharField(max_length=60)),
                (
                    "record",
                    models.ForeignKey(
                        db_index=False,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="uses",
                        to="records.record",
                    ),
                ),
                (
                    "used",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="used_by", to="records.record"
                    ),
                ),
            ],
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["state", "family", "tested_on"], name="records_rec_state_f3fd86_idx"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["technician", "state"], name="records_rec_technic_c53ff8_idx"),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(
                fields=["project", "family", "state", "tested_on"], name="records_rec_project_771a21_idx"
            ),
        ),
        migrations.AddIndex(
            model_name="record",
            index=models.Index(fields=["technician", "project", "kind"], name="records_rec_technic_1541ce_idx"),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                fields=("project", "family", "number", "revision"), name="record_number_once"
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                condition=models.Q(("project", None)),
                fields=("family", "number", "revision"),
                name="lab_record_number_once",
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state__in", ("draft", "submitted"))),
                fields=("lineage",),
                name="record_one_open_revision",
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.UniqueConstraint(
                condition=models.Q(("state", "approved")), fields=("lineage",), name="record_one_approved"
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    ("state__in", ["draft", "submitted", "approved", "superseded", "void", "discarded"])
                ),
                name="record_state_known",
            ),
        ),
        migrations.AddConstraint(
            model_name="record",
            constraint=models.CheckConstraint(
                condition=models.Q(
                    models.Q(("state__in", ("approved", "superseded", "void")), _negated=True),
                    models.Q(("approved_at__isnull", False), ("approved_by__isnull", False)),
                    _connector="OR",
                ),
                name="record_approval_signed",
            ),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(condition=models.Q(("action", "doubted")), fields=["action"], name="event_doubted"),
        ),
        migrations.AddIndex(
            model_name="event",
            index=models.Index(condition=models.Q(("action", "reopened")), fields=["action"], name="event_reopened"),
        ),
        migrations.AddConstraint(
            model_name="use",
            constraint=models.UniqueConstraint(fields=("record", "role"), name="use_role_once"),
        ),
    ]
