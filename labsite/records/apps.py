from typing import Any

from django.apps import AppConfig
from django.db.backends.signals import connection_created
from django.db.models.signals import post_migrate, pre_migrate


def plan_for_indexes(connection: Any, **signal: Any) -> None:
    """PostgreSQL's defaults are for spinning disks, where it pays to read every project's tests to find one's."""
    if connection.vendor == "postgresql":
        connection.connection.execute("SET random_page_cost = 1.1; SET jit = off")


class RecordsConfig(AppConfig):
    name = "labsite.records"

    def ready(self) -> None:
        from simple_history.signals import post_create_historical_record

        from labsite.projects.models import Project
        from labsite.records.guarding import guards
        from labsite.records.guarding.freezing import freezing_guards
        from labsite.records.life import affected, locking, marking, reworking, signals
        from labsite.upgrading import finish_upgrade
        from labsite.worker import CHORES

        CHORES.append(reworking.rework_next)
        locking.BEFORE_COMMIT.insert(0, reworking.before_commit)
        signals.migrated.connect(affected.note_earlier_differences)
        post_create_historical_record.connect(marking.mark_after_project, sender=Project.history.model)
        guards.SOURCES.append(freezing_guards)
        connection_created.connect(plan_for_indexes)
        pre_migrate.connect(guards.drop_guards_to_migrate, sender=self)
        post_migrate.connect(guards.install_guards, sender=self)
        post_migrate.connect(finish_upgrade, sender=self)
